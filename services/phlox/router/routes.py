"""Sending each open route to its venue, until the log says that it has ended.

A route's id comes from the log, so a restarted or second router repeats it and never doubles it.
"""

import asyncio
import logging
from copy import copy

from prometheus_client import Counter, Gauge

from phlox.api.away_markets_pb2 import RouteRequest
from phlox.api.commands_pb2 import Command, RouteResult
from phlox.api.log_pb2 import Notice, RouteSent
from phlox.router.venues import SENDER, Venues
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.tasks import RETRY_SECONDS, Signal

_log = logging.getLogger(__name__)
MOST_IN_FLIGHT = 1_000
# The most fills of one route that a command holds. Each states the cumulative quantity.
_FILLS_A_COMMAND = 5_000

_ROUTES = Counter("phlox_routes", "Routes that had their final answer, by outcome.", ["outcome"])
_OPEN = Gauge("phlox_open_routes", "Routes that await a venue's final answer.")


class Routes:
    def __init__(self, follower: Follower, writer: CommandWriter, venues: Venues) -> None:
        self.open: dict[tuple[int, int], RouteSent] = {}
        self._follower = follower
        self._writer = writer
        self._venues = venues
        self._unsent: dict[tuple[int, int], None] = {}
        self._in_flight = 0
        self._changed = Signal()
        follower.on_notice.append(self._take)

    async def run(self) -> None:
        # Most routes in the log's past have ended, as the rest of it will show.
        await self._follower.ready()
        async with asyncio.TaskGroup() as group:
            while True:
                await self._changed.until(lambda: self._unsent and self._in_flight < MOST_IN_FLIGHT)
                key = next(iter(self._unsent))
                del self._unsent[key]
                self._in_flight += 1
                group.create_task(self._pursue(key))

    def _take(self, partition: int, notice: Notice) -> None:
        if notice.HasField("route_sent"):
            key = partition, notice.route_sent.route
            self.open[key], self._unsent[key] = copy(notice.route_sent), None
            self._changed.notify()
        elif notice.HasField("route_ended"):
            key = partition, notice.route_ended.route
            self.open.pop(key, None)
            self._unsent.pop(key, None)
        _OPEN.set(len(self.open))

    async def _pursue(self, key: tuple[int, int]) -> None:
        warned = False
        while key in self.open:
            try:
                if await self._ask(key[0], self.open[key]):
                    break
            except Unavailable as error:
                if not warned:
                    warned = True
                    _log.warning("a route is unanswered", extra={"route": key, "cause": str(error)})
            await asyncio.sleep(RETRY_SECONDS)
        self._in_flight -= 1
        self._changed.notify()

    async def _ask(self, partition: int, sent: RouteSent) -> bool:
        """True once the venue's final answer is in the log."""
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
                await self._writer.submit(partition, SENDER, [Command(route_result=result)])
            logged = len(answer.fills)
            if answer.final:
                filled = answer.fills[-1].cumulative if answer.fills else 0
                outcome = "filled" if filled >= sent.quantity else "partial" if filled else "none"
                _ROUTES.labels(outcome).inc()
                return True
        return False
