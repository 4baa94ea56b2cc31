"""Counting one partition's events into daily totals, from where the stored ones end."""

from collections.abc import Container
from contextlib import aclosing

from phlox.api.floor_pb2 import FillBroken
from phlox.api.log_pb2 import MemberReports, Notice
from phlox.api.reports_pb2 import Filled, Report
from phlox.api.terms_pb2 import CAPACITY_CUSTOMER, CAPACITY_PROFESSIONAL
from phlox.engine.reference.members import EVERY_CLASS
from phlox.engine.strategy_symbols import read_legs
from phlox.engine.symbols import STOCK, is_strategy, root_of
from phlox.risk.totals import stored
from phlox.risk.totals.stored import Key, Kind, Total
from phlox.runtime.bus import Bus, Record
from phlox.runtime.codec.events import NOTICES
from phlox.runtime.codec.reading import Front
from phlox.runtime.log import snapshots
from phlox.runtime.log.chain import Chain, Position

_COUNTED = ("accepted", "filled", "fill_broken")


class Tally:
    """It holds the latest day's totals, and those of the dates `kept`."""

    def __init__(self, partition: int, kept: Container[int] = ()) -> None:
        self.partition = partition
        self.totals: dict[Key, Total] = {}
        self.unwritten: dict[Key, Total] = {}
        self.chain = Chain(Position())
        self._kept = kept
        self._date = 0
        # The last event that is in the totals, and its day.
        self._counted = self._counted_date = 0
        # By badge: its member, and the classes in which it is appointed.
        self._makers: dict[str, tuple[str, frozenset[str]]] = {}

    async def load(self, bus: Bus) -> None:
        """Afterwards `chain` says where to read. A snapshot gives the date and the appointments."""
        async with aclosing(stored.read(bus, self.partition)) as totals:
            async for key, total in totals:
                if self._wants(key) and total > self.totals.get(key, Total()):
                    self.totals[key] = total
                if key.kind is Kind.DAY:
                    self._reach(key.date, total.through)
        snapshot = await snapshots.newest(bus, self.partition)
        if snapshot is not None and snapshot.cursor.sequence > self._counted:
            snapshot = await snapshots.oldest(bus, self.partition)
        if snapshot is None:
            return
        self.chain = Chain(Position.of(snapshot.cursor))
        for notice in Front(snapshot.image).notices:
            self._learn(Notice.FromString(notice))
        if snapshot.cursor.sequence > self._counted:
            gap = Key(self._date, Kind.GAP, name=str(self._counted_date))
            self.totals[gap] = self.unwritten[gap] = Total(snapshot.cursor.sequence)

    def take(self, record: Record) -> None:
        events = self.chain.take(record)
        if events is None:
            return
        last = events.position.sequence
        is_new = last > self._counted
        told: list[tuple[str, Notice | Report]] = []
        if is_new and events.members:
            for each in map(MemberReports.FromString, events.front.reports):
                told += [(each.member, r) for r in each.reports if r.WhichOneof("kind") in _COUNTED]
        if events.has(NOTICES):
            told += [("", Notice.FromString(notice)) for notice in events.front.notices]
        told.sort(key=lambda each: each[1].sequence)
        for member, event in told:
            if isinstance(event, Notice):
                self._learn(event)
                if is_new and event.HasField("day_started"):
                    self._mark(event.sequence)
            else:
                self._count(member, event)
        if is_new:
            self._mark(last)

    def _learn(self, notice: Notice) -> None:
        if notice.HasField("day_started"):
            self._date = notice.day_started.trading_date
        elif notice.HasField("member_set"):
            member = notice.member_set.member
            # A badge that is withdrawn has no appointment, but its orders may still trade.
            for badge, (name, _) in self._makers.items():
                if name == member.name:
                    self._makers[badge] = name, frozenset()
            for maker in member.makers:
                self._makers[maker.badge] = member.name, frozenset(maker.assignments)

    def _count(self, member: str, report: Report) -> None:
        if report.HasField("accepted"):
            capacity = report.accepted.capacity
            if capacity in (CAPACITY_CUSTOMER, CAPACITY_PROFESSIONAL):
                key = Key(self._date, Kind.ORDERS, member, report.accepted.account)
                self._add(key, report.sequence, 1, capacity == CAPACITY_CUSTOMER)
            return
        fill = report.filled if report.HasField("filled") else report.fill_broken
        if badge := fill.badge:
            member, classes = self._makers.get(badge, (member, frozenset()))
            is_outside = classes.isdisjoint((EVERY_CLASS, root_of(fill.symbol)))
            key = Key(self._date, Kind.CONTRACTS, member, badge)
            self._add(key, report.sequence, _contracts(fill), is_outside)

    def _add(self, key: Key, sequence: int, count: int, is_part: bool) -> None:
        through, whole, part = self.totals.get(key, Total())
        # A writer may have died between a total and its day's mark.
        if sequence > through:
            whole, part = whole + count, part + count * is_part
            # An appointment may change between a trade and its break.
            total = Total(sequence, whole, max(0, min(part, whole)))
            self.totals[key] = self.unwritten[key] = total

    def _mark(self, sequence: int) -> None:
        key = Key(self._date, Kind.DAY)
        self.totals[key] = self.unwritten[key] = Total(sequence)
        self._reach(self._date, sequence)

    def _reach(self, date: int, sequence: int) -> None:
        self._counted = max(self._counted, sequence)
        if date > self._counted_date:
            self._counted_date = date
            self.totals = {key: total for key, total in self.totals.items() if self._wants(key)}

    def _wants(self, key: Key) -> bool:
        return key.date >= self._counted_date or key.date in self._kept or key.kind is Kind.GAP


def _contracts(fill: Filled | FillBroken) -> int:
    """A trade is broken on its own day, so that is the day to take it from."""
    if isinstance(fill, Filled):
        return sum(leg.quantity for leg in fill.legs if leg.symbol != STOCK) or fill.quantity
    legs = read_legs(fill.symbol) if is_strategy(fill.symbol) else [(1, fill.symbol)]
    return -fill.quantity * sum(abs(ratio) for ratio, name in legs if name != STOCK)
