"""A floor trade fills as it was announced, and at no price through the market (Options 8).

The market is its Snapshot, or else the quote on TOPO. Only a Snapshot tells of the away markets.
A trade removes the series' Legging Orders, so a side of TOPO that one of those sets is not judged.
"""

from collections.abc import Sequence

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import Top
from phlox.api.floor_pb2 import FloorExecuted
from phlox.api.reports_pb2 import Filled, Report
from phlox.lab.load.symbols import is_strategy
from phlox.lab.verify.events import Event, in_order
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_CROWD_RULES = (terms.RULE_CROWD_CUSTOMER, terms.RULE_FLOOR_LEAD, terms.RULE_CROWD)


def is_in_the_crowd(fill: Filled) -> bool:
    """Like a quote's, such a fill has no id and may have a badge."""
    return not fill.id and fill.rule in _CROWD_RULES


class FloorTrades:
    def __init__(self, run: Run, verdict: Verdict) -> None:
        self._run = run
        self._verdict = verdict
        self._tops: dict[str, Top] = {}
        # By series and side: the price of its Legging Order.
        self._leggings: dict[tuple[str, int], int] = {}
        # By member and id.
        self._snapshots: dict[tuple[str, str], list[Top]] = {}
        self._clearing = {
            (member, command.floor_cross.id)
            for (member, _), (command, _) in run.sent.items()
            if command.floor_cross.clears_book
        }
        # The trade whose fills are being read, its broker, and how many contracts are still due.
        self._trade, self._broker, self._due = FloorExecuted(), "", 0
        # The prints that stand, by number.
        self._prints: dict[int, tuple[str, int, int]] = {}

    def check(self, log: Log, reports: Sequence[tuple[str, Report]]) -> None:
        is_whole = log.base.sequence <= self._run.began[log.partition].sequence
        for event in in_order(log, reports, "topo", "orders"):
            told = event.told
            if self._due and event.report is not None and event.report.answer:
                self._violate(f"is {self._due} contracts short of what was announced")
                self._due = 0
            if self._run.partition_of(getattr(told, "symbol", "")) is None:
                continue
            if event.kind == "top":
                self._tops[told.symbol] = told
            elif event.kind == "order" and told.legging:
                self._leggings[told.symbol, told.side] = told.price if told.size else 0
            elif event.kind == "snapshot_taken":
                tops = [top for each in told.markets for top in (each.away, each.exchange)]
                self._snapshots[event.member, told.id] = tops
            elif event.kind == "floor_executed":
                self._begin(event)
            elif event.kind == "filled" and self._due:
                self._fill(event)
            elif event.kind == "trade" and told.condition == terms.TRADE_CONDITION_TIED_HEDGE:
                self._prints[told.number] = told.symbol, told.price, told.quantity
            elif event.kind == "broken_trade" and is_whole:
                self._break(event)

    def _begin(self, event: Event) -> None:
        told = self._trade = event.told
        self._broker, self._due = event.member, told.quantity
        self._verdict.checked["floor trades"] += 1
        if is_strategy(told.symbol) or told.manual or (event.member, told.id) in self._clearing:
            return
        tops = [self._without_leggings(self._tops.get(told.symbol, Top()))]
        if told.snapshot:
            tops = self._snapshots.get((event.member, told.snapshot), [])
        for top in tops:
            if (top.bid_size and told.price < top.bid) or (top.ask_size and told.price > top.ask):
                self._violate(f"trades through the market of {top.bid} to {top.ask}")

    def _without_leggings(self, shown: Top) -> Top:
        top = Top()
        if shown.bid != self._leggings.get((shown.symbol, terms.SIDE_BUY)):
            top.bid, top.bid_size = shown.bid, shown.bid_size
        if shown.ask != self._leggings.get((shown.symbol, terms.SIDE_SELL)):
            top.ask, top.ask_size = shown.ask, shown.ask_size
        return top

    def _fill(self, event: Event) -> None:
        told = event.told
        if (event.member, told.id) != (self._broker, self._trade.ticket):
            return
        self._due -= told.quantity
        if told.price != self._trade.price and (self._broker, self._trade.id) not in self._clearing:
            self._violate(f"is filled at {told.price}, and not {self._trade.price}")

    def _break(self, event: Event) -> None:
        told = event.told
        self._verdict.checked["broken trades"] += 1
        if self._prints.pop(told.number, None) != (told.symbol, told.price, told.quantity):
            text = f"event {event.sequence} breaks what is no standing print of a tied hedge"
            self._verdict.violate("floor", text)

    def _violate(self, text: str) -> None:
        self._verdict.violate("floor", f"{self._broker}'s {self._trade.id!a} {text}")
