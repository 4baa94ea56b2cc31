"""How a scenario writes numbers, times, quotes and fills. A reader raises ValueError."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from phlox.engine.prices import dollars
from phlox.lab.files.faults import shown
from phlox.runtime.money import to_price

# The most that the API's fields hold. The exchange's own limits are lower, and it applies them.
LARGEST_NUMBER = 2**32 - 1
LONGEST_TIME_MS = 24 * 3_600_000

_NUMBER = re.compile(r"\+?([0-9]{1,20}|[0-9]{1,3}(,[0-9]{3}){1,6})")
_TIME = re.compile(r"([0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}) ?(ms|s|m|min|h)", re.IGNORECASE)
_UNITS_MS = {"ms": 1, "s": 1_000, "m": 60_000, "min": 60_000, "h": 3_600_000}
_DATE = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})")
_TIMES = re.compile("[xX\N{MULTIPLICATION SIGN}]")
_DOLLAR_SIGN = re.compile(r"^([+-]?)\$")
_DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}")


class Lot(NamedTuple):
    """So many contracts at a price. With neither, it is an empty side."""

    size: int = 0
    price: int = 0


def number(word: str) -> int:
    if not _NUMBER.fullmatch(word):
        raise ValueError(f"{shown(word)} is not a whole number such as 10")
    value = int(word.replace(",", ""))
    if value > LARGEST_NUMBER:
        raise ValueError(f"{shown(word)} is above the limit of {LARGEST_NUMBER:,}")
    return value


def percent(word: str) -> int:
    return number(word.removesuffix("%"))


def price(word: str) -> int:
    return to_price(_DOLLAR_SIGN.sub(r"\1", with_plain_sign(word)))


def with_plain_sign(word: str) -> str:
    return "-" + word[1:] if word.startswith(_DASHES) else word


def price_or_dash(word: str) -> int:
    return 0 if word in _DASHES else price(word)


def table(word: str) -> list[tuple[int, int]]:
    """`0.25,2.00:0.40` is 0.25 from zero, and 0.40 from 2.00."""
    rows = [row.rpartition(":") for row in word.split(",")]
    if not all(colon for _, colon, _ in rows[1:]):
        raise ValueError(f"{shown(word)} is not a table such as 0.25,2.00:0.40")
    return [(price(start) if colon else 0, price(amount)) for start, colon, amount in rows]


def time_ms(word: str) -> int:
    match = _TIME.fullmatch(word)
    if match is None:
        raise ValueError(f"{shown(word)} is not a time such as 150ms or 2s")
    value_ms = Decimal(match[1]) * _UNITS_MS[match[2].lower()]
    if value_ms > LONGEST_TIME_MS:
        raise ValueError(f"{shown(word)} is longer than the limit of 24 hours")
    if value_ms % 1:
        raise ValueError(f"{shown(word)} is not a whole number of milliseconds")
    return int(value_ms)


def day(word: str) -> date:
    match = _DATE.fullmatch(word)
    try:
        return date(*map(int, match.groups() if match else (0, 0, 0)))
    except ValueError:
        raise ValueError(f"{shown(word)} is not a date such as 2021-03-19") from None


def bid(word: str) -> Lot:
    size, at = _side(word, "a bid such as 10x1.00")
    return Lot(number(size), price(at))


def offer(word: str) -> Lot:
    at, size = _side(word, "an offer such as 1.10x10")
    return Lot(number(size), price(at))


def lot(word: str) -> Lot:
    size, at, amount = word.partition("@")
    if not at:
        raise ValueError(f"{shown(word)} is not a quantity and price such as 6@1.10, or none")
    return Lot(number(size), price(amount))


def write_market(bid: Lot, offer: Lot, *, net: bool = False) -> str:
    """Zero is no price, unless it is a net price."""
    left = f"{bid.size}x{dollars(bid.price)}" if bid.size and (net or bid.price) else "-"
    right = f"{dollars(offer.price)}x{offer.size}" if offer.size and (net or offer.price) else "-"
    return f"{left} {right}"


def write_entry(size: int, price: int | None, all_or_none: bool) -> str:
    """An order as a feed shows it."""
    if not size:
        return "none"
    return f"{size}@{'market' if price is None else dollars(price)}{' aon' if all_or_none else ''}"


def write_lots(sizes_by_price: Mapping[int, int]) -> str:
    lots = [f"{size}@{dollars(at)}" for at, size in sorted(sizes_by_price.items()) if size]
    return " ".join(lots) or "none"


def _side(word: str, example: str) -> list[str]:
    parts = ["0", "0"] if word in _DASHES else _TIMES.split(word)
    if len(parts) != 2:
        raise ValueError(f"{shown(word)} is not {example}, or -")
    return parts
