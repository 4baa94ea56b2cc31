"""The trading day (Options 3, Section 7(c)). Its date and close come from commands, not a clock."""

from datetime import date

from phlox.engine.book.desk import Desk
from phlox.engine.book.outcomes import no_outcomes
from phlox.engine.book.quote import Quoter
from phlox.engine.complex.strategies import Strategies
from phlox.engine.floor.records import Records
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Close,
    DayStarted,
    Done,
    Ending,
    PlanClose,
    Reason,
    StartDay,
    TimeInForce,
    TradingState,
)
from phlox.engine.off_book.cabinet import Cabinet
from phlox.engine.off_book.flex import Flex
from phlox.engine.opening.states import States
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.reference.changes import Changes
from phlox.engine.reference.listings import Listing, Listings
from phlox.engine.reference.members import Members
from phlox.engine.refusal import Refusal
from phlox.engine.trading.checks import check_date


class TradingDay:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        desk: Desk,
        adjustments: Adjustments,
        strategies: Strategies,
        states: States,
        changes: Changes,
        cabinet: Cabinet,
        flex: Flex,
        floor_records: Records,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._adjustments = adjustments
        self._strategies = strategies
        self._states = states
        self._changes = changes
        self._cabinet = cabinet
        self._flex = flex
        self._floor_records = floor_records

    def start(self, command: StartDay) -> Done:
        """Ends the day before, if one is running. Naming the running day again changes nothing."""
        today, wanted = self._journal.trading_date, command.trading_date
        _check_is_date(wanted)
        if wanted < today:
            raise Refusal(Reason.WRONG_DATE, f"the trading date cannot go back from {today}")
        if wanted > today:
            self._close(list(self._listings.classes.values()), wanted, TradingState.PRE_OPEN)
            self._forget_day(wanted)
            self._journal.trading_date = wanted
            self._journal.planned_close = PlanClose()
            self._members.draw_turns(command.seed)
            self._journal.emit(DayStarted(wanted))
        return Done(command.sender)

    def plan_close(self, command: PlanClose) -> Done:
        check_date(command.trading_date, self._journal)
        self._journal.planned_close = PlanClose(command.time_ms, command.late_time_ms)
        return Done(command.sender)

    def close(self, command: Close) -> Done:
        check_date(command.trading_date, self._journal)
        listings = [
            listing
            for listing in self._listings.find_classes(command.class_symbol)
            if listing.state != TradingState.CLOSED
            and not (command.leaves_late and listing.terms.closes_late)
        ]
        self._close(listings, self._journal.trading_date + 1, TradingState.CLOSED)
        return Done(command.sender)

    def _close(self, listings: list[Listing], next_date: int, state: int) -> None:
        """Options 3, Section 7(c): only a GTC order in a series that has not expired stays."""
        for listing in listings:
            for series in listing.series.values():
                self._strategies.interrupt(series, Ending.CLOSE)
        closing = {listing.symbol for listing in listings}
        self._cabinet.close(closing)
        self._flex.close(closing)
        for account in self._members.accounts.values() if closing else []:
            for order in list(account.open.values()):
                series, is_gtc = order.series, order.time_in_force == TimeInForce.GTC
                stays = order.cancel_reason or (is_gtc and series.expiry >= next_date)
                if series.listing.symbol in closing and not stays:
                    self._desk.cancel(
                        order, Reason.DAY_ENDED, "the series expired" if is_gtc else ""
                    )
            for maker in account.makers.values():
                for quoter in maker.quoters.values():
                    self._end_quotes(quoter, closing)
        for listing in listings:
            listing.state = state
            listing.end_timers()
            for series in listing.series.values():
                next_state = state if series.expiry >= next_date else TradingState.CLOSED
                if series.state != next_state:
                    self._states.stop_trading(series, next_state)

    def _end_quotes(self, quoter: Quoter, closing: set[str]) -> None:
        live = [quote for quote in quoter.quotes.values() if quote.is_live]
        ending = [quote for quote in live if quote.series.listing.symbol in closing]
        if ending and len(ending) == len(live):
            self._adjustments.purge(quoter, Reason.DAY_ENDED, "")
        else:
            for quote in ending:
                self._desk.remove_quote(quote, Reason.DAY_ENDED, "")

    def _forget_day(self, next_date: int) -> None:
        for account in self._members.accounts.values():
            account.outcomes = no_outcomes()
            # A dict keeps the room that it once needed.
            account.open = dict(account.open.items())
        for maker in self._members.makers.values():
            for quoter in maker.quoters.values():
                quoter.quotes = {}
                quoter.thresholds.periods = None
        self._strategies.forget_day()
        self._floor_records.forget_day()
        routed = self._changes.routed_symbols()
        everything = self._listings.all_series()
        self._changes.delist(
            [each for each in everything if each.expiry < next_date and each.symbol not in routed]
        )
        for listing in self._listings.classes.values():
            listing.last_odd_lot = 0
            for series in listing.series.values():
                series.prior_close, series.was_halted = series.last_price, False


def _check_is_date(number: int) -> None:
    try:
        year = date(number // 10_000, number // 100 % 100, number % 100).year
    except ValueError:
        year = 0
    if not 2000 <= year <= 2099:
        raise Refusal(Reason.MALFORMED, f"{number} is not a date from 20000101 to 20991231")
