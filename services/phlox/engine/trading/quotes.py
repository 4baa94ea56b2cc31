"""Market Makers' quotes, and their commands about quoting (Options 3, Sections 6 and 15(c))."""

from typing import Final

from phlox.engine.book.desk import Desk
from phlox.engine.book.quote import Quote, Quoter, quoter_of
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Command,
    Done,
    MakerKind,
    PurgeQuotes,
    QuoteBlock,
    QuoteRefusal,
    QuotesAccepted,
    Reason,
    Reenter,
    SetThresholds,
    TradingState,
)
from phlox.engine.opening.markets import is_valid_width
from phlox.engine.prices import dollars
from phlox.engine.protections.adjustments import Adjustments, check_thresholds, set_thresholds
from phlox.engine.protections.kill_switch import check_not_killed
from phlox.engine.protections.prices import check_quote_width
from phlox.engine.protections.triggers import Triggers, removal_text
from phlox.engine.reference.listings import Listing, Listings
from phlox.engine.reference.members import Account, Maker
from phlox.engine.refusal import LONGEST_ID, Refusal, check_count
from phlox.engine.symbols import root_of
from phlox.engine.trading.aftermath import Aftermath
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.checks import check_date, check_parallel, check_price, check_size

LARGEST_BLOCK: Final = 200
_NEEDS_QUOTE: Final = "Options 3, Section 8(b): an Opening Sweep needs a Valid Width Quote"


class Quotes:
    def __init__(
        self,
        journal: Journal,
        listings: Listings,
        desk: Desk,
        adjustments: Adjustments,
        triggers: Triggers,
        arrival: Arrival,
        aftermath: Aftermath,
    ) -> None:
        self._journal = journal
        self._listings = listings
        self._desk = desk
        self._adjustments = adjustments
        self._triggers = triggers
        self._arrival = arrival
        self._aftermath = aftermath

    def enter(self, account: Account, block: QuoteBlock) -> None:
        quoter = self._check_block(account, block)
        if block.sequence > quoter.sequence:
            # Before its sequence is taken, or a repeat would be answered as done.
            self._check_not_locked_out(quoter, block.sequence)
            _check_not_removed(quoter)
        if not self._is_next(quoter, block.sequence, block):
            return
        # The answer comes before the fills that the block causes, and is completed as it runs.
        answer = QuotesAccepted(account.name, quoter.maker.badge)
        self._journal.emit(answer)
        self._desk.block = block.symbols
        for index, symbol in enumerate(block.symbols):
            self._desk.block_done = index + 1
            try:
                _check_not_removed(quoter)
                quote = quoter.quotes.get(symbol) or self._first_quote(quoter, symbol)
                self._replace(quote, block, index)
                answer.accepted += 1
            except Refusal as refusal:
                answer.refusals.append(
                    QuoteRefusal(symbol[:LONGEST_ID], refusal.reason, refusal.text)
                )
            self._aftermath.settle_series()
        self._desk.block = []

    def sweeper(self, account: Account, badge: str, series: Series) -> Quoter:
        """A Sweep is refused wherever a quote would be."""
        maker = account.maker(badge)
        _check_assigned(maker, series.listing)
        quoter = quoter_of(maker, series.listing.underlying)
        self._check_not_locked_out(quoter, 0)
        _check_not_removed(quoter)
        return quoter

    def quote_under(self, quoter: Quoter, series: Series) -> Quote:
        """The quote that an Opening Sweep would stand on."""
        quote = quoter.quotes.get(series.symbol)
        if quote is None or not is_valid_width(quote):
            raise Refusal(Reason.OPENING_ONLY, _NEEDS_QUOTE)
        return quote

    def purge(self, account: Account, command: PurgeQuotes) -> None:
        quoter = self._quoter(account, command.badge, command.underlying)
        if self._is_next(quoter, command.sequence, command):
            self._adjustments.purge(quoter, Reason.REQUESTED, "")

    def reenter(self, account: Account, command: Reenter) -> None:
        account.check_active()
        quoter = self._quoter(account, command.badge, command.underlying)
        self._check_not_locked_out(quoter, 0)
        if self._is_next(quoter, command.sequence, command):
            self._adjustments.reenter(quoter)

    def set_thresholds(self, account: Account, command: SetThresholds) -> Done:
        check_thresholds(command)
        quoter = self._quoter(account, command.badge, command.underlying)
        quoter.thresholds.expire(self._journal.now_ms)
        set_thresholds(quoter, command)
        return Done(account.name)

    def _quoter(self, account: Account, badge: str, underlying: str) -> Quoter:
        maker = account.maker(badge)
        return quoter_of(maker, self._listings.find_underlying(underlying).underlying)

    def _check_not_locked_out(self, quoter: Quoter, sequence: int) -> None:
        """Staff end these removals, and know no sequence. So what is refused now becomes stale."""
        maker = quoter.maker
        try:
            check_not_killed(maker.account, True, maker.badge, "")
            removal = self._triggers.removal(maker)
            if removal is not None:
                raise Refusal(Reason.MULTI_TRIGGER, removal_text(removal))
        except Refusal:
            if sequence:
                quoter.sequence, quoter.request = sequence, 0
            raise

    def _check_block(self, account: Account, block: QuoteBlock) -> Quoter:
        account.check_active()
        check_date(block.trading_date, self._journal)
        if not block.symbols:
            raise Refusal(Reason.MALFORMED, "the block has no quotes")
        check_count("quotes in a block", len(block.symbols), LARGEST_BLOCK)
        check_parallel(block.symbols, [block.bids, block.bid_sizes, block.asks, block.ask_sizes])
        listing = self._listings.find_class(root_of(block.symbols[0]))
        return quoter_of(account.maker(block.badge), listing.underlying)

    def _is_next(self, quoter: Quoter, sequence: int, command: Command) -> bool:
        """A late message never undoes a newer one. A repeat of the newest is just answered."""
        if sequence > quoter.sequence:
            quoter.sequence, quoter.request = sequence, command.request
            return True
        if sequence < quoter.sequence or command.request != quoter.request:
            raise Refusal(
                Reason.STALE,
                f"the sequence {sequence} is not above {quoter.sequence}, the newest of"
                f" {quoter.maker.badge} in {quoter.underlying}",
            )
        self._journal.emit(Done(command.sender))
        return False

    def _first_quote(self, quoter: Quoter, symbol: str) -> Quote:
        series = self._listings.find_series(symbol)
        if series.listing.underlying != quoter.underlying:
            raise Refusal(
                Reason.MALFORMED, f"a block is in one underlying, here {quoter.underlying}"
            )
        _check_assigned(quoter.maker, series.listing)
        quote = quoter.quotes[series.symbol] = Quote(quoter, series, self._journal.next_ref())
        return quote

    def _replace(self, quote: Quote, block: QuoteBlock, index: int) -> None:
        # The earlier quote goes even if this one is refused: its Market Maker no longer means it.
        self._desk.clear_quote(quote)
        try:
            self._write(quote, block, index)
        finally:
            if quote.sweeps is not None and not is_valid_width(quote):
                self._desk.cancel_sweeps(quote, Reason.OPENING_ONLY, _NEEDS_QUOTE)

    def _write(self, quote: Quote, block: QuoteBlock, index: int) -> None:
        series = quote.series
        if series.state == TradingState.CLOSED:
            raise Refusal(Reason.NOT_OPEN, f"{series.symbol} is closed for the day")
        bid, ask = block.bids[index], block.asks[index]
        # A bid of zero is how a Market Maker says that it has none.
        bid_size, ask_size = block.bid_sizes[index] if bid else 0, block.ask_sizes[index]
        _check_side(bid, bid_size, series.listing)
        _check_side(ask, ask_size, series.listing)
        if bid_size and ask_size and bid >= ask:
            raise Refusal(
                Reason.MALFORMED, f"the bid {dollars(bid)} is not below the offer {dollars(ask)}"
            )
        if ask_size and block.bid_sizes[index]:
            check_quote_width(series, bid, ask)
        quote.bid.enter(bid, bid_size, 0)
        quote.ask.enter(ask, ask_size, 0)
        # Section 6, Supplementary Material .02: a quote that locks another trades with it.
        self._arrival.handle(quote.bid, None)
        self._arrival.handle(quote.ask, None)


def _check_side(price: int, size: int, listing: Listing) -> None:
    if size:
        check_size(size, listing)
        check_price(price, listing)


def _check_assigned(maker: Maker, listing: Listing) -> None:
    if maker.terms.kind == MakerKind.FLOOR:
        raise Refusal(
            Reason.NOT_PERMITTED, f"Options 8, Section 2: {maker.badge} quotes only in open outcry"
        )
    if not maker.is_assigned(listing.symbol):
        raise Refusal(Reason.NOT_PERMITTED, f"{maker.badge} is not assigned in {listing.symbol}")


def _check_not_removed(quoter: Quoter) -> None:
    if quoter.status.removed_for:
        raise Refusal(
            Reason.REENTRY_REQUIRED,
            f"Options 3, Section 15(c)(2)(F): {quoter.maker.badge} must send a re-entry indicator"
            f" for {quoter.underlying}",
        )
