"""Staff's changes to members, classes and series, and what each does to resting interest."""

from typing import Final

from phlox.engine.book.desk import Desk
from phlox.engine.book.feeds import Feeds
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import series_in
from phlox.engine.complex.strategies import Strategies
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    ClassSet,
    DelistSeries,
    Done,
    Ending,
    ListSeries,
    MemberSet,
    OptionClass,
    Reason,
    SetClass,
    SetMember,
    TradingState,
)
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.protections.triggers import Triggers, removal_text
from phlox.engine.reference.listings import Listing, Listings, complete_class
from phlox.engine.reference.members import Maker, Members
from phlox.engine.refusal import Refusal, check_count, quoted
from phlox.engine.routing.routes import Routes
from phlox.engine.symbols import date_number, parse_symbol, root_of

MOST_SERIES_AT_ONCE: Final = 10_000
MOST_SERIES: Final = 2_000_000


class Changes:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        feeds: Feeds,
        desk: Desk,
        adjustments: Adjustments,
        triggers: Triggers,
        routes: Routes,
        strategies: Strategies,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._feeds = feeds
        self._desk = desk
        self._adjustments = adjustments
        self._triggers = triggers
        self._routes = routes
        self._strategies = strategies

    def set_member(self, command: SetMember) -> Done:
        member = command.member
        if member is None:
            raise Refusal(Reason.MALFORMED, "the member is missing")
        self._members.check(member)
        version = command.version or self._members.next_version(member)
        earlier = self._members.accounts.get(member.name)
        if earlier is None or version > earlier.version:
            makers = [] if earlier is None else list(earlier.makers.values())
            self._members.set_member(member, version)
            self._journal.emit(MemberSet(member, version))
            for maker in makers:
                self._remove_disallowed_quotes(maker)
        return Done(command.sender, version=version)

    def set_class(self, command: SetClass) -> Done:
        terms = command.option_class
        if terms is None:
            raise Refusal(Reason.MALFORMED, "the class is missing")
        complete_class(terms)
        lead = self._lead_market_maker(terms)
        listing = self._listings.classes.get(terms.symbol)
        if listing is None:
            self._listings.add_class(terms, lead)
        elif terms.underlying != listing.underlying:
            raise Refusal(
                Reason.NOT_PERMITTED, f"{listing.symbol} is on {listing.underlying}, for good"
            )
        else:
            self._strategies.check_change(listing, terms)
            grid = listing.grid
            listing.change(terms, lead)
            if listing.grid is not grid:
                self._cancel_off_grid(listing)
            self._desk.stir_opening(listing)
            self._strategies.review_all(listing)
        self._journal.emit(ClassSet(terms))
        return Done(command.sender, command.partition or 0)

    def list_series(self, command: ListSeries) -> Done:
        listing = self._class_of(command.symbols)
        for symbol in command.symbols:
            self._check_unexpired(symbol)
        new = [each for each in dict.fromkeys(command.symbols) if each not in listing.series]
        if new and listing.closing_only:
            raise Refusal(
                Reason.CLOSING_ONLY, f"Rule 1010: no more series are listed in {listing.symbol}"
            )
        check_count("series in a partition", len(self._listings.series) + len(new), MOST_SERIES)
        for symbol in new:
            self._journal.emit(self._listings.add_series(listing, symbol).status())
        return Done(command.sender)

    def delist_series(self, command: DelistSeries) -> Done:
        self._class_of(command.symbols)
        leaving = [self._listings.find_series(symbol) for symbol in dict.fromkeys(command.symbols)]
        routed = self.routed_symbols()
        for series in leaving:
            if series.symbol in routed:
                raise Refusal(
                    Reason.CONTRACTS_AWAY,
                    f"contracts in {series.symbol} await an away market or a stock leg",
                )
        self.delist(leaving)
        return Done(command.sender)

    def routed_symbols(self) -> set[str]:
        legs = {
            leg.series.symbol for each in self._strategies.awaiting_stock() for leg in each.legs
        }
        return legs | {route.sent.symbol for route in self._routes.open.values()}

    def delist(self, leaving: list[Series]) -> None:
        self._cancel(self._tickets_in(leaving), "the series is delisted")
        for series in leaving:
            self._strategies.interrupt(series, Ending.HALT)
            self._strategies.delist(series)
            series.state = TradingState.CLOSED
            series.end_timers()
            self._cancel(series.all_orders(), "the series is delisted")
            self._listings.remove_series(series)
        # A delisting is the last that the feeds hear of a series.
        self._feeds.publish()
        for series in leaving:
            self._journal.emit(series.status(delisted=True))
        for maker in self._members.makers.values():
            for series in leaving if maker.quoters else []:
                quoter = maker.quoters.get(series.listing.underlying)
                if quoter is not None:
                    quoter.quotes.pop(series.symbol, None)

    def _tickets_in(self, leaving: list[Series]) -> list[Order]:
        symbols, tickets = {series.symbol for series in leaving}, []
        for account in self._members.accounts.values() if leaving else []:
            for order in account.open.values():
                legs = [] if order.ticket is None else series_in(order.series)
                if not symbols.isdisjoint([leg.symbol for leg in legs]):
                    tickets.append(order)
        return tickets

    def _class_of(self, symbols: list[str]) -> Listing:
        if not symbols:
            raise Refusal(Reason.MALFORMED, "no series is named")
        check_count("series in one command", len(symbols), MOST_SERIES_AT_ONCE)
        listing = self._listings.find_class(root_of(symbols[0]))
        for symbol in symbols:
            if root_of(symbol) != listing.symbol:
                raise Refusal(
                    Reason.MALFORMED, f"{quoted(symbol)} is not in the class {listing.symbol}"
                )
        return listing

    def _check_unexpired(self, symbol: str) -> None:
        try:
            expiry = parse_symbol(symbol).expiry
        except ValueError as error:
            raise Refusal(Reason.MALFORMED, str(error)) from None
        if date_number(expiry) < self._journal.trading_date:
            raise Refusal(Reason.WRONG_DATE, f"{symbol} expired on {expiry}")

    def _lead_market_maker(self, terms: OptionClass) -> Maker | None:
        if not terms.lead_market_maker:
            return None
        maker = self._members.makers.get(terms.lead_market_maker)
        if maker is None or not maker.is_assigned(terms.symbol):
            raise Refusal(
                Reason.NOT_PERMITTED,
                f"{quoted(terms.lead_market_maker)} is no Market Maker assigned in {terms.symbol}",
            )
        return maker

    def _remove_disallowed_quotes(self, maker: Maker) -> None:
        removal = self._triggers.removal(maker)
        for quoter in maker.quoters.values():
            if maker.account.member.suspended and quoter.is_live:
                self._adjustments.purge(quoter, Reason.REFERENCE_CHANGED, "the member is suspended")
            if removal is not None and quoter.is_live:
                # It has joined a Group that is removed.
                self._adjustments.purge(quoter, Reason.MULTI_TRIGGER, removal_text(removal))
            for response in list(quoter.responses.values()):
                if not maker.is_assigned(response.series.listing.symbol):
                    self._desk.cancel(response, Reason.REFERENCE_CHANGED, "the assignment ended")
            for quote in list(quoter.quotes.values()):
                if not maker.is_assigned(quote.series.listing.symbol):
                    self._desk.remove_quote(quote, Reason.REFERENCE_CHANGED, "the assignment ended")
                    del quoter.quotes[quote.series.symbol]

    def _cancel_off_grid(self, listing: Listing) -> None:
        """Re-priced interest goes too, as where it shows depended on the old increments."""
        text = "the class's increments changed"
        for series in listing.series.values():
            repriced = [order for order in series.orders() if order.shown != order.own_limit]
            self._cancel(repriced, text)
            self._cancel([order for order in series.all_orders() if _is_off_grid(order)], text)
        away = [route.order for route in self._routes.open.values()]
        for order in away:
            if order.series.listing is listing and _is_off_grid(order) and not order.cancel_reason:
                self._desk.cancel(order, Reason.REFERENCE_CHANGED, text)

    def _cancel(self, orders: list[Order], text: str) -> None:
        for order in orders:
            # A quote takes its other side and its Sweeps with it.
            if order.size:
                self._desk.cancel(order, Reason.REFERENCE_CHANGED, text)


def _is_off_grid(order: Order) -> bool:
    grid = order.series.listing.grid
    if order.stop_price and not grid.allows(order.stop_price):
        return True
    return not order.is_market and not grid.allows(order.own_limit)
