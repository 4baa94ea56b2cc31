"""A Floor Broker, who brings large orders to a crowd of one Floor Market Maker."""

from phlox.client import Voice
from phlox.client.terms import Side
from phlox.lab.traders.order_trader import OrderTrader

CROWD_MEMBER = "sim-crowd"
CROWD_BADGE = "CROWD"
_CLEARING_NUMBER = "100"


class FloorBroker(OrderTrader):
    member = "sim-floor-broker"
    capacity = "firm"
    turns_a_second = 0.5

    async def trade(self) -> None:
        """Facilitates a Public Customer's order at the middle of the market."""
        side, option = self._pick()
        other: Side = "sell" if side == "buy" else "buy"
        quantity, price = self._random.choice((50, 100, 250)), self._market.prices(option, 0)[1]
        order = option.symbol, quantity, price, _CLEARING_NUMBER
        size, client = self._random.randint(1, quantity), self._client
        voice = Voice(CROWD_BADGE, bid_size=size, bid=price)
        if side == "buy":
            voice = Voice(CROWD_BADGE, ask=price, ask_size=size)
        # As IOC tickets, they end with the trade even if the market has moved through it.
        ticket = await client.ticket(side, *order, time_in_force="ioc")
        contra = await client.ticket(other, *order, time_in_force="ioc", capacity=self.capacity)
        await client.floor_trade(
            ticket, price, contras=[contra], crowd=[voice], kind="facilitation"
        )
