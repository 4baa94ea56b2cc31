"""Each auction ends once, and each cross fills as its mechanism promises (Options 3, Sections 12
and 13; Rule 1081).

A cross that was accepted before the retained part of the run is unknown here, and is passed over.
One with a stock leg is judged as it is matched, and stock.py follows it from there.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command, Cross, ImproveCross
from phlox.api.reports_pb2 import AuctionBegan, Filled, Report, StockPending
from phlox.lab.load.symbols import canonical, has_stock
from phlox.lab.verify.events import Event, merged
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict


@dataclass(slots=True, eq=False)
class _Cross:
    name: str
    sent: Cross
    # The agency order's id, and 1 if it buys or -1 if it sells.
    agency: str
    sign: int
    stop_price: int | None
    auto_match: bool
    not_worse_than: int | None
    # The last event that changed it.
    sequence: int
    began: AuctionBegan | None = None
    has_ended: bool = False
    filled: int = 0
    # One of its orders fails the short-sale price test.
    is_short: bool = False
    # What is left of each.
    open_responses: dict[tuple[str, str], int] = field(default_factory=dict)


class Auctions:
    def __init__(self, run: Run, log: Log, verdict: Verdict) -> None:
        self._run = run
        self._log = log
        self._verdict = verdict
        # By member and id, for the orders of a cross and for the responses to it.
        self._parties: dict[tuple[str, str], _Cross] = {}
        self._responses: dict[tuple[str, str], _Cross] = {}
        # By series, or by strategy in the canonical form.
        self._running: dict[str, _Cross] = {}

    def check(self, reports: Sequence[tuple[str, Report]]) -> None:
        # A record may be cut within an auction's fills. An answer shows that all before is whole.
        whole_until = 0
        for event in merged((), reports):
            assert event.report is not None
            sent = self._run.sent.get((event.member, event.report.request))
            self._take(event, Command() if sent is None else sent[0])
            if event.report.answer:
                whole_until = event.sequence
                self._check_deadlines(event.sequence)
        for cross in dict.fromkeys(self._parties.values()):
            self._verdict.checked["crosses" if cross.began is None else "auctions"] += 1
            if cross.sequence < whole_until and (cross.has_ended or cross.began is None):
                self._check_outcome(cross)

    def _take(self, event: Event, command: Command) -> None:
        if event.kind == "accepted":
            self._accept(event, command)
        elif event.kind == "auction_began":
            self._begin(event)
        elif event.kind == "done" and command.HasField("improve_cross"):
            self._improve(event, command)
        elif event.kind == "auction_ended":
            self._end(event)
        elif event.kind in ("filled", "stock_pending", "cancelled", "order_state"):
            self._take_outcome(event)

    def _take_outcome(self, event: Event) -> None:
        told, key = event.told, (event.member, event.told.id)
        if event.kind == "order_state" and told.status != terms.STATUS_CANCEL_PENDING:
            return
        if event.kind == "filled" and has_stock(told.symbol):
            return
        is_match = event.kind in ("filled", "stock_pending")
        if key in self._responses:
            self._take_response(self._responses[key], event, is_match)
        elif key in self._parties and is_match:
            self._fill(self._parties[key], told, event.sequence)
        elif key in self._parties and event.kind == "cancelled":
            self._parties[key].is_short |= told.reason == terms.REASON_SHORT_SALE

    def _accept(self, event: Event, command: Command) -> None:
        told, sent, key = event.told, command.cross, (event.member, event.told.id)
        if command.HasField("cross") and told.id == sent.agency.id:
            sign = 1 if sent.side == terms.SIDE_BUY else -1
            prices = _given(sent, "stop_price"), sent.auto_match, _given(sent, "not_worse_than")
            name = f"{event.member}'s {told.id!a}"
            cross = _Cross(name, sent, told.id, sign, *prices, event.sequence)
            for party in (sent.agency, *sent.contras):
                self._parties[event.member, party.id] = cross
        elif command.HasField("respond") or (event.member, told.replaces) in self._responses:
            running = self._running.get(canonical(told.symbol)[0])
            if running is not None:
                self._responses[key] = running
                running.open_responses[key] = told.quantity

    def _begin(self, event: Event) -> None:
        told, cross = event.told, self._parties.get((event.member, event.told.agency_id))
        if cross is None:
            return
        if cross.began is not None:
            self._verdict.double("auctions", f"{cross.name} begins two auctions")
            return
        if canonical(told.symbol)[0] in self._running:
            self._violate(cross, f"begins while another auction runs in {told.symbol}")
        if cross.stop_price not in (None, told.stop_price):
            self._violate(cross, f"is stopped at {told.stop_price}, and not {cross.stop_price}")
        # A Public Customer's contra order is the one that is auctioned.
        if told.agency_id != cross.agency:
            cross.agency, cross.sign = told.agency_id, -cross.sign
        cross.began, cross.stop_price = told, told.stop_price
        self._running[canonical(told.symbol)[0]] = cross

    def _improve(self, event: Event, command: Command) -> None:
        sent = command.improve_cross
        if (cross := self._parties.get((event.member, sent.id))) is not None:
            cross.stop_price = _given(sent, "stop_price", cross.stop_price)
            cross.not_worse_than = _given(sent, "not_worse_than", cross.not_worse_than)
            cross.auto_match |= sent.auto_match

    def _end(self, event: Event) -> None:
        told, cross = event.told, self._parties.get((event.member, event.told.agency_id))
        if cross is None:
            return
        _, most_ms = self._log.times_ms(event.sequence)
        if cross.has_ended:
            self._verdict.double("auctions", f"{cross.name} ends twice (event {event.sequence})")
        elif cross.began is None:
            self._verdict.lose("auctions", f"{cross.name} ends an auction that never began")
        elif told.ending == terms.ENDING_PERIOD and most_ms < cross.began.deadline_ms:
            self._violate(cross, "ends with its period, before that is over")
        elif told.stop_price != cross.stop_price:
            self._violate(cross, f"ends stopped at {told.stop_price}, and not {cross.stop_price}")
        cross.has_ended, cross.sequence = True, event.sequence
        if self._running.get(canonical(told.symbol)[0]) is cross:
            del self._running[canonical(told.symbol)[0]]

    def _check_deadlines(self, sequence: int) -> None:
        """A timer fires before the first command at or past its deadline."""
        least_ms, _ = self._log.times_ms(sequence)
        for symbol, cross in list(self._running.items()):
            if cross.began is not None and cross.began.deadline_ms <= least_ms:
                text = f"{cross.name} has not ended by its deadline (event {sequence})"
                self._verdict.lose("auctions", text)
                del self._running[symbol]

    def _take_response(self, cross: _Cross, event: Event, is_match: bool) -> None:
        if is_match and not cross.has_ended:
            self._violate(cross, f"has a response that trades before the end, {event.told.id!a}")
        key = event.member, event.told.id
        left = cross.open_responses.pop(key, 0)
        if is_match and left > event.told.quantity:
            cross.open_responses[key] = left - event.told.quantity

    def _fill(self, cross: _Cross, told: Filled | StockPending, sequence: int) -> None:
        cross.sequence, stop_price = sequence, cross.stop_price or 0
        # For the agency order.
        gain = cross.sign * (stop_price - told.price)
        if cross.began is not None and not cross.has_ended:
            self._violate(cross, "trades before its auction ends")
        if told.id == cross.agency:
            cross.filled += told.quantity
            if gain < 0:
                self._violate(cross, f"trades at {told.price}, worse than {cross.stop_price}")
        elif gain > 0 and not cross.auto_match:
            furthest = stop_price if cross.not_worse_than is None else cross.not_worse_than
            if cross.sign * (furthest - told.price) > 0:
                self._violate(cross, f"has a contra order that trades beyond {furthest}")

    def _check_outcome(self, cross: _Cross) -> None:
        size = cross.sent.quantity
        # Only these may be cancelled once they are accepted.
        may_fail = cross.sent.mechanism == terms.MECHANISM_QCC or (
            cross.sent.mechanism == terms.MECHANISM_SOLICITATION and cross.began is not None
        )
        # Responses still trade where the Initiating Order may not sell short.
        may_split = cross.is_short and cross.sent.mechanism == terms.MECHANISM_PIXL
        if cross.filled != size and not (may_fail or cross.is_short):
            self._violate(cross, f"must fill whole, and fills {cross.filled} of {size}")
        elif cross.filled not in (0, size) and not (may_split and cross.began is not None):
            self._violate(cross, f"is all or none, and fills {cross.filled} of {size}")
        for member, id in sorted(cross.open_responses):
            self._violate(cross, f"has ended, and {member}'s response {id!a} is still open")

    def _violate(self, cross: _Cross, text: str) -> None:
        self._verdict.violate("auctions", f"{cross.name} {text}")


def _given(
    sent: Cross | ImproveCross,
    name: Literal["stop_price", "not_worse_than"],
    otherwise: int | None = None,
) -> int | None:
    """Zero is a net price."""
    return getattr(sent, name) if sent.HasField(name) else otherwise
