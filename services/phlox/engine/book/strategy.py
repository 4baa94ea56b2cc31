"""A Complex Order Strategy and its book, the CBOOK (Options 3, Section 14).

It is kept like a series, in its canonical form. Its prices are net, so zero and less are prices.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mypy_extensions import i64

from phlox.engine.book.ladder import Ladder, Level
from phlox.engine.book.legging import Legging, Spreads
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Position, StrategyStatus, TradingState
from phlox.engine.symbols import parse_symbol
from phlox.engine.timers import Timer

if TYPE_CHECKING:
    from phlox.engine.protections.spreads import Worth
    from phlox.engine.reference.settings import Settings


class Leg:
    def __init__(self, ratio: int, series: Series) -> None:
        # Negative if buying the strategy sells it.
        self.ratio: i64 = ratio
        self.contracts = abs(ratio)
        self.sign: i64 = 1 if ratio > 0 else -1
        self.series = series
        self._bids = series.ladder(self.sign)
        self._asks = series.facing(self.sign)

    @property
    def spreads(self) -> Spreads:
        spreads = self.series.spreads
        assert spreads is not None
        return spreads

    def ladder(self, sign: int) -> Ladder:
        """The side of its book that makes up the strategy's bid (sign 1) or offer (sign -1)."""
        return self._bids if sign > 0 else self._asks

    def best(self, sign: int) -> Level | None:
        """A bid that an away market has left no price to show at rests at zero, and is none."""
        ladder = self.ladder(sign)
        return ladder.best() if ladder.price else None


class Call:
    """A COOP or a COLA. Nothing in the strategy trades until its timer ends."""

    def __init__(self, kind: int, number: int, stamp: int, timer: Timer) -> None:
        self.kind = kind
        # Of a COLA, the ref of the order that began it.
        self.number = number
        # What is later in time than this came during the timer.
        self.stamp = stamp
        self.timer = timer


class Strategy(Series):
    def __init__(self, symbol: str, legs: list[Leg], shares: int) -> None:
        # The last leg expires first, and the strategy with it.
        last = legs[-1].series
        super().__init__(last.listing, symbol, parse_symbol(last.symbol))
        self.closing_only = False
        self.legs = legs
        # Of the stock leg, which is bought. Zero with none.
        self.shares = shares
        # Zero until its first order is accepted.
        self.number = 0
        self.state = self.state_of_legs()
        self.delay_timer: Timer | None = None
        self.call: Call | None = None
        # It has two option legs, one to one, and so can have Legging Orders.
        self.is_pair = not shares and [leg.contracts for leg in legs] == [1, 1]
        self.leggings: list[Legging] = []
        # What it can be worth, and the settings by which that was worked out.
        self.worth: Worth | None = None
        self.worth_settings: Settings | None = None

        # See complex/resting.py and complex/watch.py.
        self.is_resting = False
        self.is_marketable = False
        self.has_entry = False

    def ladder_of(self, order: Order) -> Ladder:
        return self.ladder(order.sign) if order.auction is None else order.auction.responses

    def is_watched(self) -> bool:
        return True

    def refresh_top(self) -> bool:
        return False

    def state_of_legs(self) -> int:
        states = [leg.series.state for leg in self.legs]
        for state in (TradingState.CLOSED, TradingState.HALTED, TradingState.PRE_OPEN):
            if state in states:
                return state
        return TradingState.OPENING if TradingState.OPENING in states else TradingState.OPEN

    @property
    def has_firm_legs(self) -> bool:
        """Section 14(c)(ii): each is open, and in no Quote Exhaust or other pause."""
        for leg in self.legs:
            series = leg.series
            if series.state != TradingState.OPEN:
                return False
            if series.bids.paused is not None or series.asks.paused is not None:
                return False
        return True

    @property
    def can_trade(self) -> bool:
        return self.state == TradingState.OPEN and self.call is None and self.has_firm_legs

    def closed_leg(self, order: Order) -> Series | None:
        for leg, position in zip(self.legs, leg_positions(order, self), strict=True):
            if leg.series.closing_only and position != Position.CLOSE:
                return leg.series
        return None

    def entry(self, delisted: bool = False) -> StrategyStatus:
        underlying = self.listing.underlying
        return StrategyStatus(self.symbol, self.number, underlying, self.state, delisted)


def series_in(series: Series) -> list[Series]:
    """Its legs, or itself."""
    return [leg.series for leg in series.legs] if isinstance(series, Strategy) else [series]


def strategy_of(order: Order) -> Strategy:
    strategy = order.series
    assert isinstance(strategy, Strategy)
    return strategy


def leg_positions(order: Order, strategy: Strategy) -> list[int]:
    written = order.written
    assert written is not None
    return written.leg_positions or [order.position] * len(strategy.legs)
