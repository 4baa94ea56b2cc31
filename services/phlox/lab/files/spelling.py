"""Numbers and dates, whose spelling depends on where a file was saved.

1,250 and 03/05/2021 each have two readings. The file's other cells decide between them: 2,15
proves a decimal comma, and 19/02/2021 proves that days come first. Without proof, we refuse.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Generic, TypeVar

from phlox.lab.files.faults import shown
from phlox.runtime.money import to_price

Value = TypeVar("Value", Decimal, date)

_LONGEST_CELL = 64
_DOLLAR_SIGN = re.compile(r"^\$ ?| ?\$$")
_NUMBERS = {
    mark: re.compile(
        rf"(?P<sign>[+-]?)(?=\{mark}?[0-9])"
        rf"(?P<whole>[1-9][0-9]{{0,2}}(?:[{grouping} '\u2019][0-9]{{3}})+|[0-9]*)"
        rf"(?:\{mark}(?P<part>[0-9]*))?(?P<exponent>[eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, grouping in (".,", ",.")
}
# A single-precision float is this close to the price that it stands for.
_FLOAT_ERROR = Decimal("1.2e-7")

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(r"(t|,? )[0-9]{1,2}:[0-9]{2}.*")
_ORDINAL = re.compile(r"(?<=[0-9])(st|nd|rd|th)\b|(?<=\bsep)t\b")
_PUNCTUATION = re.compile(r"[-/.,' ]+")
_NUMERIC_DATE = re.compile(r"[0-9]{1,2}([-/.])[0-9]{1,2}\1([0-9]{4}|[0-9]{2})")
_CERTAIN_FORMATS = (
    *("%Y %m %d", "%Y %b %d", "%d%b%Y", "%d%b%y"),
    *("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%b %d %y", "%d %b %y"),
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SATURDAY = 5
# Until then, standard options expired on a Saturday.
_LAST_WEEKEND_EXPIRY = date(2015, 12, 31)


class Spelling(Generic[Value]):
    """One file's way to write a kind of value. `readings` gives a text's value by convention."""

    def __init__(
        self,
        readings: Callable[[str], dict[str, Value]],
        cells: Iterable[str],
        example: str,
        usual: str | None = None,
    ) -> None:
        self._readings: Callable[[str], dict[str, Value]] = readings
        self._example = example
        proven = {next(iter(each)) for each in map(readings, set(cells)) if len(each) == 1}
        self._convention = usual if not proven else proven.pop() if len(proven) == 1 else None

    def read(self, what: str, text: str) -> Value:
        readings = self._readings(text)
        values = sorted(set(readings.values()))
        if len(values) == 1:
            return values[0]
        if self._convention in readings:
            return readings[self._convention]
        cause = f"could be {values[0]} or {values[1]}" if values else "cannot be read"
        raise ValueError(f"the {what} {shown(text)} {cause}: write it like {self._example}")


def numbers_in(cells: Iterable[str], separator: str, example: str = "1250.50") -> Spelling[Decimal]:
    # Where commas are decimal marks, spreadsheets separate cells with something else.
    return Spelling(number_readings, cells, example, "." if separator == "," else None)


def expiries_in(cells: Iterable[str]) -> Spelling[date]:
    return Spelling(_expiry_readings, cells, "2021-02-19")


def price_of(what: str, amount: Decimal) -> int:
    """Takes 0.30000001192 for 0.30, as exports of floats need. Rounds nothing else."""
    if amount < 0:
        raise ValueError(f"the {what} {amount} is negative")
    nearest = (Decimal(f"{amount:.{places}f}") for places in (2, 4))
    meant = next((each for each in nearest if abs(each - amount) <= amount * _FLOAT_ERROR), amount)
    try:
        return to_price(amount if amount == Decimal(f"{amount:.4f}") else meant)
    except ValueError as error:
        raise ValueError(f"the {what} {error}") from None


@lru_cache(maxsize=4096)
def number_readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that fits."""
    bare = _DOLLAR_SIGN.sub("", text) if len(text) <= _LONGEST_CELL else ""
    readings = {}
    for mark, pattern in _NUMBERS.items():
        if found := pattern.fullmatch(bare):
            whole = re.sub("[^0-9]", "", found["whole"])
            digits = f"{found['sign']}0{whole}.{found['part'] or ''}{found['exponent'] or ''}"
            readings[mark] = Decimal(digits)
    return readings


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[str, date]:
    """The date under each order, "month first" and "day first", that fits."""
    bare = _TIME.sub("", _WEEKDAY.sub("", text[:_LONGEST_CELL].lower()))
    words = _PUNCTUATION.sub(" ", _ORDINAL.sub("", bare)).strip()
    numeric = _NUMERIC_DATE.fullmatch(bare)
    if numeric is None:
        month_first = day_first = _certain_date(words)
    elif numeric[1] == "-" and len(numeric[2]) == 2:
        return {}  # 21-02-19 may begin with its year, too.
    else:
        month_first = _parsed(words, ("%m %d %Y", "%m %d %y"))
        day_first = _parsed(words, ("%d %m %Y", "%d %m %y"))
    readings = {"month first": month_first, "day first": day_first}
    return {order: day for order, day in readings.items() if day}


def _expiry_readings(text: str) -> dict[str, date]:
    readings = date_readings(text)
    possible = {
        order: day
        for order, day in readings.items()
        if day.weekday() < _SATURDAY or day <= _LAST_WEEKEND_EXPIRY
    }
    return possible or readings


def _certain_date(words: str) -> date | None:
    if re.fullmatch("[0-9]{5}", words):
        return _SPREADSHEET_EPOCH + timedelta(days=int(words))
    if re.fullmatch("[0-9]{8}", words):
        return _parsed(words, ("%Y%m%d",))
    return _parsed(words, _CERTAIN_FORMATS)


def _parsed(words: str, formats: Iterable[str]) -> date | None:
    for each in formats:
        with suppress(ValueError):
            return datetime.strptime(words, each).date()
    return None
