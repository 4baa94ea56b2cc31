"""Cuts a file into title rows and rows of cells, and finds its separator and header."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from phlox.lab.chains.columns import Columns, columns_of, is_header, roles_of
from phlox.lab.chains.faults import LineFault, on_line

MOST_TITLE_LINES = 100

_SEPARATORS = ",;\t"
_COMMENT = ("#", "```")
_ZERO_WIDTH = dict.fromkeys((0x200B, 0x200E, 0x200F, 0x2060))
# Loose, so that a mistyped first symbol is refused and not taken for a title.
_LIKE_A_SYMBOL = re.compile(r"[0-9]{4}[a-z][0-9]{2}|[0-9][a-z][0-9]{4}|[0-9]{12}", re.IGNORECASE)
_SYMBOL_TERMS = re.compile(r"[0-9]{6}[CP][0-9]{8}", re.IGNORECASE)
_TYPES = {"call", "put", "c", "p"}


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, index: int | None) -> str:
        return "" if index is None else self.cells[index]


@dataclass(frozen=True)
class Table:
    separator: str
    titles: list[Row]
    columns: list[Columns]
    rows: list[Row]


def read_table(lines: list[str]) -> Table:
    # The header is the line that names the most columns: a title may name one, as "Symbol,XYZ".
    candidates = (
        (roles_of(_split(line, separator)), index, separator)
        for index, line in enumerate(lines[: MOST_TITLE_LINES + 1])
        for separator in _SEPARATORS
    )
    roles, index, separator = max(candidates, key=lambda candidate: len(candidate[0]))
    if not is_header(roles):
        return _symbol_list(lines)
    header = _split(lines[index], separator)
    named = _without_blank_end(header)
    with on_line(index + 1):
        columns = columns_of(header)
    titles = [_title(n, line, separator) for n, line in enumerate(lines[:index], 1)]
    rows = []
    for row in _rows(lines, index + 1, separator):
        filled = _without_blank_end(row.cells)
        # Exports that were joined end to end repeat their header.
        if not filled or filled == named:
            continue
        if len(row.cells) != len(header) and not len(filled) <= len(named) <= len(row.cells):
            cause = f"the header has {len(header)} columns, but this row has {len(row.cells)}"
            raise LineFault(row.line, cause)
        rows.append(row)
    if not rows:
        raise LineFault(index + 1, "no series follow this header")
    return Table(separator, titles, columns, rows)


def _symbol_list(lines: list[str]) -> Table:
    texts = ((n, _clean(line).strip(_SEPARATORS + '" ')) for n, line in enumerate(lines, 1))
    rows = [Row(n, [text]) for n, text in texts if text and not text.startswith(_COMMENT)]
    for index, row in enumerate(rows[: MOST_TITLE_LINES + 1]):
        if _LIKE_A_SYMBOL.search(row.cells[0]):
            return Table(",", [], [Columns(symbol=0)], rows[index:])
    raise LineFault(
        rows[0].line if rows else 1,
        "expected an OSI symbol such as AAPL190830C00200000, or a header such as"
        " Type,Strike,Bid,Ask,Expiration with commas, semicolons or tabs",
    )


def _title(number: int, line: str, separator: str) -> Row:
    cells = _without_blank_end(_split(line, separator))
    is_series = _SYMBOL_TERMS.search(line) or (
        _TYPES.intersection(map(str.lower, cells)) and re.search("[0-9]", line)
    )
    if is_series and not line.startswith(_COMMENT):
        raise LineFault(number, "a series stands above the header: move the header to the top")
    # A title may have kept its commas when the table was given another separator.
    return Row(number, cells if len(cells) > 1 else _split(line, ","))


def _rows(lines: list[str], start: int, separator: str) -> Iterator[Row]:
    # A table's own first cell may be "#N/A", so only "# " begins a comment here.
    texts = ("\n" if line.startswith(("# ", "```")) else line + "\n" for line in lines[start:])
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            yield Row(line, [_clean(cell) for cell in cells])
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise LineFault(line, f"a quote is misplaced or a cell too long ({error})") from None


def _split(line: str, separator: str) -> list[str]:
    reader = csv.reader(
        [line[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True
    )
    return [_clean(cell) for cell in next(reader)]


def _clean(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_ZERO_WIDTH).strip()


def _without_blank_end(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
