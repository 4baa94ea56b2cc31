"""One run: the set-up, the load in an open loop, and the wait for the exchange to settle."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from phlox.api.away_markets_pb2 import Conduct
from phlox.api.risk_pb2 import ListRemovalsResponse
from phlox.client import Staff
from phlox.lab.access import Access
from phlox.lab.load import complex_orders, firms, orders, quotes
from phlox.lab.load.actions import TRAFFIC, Traffic, actor
from phlox.lab.load.driver import Driver
from phlox.lab.load.entries import Kind
from phlox.lab.load.history import History, Setup
from phlox.lab.load.market import FIRST_ANSWER_SECONDS, Market, set_up
from phlox.lab.load.plan import MOST_COMMANDS, Plan
from phlox.lab.load.recorder import Recorder
from phlox.lab.load.subscriber import Subscriber
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import in_background, stop

_FLUSHES_A_SECOND = 4
# A load that has fallen behind still lets its clients work after this many commands.
_LONGEST_BURST = 200
# The closing cancels take at most one of these, however slow the load.
_SHARES_OF_PATIENCE = 10


class Progress(NamedTuple):
    seconds: float
    sent: int
    answered: int


async def run_load(
    access: Access,
    plan: Plan,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    on_start: Callable[[], object] | None = None,
    path: Path | None = None,
    traffic: Traffic = TRAFFIC,
    goes_on: Callable[[], bool] = lambda: False,
) -> History:
    """`on_start` is called as the load begins, and `on_progress` each second after that. From then
    on no outage raises an error. With a `path`, the history is written as it happens.
    The load outlasts its plan for as long as `goes_on`."""
    market = await set_up(access, plan)
    recorder = Recorder(path)
    async with AsyncExitStack() as stack:
        stack.callback(recorder.close)
        staff = await stack.enter_async_context(access.staff(timeout=plan.patience_seconds))
        run = _Run(access, plan, market, recorder, staff)
        await run.connect(stack)
        run.begin()
        await stack.enter_async_context(in_background(run.tell(on_progress)))
        if on_start is not None:
            on_start()
        await run.load(traffic, goes_on)
        await run.settle()
    return History(recorder.entries)


class _Run:
    def __init__(
        self, access: Access, plan: Plan, market: Market, recorder: Recorder, staff: Staff
    ) -> None:
        self._access = access
        self._plan = plan
        self._market = market
        self._recorder = recorder
        self._staff = staff
        self._driver = Driver(market, recorder, staff, plan.seed)
        self._subscribers: list[Subscriber] = []

    async def connect(self, stack: AsyncExitStack) -> None:
        driver, access = self._driver, self._access
        cursors = await self._staff.sync()
        self._recorder.add_cursors(Kind.BEGAN, cursors)
        for member, token in enumerate(self._market.tokens):
            client = access.client(
                token,
                on_report=partial(driver.take, member),
                cursors=cursors,
                timeout=self._plan.patience_seconds,
            )
            driver.clients.append(await stack.enter_async_context(client))
        if access.addresses.get("market-data"):
            await self._subscribe(stack)
        else:
            self._recorder.note("no feed was recorded: PHLOX_MARKET_DATA is not set")
        if access.away_token:
            driver.away = await stack.enter_async_context(access.away())
        else:
            self._recorder.note("no away market quoted: PHLOX_AWAY_TOKEN is not set")
        if access.addresses.get("risk"):
            risk = access.risk(timeout=self._plan.patience_seconds)
            driver.risk = await stack.enter_async_context(risk)
        else:
            self._recorder.note(
                "the risk monitor was not asked, nor a Multi-Trigger set: PHLOX_RISK is not set"
            )
        stack.push_async_callback(lambda: stop(*driver.errands))

    def begin(self) -> None:
        plan, market = self._plan, self._market
        classes = {listed.root: listed.partition for listed in market.classes}
        setup = Setup(
            now_ms(),
            plan.rate,
            plan.seconds,
            plan.seed,
            market.members,
            market.badges,
            classes,
            market.group,
            market.grouped,
        )
        self._recorder.add(Kind.SETUP, setup.encode())
        self._recorder.flush()
        self._recorder.begin()

    async def tell(self, on_progress: Callable[[Progress], object] | None) -> None:
        driver = self._driver
        while True:
            for _ in range(_FLUSHES_A_SECOND):
                await asyncio.sleep(1 / _FLUSHES_A_SECOND)
                self._recorder.flush()
            if on_progress is not None:
                seconds = self._recorder.time_us / 1_000_000
                on_progress(Progress(seconds, driver.sent, driver.sent - driver.unanswered))

    async def load(self, traffic: Traffic, goes_on: Callable[[], bool]) -> None:
        driver, act = self._driver, actor(traffic)
        for venue in quotes.VENUES:
            quotes.quote_away(driver, venue, self._market.classes)
        # A run that was killed may have left it in trouble.
        driver.run_errand(lambda: complex_orders.set_dealer(driver, Conduct()))
        for number in range(MOST_COMMANDS):
            if number >= self._plan.commands and not goes_on():
                break
            await self._until_due(0, number, self._plan.rate)
            act(driver)
        if driver.unsent:
            self._recorder.note(
                f"{driver.unsent:,} commands were not sent: their client was full or had failed"
            )

    async def settle(self) -> None:
        """What the exchange does not do in time is recorded as its failure."""
        driver, recorder = self._driver, self._recorder
        async with self._waiting_for("every answer, auction, route, stock leg and purge"):
            await self._withdraw()
            recorder.add_cursors(Kind.SETTLED, await self._staff.sync())
        async with self._waiting_for("the risk monitor"):
            await self._ask_risk()
        async with self._waiting_for("the last reports and feed messages"):
            cursors = await self._staff.sync()
            recorder.add_cursors(Kind.ENDED, cursors)
            for client in driver.clients:
                await client.reach(cursors)
            for subscriber in self._subscribers:
                await subscriber.reach(cursors)
        for member, client in enumerate(driver.clients):
            recorder.add_cursors(Kind.REACHED, client.cursors, member)

    async def _until_due(self, start_us: int, number: int, rate: float) -> None:
        due_us = start_us + round(number * 1_000_000 / rate)
        early_us = due_us - self._recorder.time_us
        if early_us > 0 or number % _LONGEST_BURST == 0:
            await asyncio.sleep(max(early_us, 0) / 1_000_000)
        self._driver.due_us = due_us

    async def _subscribe(self, stack: AsyncExitStack) -> None:
        roots = list(self._driver.by_root)
        feeds = self._access.market_data(timeout=FIRST_ANSWER_SECONDS)
        await stack.enter_async_context(feeds)
        streams = (Kind.TOPO, feeds.topo), (Kind.ORDERS, feeds.orders), (Kind.DEPTH, feeds.depth)
        for kind, stream in streams:
            subscriber = Subscriber(kind, stream(roots), self._recorder)
            await subscriber.begin()
            stack.push_async_callback(stop, asyncio.create_task(subscriber.run()))
            self._subscribers.append(subscriber)

    async def _withdraw(self) -> None:
        """Cancels what still rests, at the load's rate. That shows that the exchange has it."""
        driver = self._driver
        await driver.changed.until(
            lambda: not (driver.unanswered or driver.errands or driver.auctions)
        )
        await firms.let_in(driver)
        start_us, resting = self._recorder.time_us, list(driver.resting.values())
        rate = max(
            self._plan.rate, len(resting) * _SHARES_OF_PATIENCE / self._plan.patience_seconds
        )
        for number, placed in enumerate(resting):
            await self._until_due(start_us, number, rate)
            orders.cancel(driver, placed)
        await driver.changed.until(lambda: not (driver.unanswered or driver.contracts_away))

    async def _ask_risk(self) -> None:
        if self._driver.risk is None:
            return
        told = await self._driver.risk.removals()
        own = [each for each in told if each.badge in self._market.badges]
        self._recorder.add(Kind.REMOVALS, ListRemovalsResponse(removals=own).SerializeToString())

    @asynccontextmanager
    async def _waiting_for(self, what: str) -> AsyncIterator[None]:
        seconds = self._plan.patience_seconds
        try:
            async with asyncio.timeout(seconds):
                yield
        except TimeoutError:
            self._recorder.fail(f"the load waited {seconds:g} s in vain for {what}")
        except PhloxError as error:
            self._recorder.fail(f"the load waited in vain for {what}: {error}")
