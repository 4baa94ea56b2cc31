"""A series' Non-Displayed Contingency Orders (Options 3, Section 7(b)(5)(i)).

They are kept apart from its two ladders, so that those hold only what can always trade.
"""

from phlox.engine.book.ladder import Ladder
from phlox.engine.prices import better


class Contingent:
    def __init__(self) -> None:
        self._bids = Ladder(1)
        self._asks = Ladder(-1)
        # By stop price. The best is the first to be elected: the lowest, for buyers.
        self._buy_stops = Ladder(-1)
        self._sell_stops = Ladder(1)
        # Of the trades that the stops have not yet been held against.
        self.highest_trade = 0
        self.lowest_trade = 0

    def all_or_none(self, sign: int) -> Ladder:
        return self._bids if sign > 0 else self._asks

    def stops(self, sign: int) -> Ladder:
        return self._buy_stops if sign > 0 else self._sell_stops

    def note_trade(self, price: int) -> None:
        self.highest_trade = better(1, price, self.highest_trade)
        self.lowest_trade = better(-1, price, self.lowest_trade)

    @property
    def is_empty(self) -> bool:
        ladders = self._bids, self._asks, self._buy_stops, self._sell_stops
        return not any(ladder.levels for ladder in ladders)
