"""What staff tell the exchange about a market: the underlying's quote, that series are for closing
transactions only (Rule 1010), and trades that are reported late."""

from typing import Final

from phlox.engine.book.desk import Desk
from phlox.engine.complex.resting import in_turn
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Done,
    Reason,
    ReportTrade,
    SetClosingOnly,
    Trade,
    TradeCondition,
    UnderlyingQuote,
)
from phlox.engine.prices import HIGHEST_PRICE, dollars
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Members
from phlox.engine.refusal import Refusal
from phlox.engine.trading.checks import check_date, check_price, check_size
from phlox.engine.trading.eligibility import barred_opening

# An underlying may cost more than any option, as one share of Berkshire Hathaway does.
_HIGHEST_STOCK_PRICE: Final = 100 * HIGHEST_PRICE


class Officials:
    def __init__(self, journal: Journal, members: Members, listings: Listings, desk: Desk) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk

    def take_underlying_quote(self, command: UnderlyingQuote) -> Done:
        stock = self._listings.find_underlying(command.underlying)
        for price in (command.bid, command.ask):
            if not 0 <= price <= _HIGHEST_STOCK_PRICE:
                raise Refusal(
                    Reason.MALFORMED,
                    f"the price {dollars(price)} is not from 0 to {dollars(_HIGHEST_STOCK_PRICE)}",
                )
        stock.bid, stock.ask, stock.restricted = command.bid, command.ask, command.restricted
        for listing in self._listings.classes.values():
            if listing.stock is stock:
                self._desk.stir_opening(listing)
                for strategy in in_turn(listing.marketable):
                    self._desk.stir(strategy)
        return Done(command.sender)

    def set_closing_only(self, command: SetClosingOnly) -> Done:
        listing = self._listings.find_class(command.class_symbol)
        named = listing.find_all(command.symbols)
        for series in named:
            if series.closing_only != command.closing_only:
                series.closing_only = command.closing_only
                self._journal.emit(series.status())
        if not command.symbols:
            listing.closing_only = command.closing_only
        text = "Rule 1010: the series is now for closing transactions only"
        confined = set(named)
        for account in self._members.accounts.values():
            for order in list(account.open.values()):
                closed = barred_opening(order)
                if closed is not None and closed in confined and order.is_cancellable:
                    self._desk.cancel(order, Reason.CLOSING_ONLY, text)
        return Done(command.sender)

    def report_trade(self, command: ReportTrade) -> Done:
        """It is only printed: it elects no stop (Options 3, Section 7(b)(4))."""
        check_date(0, self._journal)
        series, condition = self._listings.find_series(command.symbol), command.condition
        check_price(command.price, series.listing)
        check_size(command.quantity, series.listing)
        if condition not in (TradeCondition.LATE, TradeCondition.OUT_OF_SEQUENCE):
            raise Refusal(Reason.MALFORMED, "staff report a trade as late or out of sequence")
        number = self._journal.next_trade()
        self._journal.emit(Trade(series.symbol, number, command.price, command.quantity, condition))
        return Done(command.sender)
