"""Dollars as people write them, to and from the integer prices that the exchange uses."""

import re
from decimal import Decimal

from phlox.engine.prices import DOLLAR, HIGHEST_PRICE, dollars

# Stricter than Decimal(), which also takes "1_0", "1e9" and digits of other scripts.
_AMOUNT = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_SMALLEST = Decimal("0.0001")


def to_price(value: str | int | Decimal) -> int:
    """The price of "1.10" is 11000. Raises ValueError with the cause, and never rounds."""
    amount = _amount(value)
    if amount.copy_abs() > to_dollars(HIGHEST_PRICE):
        raise ValueError(f"{_shown(amount)} is beyond the highest price, {dollars(HIGHEST_PRICE)}")
    # Integers from here on: Decimal's arithmetic would round to the caller's precision.
    if not amount or amount.copy_abs() >= _SMALLEST:
        numerator, denominator = amount.as_integer_ratio()
        price, remainder = divmod(numerator * DOLLAR, denominator)
        if not remainder:
            return price
    raise ValueError(f"{_shown(amount)} has more than four decimals")


def to_dollars(price: int) -> Decimal:
    """11000 is Decimal("1.10")."""
    return Decimal(dollars(price))


def _amount(value: object) -> Decimal:
    if isinstance(value, float):
        raise ValueError(f'a float cannot hold a price exactly: write "{value}" as a string')
    if isinstance(value, str) and _AMOUNT.fullmatch(value.strip()):
        return Decimal(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return Decimal(value)
    if isinstance(value, Decimal) and value.is_finite():
        return value
    raise ValueError(f"{_shown(value)} is not an amount of dollars such as 1.25")


def _shown(value: object) -> str:
    return repr(str(value)[:40])
