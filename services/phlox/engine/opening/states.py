"""Staff open and halt classes (Options 3, Sections 8 and 9).

from \\ by    OpenClass   OpenAsItStands   Halt     Close    StartDay
PRE_OPEN     OPENING     OPEN             HALTED   CLOSED   PRE_OPEN
OPENING                  OPEN             HALTED   CLOSED   PRE_OPEN
OPEN                                      HALTED   CLOSED   PRE_OPEN
HALTED       OPENING     OPEN                      CLOSED   PRE_OPEN
CLOSED                                                      PRE_OPEN

The Opening Process takes a series from OPENING to OPEN.
"""

from phlox.engine.book.desk import Desk
from phlox.engine.book.series import Series
from phlox.engine.complex.strategies import Strategies
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Capacity,
    Done,
    Ending,
    Halt,
    OpenAsItStands,
    OpenClass,
    Reason,
    Routing,
    SavedTimer,
    TradingState,
)
from phlox.engine.opening.execution import Opener
from phlox.engine.reference.listings import Listing, Listings
from phlox.engine.refusal import Refusal
from phlox.engine.routing.routes import Routes
from phlox.engine.timers import Timers
from phlox.engine.trading.checks import check_date


class States:
    def __init__(
        self,
        journal: Journal,
        timers: Timers,
        listings: Listings,
        desk: Desk,
        routes: Routes,
        opener: Opener,
        strategies: Strategies,
    ) -> None:
        self._journal = journal
        self._timers = timers
        self._listings = listings
        self._desk = desk
        self._routes = routes
        self._opener = opener
        self._strategies = strategies

    def open_class(self, command: OpenClass) -> Done:
        waiting = [TradingState.PRE_OPEN] + ([] if command.leaves_halted else [TradingState.HALTED])
        for listing in self._unclosed(command.class_symbol, command.trading_date):
            opening = [series for series in self._unexpired(listing) if series.state in waiting]
            if listing.state in waiting:
                listing.state = TradingState.OPENING
                self.start_quorum(listing, self._timers.plan(listing.settings.opening_quorum_ms))
            if opening and listing.delay_timer is None:
                self.start_delay(listing, self._timers.plan(listing.settings.opening_delay_ms))
            for series in opening:
                self._desk.set_state(series, TradingState.OPENING)
        return Done(command.sender)

    def open_as_it_stands(self, command: OpenAsItStands) -> Done:
        for listing in self._unclosed(command.class_symbol, 0):
            listing.state = TradingState.OPEN
            listing.end_timers()
            for series in self._unexpired(listing):
                if series.state != TradingState.OPEN:
                    self._opener.open_as_it_stands(series)
            self._strategies.open_as_they_stand(listing)
        return Done(command.sender)

    def halt(self, command: Halt) -> Done:
        if command.symbols and not command.class_symbol:
            raise Refusal(Reason.MALFORMED, "series are named, but not their class")
        for listing in self._unclosed(command.class_symbol, command.trading_date):
            for series in listing.find_all(command.symbols):
                if series.state not in (TradingState.HALTED, TradingState.CLOSED):
                    self._halt(series)
            if not command.symbols:
                listing.state = TradingState.HALTED
                listing.end_timers()
        return Done(command.sender)

    def start_delay(self, listing: Listing, due: SavedTimer) -> None:
        listing.delay_timer = self._timers.start(due, lambda: self._end_delay(listing))

    def start_quorum(self, listing: Listing, due: SavedTimer) -> None:
        listing.quorum_timer = self._timers.start(due, lambda: self._end_quorum(listing))

    def stop_trading(self, series: Series, state: int) -> None:
        """All that rests goes back to its own limit, and keeps its place in time."""
        series.end_timers()
        self._desk.set_state(series, state)
        for order in series.orders():
            order.postings = 0
            if order.shown != order.own_limit or order.is_paused:
                self._desk.lift(order)
                order.limit = order.own_limit
                self._desk.put_back(order, order.limit, order.limit)

    def _halt(self, series: Series) -> None:
        if series.state == TradingState.OPEN:
            self._strategies.interrupt(series, Ending.HALT)
            series.was_halted = True
            text = "Options 5, Section 4(a): a FIND order of this capacity does not outlast a halt"
            for order in self._routes.with_orders_away(series):
                is_kept = order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
                if order.routing == Routing.FIND and not is_kept:
                    self._desk.cancel(order, Reason.HALTED, text)
        self.stop_trading(series, TradingState.HALTED)

    def _end_delay(self, listing: Listing) -> None:
        listing.delay_timer = None
        self._desk.stir_opening(listing)

    def _end_quorum(self, listing: Listing) -> None:
        listing.quorum_timer = None
        self._desk.stir_opening(listing)

    def _unclosed(self, class_symbol: str, trading_date: int) -> list[Listing]:
        check_date(trading_date, self._journal)
        listings = self._listings.find_classes(class_symbol)
        if class_symbol and listings[0].state == TradingState.CLOSED:
            raise Refusal(Reason.NOT_OPEN, f"{class_symbol} is closed for the day")
        return [listing for listing in listings if listing.state != TradingState.CLOSED]

    def _unexpired(self, listing: Listing) -> list[Series]:
        """An expired series is still listed only to await an away market's answer."""
        today = self._journal.trading_date
        return [series for series in listing.series.values() if series.expiry >= today]
