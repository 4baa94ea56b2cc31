"""Routed contracts balance: each is filled as the venue said, or returned."""

from collections.abc import Sequence
from dataclasses import dataclass

from google.protobuf.message import DecodeError

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import CommandRecord, RouteSent
from phlox.api.reports_pb2 import Report
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict
from phlox.runtime.bus import Record


@dataclass
class _Route:
    sent: RouteSent
    sequence: int
    filled: int = 0
    returned: int = 0


class VenueAnswers:
    """How many contracts the venues say that each route filled, from the commands."""

    def __init__(self) -> None:
        self.filled: dict[int, int] = {}
        self._final: set[int] = set()

    def take(self, record: Record) -> None:
        if record.header != b"PC\x01":
            return
        try:
            submissions = CommandRecord.FromString(record.value).submissions
        except DecodeError:
            return
        for submission in submissions:
            for command in submission.commands if submission.sender.startswith("@") else ():
                result = command.route_result
                if result.route and result.route not in self._final:
                    told = [fill.cumulative for fill in result.fills]
                    self.filled[result.route] = max([self.filled.get(result.route, 0), *told])
                    if result.final:
                        self._final.add(result.route)


def check_routes(
    run: Run,
    log: Log,
    reports: Sequence[tuple[str, Report]],
    venues: VenueAnswers,
    verdict: Verdict,
) -> None:
    notices = log.notices()
    ended = {each.route_ended.route for each in notices if each.HasField("route_ended")}
    # A route's notice is the event after its member's report.
    sent = {each.sequence - 1: each.route_sent for each in notices if each.HasField("route_sent")}
    routes = _follow(run, log, reports, sent, verdict)
    for notice in sent.values():
        if run.partition_of(notice.symbol) is not None:
            verdict.double("routes", f"{_name(log, notice)} is for no order's contracts")
    settled = run.settled.get(log.partition)
    verdict.checked["routes"] += len(routes)
    for route in routes:
        name, quantity = _name(log, route.sent), route.sent.quantity
        said = venues.filled.get(route.sent.route, 0)
        text = f"{name} filled {route.filled} here, and {said} at its venue"
        if max(route.filled + route.returned, said) > quantity:
            verdict.double("routes", f"{name} filled or returned more than the {quantity} sent")
        elif route.filled > said:
            verdict.double("routes", text)
        elif route.sent.route not in ended:
            if settled is not None and route.sequence <= settled.sequence:
                verdict.violate("routes", f"{name} never ended")
        elif route.filled < said:
            verdict.lose("routes", text)
        elif route.filled + route.returned < quantity:
            verdict.lose("routes", f"{name} ended with contracts neither filled nor returned")


def _follow(
    run: Run,
    log: Log,
    reports: Sequence[tuple[str, Report]],
    sent: dict[int, RouteSent],
    verdict: Verdict,
) -> list[_Route]:
    """Takes from `sent` each route that an order accounts for."""
    routes: list[_Route] = []
    # By member, order and venue. An order has one route at a time to a venue.
    newest: dict[tuple[str, str, str], _Route] = {}
    accepted: set[tuple[str, str]] = set()
    for member, report in reports:
        kind = report.WhichOneof("kind")
        if kind == "accepted":
            accepted.add((member, report.accepted.id))
        elif kind == "routed" and run.partition_of(report.routed.symbol) is not None:
            told, notice = report.routed, sent.pop(report.sequence, None)
            wanted = told.venue, told.symbol, told.quantity, told.price
            if notice and (notice.venue, notice.symbol, notice.quantity, notice.price) == wanted:
                routes.append(_Route(notice, report.sequence))
                newest[member, told.id, told.venue] = routes[-1]
            elif report.sequence < log.last:
                verdict.lose("routes", f"{member} is told of a route of {told.id!a}, never sent")
        elif kind == "returned" or (kind == "filled" and report.filled.venue):
            back = getattr(report, kind)
            route = newest.get((member, back.id, back.venue))
            if route is None:
                if (member, back.id) in accepted and run.partition_of(back.symbol) is not None:
                    verdict.violate("routes", f"{back.id!a} was never routed to {back.venue!a}")
            elif kind == "returned":
                route.returned += back.quantity
            else:
                route.filled += back.quantity
                sign = 1 if route.sent.side == terms.SIDE_BUY else -1
                if sign * (back.price - route.sent.price) > 0:
                    verdict.violate("routes", f"{_name(log, route.sent)} filled beyond its price")
    return routes


def _name(log: Log, sent: RouteSent) -> str:
    return f"route {sent.route} of partition {log.partition}"
