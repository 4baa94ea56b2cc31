"""What a change in a book sets off, once the order or quote that made it has done.

The series may open, re-priced interest may move, a pause or an auction may end, an All-or-None
Order may fill, stops may be elected, or a Complex Order may trade. Each is another change, so this
goes on until all is still.
"""

from phlox.engine.auctions.process import Auctions
from phlox.engine.book.contingent import Contingent
from phlox.engine.book.desk import Desk
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.watch import Watch
from phlox.engine.messages import TradingState
from phlox.engine.opening.process import OpeningProcess
from phlox.engine.prices import MARKET_BUY, MARKET_SELL, better
from phlox.engine.trading.all_or_none import Supply
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.matcher import Matcher
from phlox.engine.trading.stops import Stops
from phlox.engine.trading.working import Working


class Aftermath:
    def __init__(
        self,
        desk: Desk,
        matcher: Matcher,
        working: Working,
        arrival: Arrival,
        stops: Stops,
        opening: OpeningProcess,
        auctions: Auctions,
        watch: Watch,
    ) -> None:
        self._desk = desk
        self._matcher = matcher
        self._working = working
        self._arrival = arrival
        self._stops = stops
        self._opening = opening
        self._auctions = auctions
        self._watch = watch

    def settle(self) -> None:
        self.settle_series()
        waiting = self._desk.stirred_strategies
        while self._watch.has_work():
            if waiting:
                strategy = waiting.popleft()
                assert isinstance(strategy, Strategy)
                strategy.stirred = False
                self._watch.review(strategy)
                self.settle_series()
            else:
                self._watch.stir_due()

    def settle_series(self) -> None:
        stirred = self._desk.stirred
        if len(stirred) > 0:
            # The list grows while it is read.
            for series in stirred:
                series.stirred = False
                self._settle(series)
            stirred.clear()

    def _settle(self, series: Series) -> None:
        away_moved, series.away_moved = series.away_moved, False
        if series.state == TradingState.OPENING:
            self._opening.consider(series)
        if series.state == TradingState.OPEN:
            if away_moved:
                self._working.follow(series)
            self._working.pauses.review(series)
        if series.auction is not None:
            self._auctions.review(series, series.auction)
        if series.spreads is not None:
            self._watch.follow_leg(series, series.spreads, away_moved)
        if series.contingent is not None:
            self._settle_contingent(series, series.contingent)

    def _settle_contingent(self, series: Series, contingent: Contingent) -> None:
        if series.state == TradingState.OPEN:
            self._fill_all_or_none(series, contingent, 1)
            self._fill_all_or_none(series, contingent, -1)
            self._stops.elect(series, contingent)
        else:
            # The trades of an auction that a halt or the close concluded elect nothing.
            contingent.highest_trade = contingent.lowest_trade = 0
        if contingent.is_empty:
            series.contingent = None

    def _fill_all_or_none(self, series: Series, contingent: Contingent, sign: int) -> None:
        for order in contingent.all_or_none(sign).down_to(MARKET_BUY if sign > 0 else MARKET_SELL):
            if order.size and not order.contra_price():
                self._arrival.find_no_market(order)
        nearest = better(-sign, series.facing(sign).price, contingent.all_or_none(-sign).price)
        orders = contingent.all_or_none(sign).down_to(nearest) if nearest else []
        most = max([0, *[order.size for order in orders]])
        supply: Supply | None = None
        for order in orders:
            supply = supply or Supply(order, most)
            if supply.fills(order):
                self._desk.lift(order)
                self._matcher.trade(order)
                assert not order.size
                supply = None
