"""The symbols of strategies, which stand wherever that of a series does."""

from phlox.engine.strategy_symbols import canonical, flip_of, read_legs, write_legs
from phlox.engine.symbols import STOCK


def strategy(*legs: tuple[int, str], stock: int = 0) -> str:
    """What buying one unit buys and sells: `strategy((1, low), (-1, high))` is a vertical, and
    `strategy((-1, call), stock=100)` a buy-write. Raises ValueError with the cause."""
    terms = [*legs, (stock, STOCK)] if stock else list(legs)
    for term in terms:
        if not isinstance(term, tuple) or [type(part) for part in term] != [int, str]:
            raise ValueError(f"{term!r} is not a leg: a whole ratio and a symbol")
    symbol = write_legs(terms)
    canonical(symbol)
    return symbol


def legs_of(symbol: str) -> list[tuple[int, str]]:
    """Each leg's signed ratio and symbol, which for the stock is "stock"."""
    return read_legs(symbol)


def canonical_form(symbol: str) -> tuple[str, int]:
    """The symbol that the feeds use, and 1 or -1. With -1, sides and net prices are reversed."""
    form = canonical(symbol)
    return form, flip_of(symbol, form)
