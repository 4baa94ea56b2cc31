"""OSI symbols, such as AAPL190830C00200000: root, expiry, call or put, and strike."""

import re
from datetime import date
from typing import Final

STOCK: Final = "stock"
_ROOT: Final = re.compile(r"[A-Z][A-Z0-9]{0,5}")
_TERMS: Final = re.compile(r"([0-9]{2})([0-9]{2})([0-9]{2})([CP])([0-9]{8})")
_TERMS_LENGTH: Final = 15
# A FLEX symbol begins with its style: American or European.
_FLEX_STYLES: Final = ("1", "2")
# The symbol counts the strike in 1/1,000 dollar.
_STRIKE_UNIT: Final = 10
_HIGHEST_STRIKE: Final = 999_999_990


class Contract:
    """What a symbol says. The strike is a price, in 1/10,000 dollar."""

    def __init__(self, root: str, expiry: date, is_call: bool, strike: int) -> None:
        if not is_root(root):
            raise ValueError(f"{root!a} is not a root of 1 to 6 capital letters and digits")
        if not 2000 <= expiry.year <= 2099:
            raise ValueError(f"the expiry {expiry} is not in the years 2000 to 2099")
        if not 0 < strike <= _HIGHEST_STRIKE or strike % _STRIKE_UNIT:
            raise ValueError("a strike is from 0.001 to 99999.999, with at most three decimals")
        self.root = root
        self.expiry = expiry
        self.is_call = is_call
        self.strike = strike

    @property
    def symbol(self) -> str:
        kind = "C" if self.is_call else "P"
        return f"{self.root}{self.expiry.strftime('%y%m%d')}{kind}{self.strike // _STRIKE_UNIT:08}"


def date_number(day: date) -> int:
    """As a trading date is written: 20210319."""
    return 10_000 * day.year + 100 * day.month + day.day


def is_root(text: str) -> bool:
    return _ROOT.fullmatch(text) is not None


def is_strategy(symbol: str) -> bool:
    return symbol.startswith(("+", "-"))


def is_flex(symbol: str) -> bool:
    return symbol.startswith(_FLEX_STYLES)


def root_of(symbol: str) -> str:
    """The class of a series, listed or FLEX, or of a strategy's first option leg."""
    # A listed series is the usual case, and takes only this test.
    if symbol[:1].isalpha():
        return symbol[:-_TERMS_LENGTH]
    if is_flex(symbol):
        return symbol[1:-_TERMS_LENGTH]
    if is_strategy(symbol):
        names = [term.partition("*")[2] for term in symbol.split(" ", 2)[:2]]
        symbol = names[-1] if names[0] == STOCK else names[0]
    return symbol[:-_TERMS_LENGTH]


def parse_symbol(symbol: str) -> Contract:
    """Reads an unpadded symbol, or raises ValueError with the cause."""
    terms = _TERMS.fullmatch(symbol[-_TERMS_LENGTH:])
    if terms is None:
        raise ValueError(f"{symbol[:40]!a} is not an OSI symbol such as AAPL190830C00200000")
    year, month, day, kind, strike = terms.groups()
    try:
        expiry = date(2000 + int(year), int(month), int(day))
    except ValueError:
        raise ValueError(f"{year}{month}{day} in {symbol[:40]!a} is not a date") from None
    return Contract(symbol[:-_TERMS_LENGTH][:40], expiry, kind == "C", int(strike) * _STRIKE_UNIT)
