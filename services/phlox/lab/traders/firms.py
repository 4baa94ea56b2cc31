"""Firms: large orders that never route, and now and then a burst that trips a threshold."""

from phlox.lab.traders.order_trader import OrderTrader

_SWEPT_SERIES = 12
_SWEEP_SIZE = 150
_TURNS_A_BURST = 50


class Firms(OrderTrader):
    member = "sim-firms"
    capacity = "firm"
    turns_a_second = 3
    _turns = 0

    async def trade(self) -> None:
        side, option = self._pick()
        quantity = self._random.randint(10, 60)
        draw = self._random.random()
        self._turns += 1
        if self._turns % _TURNS_A_BURST == 0:
            for swept in self._market.near[:_SWEPT_SERIES]:
                await self._take(side, swept, _SWEEP_SIZE, time_in_force="ioc", iso=True)
        elif draw < 0.2:
            await self._take(side, option, quantity, time_in_force="ioc", iso=True)
        elif draw < 0.6:
            await self._take(side, option, quantity, time_in_force="ioc")
        elif draw < 0.8:
            await self._take(side, option, quantity, routing="dnr")
        else:
            await self._rest(side, option, quantity)
