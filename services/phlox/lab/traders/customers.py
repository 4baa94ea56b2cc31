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
        if draw < 0.35:
            await self._take(side, option, quantity, routing="find")
        elif draw < 0.45:
            await self._take(side, option, quantity, routing="srch")
        elif draw < 0.55:
            await self._take_at_any_price(side, option, quantity, routing="find")
        elif draw < 0.6:
            await self._stop(side, option, quantity, has_limit=draw < 0.575)
        elif draw < 0.64:
            await self._take(side, option, 5 * quantity, all_or_none=True)
        elif draw < 0.78:
            await self._take(side, option, quantity, directed_to=self._random.choice(MAKERS).badge)
        elif draw < 0.84:
            await self._rest(side, option, quantity, time_in_force="gtc", routing="srch")
        elif draw < 0.94:
            await self._rest(side, option, quantity)
        else:
            await self._cancel()
