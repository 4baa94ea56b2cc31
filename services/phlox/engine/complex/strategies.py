"""A strategy's life: it is created on first use, and opens and stops with its legs.

Once all legs are open it opens through a COOP if it has orders or was halted, and otherwise at once
(Options 3, Section 14(c)(ii) and (d)(ii)).
"""

from phlox.engine.auctions.process import Auctions
from phlox.engine.book.desk import Desk
from phlox.engine.book.feeds import Feeds
from phlox.engine.book.legging import Spreads
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.calls import Calls
from phlox.engine.complex.legging import Leggings
from phlox.engine.complex.resting import note_interest
from phlox.engine.complex.settlement import Settlement
from phlox.engine.journal import Journal
from phlox.engine.messages import Ending, OptionClass, Reason, SavedTimer, TradingState
from phlox.engine.reference.listings import Listing, Listings
from phlox.engine.refusal import Refusal
from phlox.engine.timers import Timers


class Strategies:
    def __init__(
        self,
        journal: Journal,
        timers: Timers,
        listings: Listings,
        feeds: Feeds,
        desk: Desk,
        leggings: Leggings,
        settlement: Settlement,
        calls: Calls,
        auctions: Auctions,
    ) -> None:
        self._journal = journal
        self._timers = timers
        self._listings = listings
        self._feeds = feeds
        self._desk = desk
        self._leggings = leggings
        self._settlement = settlement
        self._calls = calls
        self._auctions = auctions

    def add(self, strategy: Strategy) -> None:
        """If it is new."""
        if not strategy.number:
            self._listings.last_strategy = strategy.number = self._listings.last_strategy + 1
            self.link(strategy)
            self._journal.emit(strategy.entry())

    def link(self, strategy: Strategy) -> None:
        self._listings.strategies[strategy.symbol] = strategy
        for leg in strategy.legs:
            spreads = leg.series.spreads = leg.series.spreads or Spreads()
            spreads.strategies[strategy.symbol] = strategy

    def follow_state(self, series: Series) -> None:
        for strategy in _on(series):
            state = strategy.state_of_legs()
            if state != TradingState.OPEN:
                self._stop(strategy, state)
            elif strategy.state != state and strategy.call is None and not strategy.delay_timer:
                self._begin_opening(strategy)

    def start_delay(self, strategy: Strategy, due: SavedTimer) -> None:
        strategy.delay_timer = self._timers.start(due, lambda: self._begin_coop(strategy))

    def open(self, strategy: Strategy) -> None:
        """With no COOP. One that is running ends now."""
        _end_delay(strategy)
        if strategy.state != TradingState.OPEN:
            self._calls.end(strategy, True)
            self._set_state(strategy, TradingState.OPEN)
            strategy.has_entry = True

    def open_as_they_stand(self, listing: Listing) -> None:
        for strategy in self._of(listing):
            if strategy.state_of_legs() == TradingState.OPEN:
                self.open(strategy)

    def interrupt(self, series: Series, ending: int) -> None:
        """Ends every auction that a series is in, just before it stops trading."""
        self._auctions.conclude(series, ending)
        for strategy in _on(series):
            self._auctions.conclude(strategy, ending)
            self._calls.end(strategy, ending == Ending.CLOSE)
        if ending == Ending.CLOSE:
            # The same command may begin the next day, which must not find them on the feeds.
            self._leggings.clear(series)

    def check_change(self, listing: Listing, terms: OptionClass) -> None:
        """What a stock leg means in a net price depends on these."""
        is_changed = (terms.mini, terms.product) != (listing.terms.mini, listing.terms.product)
        if is_changed and any(strategy.shares for strategy in self._of(listing)):
            raise Refusal(
                Reason.NOT_PERMITTED,
                f"{listing.symbol} has strategies with stock: its product and contract size stay",
            )

    def review_all(self, listing: Listing) -> None:
        """The class's terms have changed."""
        for strategy in self._of(listing):
            if strategy.is_resting:
                self._desk.stir(strategy)

    def awaiting_stock(self) -> list[Strategy]:
        return [deal.strategy for deal in self._settlement.deals.values()]

    def delist(self, series: Series) -> None:
        strategies = _on(series)
        for strategy in strategies:
            for order in strategy.orders():
                self._desk.cancel(order, Reason.REFERENCE_CHANGED, f"{series.symbol} is delisted")
        self._drop(strategies)

    def forget_day(self) -> None:
        everything, kept = list(self._listings.strategies.values()), set(self.awaiting_stock())
        for strategy in everything:
            strategy.was_halted = False
        self._drop([each for each in everything if not each.orders() and each not in kept])

    def _of(self, listing: Listing) -> list[Strategy]:
        found = {each.number: each for series in listing.series.values() for each in _on(series)}
        return [found[number] for number in sorted(found)]

    def _stop(self, strategy: Strategy, state: int) -> None:
        _end_delay(strategy)
        if strategy.state == TradingState.OPEN and state == TradingState.HALTED:
            strategy.was_halted = True
        self._set_state(strategy, state)

    def _begin_opening(self, strategy: Strategy) -> None:
        delay_ms = strategy.listing.settings.coop_delay_ms
        if not strategy.was_halted and not strategy.orders():
            self.open(strategy)
            return
        self._set_state(strategy, TradingState.OPENING)
        # Even with no delay it is a timer, so that the legs' own openings have settled first.
        self.start_delay(strategy, self._timers.plan(delay_ms))

    def _begin_coop(self, strategy: Strategy) -> None:
        strategy.delay_timer = None
        self._calls.begin_coop(strategy)

    def _set_state(self, strategy: Strategy, state: int) -> None:
        if strategy.state != state:
            strategy.state = state
            self._journal.emit(strategy.entry())
            self._desk.stir(strategy)

    def _drop(self, strategies: list[Strategy]) -> None:
        for strategy in strategies:
            _end_delay(strategy)
            strategy.state = TradingState.CLOSED
            self._leggings.review(strategy)
            note_interest(strategy)
            del self._listings.strategies[strategy.symbol]
            for leg in strategy.legs:
                spreads = leg.spreads
                del spreads.strategies[strategy.symbol]
                leg.series.spreads = spreads if spreads.strategies else None
        if strategies:
            # This is the last that the feed hears of it.
            self._feeds.publish()
        for strategy in strategies:
            self._journal.emit(strategy.entry(delisted=True))


def _on(series: Series) -> list[Strategy]:
    return [] if series.spreads is None else list(series.spreads.strategies.values())


def _end_delay(strategy: Strategy) -> None:
    if strategy.delay_timer is not None:
        strategy.delay_timer.cancelled = True
        strategy.delay_timer = None
