"""Routed contracts balance: each is filled as the venue said, or returned."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from google.protobuf.message import DecodeError

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import CommandRecord, RouteSent
from phlox.api.reports_pb2 import Report
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict
from phlox.runtime.bus import Record


@dataclass
class _Routes:
    """All of one order to one venue. Several may be open at once, and a fill names none."""

    # By the number of the member's report.
    sent: dict[int, RouteSent] = field(default_factory=dict)
    filled: int = 0
    returned: int = 0


class VenueAnswers:
    """From the commands: how many contracts the venues say that each route filled, and whether the
    broker-dealer executed each stock leg."""

    def __init__(self) -> None:
        self.filled: dict[int, int] = {}
        self.executed: dict[int, bool] = {}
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
                if command.HasField("stock_result"):
                    answer = command.stock_result
                    self.executed.setdefault(answer.number, answer.executed)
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
    for each in routes:
        verdict.checked["routes"] += len(each.sent)
        name = _name(log, *each.sent.values())
        quantity = sum(route.quantity for route in each.sent.values())
        said = sum(venues.filled.get(route.route, 0) for route in each.sent.values())
        unended = [sequence for sequence, route in each.sent.items() if route.route not in ended]
        text = f"{name} filled {each.filled} here, and {said} at its venue"
        if max(each.filled + each.returned, said) > quantity:
            verdict.double("routes", f"{name} filled or returned more than the {quantity} sent")
        elif each.filled > said:
            verdict.double("routes", text)
        elif unended:
            if settled is not None and unended[0] <= settled.sequence:
                verdict.violate("routes", f"{_name(log, each.sent[unended[0]])} never ended")
        elif each.filled < said:
            verdict.lose("routes", text)
        elif each.filled + each.returned < quantity:
            verdict.lose("routes", f"{name} ended with contracts neither filled nor returned")


def _follow(
    run: Run,
    log: Log,
    reports: Sequence[tuple[str, Report]],
    sent: dict[int, RouteSent],
    verdict: Verdict,
) -> list[_Routes]:
    """Takes from `sent` each route that an order accounts for."""
    # By member, order and venue.
    found: dict[tuple[str, str, str], _Routes] = {}
    accepted: set[tuple[str, str]] = set()
    for member, report in reports:
        kind = report.WhichOneof("kind")
        if kind == "accepted":
            accepted.add((member, report.accepted.id))
        elif kind == "routed" and run.partition_of(report.routed.symbol) is not None:
            told, notice = report.routed, sent.pop(report.sequence, None)
            wanted = told.venue, told.symbol, told.quantity, told.price
            if not notice or (notice.venue, notice.symbol, notice.quantity, notice.price) != wanted:
                if report.sequence < log.last:
                    text = f"{member} is told of a route of {told.id!a}, never sent"
                    verdict.lose("routes", text)
            elif (member, told.id) in accepted:
                routes = found.setdefault((member, told.id, told.venue), _Routes())
                routes.sent[report.sequence] = notice
        elif kind == "returned" or (kind == "filled" and report.filled.venue):
            back = getattr(report, kind)
            if (key := (member, back.id, back.venue)) not in found:
                if (member, back.id) in accepted and run.partition_of(back.symbol) is not None:
                    verdict.violate("routes", f"{back.id!a} was never routed to {back.venue!a}")
            elif kind == "returned":
                found[key].returned += back.quantity
            else:
                found[key].filled += back.quantity
                sign, all_sent = 1 if back.side == terms.SIDE_BUY else -1, found[key].sent.values()
                if all(sign * (back.price - route.price) > 0 for route in all_sent):
                    verdict.violate("routes", f"{_name(log, *all_sent)} filled beyond its price")
    return list(found.values())


def _name(log: Log, *sent: RouteSent) -> str:
    return f"route {' with '.join(str(each.route) for each in sent)} of partition {log.partition}"
