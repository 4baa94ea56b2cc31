"""One series: its terms, its book, and the away markets in it."""

from __future__ import annotations

from typing import TYPE_CHECKING
from zlib import crc32

from phlox.engine.book.away import AwayMarket
from phlox.engine.book.ladder import Ladder
from phlox.engine.book.order import Order
from phlox.engine.messages import SeriesStatus, Top, TradingState
from phlox.engine.symbols import Contract

if TYPE_CHECKING:
    from phlox.engine.reference.listings import Listing


class Series:
    def __init__(self, listing: Listing, symbol: str, contract: Contract) -> None:
        self.listing = listing
        self.symbol = symbol
        self.checksum = crc32(symbol.encode())
        self.is_call = contract.is_call
        self.strike = contract.strike
        self.expiry = int(contract.expiry.strftime("%Y%m%d"))
        self.state = listing.state
        self.bids = Ladder(1)
        self.asks = Ladder(-1)
        self.away = AwayMarket()
        # What TOPO last heard, and whether the book has changed since.
        self.top = Top(symbol)
        self.changed = False

    def ladder(self, sign: int) -> Ladder:
        return self.bids if sign > 0 else self.asks

    def facing(self, sign: int) -> Ladder:
        return self.asks if sign > 0 else self.bids

    def orders(self) -> list[Order]:
        return self.bids.orders() + self.asks.orders()

    def status(self, delisted: bool = False) -> SeriesStatus:
        return SeriesStatus(self.symbol, self.listing.underlying, self.state, delisted)

    def refresh_top(self) -> bool:
        """Works out the PBBO, which is empty until the series opens. True if it has changed."""
        bid = bid_size = ask = ask_size = 0
        if self.state == TradingState.OPEN:
            bid, bid_size = self.bids.displayed(self.listing.grid)
            ask, ask_size = self.asks.displayed(self.listing.grid)
        top = self.top
        same_bid = top.bid == bid and top.bid_size == bid_size
        if same_bid and top.ask == ask and top.ask_size == ask_size:
            return False
        self.top = Top(self.symbol, bid, bid_size, ask, ask_size)
        return True

    def abbo(self) -> Top:
        bids, asks = self.away.bids, self.away.asks
        return Top(self.symbol, bids.price, bids.size(), asks.price, asks.size())

    def nbbo(self) -> Top:
        here, away = self.top, self.abbo()
        bid, bid_size = _better(1, here.bid, here.bid_size, away.bid, away.bid_size)
        ask, ask_size = _better(-1, here.ask, here.ask_size, away.ask, away.ask_size)
        return Top(self.symbol, bid, bid_size, ask, ask_size)


def _better(sign: int, price: int, size: int, other: int, other_size: int) -> tuple[int, int]:
    if price == other:
        return price, size + other_size
    if not other or (price and sign * (price - other) > 0):
        return price, size
    return other, other_size
