"""The checks on ids, dates, prices and sizes that many commands share."""

from phlox.engine.journal import Journal
from phlox.engine.messages import Reason
from phlox.engine.prices import CENT, HIGHEST_PRICE, dollars
from phlox.engine.reference.listings import Listing
from phlox.engine.refusal import LONGEST_ID, Refusal, quoted


def check_id(id: str) -> None:
    if not (0 < len(id) <= LONGEST_ID and id.isascii() and id.isprintable()):
        raise Refusal(
            Reason.MALFORMED,
            f"the id {quoted(id)} is not 1 to {LONGEST_ID} printable ASCII characters",
        )


def check_date(trading_date: int, journal: Journal) -> None:
    """The date is part of a command's identity, so a late one cannot act on the next day."""
    if not journal.trading_date:
        raise Refusal(Reason.NOT_OPEN, "no trading day has begun")
    if trading_date and trading_date != journal.trading_date:
        raise Refusal(
            Reason.WRONG_DATE, f"the trading date is {journal.trading_date}, not {trading_date}"
        )


def is_near_close(journal: Journal, listing: Listing) -> bool:
    """Too near for an auction to begin."""
    planned = journal.planned_close
    close_ms = (listing.terms.closes_late and planned.late_time_ms) or planned.time_ms
    return close_ms != 0 and journal.now_ms >= close_ms - listing.settings.last_auction_ms


def check_price(price: int, listing: Listing) -> None:
    if listing.grid.allows(price):
        return
    if not 0 < price <= HIGHEST_PRICE:
        raise Refusal(
            Reason.INCREMENT,
            f"the price {dollars(price)} is not above zero and at most {dollars(HIGHEST_PRICE)}",
        )
    raise Refusal(
        Reason.INCREMENT,
        f"Options 3, Section 3: {dollars(price)} is not a multiple of"
        f" {dollars(listing.grid.increment_at(price))}",
    )


def check_cents(price: int, rule: str = "Options 3, Section 13(b)(1)(G)") -> None:
    """An auction's prices are in cents, whatever the class's increments."""
    if not 0 < price <= HIGHEST_PRICE or price % CENT:
        raise Refusal(
            Reason.INCREMENT,
            f"{rule}: {dollars(price)} is not a multiple of 0.01, from 0.01 to"
            f" {dollars(HIGHEST_PRICE)}",
        )


def check_size(size: int, listing: Listing) -> None:
    largest = listing.settings.largest_order
    if not 0 < size <= largest:
        raise Refusal(
            Reason.SIZE, f"Options 3, Section 7, size limit: {size:,} is not from 1 to {largest:,}"
        )


def check_parallel(symbols: list[str], columns: list[list[int]]) -> None:
    for column in columns:
        if len(column) != len(symbols):
            raise Refusal(
                Reason.MALFORMED,
                f"there are {len(symbols)} symbols, but a list of {len(column)} prices or sizes",
            )
