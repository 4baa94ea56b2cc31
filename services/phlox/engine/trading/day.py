"""The trading day. Its date and its open come from commands, never from a clock."""

from datetime import date

from phlox.engine.book.desk import Desk
from phlox.engine.book.feeds import Feeds
from phlox.engine.book.order import by_time
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import DayStarted, Done, OpenAsItStands, Reason, StartDay, TradingState
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.reference.changes import Changes
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Members
from phlox.engine.refusal import Refusal
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.checks import check_date


class TradingDay:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        feeds: Feeds,
        desk: Desk,
        adjustments: Adjustments,
        arrival: Arrival,
        changes: Changes,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._feeds = feeds
        self._desk = desk
        self._adjustments = adjustments
        self._arrival = arrival
        self._changes = changes

    def start(self, command: StartDay) -> Done:
        """Ends the day before, if one is running. Naming the running day again changes nothing."""
        today, wanted = self._journal.trading_date, command.trading_date
        _check_is_date(wanted)
        if wanted < today:
            raise Refusal(Reason.WRONG_DATE, f"the trading date cannot go back from {today}")
        if wanted > today:
            self._end_day(wanted)
            self._journal.trading_date = wanted
            self._members.draw_turns(command.seed)
            self._journal.emit(DayStarted(wanted))
        return Done(command.sender)

    def open_as_it_stands(self, command: OpenAsItStands) -> Done:
        """What rests is entered again in the order it came, so whatever crosses trades."""
        check_date(0, self._journal)
        listings = list(self._listings.classes.values())
        if command.class_symbol:
            listings = [self._listings.find_class(command.class_symbol)]
        for listing in listings:
            listing.state = TradingState.OPEN
            for series in listing.series.values():
                # An expired series is still listed only to await an away market's answer.
                expired = series.expiry < self._journal.trading_date
                if series.state != TradingState.OPEN and not expired:
                    self._open(series)
        return Done(command.sender)

    def _open(self, series: Series) -> None:
        self._set_state(series, TradingState.OPEN)
        waiting = by_time(series.orders())
        for order in waiting:
            self._desk.lift(order)
        for order in waiting:
            self._arrival.handle(order, None)

    def _set_state(self, series: Series, state: int) -> None:
        series.state = state
        self._journal.emit(series.status())
        self._feeds.touch_series(series)

    def _end_day(self, next_date: int) -> None:
        for account in self._members.accounts.values():
            for order in list(account.open.values()):
                if not order.cancel_reason:
                    self._desk.cancel(order, Reason.DAY_ENDED)
            account.outcomes = {}
        for maker in self._members.makers.values():
            for quoter in maker.quoters.values():
                if any(quote.is_live for quote in quoter.quotes.values()):
                    self._adjustments.purge(quoter, Reason.DAY_ENDED, "")
                quoter.quotes = {}
                quoter.thresholds.periods = None
        routed = self._changes.routed_symbols()
        everything = self._listings.series.values()
        self._changes.delist(
            [each for each in everything if each.expiry < next_date and each.symbol not in routed]
        )
        for listing in self._listings.classes.values():
            listing.state = TradingState.PRE_OPEN
            listing.last_odd_lot = 0
            for series in listing.series.values():
                if series.state != TradingState.PRE_OPEN:
                    self._set_state(series, TradingState.PRE_OPEN)


def _check_is_date(number: int) -> None:
    try:
        year = date(number // 10_000, number // 100 % 100, number % 100).year
    except ValueError:
        year = 0
    if not 2000 <= year <= 2099:
        raise Refusal(Reason.MALFORMED, f"{number} is not a date from 20000101 to 20991231")
