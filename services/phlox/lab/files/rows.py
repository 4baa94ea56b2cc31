"""Cuts lines into rows of cells, and finds a table's separator and header."""

import csv
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from phlox.lab.files.faults import LineFault

MOST_TITLE_LINES = 100
SEPARATORS = ",;\t"
COMMENT = ("#", "```")

_ZERO_WIDTH = dict.fromkeys((0x200B, 0x200E, 0x200F, 0x2060))
_NO_VALUE = {"", "-", "--", "\u2013", "\u2014", "n/a", "#n/a", "na", "<na>", "nan", "none", "null"}


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, index: int | None) -> str:
        return "" if index is None else self.cells[index]


def find_header(lines: list[str], known: Callable[[list[str]], int]) -> tuple[Row, str]:
    """The line that names the most `known` columns, and its separator.

    It need not be the first that names one: a title may say "Symbol,XYZ".
    """
    candidates = (
        (Row(number, split(line, separator)), separator)
        for number, line in enumerate(lines[: MOST_TITLE_LINES + 1] or [""], 1)
        for separator in SEPARATORS
    )
    return max(candidates, key=lambda candidate: known(candidate[0].cells))


def rows_under(header: Row, lines: list[str], separator: str) -> Iterator[Row]:
    """Each has a cell for every named column. Empty rows are passed over."""
    named, width = without_blank_end(header.cells), len(header.cells)
    for row in _rows(lines, header.line, separator):
        filled = without_blank_end(row.cells)
        # Exports that were joined end to end repeat their header.
        if not filled or filled == named:
            continue
        if len(row.cells) != width and not len(filled) <= len(named) <= len(row.cells):
            cause = f"the header has {width} columns, but this row has {len(row.cells)}"
            raise LineFault(row.line, cause)
        yield row


def is_blank(text: str) -> bool:
    return text.lower() in _NO_VALUE


def _rows(lines: list[str], start: int, separator: str) -> Iterator[Row]:
    # A table's own first cell may be "#N/A", so only "# " begins a comment here.
    texts = ("\n" if line.startswith(("# ", "```")) else line + "\n" for line in lines[start:])
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            yield Row(line, [clean(cell) for cell in cells])
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise LineFault(line, f"a quote is misplaced or a cell too long ({error})") from None


def split(line: str, separator: str) -> list[str]:
    reader = csv.reader(
        [line[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True
    )
    return [clean(cell) for cell in next(reader)]


def clean(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_ZERO_WIDTH).strip()


def without_blank_end(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
