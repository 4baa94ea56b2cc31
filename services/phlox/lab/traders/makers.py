"""Market Makers: they quote every series, and come back after a threshold removes their quotes.

The Lead Market Maker's are always Valid Width Quotes, so that any series can open or reopen.
"""

import asyncio
from contextlib import suppress
from random import Random
from typing import NamedTuple

from phlox.api.terms_pb2 import REASON_REENTRY_REQUIRED
from phlox.client import Client, Quote, Rejected
from phlox.engine.symbols import root_of
from phlox.lab.traders.market import Market
from phlox.lab.traders.rota import TURN_SECONDS, Rota
from phlox.lab.traders.trader import Trader

_PERIOD_MS = 1_000
_REENTRY_SECONDS = 1


class MakerStyle(NamedTuple):
    member: str
    badge: str
    width: float
    size: int
    # Its thresholds (Options 3, Section 15(c)(2)(A) and (B)).
    percentage: int
    volume: int


LEAD = MakerStyle("sim-lead", "SIM-LMM", width=1.0, size=50, percentage=2_000, volume=1_500)
MAKERS = (
    LEAD,
    MakerStyle("sim-maker-1", "SIM-MM1", width=1.0, size=30, percentage=900, volume=150),
    MakerStyle("sim-maker-2", "SIM-MM2", width=1.2, size=20, percentage=500, volume=400),
)


class MarketMaker(Trader):
    def __init__(self, market: Market, random: Random, client: Client, style: MakerStyle) -> None:
        super().__init__(market, random)
        self._client = client
        self._style = style
        self._rota = Rota(market)
        self._is_shut_out = False

    async def prepare(self) -> None:
        """An earlier run may have left quotes, at another stock price, or have been removed."""
        await self.withdraw()
        for root in self._market.increments:
            await self._client.set_thresholds(
                root, _PERIOD_MS, percentage=self._style.percentage, volume=self._style.volume
            )
            # A removal that only staff can end is no reason for the others not to trade.
            with suppress(Rejected):
                await self._client.reenter(root)

    async def act(self) -> None:
        quotes = []
        for option, seconds in self._rota.take():
            width = self._style.width * self._random.uniform(0.85, 1.15)
            bid, ask = self._market.quote(option, width, seconds, opens=self._style is LEAD)
            quotes.append(Quote(option.symbol, self._size() if bid else 0, bid, ask, self._size()))
        refusals = await self._client.quote(quotes)
        was_shut_out, self._is_shut_out = self._is_shut_out, len(refusals) == len(quotes)
        removed = {root_of(r.symbol) for r in refusals if r.reason == REASON_REENTRY_REQUIRED}
        if removed:
            await asyncio.sleep(_REENTRY_SECONDS)
            for root in sorted(removed):
                await self._client.reenter(root)
        if removed or (was_shut_out and not self._is_shut_out):
            self._rota.start_over()

    def pause_seconds(self) -> float:
        return TURN_SECONDS

    async def withdraw(self) -> None:
        await asyncio.gather(*map(self._client.purge, self._market.increments))

    def _size(self) -> int:
        return self._random.randint(self._style.size // 2, self._style.size)
