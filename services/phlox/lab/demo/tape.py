"""What a spectator learns from TOPO: the states, the best bids and offers, and the trades."""

from collections import deque
from contextlib import aclosing
from typing import NamedTuple

from phlox.api.feeds_pb2 import SeriesStatus, Trade
from phlox.api.terms_pb2 import Cursor
from phlox.client import MarketData, Tops
from phlox.client.words import TRADING_STATE
from phlox.runtime.tasks import Signal

MOST_SALES_KEPT = 100


class Sale(NamedTuple):
    time_ms: int
    symbol: str
    quantity: int
    price: int


class Tape:
    def __init__(self) -> None:
        self.tops = Tops()
        self.states: dict[str, str] = {}
        self.trades = 0
        self.contracts = 0
        # The newest first.
        self.sales: deque[Sale] = deque(maxlen=MOST_SALES_KEPT)
        self._moved = Signal()

    async def follow(self, market_data: MarketData) -> None:
        async with aclosing(market_data.topo()) as responses:
            async for response in responses:
                self.tops.take(response)
                for message in response.messages:
                    match message.WhichOneof("kind"):
                        case "trade":
                            self._take_trade(message.trade, response.header.time_ms)
                        case "series":
                            self._take_status(message.series)
                self._moved.notify()

    async def reach(self, cursors: list[Cursor]) -> None:
        await self._moved.until(lambda: self.tops.has_reached(cursors))

    def _take_trade(self, trade: Trade, time_ms: int) -> None:
        self.trades += 1
        self.contracts += trade.quantity
        self.sales.appendleft(Sale(time_ms, trade.symbol, trade.quantity, trade.price))

    def _take_status(self, status: SeriesStatus) -> None:
        if status.delisted:
            self.states.pop(status.symbol, None)
        else:
            self.states[status.symbol] = TRADING_STATE.word(status.state)
