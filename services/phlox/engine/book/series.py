"""One series: its terms, its book, and the away markets in it."""

from __future__ import annotations

from typing import TYPE_CHECKING
from zlib import crc32

from phlox.engine.book.auction import Auction
from phlox.engine.book.away import AwayMarket
from phlox.engine.book.contingent import Contingent
from phlox.engine.book.ladder import Ladder
from phlox.engine.book.legging import Spreads
from phlox.engine.book.order import Order
from phlox.engine.messages import Position, SeriesStatus, Top, TradingState
from phlox.engine.prices import better
from phlox.engine.symbols import Contract, date_number
from phlox.engine.timers import Timer

if TYPE_CHECKING:
    from phlox.engine.reference.listings import Listing


class Series:
    def __init__(self, listing: Listing, symbol: str, contract: Contract) -> None:
        self.listing = listing
        self.symbol = symbol
        self.checksum = crc32(symbol.encode())
        self.is_call = contract.is_call
        self.strike = contract.strike
        self.expiry = date_number(contract.expiry)
        self.state = listing.state
        self.closing_only = listing.closing_only
        self.bids = Ladder(1)
        self.asks = Ladder(-1)
        # Most series have none.
        self.contingent: Contingent | None = None
        self.auction: Auction | None = None
        self.spreads: Spreads | None = None
        self.legging_due = False
        self.away = AwayMarket()
        self.last_price = 0
        self.prior_close = 0

        # Its next opening is a reopening.
        self.was_halted = False
        # Price Discovery is running while it has a timer.
        self.imbalance_messages = 0
        self.discovery_timer: Timer | None = None

        # It awaits a look at what a change, here or away, has set off. See trading/aftermath.py.
        self.stirred = False
        self.away_moved = False
        # What TOPO last heard, and whether the book has changed since.
        self.top = Top(symbol)
        self.changed = False

    def ladder(self, sign: int) -> Ladder:
        return self.bids if sign > 0 else self.asks

    def facing(self, sign: int) -> Ladder:
        return self.asks if sign > 0 else self.bids

    def best_price(self, sign: int) -> int:
        """The better of the internal PBBO and the ABBO, without Legging Orders, or zero."""
        return better(sign, self.ladder(sign).price, self.away.facing(-sign).price)

    def ladder_of(self, order: Order) -> Ladder:
        if order.auction is not None:
            return order.auction.responses
        if not order.stop_price and not order.all_or_none:
            return self.ladder(order.sign)
        contingent = self.contingent = self.contingent or Contingent()
        if order.stop_price:
            return contingent.stops(order.sign)
        return contingent.all_or_none(order.sign)

    def orders(self) -> list[Order]:
        """The orders and sides of quotes that make the PBBO."""
        return self.bids.orders() + self.asks.orders()

    def all_or_none_orders(self) -> list[Order]:
        contingent = self.contingent
        if contingent is None:
            return []
        return contingent.all_or_none(1).orders() + contingent.all_or_none(-1).orders()

    def stop_orders(self) -> list[Order]:
        contingent = self.contingent
        if contingent is None:
            return []
        return contingent.stops(1).orders() + contingent.stops(-1).orders()

    def all_orders(self) -> list[Order]:
        return self.orders() + self.all_or_none_orders() + self.stop_orders()

    def is_watched(self) -> bool:
        """Whether a change in its book can set anything off."""
        spreads = self.spreads
        if spreads is not None and (spreads.is_restated or spreads.has_resting):
            return True
        return self.away_moved or self.state == TradingState.OPENING or self.is_busy()

    def is_busy(self) -> bool:
        """It has an auction, a pause, or orders with a contingency."""
        is_paused = self.bids.paused is not None or self.asks.paused is not None
        return is_paused or self.auction is not None or self.contingent is not None

    def closed_leg(self, order: Order) -> Series | None:
        """A closing-only series in which the order would open a position."""
        return self if self.closing_only and order.position != Position.CLOSE else None

    def end_discovery(self) -> None:
        if self.discovery_timer is not None:
            self.discovery_timer.cancelled = True
        self.discovery_timer = None
        self.imbalance_messages = 0

    def end_timers(self) -> None:
        self.end_discovery()
        for ladder in (self.bids, self.asks):
            if ladder.paused is not None:
                ladder.paused.timer.cancelled = True
                ladder.paused = None

    def status(self, delisted: bool = False) -> SeriesStatus:
        underlying = self.listing.underlying
        return SeriesStatus(self.symbol, underlying, self.state, delisted, self.closing_only)

    def refresh_top(self) -> bool:
        """Works out the PBBO, which is empty unless the series is open. True if it has changed."""
        bid = bid_size = ask = ask_size = 0
        if self.state == TradingState.OPEN:
            bid, bid_size = self.bids.displayed(self.listing.grid)
            ask, ask_size = self.asks.displayed(self.listing.grid)
        bid_non_firm = ask_size != 0 and self.asks.paused is not None
        ask_non_firm = bid_size != 0 and self.bids.paused is not None
        top = self.top
        same_bid = top.bid == bid and top.bid_size == bid_size and top.bid_non_firm == bid_non_firm
        same_ask = top.ask == ask and top.ask_size == ask_size and top.ask_non_firm == ask_non_firm
        if same_bid and same_ask:
            return False
        self.top = Top(self.symbol, bid, bid_size, ask, ask_size, bid_non_firm, ask_non_firm)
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
