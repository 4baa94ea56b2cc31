"""The classes and series that one partition trades."""

from typing import Final

from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.messages import (
    ClassSettings,
    Increments,
    OptionClass,
    OrderType,
    Product,
    Reason,
    TradingState,
    UnderlyingQuote,
)
from phlox.engine.prices import CENT, Grid
from phlox.engine.reference.members import Maker
from phlox.engine.reference.settings import Settings
from phlox.engine.refusal import Refusal, check_choice, check_count, check_name, quoted
from phlox.engine.symbols import is_root, parse_symbol
from phlox.engine.timers import Timer

GRIDS: Final = {
    Increments.PENNY: Grid(CENT, 5 * CENT),
    Increments.ALL_PENNY: Grid(CENT, CENT),
    Increments.NICKEL: Grid(5 * CENT, 10 * CENT),
}


def complete_class(terms: OptionClass) -> Settings:
    """Checks a class as staff sent it, and writes every default into it."""
    if not is_root(terms.symbol):
        raise Refusal(
            Reason.MALFORMED,
            f"the class {quoted(terms.symbol)} is not 1 to 6 capital letters and digits",
        )
    terms.underlying = terms.underlying or terms.symbol
    check_name("the underlying", terms.underlying)
    check_choice("table of increments", terms.increments, 0, Increments.LAST)
    _complete_product(terms)
    is_currency = terms.product == Product.CURRENCY
    terms.increments = terms.increments or (
        Increments.ALL_PENNY if is_currency else Increments.PENNY
    )
    check_count("order types", len(terms.switched_off), OrderType.LAST)
    for order_type in terms.switched_off:
        check_choice("order type", order_type, OrderType.MARKET, OrderType.LAST)
    terms.settings = terms.settings or ClassSettings()
    return Settings(terms.settings)


def _complete_product(terms: OptionClass) -> None:
    check_choice("product", terms.product, 0, Product.LAST)
    terms.product = terms.product or Product.EQUITY
    if terms.mini and terms.product not in (Product.EQUITY, Product.ETF):
        raise Refusal(Reason.MALFORMED, "only an equity or an ETF has mini options")
    if terms.closes_late and terms.product not in (Product.ETF, Product.INDEX):
        raise Refusal(Reason.MALFORMED, "only a class on an ETF or an index closes late")


class Listing:
    """An option class."""

    def __init__(
        self, terms: OptionClass, lead_market_maker: Maker | None, stock: UnderlyingQuote
    ) -> None:
        self.settings = complete_class(terms)
        self.terms = terms
        self.symbol = terms.symbol
        self.underlying = terms.underlying
        self.grid = GRIDS[terms.increments]
        self.lead_market_maker = lead_market_maker
        # Shared by all classes on the underlying.
        self.stock = stock
        # How a newly listed series begins.
        self.state: int = TradingState.PRE_OPEN
        self.closing_only = False
        # Both start when the underlying opens. See opening/process.py.
        self.delay_timer: Timer | None = None
        self.quorum_timer: Timer | None = None
        # The turn of the Market Maker that took the last odd lot.
        self.last_odd_lot = 0
        self.series: dict[str, Series] = {}
        # Running until Legging Orders are next made. See complex/legging.py.
        self.legging_timer: Timer | None = None
        # The strategies with orders that would trade if a market let them. See complex/resting.py.
        self.marketable: list[Strategy] = []

    def change(self, terms: OptionClass, lead_market_maker: Maker | None) -> None:
        self.settings = complete_class(terms)
        self.terms = terms
        self.grid = GRIDS[terms.increments]
        self.lead_market_maker = lead_market_maker

    @property
    def shares_a_contract(self) -> int:
        """So many shares also count in a net price as one share's price."""
        return 10 if self.terms.mini else 100

    def end_timers(self) -> None:
        for timer in (self.delay_timer, self.quorum_timer):
            if timer is not None:
                timer.cancelled = True
        self.delay_timer = self.quorum_timer = None

    def find_all(self, symbols: list[str]) -> list[Series]:
        """These series of the class, or with none named all."""
        for symbol in symbols:
            if symbol not in self.series:
                raise Refusal(
                    Reason.UNKNOWN_SERIES, f"{self.symbol} has no series {quoted(symbol)}"
                )
        return [self.series[symbol] for symbol in dict.fromkeys(symbols or list(self.series))]


class Listings:
    def __init__(self) -> None:
        self.classes: dict[str, Listing] = {}
        self.series: dict[str, Series] = {}
        self.underlyings: dict[str, UnderlyingQuote] = {}
        # By canonical symbol.
        self.strategies: dict[str, Strategy] = {}
        self.last_strategy = 0

    def all_series(self) -> list[Series]:
        """Class by class, which is the order that a snapshot keeps."""
        return [series for listing in self.classes.values() for series in listing.series.values()]

    def find_class(self, symbol: str) -> Listing:
        listing = self.classes.get(symbol)
        if listing is None:
            raise Refusal(Reason.UNKNOWN_SERIES, f"the class {quoted(symbol)} is not listed")
        return listing

    def find_classes(self, symbol: str) -> list[Listing]:
        """That class, or with no symbol all."""
        return [self.find_class(symbol)] if symbol else list(self.classes.values())

    def find_underlying(self, name: str) -> UnderlyingQuote:
        stock = self.underlyings.get(name)
        if stock is None:
            raise Refusal(Reason.UNKNOWN_SERIES, f"no class is on {quoted(name)}")
        return stock

    def find_series(self, symbol: str) -> Series:
        series = self.series.get(symbol)
        if series is None:
            raise Refusal(Reason.UNKNOWN_SERIES, f"the series {quoted(symbol)} is not listed")
        return series

    def add_class(self, terms: OptionClass, lead_market_maker: Maker | None) -> Listing:
        stock = self.underlyings.setdefault(terms.underlying, UnderlyingQuote(terms.underlying))
        listing = self.classes[terms.symbol] = Listing(terms, lead_market_maker, stock)
        return listing

    def add_series(self, listing: Listing, symbol: str) -> Series:
        series = Series(listing, symbol, parse_symbol(symbol))
        self.series[symbol] = listing.series[symbol] = series
        return series

    def remove_series(self, series: Series) -> None:
        del self.series[series.symbol]
        del series.listing.series[series.symbol]
