"""What a change in a leg, or in a CBOOK, sets off. See trading/aftermath.py."""

from phlox.engine.auctions.process import Auctions
from phlox.engine.book.desk import Desk
from phlox.engine.book.legging import Spreads
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.cbook import Cbook
from phlox.engine.complex.legging import Leggings
from phlox.engine.complex.resting import answer_alarm, in_turn, note_interest, note_prices
from phlox.engine.complex.strategies import Strategies


class Watch:
    def __init__(
        self,
        desk: Desk,
        strategies: Strategies,
        cbook: Cbook,
        leggings: Leggings,
        auctions: Auctions,
    ) -> None:
        self._desk = desk
        self._strategies = strategies
        self._cbook = cbook
        self._leggings = leggings
        self._auctions = auctions
        # Those that were marketable when a leg changed.
        self._due: list[Strategy] = []

    def has_work(self) -> bool:
        return len(self._due) > 0 or len(self._desk.stirred_strategies) > 0

    def follow_leg(self, series: Series, spreads: Spreads, away_moved: bool) -> None:
        is_restated, spreads.is_restated = spreads.is_restated, False
        if is_restated:
            self._strategies.follow_state(series)
        if spreads.is_sensitive:
            self._leggings.review_leg(series, spreads, away_moved or is_restated)
        if spreads.has_resting and not series.legging_due:
            self._leggings.make_later(series)
        if series.bids.price >= spreads.bid_alarm or 0 < series.asks.price <= spreads.ask_alarm:
            answer_alarm(spreads)
        if spreads.is_sensitive:
            self._due += spreads.marketable

    def stir_due(self) -> None:
        """Once the legs are still, so that it does not matter which of them rang its alarm."""
        due, self._due = list(dict.fromkeys(self._due)), []
        for strategy in due:
            note_prices(strategy)
        for strategy in in_turn([each for each in due if each.is_marketable]):
            self._desk.stir(strategy)

    def review(self, strategy: Strategy) -> None:
        if strategy.auction is not None:
            self._auctions.review(strategy, strategy.auction)
        note_interest(strategy)
        if strategy.is_marketable and strategy.can_trade:
            self._cbook.clear(strategy, False)
        self._leggings.review(strategy)
        if strategy.has_entry:
            strategy.has_entry = False
            self._leggings.make(strategy)
        elif strategy.is_pair and strategy.is_resting:
            self._leggings.make_later(strategy.legs[0].series)
