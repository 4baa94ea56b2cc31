"""All the traders together.

market = await list_chain(access, chain)
async with Population(access, market, seed=1) as population:
    await population.trade()
"""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import AsyncExitStack
from random import Random
from typing import Self

from phlox.api.reports_pb2 import Report
from phlox.client import Client
from phlox.lab.access import Access
from phlox.lab.traders.away_markets import VENUES, AwayMarket
from phlox.lab.traders.broker import Broker
from phlox.lab.traders.customers import Customers
from phlox.lab.traders.firms import Firms
from phlox.lab.traders.floor_broker import CROWD_BADGE, CROWD_MEMBER, FloorBroker
from phlox.lab.traders.makers import LEAD, MAKERS, MarketMaker
from phlox.lab.traders.market import Market
from phlox.lab.traders.members import register_simulated
from phlox.lab.traders.primary import PrimaryMarket
from phlox.lab.traders.professionals import Professionals
from phlox.lab.traders.responders import Responder
from phlox.lab.traders.spread_traders import SpreadBroker, SpreadCustomers, SpreadFirms
from phlox.lab.traders.step_up import StepUp
from phlox.lab.traders.trader import Trader
from phlox.runtime.tasks import together

ORDER_TRADERS = (
    Customers,
    Professionals,
    Firms,
    Broker,
    SpreadCustomers,
    SpreadFirms,
    SpreadBroker,
)
# A member's client resends through an outage, so by waiting it never loses track of an order.
_PATIENCE_SECONDS = 86_400


class Population:
    """On entry the series near the money are quoted. `on_report` gets every member's reports."""

    def __init__(
        self,
        access: Access,
        market: Market,
        *,
        seed: int | None = None,
        on_report: Callable[[Report], None] | None = None,
    ) -> None:
        self._access = access
        self._market = market
        self._random = Random(seed)
        self._on_report = on_report
        self._traders: list[Trader] = []
        self._stack = AsyncExitStack()
        self.clients: list[Client] = []

    async def __aenter__(self) -> Self:
        try:
            await self._gather()
        except BaseException:
            await self._stack.aclose()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._stack.aclose()

    async def trade(self) -> None:
        """Until it is cancelled."""
        moving = self._market.stock.move(self._new_random())
        await together(moving, *(trader.run() for trader in self._traders))

    async def withdraw(self) -> None:
        await asyncio.gather(*(trader.withdraw() for trader in self._traders))

    async def _gather(self) -> None:
        market, traders = self._market, self._traders
        enter = self._stack.enter_async_context
        feeds = await enter(self._access.market_data())
        primary = PrimaryMarket(market, self._new_random(), await enter(self._access.staff()))
        await primary.act()
        for style in MAKERS:
            client = await self._connect(style.member, [style.badge])
            maker = MarketMaker(market, self._new_random(), client, style)
            await maker.prepare()
            traders.append(maker)
        control = await enter(self._access.away())
        traders += [AwayMarket(market, self._new_random(), control, venue) for venue in VENUES]
        for quoter in reversed(traders):
            await quoter.act()
        lead = self.clients[MAKERS.index(LEAD)]
        traders += [primary, StepUp(market, self._new_random(), lead, feeds)]
        for client, style in zip(self.clients, MAKERS, strict=True):
            traders.append(Responder(market, self._new_random(), client, style))
        for kind in ORDER_TRADERS:
            traders.append(kind(market, self._new_random(), await self._connect(kind.member)))
        await self._connect(CROWD_MEMBER, [CROWD_BADGE])
        client = await self._connect(FloorBroker.member, floor_broker=True)
        traders.append(FloorBroker(market, self._new_random(), client))

    async def _connect(
        self, member: str, badges: Iterable[str] = (), *, floor_broker: bool = False
    ) -> Client:
        token = await register_simulated(self._access, member, badges, floor_broker=floor_broker)
        client = self._access.client(token, on_report=self._on_report, timeout=_PATIENCE_SECONDS)
        self.clients.append(await self._stack.enter_async_context(client))
        return client

    def _new_random(self) -> Random:
        return Random(self._random.getrandbits(64))
