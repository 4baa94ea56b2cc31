"""The trading date and the stock price, from the rows above a Cboe quote table.

AAPL (Apple Inc.),202.63,-9.82          Apple Inc,Last: 202.63,Change: -9.82
Aug 25 2019 @ 10:55 ET,Bid,201.6        "Date: August 25, 2019 at 10:55 AM EDT",Bid: 201.6
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise

from phlox.lab.files.rows import Row
from phlox.lab.files.spelling import Spelling, date_readings, price_of

_LAST = re.compile(r"last: *(.*)", re.IGNORECASE)
_TICKER_AND_NAME = re.compile(r"[\^$]?[A-Z][A-Z0-9./]{0,6} \(", re.IGNORECASE)
_DATE = re.compile(r"(?:date:[ ,]*|(?=.{6,30} @ ))(.{0,30}?[0-9]{4}[-/0-9]*|[^,]*)", re.IGNORECASE)


@dataclass
class Titles:
    trading_date: date | None = None
    stock_price: int | None = None
    notes: list[str] = field(default_factory=list)


def read_titles(rows: list[Row], numbers: Spelling[Decimal]) -> Titles:
    """The series do not depend on a title, so one that cannot be read is only noted."""
    titles = Titles()
    dates = Spelling(date_readings, (), "2021-02-19")
    for row in rows:
        try:
            for text in _stock_prices(row.cells):
                titles.stock_price = (
                    price_of("stock price", numbers.read("stock price", text)) or None
                )
            if found := _DATE.match(", ".join(row.cells)):
                titles.trading_date = dates.read("trading date", found[1])
        except ValueError as error:
            titles.notes.append(f"line {row.line} is left out: {error}")
    return titles


def _stock_prices(cells: list[str]) -> Iterator[str]:
    yield from (found[1] for found in map(_LAST.match, cells) if found)
    if cells and _TICKER_AND_NAME.match(cells[0]):
        yield from (price for name, price in pairwise(cells) if name.endswith(")") and price)
