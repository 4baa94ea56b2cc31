"""The Lead Market Maker matches a better away price with a Sweep (Options 5, Section 4(a)).

It waits until an order that routes would have left. So a customer's order that does not route
is filled here, instead of resting for as long as the away market is better.
"""

import asyncio
from contextlib import aclosing
from random import Random

from phlox.api.feeds_pb2 import Exposure
from phlox.api.terms_pb2 import CAPACITY_CUSTOMER, CAPACITY_PROFESSIONAL, SIDE_BUY
from phlox.client import Client, MarketData, Unknown
from phlox.lab.traders.market import Market
from phlox.lab.traders.rota import TURN_SECONDS
from phlox.lab.traders.trader import Trader
from phlox.runtime.tasks import together

MOST_EXPOSURES = 1_000
_WAIT_SECONDS = 0.4
_SWEEPS_A_TURN = 10
_LARGEST_SWEEP = 50


class StepUp(Trader):
    def __init__(self, market: Market, random: Random, client: Client, feeds: MarketData) -> None:
        super().__init__(market, random)
        self._client = client
        self._feeds = feeds
        # By series and ref, the oldest first: when it is due, and how it now stands.
        self._exposed: dict[tuple[str, int], tuple[float, Exposure]] = {}

    async def run(self) -> None:
        await together(super().run(), self._follow())

    async def act(self) -> None:
        now = asyncio.get_running_loop().time()
        due = [key for key, (time, _) in self._exposed.items() if time <= now][:_SWEEPS_A_TURN]
        for exposure in [self._exposed.pop(key)[1] for key in due]:
            await self._client.sweep(
                "sell" if exposure.side == SIDE_BUY else "buy",
                exposure.symbol,
                min(exposure.size, _LARGEST_SWEEP),
                exposure.price,
            )

    def pause_seconds(self) -> float:
        return TURN_SECONDS

    async def withdraw(self) -> None:
        """A Sweep never rests."""

    async def _follow(self) -> None:
        while True:
            try:
                async with aclosing(self._feeds.orders(self._market.increments)) as responses:
                    async for response in responses:
                        for message in response.messages:
                            if message.HasField("exposure"):
                                self._take(message.exposure)
            except Unknown:
                await asyncio.sleep(TURN_SECONDS)

    def _take(self, exposure: Exposure) -> None:
        key = exposure.symbol, exposure.ref
        if not exposure.size or exposure.capacity not in (CAPACITY_CUSTOMER, CAPACITY_PROFESSIONAL):
            self._exposed.pop(key, None)
        elif key in self._exposed:
            self._exposed[key] = self._exposed[key][0], exposure
        elif len(self._exposed) < MOST_EXPOSURES:
            self._exposed[key] = asyncio.get_running_loop().time() + _WAIT_SECONDS, exposure
