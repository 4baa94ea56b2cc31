"""Rows, printed as they come: a table, CSV, or a JSON object a line."""

import csv
import json
import sys
from collections.abc import AsyncIterator, Sequence
from decimal import Decimal

from phlox.cli.text import printable
from phlox.lab.surveillance.inquiry import Cell, Row

# A table's columns fit this many rows at a time.
PAGE_ROWS = 1_000
_FORMULA_SIGNS = ("=", "+", "-", "@")


async def print_json(columns: Sequence[str], rows: AsyncIterator[Row]) -> None:
    """A decimal is a string, which stays exact."""
    async for row in rows:
        print(json.dumps(dict(zip(columns, row, strict=True)), default=str))


async def print_csv(columns: Sequence[str], rows: AsyncIterator[Row]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    async for row in rows:
        writer.writerow(map(_inert, row))


async def print_table(columns: Sequence[str], rows: AsyncIterator[Row]) -> None:
    page: list[Row] = []
    async for row in rows:
        if len(page) == PAGE_ROWS:
            _print_page(columns, page)
            print()
            page.clear()
        page.append(row)
    if page:
        _print_page(columns, page)
    else:
        print("Nothing found.")


def _print_page(columns: Sequence[str], page: list[Row]) -> None:
    """Leaves out a column that is empty throughout."""
    shown = []
    for name, cells in zip(columns, zip(*page, strict=True), strict=True):
        texts = [name, *("" if cell is None else printable(str(cell)) for cell in cells)]
        if any(texts[1:]):
            width = max(map(len, texts))
            pad = str.rjust if any(isinstance(each, int | Decimal) for each in cells) else str.ljust
            shown.append([pad(text, width) for text in texts])
    for line in zip(*shown, strict=True):
        print("  ".join(line).rstrip())


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run text that begins like a formula."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_SIGNS) else text
