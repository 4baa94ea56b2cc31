"""Each order keeps the conditions that it was sent with (Options 3, Section 7)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.lab.load.symbols import TERMS_LENGTH, series_of
from phlox.lab.verify.events import Event, in_order
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_IOC, _GTC, _OPG = terms.TIME_IN_FORCE_IOC, terms.TIME_IN_FORCE_GTC, terms.TIME_IN_FORCE_OPG


@dataclass(slots=True, eq=False)
class _Order:
    time_in_force: int
    all_or_none: bool = False
    awaits_election: bool = False
    name: str = ""
    symbol: str = ""


class Conditions:
    def __init__(self, run: Run, verdict: Verdict) -> None:
        self._run = run
        self._verdict = verdict
        self._open: dict[tuple[str, str], _Order] = {}
        self._by_ref: dict[int, _Order] = {}
        # All-or-None Orders that have begun to fill.
        self._filling: dict[_Order, None] = {}
        # GTC orders that ended with the day. Only the next day's date shows whether they expired.
        self._expired: list[_Order] = []

    def check(self, log: Log, reports: Sequence[tuple[str, Report]]) -> None:
        for event in in_order(log, reports, "orders", "notices"):
            # The feeds hear of orders only once a command or a timer is done.
            if event.kind == "order" or (event.report is not None and event.report.answer):
                for order in self._filling:
                    self._violate(order, event, "is All-or-None, and was left partly filled")
                self._filling.clear()
            if event.kind == "accepted":
                self._accept(event)
            elif event.kind in ("order", "complex_order", "exposure"):
                self._show(event)
            elif event.kind == "day_started":
                self._start_day(event)
            elif event.kind in ("filled", "routed", "elected", "cancelled", "order_state"):
                self._take_report(event)

    def _accept(self, event: Event) -> None:
        assert event.report is not None
        told, sent = event.told, self._run.sent.get((event.member, event.report.request))
        order = self._open.get((event.member, told.replaces))
        if sent is not None and not told.replaces:
            order = _as_sent(sent[0])
        if order is not None:
            order = replace(order, name=f"{event.member}'s {told.id!a}", symbol=told.symbol)
            self._open[event.member, told.id] = self._by_ref[told.ref] = order
            self._verdict.checked["Stop Orders"] += order.awaits_election
            self._verdict.checked["All-or-None Orders"] += order.all_or_none

    def _take_report(self, event: Event) -> None:
        kind, told = event.kind, event.told
        order = self._open.get((event.member, told.id))
        if order is None:
            return
        if kind == "elected":
            if not order.awaits_election:
                self._violate(order, event, "is elected, and is no stop that awaits it")
            order.awaits_election = False
        elif kind in ("filled", "routed"):
            self._trade(order, event)
        elif kind == "cancelled" or told.status == terms.STATUS_CANCEL_PENDING:
            del self._open[event.member, told.id]
            is_gtc = order.time_in_force == _GTC
            if is_gtc and kind == "cancelled" and told.reason == terms.REASON_DAY_ENDED:
                self._expired.append(order)

    def _trade(self, order: _Order, event: Event) -> None:
        told = event.told
        if order.awaits_election:
            self._violate(order, event, f"is {event.kind} before its election")
        if event.kind == "routed":
            if order.all_or_none or order.time_in_force == _IOC:
                self._violate(order, event, "is routed, though it is All-or-None or IOC")
            return
        if order.time_in_force == _OPG and told.liquidity != terms.LIQUIDITY_OPENING:
            self._violate(order, event, "is only for an opening, and trades outside one")
        if not told.leaves:
            del self._open[event.member, told.id]
            self._filling.pop(order, None)
        elif order.all_or_none:
            self._filling[order] = None

    def _show(self, event: Event) -> None:
        told, order = event.told, self._by_ref.get(event.told.ref)
        if order is None:
            return
        if order.awaits_election:
            self._violate(order, event, "is on a feed before its election")
        elif event.kind != "exposure" and told.size:
            if (told.all_or_none, told.time_in_force) != (order.all_or_none, order.time_in_force):
                self._violate(order, event, "is shown with other conditions than were sent")
            # A Complex Order may await a COOP or a COLA, and calls.py holds it to that.
            elif order.time_in_force == _IOC and event.kind == "order":
                self._violate(order, event, "is IOC, and rests")

    def _start_day(self, event: Event) -> None:
        today = event.told.trading_date
        for order in self._expired:
            if _expiry(order) >= today:
                self._violate(order, event, "is GTC, and ended with the day")
        self._expired.clear()
        for order in self._open.values():
            self._verdict.checked["orders carried over"] += 1
            if order.time_in_force != _GTC or _expiry(order) < today:
                self._violate(order, event, "outlasts its day")

    def _violate(self, order: _Order, event: Event, text: str) -> None:
        self._verdict.violate("conditions", f"{order.name} {text} (event {event.sequence})")


def _as_sent(command: Command) -> _Order:
    if command.HasField("sweep"):
        return _Order(_OPG if command.sweep.opening else _IOC)
    if command.WhichOneof("kind") in ("cross", "respond"):
        return _Order(_IOC)
    sent = command.floor_ticket if command.HasField("floor_ticket") else command.new_order
    time_in_force = sent.time_in_force or terms.TIME_IN_FORCE_DAY
    return _Order(time_in_force, sent.all_or_none, sent.stop_price != 0)


def _expiry(order: _Order) -> int:
    return 20_000_000 + min(int(each[-TERMS_LENGTH:][:6]) for each in series_of(order.symbol))
