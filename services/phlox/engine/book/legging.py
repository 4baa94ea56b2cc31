"""What a series keeps of the strategies in which it is a leg."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mypy_extensions import i64

from phlox.engine.book.order import Order
from phlox.engine.prices import MARKET_BUY

if TYPE_CHECKING:
    from phlox.engine.book.ladder import Ladder
    from phlox.engine.book.series import Series
    from phlox.engine.book.strategy import Leg, Strategy


class Legging:
    """A Legging Order: one leg of a resting Complex Order, shown in that leg's book.

    A side of a series has at most one, at its best price. It stands beside the price levels, so
    that no rule meets it but those that name it.
    """

    def __init__(self, parent: Order, leg: Leg, other: Leg, price: int, size: int) -> None:
        self.parent = parent
        self.leg = leg
        self.other = other
        self.series: Series = leg.series
        self.sign: i64 = parent.sign * leg.sign
        # The side of the other leg that it counts on.
        self.backing: Ladder = other.ladder(-parent.sign)
        self.ref = 0
        self.price = price
        self.shown = self.nearest_increment()
        self.size = self.original_size = size
        self.parent_size = parent.size
        self.is_filled = False
        # The feeds have heard of it.
        self.is_told = False

    def nearest_increment(self) -> int:
        grid = self.series.listing.grid
        return grid.floor(self.price) if self.sign > 0 else grid.ceiling(self.price)


class Spreads:
    def __init__(self) -> None:
        self.strategies: dict[str, Strategy] = {}
        # Those with orders or an auction. For these four, see complex/resting.py.
        self.resting: list[Strategy] = []
        self.marketable: list[Strategy] = []
        self.bid_alarm = MARKET_BUY
        self.ask_alarm = 0
        # The Legging Orders in this series, and those that count on its market.
        self.leggings: list[Legging] = []
        # The best prices when those were last held against it.
        self.bid = 0
        self.ask = 0
        self.is_restated = False
        # Every quote asks these, and they save it a look into the lists.
        self.has_resting = False
        self.is_sensitive = False

    def count(self) -> None:
        """After a change in the lists."""
        self.has_resting = len(self.resting) > 0
        self.is_sensitive = len(self.marketable) > 0 or len(self.leggings) > 0

    def set_alarm(self, is_bid: bool, price: int) -> None:
        """Unless one would ring sooner."""
        if is_bid:
            self.bid_alarm = min(self.bid_alarm, price)
        else:
            self.ask_alarm = max(self.ask_alarm, price)
