"""The stock's own market, which gives the exchange its quote and passes on what staff change."""

from random import Random

from phlox.client import Staff
from phlox.lab.admin.trading import date_of
from phlox.lab.traders.market import Market
from phlox.lab.traders.trader import Trader

_TURN_SECONDS = 1


class PrimaryMarket(Trader):
    def __init__(self, market: Market, random: Random, staff: Staff) -> None:
        super().__init__(market, random)
        self._staff = staff

    async def act(self) -> None:
        market, reference = self._market, await self._staff.reference()
        market.begin_day(date_of(reference.trading_date) or market.trading_date)
        for listed in reference.classes:
            if listed.option_class.symbol in market.increments:
                market.take_terms(listed.option_class)
        for root in market.increments:
            await self._staff.quote_underlying(root, *market.stock_quote(root))

    def pause_seconds(self) -> float:
        return _TURN_SECONDS

    async def withdraw(self) -> None:
        for root in self._market.increments:
            await self._staff.quote_underlying(root, 0, 0)
