"""One run of a scenario: its clients of the exchange, and all that it has learnt through them."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import UTC, date, datetime
from functools import partial

from phlox.lab.access import Access
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.heard.notices import NOTICES
from phlox.lab.scenario.members import Members
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.tape import Tape
from phlox.runtime.clock import now_ms
from phlox.runtime.tasks import in_background

FIRST_DAY = date(2021, 2, 1)
# Fixed, so that odd lots and venues' refusals fall the same way in every run.
SEED = 1
# From 10:00, when each day begins, to 16:00 and to 16:15.
_DAY_MS = 6 * 3_600_000
_LATE_DAY_MS = _DAY_MS + 15 * 60_000
_ON_ORDERS = ("series", "order", "exposure", "imbalance", "strategy", "complex_order")


class Stage:
    def __init__(self, access: Access, declared: Declared, tag: str, stretch: int) -> None:
        self.declared = declared
        # Every wait, timer and period lasts this many times as long as the scenario says.
        self.stretch = stretch
        self.names = Names(declared, tag)
        self.ledger = Ledger(self.names)
        self.staff = access.staff()
        self.away = access.away()
        self.router = access.router()
        self.risk = access.risk()
        self.shards = [access.shard(each) for each in access.addresses.get("matching", ())]
        self.members = Members(access, self.staff, self.names, self.ledger, declared.listeners)
        self._market_data = feeds = access.market_data()
        hear = partial(self.ledger.hear, "")
        self.tapes = [
            Tape(feeds.topo, ("top", "trade", "broken_trade", *NOTICES), hear),
            Tape(feeds.orders, (*_ON_ORDERS, *NOTICES), hear),
        ]
        if declared.watches_depth:
            self.tapes.append(Tape(feeds.depth, ("order", *NOTICES), hear))
        self.trading_date = FIRST_DAY
        # All classes share a partition, so that their events have one order.
        self.partition: int | None = None
        self.class_symbols: dict[str, None] = {}
        # By class symbol and venue, the sequence of the last away quote.
        self.away_sequences: dict[str, dict[str, int]] = {}
        self.delaying_venues: set[str] = set()
        # Any badge that has set a Multi-Trigger Threshold.
        self.multi_trigger_badge = ""

    async def start_day(self, day: date) -> None:
        self.trading_date = day
        await self.staff.start_day(day, seed=SEED)
        await self.plan_close(_DAY_MS, _LATE_DAY_MS)
        await self.members.catch_up()

    async def plan_close(self, in_ms: int, late_in_ms: int) -> None:
        now = now_ms()
        times = (datetime.fromtimestamp((now + each) / 1_000, UTC) for each in (in_ms, late_in_ms))
        await self.staff.plan_close(*times)

    @asynccontextmanager
    async def connected(self) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            callers = self.staff, self.away, self.router, self.risk, self._market_data
            for caller in (*callers, *self.shards):
                stack.push_async_callback(caller.close)
            stack.push_async_callback(self.members.close)
            for tape in self.tapes:
                await stack.enter_async_context(in_background(tape.follow()))
                await tape.live()
            yield
