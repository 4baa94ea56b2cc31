"""One run of the demo, from an empty exchange to its summary."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from dataclasses import replace
from typing import NamedTuple

from phlox.api.reports_pb2 import Report
from phlox.lab.access import Access
from phlox.lab.chains import Chain
from phlox.lab.cluster.layout import FIX_OFFSET, PAGE_OFFSET, REQUEST_OFFSET, SOUP_OFFSET
from phlox.lab.cluster.ports import HIGHEST_PORT
from phlox.lab.console import serving
from phlox.lab.demo.auctions import Deals
from phlox.lab.demo.spreads import ComplexFlow
from phlox.lab.demo.tape import Tape
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.programs import BASE_PORT
from phlox.lab.traders import Market, Population, Tally, list_chain, register_user
from phlox.lab.traders.listing import USUAL_TOKEN
from phlox.runtime.clock import VirtualLoop
from phlox.runtime.errors import BadInput
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.tasks import in_background, together
from phlox.runtime.wire.passwords import hash_password

FEED_PASSWORD = "PHLOXDEMO"
_HIGHEST_BASE = HIGHEST_PORT - PAGE_OFFSET


class Summary(NamedTuple):
    series: int
    orders: int
    quotes: int
    trades: int
    contracts: int
    routed: int
    purges: int
    auctions: int
    improved: int
    crosses: int
    complex_orders: int
    complex_trades: int
    colas: int
    legging_orders: int
    stock_legs: int
    seconds: float


class Demo:
    """Without a `port` it takes the usual ports, or any if those are in use."""

    # These are there once trading starts.
    access: Access
    market: Market
    fix_address: str

    def __init__(
        self,
        chain: Chain | None = None,
        *,
        token: str = USUAL_TOKEN,
        port: int | None = None,
        seed: int | None = None,
    ) -> None:
        self.token = token
        # Empty on virtual time, which has no sockets.
        self.console_url = ""
        self.tally = Tally()
        self.tape = Tape()
        self.deals = Deals()
        self.flow = ComplexFlow()
        self._chain = chain
        self._port = port
        self._seed = seed
        self._seconds = 0.0
        self._started: float | None = None

    @property
    def summary(self) -> Summary:
        tally, tape, seconds = self.tally, self.tape, self._seconds
        if self._started is not None:
            seconds = asyncio.get_running_loop().time() - self._started
        return Summary(
            series=len(tape.tops.symbols),
            orders=tally.orders,
            quotes=tally.quotes,
            trades=tape.trades,
            contracts=tape.contracts,
            routed=tally.routed,
            purges=tally.purges,
            auctions=self.deals.auctions,
            improved=self.deals.improved,
            crosses=self.deals.crosses,
            complex_orders=self.flow.orders,
            complex_trades=self.flow.trades,
            colas=self.flow.colas,
            legging_orders=self.flow.legging_orders,
            stock_legs=self.flow.stock_legs,
            seconds=round(seconds, 1),
        )

    async def run(self, spectator: Callable[[], Awaitable[None]]) -> None:
        """Trades for as long as `spectator` runs."""
        async with AsyncExitStack() as stack:
            enter = stack.enter_async_context
            exchange = await self._start_exchange(stack)
            binary = exchange.feeds(FEED_PASSWORD) if exchange.settings.feeds.on else None
            access = self.access = replace(exchange.access, feeds=binary)
            self.market = await list_chain(access, self._chain)
            await register_user(access, self.token)
            staff = await enter(access.staff())
            feeds = await enter(access.market_data())
            await enter(in_background(self.tape.follow(feeds)))
            await enter(in_background(self.flow.follow(feeds)))
            await self.tape.reach(await staff.sync())
            user = await enter(access.client(self.token, on_report=self._take))
            population = Population(access, self.market, seed=self._seed, on_report=self._take)
            await enter(population)
            await self._start_console(stack, exchange)
            self._started = asyncio.get_running_loop().time()
            await together(population.trade(), spectator())
            self._seconds, self._started = self.summary.seconds, None
            # The counts include what was still on its way.
            cursors = await staff.sync()
            await self.tape.reach(cursors)
            await self.flow.reach(cursors)
            for client in (user, *population.clients):
                await client.reach(cursors)

    def _take(self, report: Report) -> None:
        self.tally.take(report)
        self.flow.take(report, is_paired=self.deals.is_paired(report.filled))
        self.deals.take(report)

    async def _start_console(self, stack: AsyncExitStack, exchange: Embedded) -> None:
        async def start(port: int) -> None:
            console = serving(self.access, exchange.settings.host, port, public=True)
            self.console_url = await stack.enter_async_context(console)

        if isinstance(asyncio.get_running_loop(), VirtualLoop):
            return
        base_port = BASE_PORT if self._port is None else self._port
        is_usual = exchange.of("order-entry")[0].settings.port == base_port
        try:
            await start(base_port + PAGE_OFFSET if is_usual and base_port <= _HIGHEST_BASE else 0)
        except BadInput:
            await start(0)

    async def _start_exchange(self, stack: AsyncExitStack) -> Embedded:
        async def start(base_port: int) -> Embedded:
            settings = SETTINGS
            if not isinstance(asyncio.get_running_loop(), VirtualLoop):
                is_usual = 0 < base_port <= HIGHEST_PORT - REQUEST_OFFSET
                offsets = FIX_OFFSET, SOUP_OFFSET, REQUEST_OFFSET
                fix, soup, requests = (base_port + each if is_usual else 0 for each in offsets)
                feeds = FeedSettings.local(soup, requests, hash_password(FEED_PASSWORD))
                settings = replace(settings, fix_port=fix, feeds=feeds)
            exchange = Embedded(settings, base_port=base_port, seed=self._seed)
            await stack.enter_async_context(exchange)
            self.fix_address = "".join(exchange.fix_addresses)
            return exchange

        if self._port is not None:
            return await start(self._port)
        try:
            return await start(BASE_PORT)
        except BadInput:
            return await start(0)
