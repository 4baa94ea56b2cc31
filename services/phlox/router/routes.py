"""Sending each open route to its venue."""

from copy import copy

from prometheus_client import Counter, Gauge

from phlox.api.away_markets_pb2 import RouteRequest
from phlox.api.commands_pb2 import Command, RouteResult
from phlox.api.log_pb2 import Notice, RouteSent
from phlox.router.errands import Errands
from phlox.router.venues import SENDER, Venues
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import ROUTER

# The most fills of one route that a command holds. Each states the cumulative quantity.
_FILLS_A_COMMAND = 5_000

_ROUTES = Counter(
    "phlox_routes", "Routes that had their final answer, by outcome.", ["outcome"], registry=ROUTER
)
for _outcome in ("filled", "partial", "none"):
    _ROUTES.labels(_outcome)
_OPEN = Gauge("phlox_open_routes", "Routes that await a venue's final answer.", registry=ROUTER)


class Routes(Errands[RouteSent]):
    def __init__(self, follower: Follower, writer: CommandWriter, venues: Venues) -> None:
        super().__init__(follower, "route", _OPEN)
        self._writer = writer
        self._venues = venues

    def _take(self, partition: int, notice: Notice) -> None:
        if notice.HasField("route_sent"):
            self._begin(partition, notice.route_sent.route, copy(notice.route_sent))
        elif notice.HasField("route_ended"):
            self._end(partition, notice.route_ended.route)

    async def _ask(self, partition: int, sent: RouteSent) -> bool:
        request = RouteRequest(
            id=f"{partition}-{sent.route}",
            venue=sent.venue,
            symbol=sent.symbol,
            side=sent.side,
            quantity=sent.quantity,
            price=sent.price,
        )
        logged = 0
        async for answer in self._venues.route(request):
            starts = range(logged, max(len(answer.fills), logged + 1), _FILLS_A_COMMAND)
            for start in starts:
                result = RouteResult(
                    route=sent.route,
                    fills=answer.fills[start : start + _FILLS_A_COMMAND],
                    final=answer.final and start == starts[-1],
                    text=answer.text[:200],
                )
                # A shard would take a venue's own fields for those of a newer release, and stop.
                result.DiscardUnknownFields()
                await self._writer.submit(partition, SENDER, [Command(route_result=result)])
            logged = len(answer.fills)
            if answer.final:
                filled = answer.fills[-1].cumulative if answer.fills else 0
                outcome = "filled" if filled >= sent.quantity else "partial" if filled else "none"
                _ROUTES.labels(outcome).inc()
                return True
        return False
