"""Professionals: they work orders around the quotes, and move them often."""

from phlox.lab.traders.order_trader import OrderTrader


class Professionals(OrderTrader):
    member = "sim-professionals"
    capacity = "professional"
    turns_a_second = 8

    async def trade(self) -> None:
        side, option = self._pick()
        quantity = self._random.randint(5, 30)
        draw = self._random.random()
        if draw < 0.35:
            await self._rest(side, option, quantity)
        elif draw < 0.65:
            await self._replace()
        elif draw < 0.8:
            await self._cancel()
        else:
            await self._take(side, option, quantity, routing="find")
