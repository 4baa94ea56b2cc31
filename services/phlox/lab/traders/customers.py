"""Public Customers: small orders, most of which want the best price wherever it is."""

from phlox.lab.traders.makers import MAKERS
from phlox.lab.traders.order_trader import OrderTrader


class Customers(OrderTrader):
    member = "sim-customers"
    capacity = "customer"
    turns_a_second = 20

    async def trade(self) -> None:
        side, option = self._pick()
        quantity = self._random.choice((1, 1, 2, 3, 5, 10, 10, 20))
        draw = self._random.random()
        if draw < 0.6:
            await self._take(side, option, quantity, routing="find")
        elif draw < 0.75:
            await self._take(side, option, quantity, directed_to=self._random.choice(MAKERS).badge)
        elif draw < 0.92:
            await self._rest(side, option, quantity)
        else:
            await self._cancel()
