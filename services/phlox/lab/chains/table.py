"""Finds a chain's title rows, its columns and its rows of series."""

import re
from dataclasses import dataclass

from phlox.lab.chains.columns import Columns, columns_of, is_header, roles_of
from phlox.lab.files.faults import LineFault, on_line
from phlox.lab.files.rows import (
    COMMENT,
    MOST_TITLE_LINES,
    SEPARATORS,
    Row,
    clean,
    find_header,
    rows_under,
    split,
    without_blank_end,
)

# Loose, so that a mistyped first symbol is refused and not taken for a title.
_LIKE_A_SYMBOL = re.compile(r"[0-9]{4}[a-z][0-9]{2}|[0-9][a-z][0-9]{4}|[0-9]{12}", re.IGNORECASE)
_SYMBOL_TERMS = re.compile(r"[0-9]{6}[CP][0-9]{8}", re.IGNORECASE)
_TYPES = {"call", "put", "c", "p"}


@dataclass(frozen=True)
class Table:
    separator: str
    titles: list[Row]
    columns: list[Columns]
    rows: list[Row]


def read_table(lines: list[str]) -> Table:
    header, separator = find_header(lines, lambda cells: len(roles_of(cells)))
    if not is_header(roles_of(header.cells)):
        return _symbol_list(lines)
    with on_line(header.line):
        columns = columns_of(header.cells)
    titles = [_title(n, line, separator) for n, line in enumerate(lines[: header.line - 1], 1)]
    rows = list(rows_under(header, lines, separator))
    if not rows:
        raise LineFault(header.line, "no series follow this header")
    return Table(separator, titles, columns, rows)


def _symbol_list(lines: list[str]) -> Table:
    texts = ((n, clean(line).strip(SEPARATORS + '" ')) for n, line in enumerate(lines, 1))
    rows = [Row(n, [text]) for n, text in texts if text and not text.startswith(COMMENT)]
    for index, row in enumerate(rows[: MOST_TITLE_LINES + 1]):
        if _LIKE_A_SYMBOL.search(row.cells[0]):
            return Table(",", [], [Columns(symbol=0)], rows[index:])
    raise LineFault(
        rows[0].line if rows else 1,
        "expected an OSI symbol such as AAPL190830C00200000, or a header such as"
        " Type,Strike,Bid,Ask,Expiration with commas, semicolons or tabs",
    )


def _title(number: int, line: str, separator: str) -> Row:
    cells = without_blank_end(split(line, separator))
    is_series = _SYMBOL_TERMS.search(line) or (
        _TYPES.intersection(map(str.lower, cells)) and re.search("[0-9]", line)
    )
    if is_series and not line.startswith(COMMENT):
        raise LineFault(number, "a series stands above the header: move the header to the top")
    # A title may have kept its commas when the table was given another separator.
    return Row(number, cells if len(cells) > 1 else split(line, ","))
