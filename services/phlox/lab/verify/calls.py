"""A strategy trades only while it is open and no COLA runs. What is only for a COOP or a COLA ends
with its timer (Options 3, Section 14(c) to (e)).

A spread on the floor is no part of the CBOOK, and needs only its legs to be open.
"""

from collections.abc import Sequence

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Report
from phlox.lab.load.market import CALL_MS
from phlox.lab.load.symbols import canonical, has_stock, is_strategy
from phlox.lab.verify.events import Event, in_order
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_CALLS = {terms.COMPLEX_AUCTION_COOP: "COOPs", terms.COMPLEX_AUCTION_COLA: "COLAs"}
_CLOSED = (terms.TRADING_STATE_CLOSED, terms.TRADING_STATE_PRE_OPEN)
_ON_THE_FLOOR = (terms.TRADE_CONDITION_FLOOR_COMPLEX, terms.TRADE_CONDITION_TIED_HEDGE)


class Calls:
    """A strategy is not judged until the retained part of the run names its state."""

    def __init__(self, run: Run, log: Log, verdict: Verdict) -> None:
        self._run = run
        self._log = log
        self._verdict = verdict
        # Of every COOP and COLA.
        self._numbers: set[int] = set()
        # These are by strategy.
        self._states: dict[str, int] = {}
        self._deadlines_ms: dict[str, int] = {}
        self._cola_deadlines_ms: dict[str, int] = {}
        # Trades before a COLA's deadline. They are in order if the close follows at once.
        self._early: dict[str, int] = {}
        # Sweeps, responses and IOC orders, by member and id: the strategy, and the units left.
        self._fleeting: dict[tuple[str, str], tuple[str, int]] = {}
        self._floor_trades = {
            message.trade.number
            for body in log.bodies
            for message in body.topo
            if message.trade.condition in _ON_THE_FLOOR
        }

    def check(self, reports: Sequence[tuple[str, Report]]) -> None:
        for event in in_order(self._log, reports, "orders"):
            if event.report is not None and event.report.answer:
                self._check_time(event.sequence)
            told, symbol = event.told, getattr(event.told, "symbol", "")
            if event.kind == "order_state" and told.status == terms.STATUS_CANCEL_PENDING:
                self._fleeting.pop((event.member, told.id), None)
            elif event.kind == "series" and told.state in _CLOSED:
                self._early = {key: at for key, at in self._early.items() if symbol not in key}
            elif is_strategy(symbol) and self._run.partition_of(symbol) is not None:
                self._take(event, canonical(symbol)[0])

    def _take(self, event: Event, symbol: str) -> None:
        kind, told = event.kind, event.told
        if kind == "strategy":
            self._states[symbol] = told.state
            self._cola_deadlines_ms.pop(symbol, None)
        elif kind == "complex_notice" and told.kind in _CALLS:
            self._verdict.checked[_CALLS[told.kind]] += 1
            self._numbers.add(told.auction)
            self._deadlines_ms[symbol] = told.start_time_ms + CALL_MS
            if told.kind == terms.COMPLEX_AUCTION_COLA:
                self._cola_deadlines_ms[symbol] = self._deadlines_ms[symbol]
        elif kind == "accepted":
            self._accept(event, symbol)
        elif kind == "cancelled":
            self._fleeting.pop((event.member, told.id), None)
        elif kind == "filled" and any(leg.trade in self._floor_trades for leg in told.legs):
            return
        elif kind == ("stock_pending" if has_stock(symbol) else "filled"):
            self._match(event, symbol)

    def _accept(self, event: Event, symbol: str) -> None:
        assert event.report is not None
        told, sent = event.told, self._run.sent.get((event.member, event.report.request))
        if sent is not None and (
            sent[0].HasField("sweep")
            or sent[0].new_order.time_in_force == terms.TIME_IN_FORCE_IOC
            or (event.member, told.replaces) in self._fleeting
            or sent[0].respond.auction in self._numbers
        ):
            self._fleeting[event.member, told.id] = symbol, told.quantity - told.filled

    def _match(self, event: Event, symbol: str) -> None:
        key = event.member, event.told.id
        if (left := self._fleeting.pop(key, ("", 0))[1] - event.told.quantity) > 0:
            self._fleeting[key] = symbol, left
        if self._states.get(symbol, terms.TRADING_STATE_OPEN) != terms.TRADING_STATE_OPEN:
            self._violate(f"{symbol} trades while it is not open", event.sequence)
        elif self._log.times_ms(event.sequence)[1] < self._cola_deadlines_ms.get(symbol, 0):
            self._early[symbol] = event.sequence

    def _check_time(self, sequence: int) -> None:
        """A timer fires before the first command at or past its deadline."""
        for symbol, when in self._early.items():
            self._violate(f"{symbol} trades before its COLA's timer ends", when)
        self._early.clear()
        least_ms, _ = self._log.times_ms(sequence)
        for key, (symbol, _) in list(self._fleeting.items()):
            if symbol in self._states and self._deadlines_ms.get(symbol, 0) <= least_ms:
                del self._fleeting[key]
                self._violate(f"{key[0]}'s {key[1]!a} is open with no COOP or COLA", sequence)

    def _violate(self, text: str, sequence: int) -> None:
        self._verdict.violate("strategies", f"{text} (event {sequence})")
