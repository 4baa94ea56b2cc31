"""A broker that brings both sides: PIXL of each kind, Solicitations, and crosses."""

from collections.abc import Awaitable, Callable
from random import Random

from phlox.client import Client, PartyTerms
from phlox.client.terms import Side
from phlox.lab.traders.market import Market, Option
from phlox.lab.traders.order_trader import OrderTrader

# Inside the usual spread, with room for a response to do better.
_STOP_WIDTH = 0.5
_BETTER_WIDTH = 0.2

_Deal = Callable[[Side, Option], Awaitable[None]]


class Broker(OrderTrader):
    member = "sim-broker"
    capacity = "firm"
    turns_a_second = 2

    def __init__(self, market: Market, random: Random, client: Client) -> None:
        super().__init__(market, random, client)
        # Dealt like cards, so that a short run has every kind.
        self._deck: list[_Deal] = []

    async def trade(self) -> None:
        if not self._deck:
            self._deck = [self._single_price, self._auto_match, self._not_worse_than] * 3
            self._deck += [self._surrender, self._iso, self._improved]
            self._deck += [self._solicit, self._customer_cross, self._qcc]
            self._random.shuffle(self._deck)
        side: Side = "buy" if self._random.random() < 0.5 else "sell"
        # A series has one auction at a time, so the one that the demo names is left to the user.
        option = self._random.choice(self._market.near[1:] or self._market.near)
        await self._deck.pop()(side, option)

    async def withdraw(self) -> None:
        """Its orders cannot be cancelled, and end with their auctions."""

    async def _single_price(self, side: Side, option: Option) -> None:
        await self._client.pixl(side, option.symbol, self._size(), self._price(side, option))

    async def _auto_match(self, side: Side, option: Option) -> None:
        await self._client.pixl(side, option.symbol, self._size(), auto_match=True)

    async def _not_worse_than(self, side: Side, option: Option) -> None:
        furthest = self._price(side, option, _BETTER_WIDTH)
        await self._client.pixl(side, option.symbol, self._size(), not_worse_than=furthest)

    async def _surrender(self, side: Side, option: Option) -> None:
        stop_price = self._price(side, option)
        await self._client.pixl(side, option.symbol, self._size(), stop_price, surrender=True)

    async def _iso(self, side: Side, option: Option) -> None:
        stop_price = self._price(side, option)
        await self._client.pixl(side, option.symbol, self._size(), stop_price, iso=True)

    async def _improved(self, side: Side, option: Option) -> None:
        first, better = self._price(side, option), self._price(side, option, _BETTER_WIDTH)
        cross = await self._client.pixl(side, option.symbol, self._size(), first)
        await self._client.improve(cross, stop_price=better)

    async def _solicit(self, side: Side, option: Option) -> None:
        quantity = self._random.choice((500, 600, 750))
        await self._client.solicit(side, option.symbol, quantity, self._price(side, option))

    async def _customer_cross(self, side: Side, option: Option) -> None:
        await self._client.customer_cross(side, option.symbol, self._size(), self._middle(option))

    async def _qcc(self, side: Side, option: Option) -> None:
        contras: list[PartyTerms] = [{"quantity": 600}, {"quantity": 400}]
        await self._client.qcc(side, option.symbol, 1_000, self._middle(option), contras=contras)

    def _size(self) -> int:
        return self._random.choice((5, 10, 10, 20, 25, 50, 75))

    def _price(self, side: Side, option: Option, width: float = _STOP_WIDTH) -> int:
        return self._market.auction_prices(option, width)[side == "buy"]

    def _middle(self, option: Option) -> int:
        return self._market.prices(option, 0)[1]
