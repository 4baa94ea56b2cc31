"""What a change in a leg, or in a CBOOK, sets off. See trading/aftermath.py."""

from phlox.engine.auctions.process import Auctions
from phlox.engine.book.desk import Desk
from phlox.engine.book.legging import Spreads
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.cbook import Cbook
from phlox.engine.complex.legging import Leggings
from phlox.engine.complex.resting import in_turn, note_interest, note_prices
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

    def follow_leg(self, series: Series, spreads: Spreads) -> None:
        if spreads.is_restated:
            spreads.is_restated = False
            self._strategies.follow_state(series)
        if not spreads.resting:
            return
        self._leggings.review_leg(spreads.leggings)
        if not series.legging_due:
            self._leggings.make_later(series)
        bid, ask = series.bids.price(), series.asks.price()
        if bid != spreads.bid or ask != spreads.ask:
            spreads.bid, spreads.ask = bid, ask
            for strategy in spreads.resting:
                note_prices(strategy)
        if series.listing.marketable:
            for strategy in in_turn([each for each in spreads.resting if each.is_marketable]):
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
        elif strategy.is_resting and not strategy.is_marketable:
            self._leggings.make_later(strategy.legs[0].series)
