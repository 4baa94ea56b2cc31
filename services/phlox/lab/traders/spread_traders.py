"""Those who send Complex Orders (Options 3, Section 14)."""

from random import Random
from typing import Unpack

from phlox.client import Client, OrderTerms
from phlox.client.terms import Side
from phlox.engine.prices import CENT
from phlox.lab.traders.market import Market
from phlox.lab.traders.order_trader import OrderTrader
from phlox.lab.traders.spreads import Spread, Spreads

# Far enough through the value to reach the legs' quotes.
_TAKING_WIDTH = 1.3
# Inside the cPBBO, with room for a response to do better.
_STOP_WIDTH = 0.3
_TWO_LEGS = ("vertical", "straddle", "calendar")


class SpreadTrader(OrderTrader):
    most_resting = 6

    def __init__(self, market: Market, random: Random, client: Client) -> None:
        super().__init__(market, random, client)
        self._spreads = Spreads(market)

    def _terms(self, width: float, *kinds: str) -> tuple[Side, Spread, int] | None:
        """A side, a spread, and a price so far through its value."""
        side: Side = "buy" if self._random.random() < 0.5 else "sell"
        spread = self._spreads.pick(self._random, *kinds)
        prices = spread and self._market.net_prices(spread.symbol, abs(width))
        if spread is None or prices is None:
            return None
        # None of these spreads is worth less than nothing.
        return side, spread, max(prices[(side == "buy") == (width > 0)], CENT)

    async def _order(
        self, quantity: int, width: float, *kinds: str, **terms: Unpack[OrderTerms]
    ) -> None:
        if chosen := self._terms(width, *kinds):
            side, spread, price = chosen
            terms["capacity"] = self.capacity
            await self._client.order(side, spread.symbol, quantity, price, **terms)


class SpreadCustomers(SpreadTrader):
    """Most of their orders start a COLA."""

    member = "sim-spread-customers"
    capacity = "customer"
    turns_a_second = 2.5

    async def trade(self) -> None:
        quantity, draw = self._random.choice((1, 2, 3, 5, 5, 10, 10, 20)), self._random.random()
        if draw < 0.65:
            await self._order(quantity, self._random.uniform(0.3, _TAKING_WIDTH))
        elif draw < 0.85:
            await self._order(quantity, _TAKING_WIDTH, no_auction=True, time_in_force="ioc")
        else:
            await self._order(quantity, -self._random.uniform(0, 0.5))


class SpreadFirms(SpreadTrader):
    """They rest near the value. There a spread of two legs matches or improves the market in one
    of them, and so has a Legging Order."""

    member = "sim-spread-firms"
    capacity = "firm"
    turns_a_second = 1.5

    async def trade(self) -> None:
        quantity = self._random.randint(5, 30)
        if self._random.random() < 0.8:
            await self._order(quantity, self._random.uniform(-0.1, 0.1), *_TWO_LEGS)
        else:
            await self._order(quantity, -self._random.uniform(0, 0.5), "butterfly", "buy-write")


class SpreadBroker(SpreadTrader):
    """It brings both sides."""

    member = "sim-spread-broker"
    capacity = "firm"
    turns_a_second = 0.5

    async def trade(self) -> None:
        quantity, draw = self._random.choice((10, 20, 25, 50)), self._random.random()
        if draw < 0.6:
            if chosen := self._terms(_STOP_WIDTH):
                side, spread, price = chosen
                await self._client.pixl(side, spread.symbol, quantity, price, auto_match=draw < 0.3)
        elif draw < 0.8:
            if chosen := self._terms(_STOP_WIDTH, *_TWO_LEGS, "buy-write"):
                side, spread, price = chosen
                await self._client.solicit(side, spread.symbol, 500, price)
        elif chosen := self._terms(0):
            side, spread, price = chosen
            await self._client.customer_cross(side, spread.symbol, quantity, price)

    async def withdraw(self) -> None:
        """Its orders cannot be cancelled, and end with their auctions."""
