"""The words in which a caller states an order or a quote."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, Final, Literal, NamedTuple, TypeAlias, TypedDict

from phlox.client.words import SHORT_SALE
from phlox.runtime.money import to_price

# "1.10" and Decimal("1.10") are dollars. An int is in 1/10,000 dollar, as in every message.
# The net price of a strategy may be zero or less.
Price: TypeAlias = str | Decimal | int

# The price of a Market Order.
MARKET: Final = "market"

Side = Literal["buy", "sell"]
Capacity = Literal["customer", "professional", "firm", "broker-dealer", "away-maker", "maker"]
Position = Literal["open", "close"]
ShortSale = Literal["short", "exempt"]
Increments = Literal["penny", "all-penny", "nickel"]
Product = Literal["equity", "etf", "index", "currency"]


class OrderTerms(TypedDict, total=False):
    """What an order may say beyond side, series, quantity and price."""

    # Unique for the member and the day. One is made up if it is absent.
    id: str
    # The default is a Public Customer's Day order that does not route.
    capacity: Capacity
    time_in_force: Literal["day", "ioc", "gtc", "opg"]
    routing: Literal["dnr", "find", "srch"]
    stop_price: Price
    all_or_none: bool
    iso: bool
    # The default is "open".
    position: Position
    cancels_at_trade_range: bool
    directed_to: str
    mnemonic: str
    badge: str
    # The beneficial account, by which surveillance counts a customer's orders.
    account: str
    # For a Complex Order only. Do Not Auction: it starts no COLA.
    no_auction: bool
    # The mark of a stock leg that is sold. With none, the sale is long.
    short_sale: ShortSale | None
    # One for each option leg, as they are written.
    leg_positions: Sequence[Position]


class Quote(NamedTuple):
    """A side of size zero is absent."""

    symbol: str
    bid_size: int = 0
    bid: Price = 0
    ask: Price = 0
    ask_size: int = 0


def names(given: Iterable[str]) -> list[str]:
    """A lone name is one name, and not its letters."""
    return [given] if isinstance(given, str) else list(given)


def price_of(price: Price) -> int:
    return price if type(price) is int else to_price(price)


def limit_of(price: Price) -> int:
    return 0 if price == MARKET else price_of(price)


def mark_of(short_sale: ShortSale | None) -> Any:
    return 0 if short_sale is None else SHORT_SALE.value(short_sale)


def quote_columns(quotes: Sequence[Quote]) -> dict[str, Any]:
    return {
        "symbols": [quote.symbol for quote in quotes],
        "bids": [price_of(quote.bid) for quote in quotes],
        "bid_sizes": [quote.bid_size for quote in quotes],
        "asks": [price_of(quote.ask) for quote in quotes],
        "ask_sizes": [quote.ask_size for quote in quotes],
    }
