"""What others hear of an auction: its notice once in each place, and none of its orders or
responses (Options 3, Section 13(b)(1); Rule 1081(ii)(A); Section 14(d) and (e))."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import ComplexNotice, PixlNotice, SolicitationNotice
from phlox.api.reports_pb2 import Accepted, Report
from phlox.lab.load.symbols import canonical, is_strategy
from phlox.lab.verify.legs import flipped
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_FEEDS = {"topo": "TOPO", "orders": "PHLX Orders", "depth": "Depth"}
_HIDDEN = {"respond": "response", "cross": "crossing order", "sweep": "Sweep"}
_Notice = PixlNotice | SolicitationNotice | ComplexNotice
_FEEDS_OF: dict[type, list[str]] = {
    PixlNotice: ["TOPO", "PHLX Orders", "Depth"],
    SolicitationNotice: ["PHLX Orders", "Depth"],
    ComplexNotice: ["PHLX Orders"],
}


def check_notices(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    makers = run.members[: len(run.history.setup.badges)]
    heard: defaultdict[tuple[int, str], list[_Notice]] = defaultdict(list)
    for place, notice in _heard(log, reports):
        is_ours = place in _FEEDS.values() or place in run.members
        if is_ours and run.partition_of(notice.symbol) is not None:
            heard[notice.auction, place].append(notice)
    # A record may be cut before a notice. An answer shows that all before is whole.
    whole_until = max((report.sequence for _, report in reports if report.answer), default=0)
    for sequence, due in [*_due(run, reports), *_calls(run, log, reports)]:
        for place in _FEEDS_OF[type(due)] + makers:
            found = heard.pop((due.auction, place), [])
            name = f"auction {due.auction} of partition {log.partition}"
            verdict.checked["notices"] += len(found)
            if len(found) > 1:
                verdict.double("notices", f"{place} hears of {name} twice")
            elif not found and sequence < whole_until:
                verdict.lose("notices", f"{place} never hears of {name}")
            elif found and _terms(found[0]) != _terms(due):
                verdict.violate("notices", f"{place} hears of {name} on other terms")
    for number, place in heard:
        verdict.violate("notices", f"{place} hears of auction {number}, and should not")


def check_hidden(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    # By member and id, and by ref: whether it is a response, a Sweep or of a cross.
    kinds: dict[tuple[str, str], str] = {}
    names: dict[int, str] = {}
    for member, report in reports:
        told, sent = report.accepted, run.sent.get((member, report.request))
        if not report.HasField("accepted") or sent is None:
            continue
        kind = kinds.get((member, told.replaces), sent[0].WhichOneof("kind"))
        if kind in _HIDDEN:
            kinds[member, told.id], what = kind, _HIDDEN[kind]
            names[told.ref] = f"{member}'s {what} {told.id!a}"
            verdict.checked[f"{what}s"] += 1
    for feed, message in _messages(log):
        ref = getattr(getattr(message, message.WhichOneof("kind")), "ref", 0)
        if ref in names:
            verdict.violate("notices", f"{names[ref]} is on {feed} (event {message.sequence})")


def _due(run: Run, reports: Sequence[tuple[str, Report]]) -> Iterator[tuple[int, _Notice]]:
    orders: dict[tuple[str, str], Accepted] = {}
    for member, report in reports:
        told = report.auction_began
        if report.HasField("accepted"):
            orders[member, report.accepted.id] = report.accepted
        elif run.partition_of(told.symbol) is not None and (member, told.agency_id) in orders:
            agency = orders[member, told.agency_id]
            is_pixl = told.mechanism == terms.MECHANISM_PIXL
            if is_strategy(told.symbol):
                kind = terms.COMPLEX_AUCTION_PIXL if is_pixl else terms.COMPLEX_AUCTION_SOLICITATION
                price = None if is_pixl else told.stop_price
                yield report.sequence, _of_order(agency, told.auction, kind, price)
                continue
            notice = PixlNotice() if is_pixl else SolicitationNotice(stop_price=told.stop_price)
            notice.symbol, notice.auction = told.symbol, told.auction
            notice.side, notice.size = agency.side, agency.quantity
            yield report.sequence, notice


def _calls(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]]
) -> Iterator[tuple[int, _Notice]]:
    """No report says that a COOP or a COLA begins, but a COLA has the ref of its order."""
    orders = {each.accepted.ref: each.accepted for _, each in reports}
    first: dict[int, tuple[int, ComplexNotice]] = {}
    notices = [(m.sequence, m.complex_notice) for body in log.bodies for m in body.orders]
    notices += [(each.sequence, each.auction_notice.complex_notice) for _, each in reports]
    for sequence, told in notices:
        if run.partition_of(told.symbol) is not None:
            first.setdefault(told.auction, (sequence, told))
    for sequence, told in first.values():
        if told.kind == terms.COMPLEX_AUCTION_COOP:
            yield sequence, told
        elif told.kind == terms.COMPLEX_AUCTION_COLA and (order := orders.get(told.auction)):
            price = None if order.market else order.price
            yield sequence, _of_order(order, told.auction, told.kind, price)


def _of_order(
    order: Accepted, number: int, kind: terms.ComplexAuction.ValueType, price: int | None
) -> ComplexNotice:
    symbol, flip = canonical(order.symbol)
    return ComplexNotice(
        symbol=symbol,
        auction=number,
        kind=kind,
        side=flipped(order.side, flip),
        size=order.quantity - order.filled,
        price=price and flip * price,
    )


def _terms(notice: _Notice) -> tuple[object, ...]:
    if isinstance(notice, ComplexNotice):
        price = notice.price if notice.HasField("price") else None
        return notice.kind, notice.symbol, notice.side, notice.size, price
    return type(notice), notice.symbol, notice.side, notice.size, getattr(notice, "stop_price", 0)


def _heard(log: Log, reports: Sequence[tuple[str, Report]]) -> Iterator[tuple[str, _Notice]]:
    for feed, message in _messages(log):
        if (kind := message.WhichOneof("kind")) in ("pixl", "solicitation", "complex_notice"):
            yield feed, getattr(message, kind)
    for member, report in reports:
        if report.HasField("auction_notice"):
            yield from ((member, notice) for _, notice in report.auction_notice.ListFields())


def _messages(log: Log) -> Iterator[tuple[str, Any]]:
    for body in log.bodies:
        for section, feed in _FEEDS.items():
            yield from ((feed, message) for message in getattr(body, section))
