"""What the traders that send orders share: prices near the market, and a bound on what rests."""

import asyncio
from abc import abstractmethod
from random import Random
from typing import ClassVar, Unpack

from phlox.client import Client, OrderTerms
from phlox.client.terms import MARKET, Capacity, Price, Side
from phlox.lab.traders.market import Market, Option
from phlox.lab.traders.trader import Trader

MOST_RESTING = 20
# Far enough through the value to reach the Market Makers' quotes.
_TAKING_WIDTH = 1.5
_STOP_WIDTH = 1.3


class OrderTrader(Trader):
    member: ClassVar[str]
    capacity: ClassVar[Capacity]
    turns_a_second: ClassVar[float]
    most_resting: ClassVar[int] = MOST_RESTING

    def __init__(self, market: Market, random: Random, client: Client) -> None:
        super().__init__(market, random)
        self._client = client
        self._placed: dict[str, tuple[Side, Option]] = {}

    @abstractmethod
    async def trade(self) -> None:
        """Takes a turn, with room for one more resting order."""

    async def act(self) -> None:
        if len(self._client.open_orders) >= self.most_resting:
            await self._cancel()
        elif self._market.near:
            await self.trade()

    def pause_seconds(self) -> float:
        return self._random.expovariate(self.turns_a_second)

    async def withdraw(self) -> None:
        await asyncio.gather(
            *map(self._client.cancel, self._client.open_orders), return_exceptions=True
        )

    def _pick(self) -> tuple[Side, Option]:
        near = self._market.near
        side: Side = "buy" if self._random.random() < 0.5 else "sell"
        return side, near[int(len(near) * self._random.random() ** 2)]

    async def _take(
        self, side: Side, option: Option, quantity: int, **terms: Unpack[OrderTerms]
    ) -> None:
        bid, ask = self._market.prices(option, _TAKING_WIDTH)
        await self._send(side, option, quantity, ask if side == "buy" else bid, terms)

    async def _take_at_any_price(
        self, side: Side, option: Option, quantity: int, **terms: Unpack[OrderTerms]
    ) -> None:
        await self._send(side, option, quantity, MARKET, terms)

    async def _stop(self, side: Side, option: Option, quantity: int, *, has_limit: bool) -> None:
        """Just beyond the market, so that a small move elects it."""
        stop_price, limit = (
            self._market.prices(option, width)[side == "buy"] for width in (_STOP_WIDTH, 3)
        )
        if stop_price:
            terms: OrderTerms = {"stop_price": stop_price, "routing": "find"}
            await self._send(side, option, quantity, limit if has_limit else MARKET, terms)

    async def _rest(
        self, side: Side, option: Option, quantity: int, **terms: Unpack[OrderTerms]
    ) -> None:
        await self._send(side, option, quantity, self._resting_price(side, option), terms)

    async def _cancel(self) -> None:
        """Its oldest order."""
        if resting := self._client.open_orders:
            await self._client.cancel(resting[0])

    async def _replace(self) -> None:
        """Moves its oldest order to where the market now is."""
        resting = self._client.open_orders
        if resting and (placed := self._placed.get(resting[0].id)):
            order, price = resting[0], self._resting_price(*placed)
            self._remember((await self._client.replace(order, order.quantity, price)).id, placed)

    def _resting_price(self, side: Side, option: Option) -> int:
        bid, ask = self._market.prices(option, self._random.uniform(0.6, 1.6))
        return max(bid, option.grid.ceiling(1)) if side == "buy" else ask

    async def _send(
        self, side: Side, option: Option, quantity: int, price: Price, terms: OrderTerms
    ) -> None:
        # Nobody bids for a worthless series.
        if price:
            terms["capacity"] = self.capacity
            order = await self._client.order(side, option.symbol, quantity, price, **terms)
            self._remember(order.id, (side, option))

    def _remember(self, id: str, placed: tuple[Side, Option]) -> None:
        known = self._placed | {id: placed}
        self._placed = {o.id: known[o.id] for o in self._client.open_orders if o.id in known}
