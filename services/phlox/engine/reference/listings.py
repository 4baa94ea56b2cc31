"""The classes and series that one partition trades."""

from typing import Final

from phlox.engine.book.series import Series
from phlox.engine.messages import ClassSettings, Increments, OptionClass, Reason, TradingState
from phlox.engine.prices import CENT, Grid
from phlox.engine.reference.members import Maker
from phlox.engine.reference.settings import Settings
from phlox.engine.refusal import Refusal, check_choice, check_name, quoted
from phlox.engine.symbols import is_root, parse_symbol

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
    terms.increments = terms.increments or Increments.PENNY
    terms.settings = terms.settings or ClassSettings()
    return Settings(terms.settings)


class Listing:
    """An option class."""

    def __init__(self, terms: OptionClass, lead_market_maker: Maker | None) -> None:
        self.settings = complete_class(terms)
        self.terms = terms
        self.symbol = terms.symbol
        self.underlying = terms.underlying
        self.grid = GRIDS[terms.increments]
        self.lead_market_maker = lead_market_maker
        # The state in which a newly listed series begins.
        self.state: int = TradingState.PRE_OPEN
        # The turn of the Market Maker that took the last odd lot.
        self.last_odd_lot = 0
        self.series: dict[str, Series] = {}

    def change(self, terms: OptionClass, lead_market_maker: Maker | None) -> None:
        self.settings = complete_class(terms)
        self.terms = terms
        self.grid = GRIDS[terms.increments]
        self.lead_market_maker = lead_market_maker


class Listings:
    def __init__(self) -> None:
        self.classes: dict[str, Listing] = {}
        self.series: dict[str, Series] = {}
        self.underlyings: set[str] = set()

    def find_class(self, symbol: str) -> Listing:
        listing = self.classes.get(symbol)
        if listing is None:
            raise Refusal(Reason.UNKNOWN_SERIES, f"the class {quoted(symbol)} is not listed")
        return listing

    def find_series(self, symbol: str) -> Series:
        series = self.series.get(symbol)
        if series is None:
            raise Refusal(Reason.UNKNOWN_SERIES, f"the series {quoted(symbol)} is not listed")
        return series

    def add_class(self, listing: Listing) -> None:
        self.classes[listing.symbol] = listing
        self.underlyings.add(listing.underlying)

    def add_series(self, listing: Listing, symbol: str) -> Series:
        series = Series(listing, symbol, parse_symbol(symbol))
        self.series[symbol] = listing.series[symbol] = series
        return series

    def remove_series(self, series: Series) -> None:
        del self.series[series.symbol]
        del series.listing.series[series.symbol]
