"""Each auction ends once, and each cross fills as its mechanism promises (Options 3, Sections 12
and 13; Rule 1081).

A cross that was accepted before the retained part of the run is unknown here, and is passed over.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command, Cross
from phlox.api.reports_pb2 import AuctionBegan, Filled, Report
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
    stop_price: int
    auto_match: bool
    not_worse_than: int
    # The last event that changed it.
    sequence: int
    began: AuctionBegan | None = None
    has_ended: bool = False
    filled: int = 0
    open_responses: set[tuple[str, str]] = field(default_factory=set)


class Auctions:
    def __init__(self, run: Run, log: Log, verdict: Verdict) -> None:
        self._run = run
        self._log = log
        self._verdict = verdict
        # By member and id, for the orders of a cross and for the responses to it.
        self._parties: dict[tuple[str, str], _Cross] = {}
        self._responses: dict[tuple[str, str], _Cross] = {}
        # By series.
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
        elif event.kind in ("filled", "cancelled"):
            key = event.member, event.told.id
            if key in self._responses:
                self._take_response(self._responses[key], event)
            elif key in self._parties and event.kind == "filled":
                self._fill(self._parties[key], event.told, event.sequence)

    def _accept(self, event: Event, command: Command) -> None:
        told, sent, key = event.told, command.cross, (event.member, event.told.id)
        if command.HasField("cross") and told.id == sent.agency.id:
            sign = 1 if sent.side == terms.SIDE_BUY else -1
            prices = sent.stop_price, sent.auto_match, sent.not_worse_than
            name = f"{event.member}'s {told.id!a}"
            cross = _Cross(name, sent, told.id, sign, *prices, event.sequence)
            for party in (sent.agency, *sent.contras):
                self._parties[event.member, party.id] = cross
        elif command.HasField("respond") or (event.member, told.replaces) in self._responses:
            running = self._running.get(told.symbol)
            if running is not None:
                self._responses[key] = running
                running.open_responses.add(key)

    def _begin(self, event: Event) -> None:
        told, cross = event.told, self._parties.get((event.member, event.told.agency_id))
        if cross is None:
            return
        if cross.began is not None:
            self._verdict.double("auctions", f"{cross.name} begins two auctions")
            return
        if told.symbol in self._running:
            self._violate(cross, f"begins while another auction runs in {told.symbol}")
        if cross.stop_price not in (0, told.stop_price):
            self._violate(cross, f"is stopped at {told.stop_price}, and not {cross.stop_price}")
        # A Public Customer's contra order is the one that is auctioned.
        if told.agency_id != cross.agency:
            cross.agency, cross.sign = told.agency_id, -cross.sign
        cross.began, cross.stop_price = told, told.stop_price
        self._running[told.symbol] = cross

    def _improve(self, event: Event, command: Command) -> None:
        sent = command.improve_cross
        if (cross := self._parties.get((event.member, sent.id))) is not None:
            cross.stop_price = sent.stop_price or cross.stop_price
            cross.not_worse_than = sent.not_worse_than or cross.not_worse_than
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
        if self._running.get(told.symbol) is cross:
            del self._running[told.symbol]

    def _check_deadlines(self, sequence: int) -> None:
        """A timer fires before the first command at or past its deadline."""
        least_ms, _ = self._log.times_ms(sequence)
        for symbol, cross in list(self._running.items()):
            if cross.began is not None and cross.began.deadline_ms <= least_ms:
                text = f"{cross.name} has not ended by its deadline (event {sequence})"
                self._verdict.lose("auctions", text)
                del self._running[symbol]

    def _take_response(self, cross: _Cross, event: Event) -> None:
        if event.kind == "filled" and not cross.has_ended:
            self._violate(cross, f"has a response that trades before the end, {event.told.id!a}")
        if event.kind == "cancelled" or not event.told.leaves:
            cross.open_responses.discard((event.member, event.told.id))

    def _fill(self, cross: _Cross, told: Filled, sequence: int) -> None:
        cross.sequence = sequence
        # For the agency order.
        gain = cross.sign * (cross.stop_price - told.price)
        if cross.began is not None and not cross.has_ended:
            self._violate(cross, "trades before its auction ends")
        if told.id == cross.agency:
            cross.filled += told.quantity
            if gain < 0:
                self._violate(cross, f"trades at {told.price}, worse than {cross.stop_price}")
        elif gain > 0 and not cross.auto_match:
            furthest = cross.not_worse_than or cross.stop_price
            if cross.sign * (furthest - told.price) > 0:
                self._violate(cross, f"has a contra order that trades beyond {furthest}")

    def _check_outcome(self, cross: _Cross) -> None:
        size = cross.sent.quantity
        # Only these may be cancelled once they are accepted.
        may_fail = cross.sent.mechanism == terms.MECHANISM_QCC or (
            cross.sent.mechanism == terms.MECHANISM_SOLICITATION and cross.began is not None
        )
        if cross.filled != size and not may_fail:
            self._violate(cross, f"must fill whole, and fills {cross.filled} of {size}")
        elif cross.filled not in (0, size):
            self._violate(cross, f"is all or none, and fills {cross.filled} of {size}")
        for member, id in sorted(cross.open_responses):
            self._violate(cross, f"has ended, and {member}'s response {id!a} is still open")

    def _violate(self, cross: _Cross, text: str) -> None:
        self._verdict.violate("auctions", f"{cross.name} {text}")
