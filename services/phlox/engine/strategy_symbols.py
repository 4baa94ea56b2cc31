"""Strategy symbols, such as "+1*XYZ210319C00050000 -1*XYZ210319C00055000": what buying one unit
buys and sells.

The canonical form has the stock first, then later expiries, then calls from the lowest strike, and
then puts from the highest. Its first leg is bought. So the usual spreads cost a debit.
"""

import re
from typing import Final

from phlox.engine.symbols import STOCK, parse_symbol

MOST_LEGS: Final = 6
_TERM: Final = re.compile(r"([+-][1-9][0-9]{0,8})\*(\w{1,21})", re.ASCII)


def read_legs(symbol: str) -> list[tuple[int, str]]:
    """Each leg's signed ratio and symbol, as they are written. Raises ValueError with the cause."""
    terms = symbol.split(" ", MOST_LEGS)
    if not 2 <= len(terms) <= MOST_LEGS:
        raise ValueError(f"a strategy has 2 to {MOST_LEGS} legs, with one space between two")
    legs: list[tuple[int, str]] = []
    for term in terms:
        found = _TERM.fullmatch(term)
        if found is None:
            raise ValueError(
                f"{term[:40]!a} is not a leg such as +1*AAPL190830C00200000 or -100*{STOCK}"
            )
        if any(name == found[2] for _, name in legs):
            raise ValueError(f"{found[2]} is in two legs")
        legs.append((int(found[1]), found[2]))
    return legs


def write_legs(legs: list[tuple[int, str]]) -> str:
    return " ".join([f"{ratio:+}*{name}" for ratio, name in legs])


def canonical_legs(legs: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Raises ValueError if a leg is no OSI symbol."""
    ranked = sorted(legs, key=lambda leg: _rank(leg[1]))
    return ranked if ranked[0][0] > 0 else [(-ratio, name) for ratio, name in ranked]


def canonical(symbol: str) -> str:
    return write_legs(canonical_legs(read_legs(symbol)))


def flip_of(symbol: str, canonical_symbol: str) -> int:
    """1 if buying the one is buying the other, and -1 if it is selling it."""
    return 1 if canonical_symbol.partition(" ")[0] in symbol.split(" ") else -1


def _rank(name: str) -> tuple[int, int, int, str]:
    if name == STOCK:
        return -1, 0, 0, ""
    contract = parse_symbol(name)
    strike = contract.strike if contract.is_call else -contract.strike
    return 0, -2 * contract.expiry.toordinal() - contract.is_call, strike, contract.root
