"""What a spectator learns from TOPO: the best bids and offers, and the trades."""

from collections import deque
from contextlib import aclosing
from typing import NamedTuple

from phlox.api.terms_pb2 import Cursor
from phlox.client import MarketData, Tops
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
        self.trades = 0
        self.contracts = 0
        # The newest first.
        self.sales: deque[Sale] = deque(maxlen=MOST_SALES_KEPT)
        self._moved = Signal()

    async def follow(self, market_data: MarketData) -> None:
        async with aclosing(market_data.topo()) as responses:
            async for response in responses:
                self.tops.take(response)
                time_ms = response.header.time_ms
                for trade in (each.trade for each in response.messages if each.HasField("trade")):
                    self.trades += 1
                    self.contracts += trade.quantity
                    self.sales.appendleft(Sale(time_ms, trade.symbol, trade.quantity, trade.price))
                self._moved.notify()

    async def reach(self, cursors: list[Cursor]) -> None:
        await self._moved.until(lambda: self.tops.has_reached(cursors))
