"""What a symbol says, be it of a series or of a strategy. The checker reads them with this too, and
so owes nothing to the engine's reading."""

from collections.abc import Iterable

# The expiry, call or put, and strike that end an OSI symbol.
TERMS_LENGTH = 15
STOCK = "stock"
# So many count in a net price as one share's price. The load has no minis.
SHARES_A_CONTRACT = 100

Legs = dict[str, int]


def is_strategy(symbol: str) -> bool:
    return symbol.startswith(("+", "-"))


def legs_of(symbol: str) -> Legs:
    """What buying one unit buys, or if negative sells. A series is its own only leg."""
    if not is_strategy(symbol):
        return {symbol: 1}
    terms = (term.partition("*") for term in symbol.split(" "))
    return {name: int(ratio) for ratio, _, name in terms}


def symbol_of(legs: Iterable[tuple[str, int]]) -> str:
    return " ".join(f"{ratio:+}*{name}" for name, ratio in legs)


def series_of(symbol: str) -> list[str]:
    return [name for name in legs_of(symbol) if name != STOCK]


def root_of(symbol: str) -> str:
    """A FLEX symbol has a digit for its style before the root."""
    return (series_of(symbol)[0] if is_strategy(symbol) else symbol)[:-TERMS_LENGTH].lstrip("12")


def has_stock(symbol: str) -> bool:
    return f"*{STOCK}" in symbol


def canonical(symbol: str) -> tuple[str, int]:
    """As the feeds name it, and -1 if buying the one is selling the other."""
    if not is_strategy(symbol):
        return symbol, 1
    legs = sorted(legs_of(symbol).items(), key=lambda leg: _rank(leg[0]))
    flip = 1 if legs[0][1] > 0 else -1
    return symbol_of((name, flip * ratio) for name, ratio in legs), flip


def _rank(name: str) -> tuple[int, ...]:
    """The stock, later expiries, calls from the lowest strike, and puts from the highest."""
    if name == STOCK:
        return (0,)
    terms = name[-TERMS_LENGTH:]
    is_put, strike = terms[6] == "P", int(terms[7:])
    return 1, -int(terms[:6]), is_put, -strike if is_put else strike
