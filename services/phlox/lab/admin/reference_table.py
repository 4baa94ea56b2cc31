"""A spreadsheet's table of members or of classes, as the document that would say the same."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path

from yaml import Node

from phlox.lab.admin.classes import SETTINGS, is_whole
from phlox.lab.files.document import Value, document_of, node_at
from phlox.lab.files.faults import LineFault, on_line, shown
from phlox.lab.files.rows import COMMENT, Row, find_header, is_blank, rows_under, split
from phlox.lab.files.spelling import Spelling, number_readings, numbers_in, price_of
from phlox.runtime.errors import BadInput
from phlox.runtime.money import to_dollars

MOST_ROWS = 100_000

_MEMBER, _BADGE, _CLASS, _NOTES = "member", "badge", "class", "notes"
_OTHER_NAMES = {
    _MEMBER: ("name", "membername"),
    _CLASS: ("symbol", "classsymbol", "ticker"),
    _NOTES: ("note", "comment", "comments", "remarks"),
    "token_hashes": ("tokenhash",),
    "mnemonics": ("mnemonic",),
    "capacities": ("capacity",),
    "lead_market_maker": ("lmm",),
}
_LISTS = {"token_hashes", "mnemonics", "capacities", "classes", "switch_off", "switch_on", "series"}
# A padded OSI symbol has spaces of its own.
_ITEM = re.compile(r"\w{1,6} +[0-9]{6}[CP][0-9]{8}|[^\s,;]+", re.IGNORECASE)
_NAME = re.compile(r"[\w.-]+")
_TOTAL = re.compile(r"(grand |sub)?totals?:?", re.IGNORECASE)
# A spreadsheet takes 0:0.25 for a time, and saves it as 00:00.3.
_TIME = re.compile(r"(^|:)0[0-9]|^[0-9]{2}:[0-9]{2}[.,][0-9]$")


@dataclass(frozen=True)
class Layout:
    """The document's version, and the keys of its entries besides their names."""

    version: str
    of_member: list[str]
    of_badge: list[str]
    of_class: list[str]


@dataclass(frozen=True)
class _Entry:
    line: int
    # By column, without the blank ones.
    cells: dict[str, str]


class _Kind:
    """The columns that one kind of table may have. `key` names each row."""

    def __init__(self, key: str, others: Iterable[str]) -> None:
        self.key = key
        self._columns = {
            name: column
            for column in (key, *others, _NOTES)
            for name in (_letters(column), *_OTHER_NAMES.get(column, ()))
        }

    def known(self, cells: list[str]) -> int:
        """How many columns a header names. A line of YAML or JSON names none."""
        if re.search(r"^(#\s|- |//)|[:{]", "".join(cells)):
            return 0
        found = {self._columns.get(_letters(cell)) for cell in cells} - {None}
        return len(found) if self.key in found else 0

    def columns(self, header: list[str]) -> list[str]:
        """An unknown column may be a mistyped setting, so it is never passed over."""
        found: list[str] = []
        for cell in header:
            column = self._columns.get(_letters(cell), "")
            if cell and not column:
                near = get_close_matches(_letters(cell), self._columns, 1)
                hint = f"did you mean {self._columns[near[0]]}?" if near else "remove it"
                raise ValueError(f"a {self.key} has no column {shown(cell)}: {hint}")
            if column in found and column not in ("", _NOTES):
                raise ValueError(f"two columns give the {column}")
            found.append(column)
        return found


def parse_table(path: Path, lines: list[str], layout: Layout) -> tuple[Value, list[str]] | None:
    """The document and a note for each title row, or None if no line is a table's header."""
    kinds = (
        _Kind(_MEMBER, [*layout.of_member, _BADGE, *layout.of_badge]),
        _Kind(_CLASS, [*(key for key in layout.of_class if key != "settings"), *SETTINGS]),
    )
    header, separator = find_header(lines, lambda cells: max(k.known(cells) for k in kinds))
    kind = max(kinds, key=lambda each: each.known(header.cells))
    # A document says its version, and may have a bare "name" on a line of a list.
    if kind.known(header.cells) <= any(re.match(r"(?i)\W*version\W*:", line) for line in lines):
        return None
    try:
        with on_line(header.line):
            columns = kind.columns(header.cells)
        titles = list(_titles(lines[: header.line - 1], separator, columns, kind.key))
        entries: list[_Entry] = []
        for row in rows_under(header, lines, separator):
            with on_line(row.line):
                if any(each.known(row.cells) > 1 for each in kinds):
                    raise ValueError("a second table begins here: give each its own file")
                if len(entries) == MOST_ROWS:
                    raise ValueError(f"a table has at most {MOST_ROWS:,} rows")
                entries.append(_entry(row, columns, kind.key))
        if not entries:
            raise LineFault(header.line, "no rows follow this header")
        if kind.key == _MEMBER:
            part = {"members": node_at(1, _members(entries, layout))}
        else:
            part = {"classes": node_at(1, list(_classes(entries, separator)))}
    except LineFault as fault:
        raise BadInput(f"{path}, {fault}") from None
    document = document_of(path, node_at(1, {"version": node_at(1, layout.version), **part}))
    return document, [f"{path}, line {line} is taken for a title" for line in titles]


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _titles(lines: list[str], separator: str, columns: list[str], key: str) -> Iterator[int]:
    for number, line in enumerate(lines, 1):
        cells = split(line, separator)
        if not any(cells) or line.startswith((*COMMENT, "sep=")):
            continue
        # Sorting a sheet with its header leaves entries above it.
        fits = len(cells) == len(columns) and _NAME.fullmatch(cells[columns.index(key)])
        if fits and sum(map(bool, cells)) > 1:
            cause = f"this looks like a {key} above the header: move it, or begin it with #"
            raise LineFault(number, cause)
        yield number


def _entry(row: Row, columns: list[str], key: str) -> _Entry:
    cells = {}
    for number, (column, text) in enumerate(zip(columns, row.cells, strict=False), 1):
        # NA and NULL may be names.
        if column == _NOTES or (is_blank(text) and not text.isalpha()):
            continue
        if not column:
            raise ValueError(f"column {number} has a value, but no name in the header")
        if is_blank(text) and column != key:
            raise ValueError(f"{column} is {shown(text)}: for no value, leave the cell empty")
        cells[column] = text.upper() if column == "underlying" else text
    if key not in cells:
        raise ValueError(f"the {key} is blank")
    if _TOTAL.fullmatch(cells[key]):
        raise ValueError(f"{shown(cells[key])} looks like a totals row: remove it")
    return _Entry(row.line, cells)


def _nodes(entry: _Entry, columns: Iterable[str]) -> dict[str, Node]:
    def node(column: str, text: str) -> Node:
        if column in _LISTS:
            return node_at(entry.line, [node_at(entry.line, each) for each in _ITEM.findall(text)])
        return node_at(entry.line, text)

    return {each: node(each, entry.cells[each]) for each in columns if each in entry.cells}


def _members(entries: list[_Entry], layout: Layout) -> list[Node]:
    rows_of: dict[str, list[_Entry]] = {}
    for entry in entries:
        rows_of.setdefault(entry.cells[_MEMBER].lower(), []).append(entry)
    return [_member(rows, layout) for rows in rows_of.values()]


def _member(rows: list[_Entry], layout: Layout) -> Node:
    fields = {"name": node_at(rows[0].line, rows[0].cells[_MEMBER])}
    first: dict[str, _Entry] = {}
    badges = []
    for row in rows:
        for column in (each for each in (_MEMBER, *layout.of_member) if each in row.cells):
            earlier = first.setdefault(column, row)
            if earlier.cells[column] != row.cells[column]:
                raise LineFault(row.line, f"{column} differs from that on line {earlier.line}")
        fields = _nodes(row, layout.of_member) | fields
        badge = _nodes(row, layout.of_badge)
        if _BADGE in row.cells:
            name = node_at(row.line, row.cells[_BADGE])
            badges.append(node_at(row.line, {"name": name, **badge}))
        elif badge:
            raise LineFault(row.line, f"{next(iter(badge))} needs a badge, and the row has none")
    return node_at(rows[0].line, {**fields, "badges": node_at(rows[0].line, badges)})


def _classes(entries: list[_Entry], separator: str) -> Iterator[Node]:
    cells = ((name, text) for each in entries for name, text in each.cells.items())
    amounts = (
        amount
        for name, text in cells
        if name in SETTINGS
        for row in _amounts(name, text)
        for amount in row
    )
    numbers = numbers_in(amounts, separator, "1000 or 0.25")
    for entry in entries:
        with on_line(entry.line):
            settings = {
                name: node_at(entry.line, _setting(name, text, numbers))
                for name, text in entry.cells.items()
                if name in SETTINGS
            }
        fields = _nodes(entry, (each for each in entry.cells if each not in SETTINGS))
        fields["symbol"] = fields.pop(_CLASS)
        yield node_at(entry.line, {**fields, "settings": node_at(entry.line, settings)})


def _amounts(name: str, text: str) -> list[list[str]]:
    """The numbers in a setting's cell: one, or rows of FROM:AMOUNT."""
    if not SETTINGS[name].is_repeated:
        return [[text.removesuffix("%").strip() if name.endswith("percent") else text]]
    rows: list[str] = []
    for part in re.split(r"[,;]?\s+|;", re.sub(r"\s*:\s*", ":", text)):
        # A comma in a single row is a decimal mark.
        rows += part.split(",") if part.count(":") > 1 else [part]
    return [row.split(":") for row in rows]


def _setting(name: str, text: str, numbers: Spelling[Decimal]) -> str:
    """The setting as `--set` takes it."""
    if text.lower() == "default":
        return text
    if SETTINGS[name].is_repeated and _TIME.search(text):
        raise ValueError(f"{name} {shown(text)} looks like a time: format the column as text")

    def plain(amount: str) -> str:
        value = numbers.read(name, amount)
        if is_whole(name) and value < (most := max(number_readings(amount).values())):
            raise ValueError(f"{name} is a whole number: does {shown(amount)} mean {most}?")
        return f"{value if value == int(value) else to_dollars(price_of(name, value)):f}"

    return ",".join(":".join(map(plain, row)) for row in _amounts(name, text))
