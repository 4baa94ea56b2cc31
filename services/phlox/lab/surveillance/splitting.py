"""Orders that look like pieces of one, where pieces are allocated better than the whole would be.

Rule 1080(n)(v) forbids it for a PIXL Order, whose initiator gets at least one contract of each.
Rule 1080(f) forbids unbundling, which would reach the small-order entitlement.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from phlox.client.words import SIDE
from phlox.engine import messages as m
from phlox.lab.surveillance.inquiry import ratio
from phlox.lab.surveillance.replay import Moment, Replay, Watcher

WITHIN_MS = 5_000
_INITIATORS = (m.Rule.INITIATOR_SHARE, m.Rule.INITIATOR_MATCH, m.Rule.INITIATOR_REMAINDER)


class Split(NamedTuple):
    day: str
    time: str
    member: str
    account: str
    symbol: str
    side: str
    kind: str
    first_id: str
    orders: int
    quantity: int
    # What went to the initiator, or under the small-order entitlement.
    allocated: int
    percent: Decimal


@dataclass
class _Run:
    when: tuple[str, str]
    first_id: str
    last_ms: int = 0
    last_ref: int = 0
    orders: int = 0
    quantity: int = 0
    allocated: int = 0


class Splitting(Watcher[Split]):
    def __init__(self, replay: Replay, times: int, within_ms: int) -> None:
        super().__init__(replay)
        self._times = times
        self._within_ms = within_ms
        # By member, account, symbol, side and kind. The one that grew last is last.
        self._runs: dict[tuple[str, str, str, str, str], _Run] = {}
        # The member and id of each PIXL Order that is being auctioned.
        self._pixls: set[tuple[str, str]] = set()

    def take(self, moment: Moment) -> Iterator[Split]:
        yield from self._end_before(moment.time_ms - self._within_ms)
        fills = [each for each in moment.events if isinstance(each, m.Filled)]
        small = {each.ref for each in fills if each.rule == m.Rule.SMALL_ORDER}
        for fill in fills:
            if (fill.member, fill.id) in self._pixls:
                self._add(moment, fill, "pixl", fill.rule in _INITIATORS)
            elif fill.id and fill.ref in small and fill.liquidity == m.Liquidity.REMOVED:
                self._add(moment, fill, "small-order", fill.rule == m.Rule.SMALL_ORDER)
        for event in moment.events:
            if isinstance(event, m.AuctionBegan) and event.mechanism == m.Mechanism.PIXL:
                self._pixls.add((event.member, event.agency_id))
            elif isinstance(event, m.Cancelled | m.Filled) and not getattr(event, "leaves", 0):
                self._pixls.discard((event.member, event.id))

    def finish(self) -> Iterator[Split]:
        return self._end_before(self.replay.parts.journal.now_ms + 1)

    def _add(self, moment: Moment, fill: m.Filled, kind: str, is_allocated: bool) -> None:
        account = self.replay.orders.of(fill).account
        key = fill.member, account, fill.symbol, SIDE.word(fill.side), kind
        run = self._runs[key] = self._runs.pop(key, _Run(moment.when, fill.id))
        run.orders += fill.ref != run.last_ref
        run.last_ms, run.last_ref = moment.time_ms, fill.ref
        run.quantity += fill.quantity
        run.allocated += fill.quantity * is_allocated

    def _end_before(self, time_ms: int) -> Iterator[Split]:
        while self._runs and self._runs[key := next(iter(self._runs))].last_ms < time_ms:
            run = self._runs.pop(key)
            if run.orders >= self._times and run.allocated:
                counts = run.orders, run.quantity, run.allocated
                percent = ratio(100 * run.allocated, run.quantity)
                yield Split(*run.when, *key, run.first_id, *counts, percent)
