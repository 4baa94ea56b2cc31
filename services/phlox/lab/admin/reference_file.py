"""The file of `phlox admin apply`: members, classes, series and the first day."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from phlox.engine.refusal import quoted
from phlox.engine.symbols import Contract, parse_symbol
from phlox.lab.admin.classes import SETTINGS, ClassChange, whole_number
from phlox.lab.admin.members import BadgeChange, MemberChange
from phlox.lab.admin.reference_table import Layout, parse_table
from phlox.lab.chains import read_chain
from phlox.lab.chains.series import unpadded
from phlox.lab.files.document import Value, parse_document
from phlox.lab.files.spelling import date_readings
from phlox.lab.files.text import read_lines
from phlox.order_entry.trading_days import new_york_now
from phlox.runtime.errors import BadInput

VERSION = 1

_Readers = Mapping[str, Callable[[Value], Any]]
_MEMBER: _Readers = {
    "capacities": Value.words,
    "clearing_firm": Value.text,
    "wants_clearing_notices": Value.switch,
    "suspended": Value.switch,
    "floor_broker": Value.switch,
}
_BADGE: _Readers = {
    "kind": Value.word,
    "group": Value.text,
    "declines_directed_orders": Value.switch,
    "cancels_locking_quotes": Value.switch,
}
_CLASS: _Readers = {
    "underlying": Value.text,
    "increments": Value.word,
    "lead_market_maker": Value.text,
    "product": Value.word,
    "mini": Value.switch,
    "closes_late": Value.switch,
    "switch_off": Value.words,
    "switch_on": Value.words,
    "settings": lambda value: {
        name: each.number().lower() for name, each in value.fields(SETTINGS).items()
    },
}
_MEMBER_KEYS = ["token_hashes", "mnemonics", *_MEMBER]
_BADGE_KEYS = ["classes", *_BADGE]
_CLASS_KEYS = ["partition", "series", "chain", *_CLASS]
_LAYOUT = Layout(str(VERSION), _MEMBER_KEYS, _BADGE_KEYS, _CLASS_KEYS)


@dataclass(frozen=True)
class MemberEntry:
    place: str
    change: MemberChange
    # None keeps those that it has.
    token_hashes: list[str] | None
    badges: dict[str, BadgeChange]


@dataclass(frozen=True)
class ClassEntry:
    place: str
    change: ClassChange
    partition: int | None
    contracts: list[Contract]


@dataclass(frozen=True)
class FirstDay:
    place: str
    day: date
    opens: bool


@dataclass(frozen=True)
class Reference:
    members: dict[str, MemberEntry]
    classes: dict[str, ClassEntry]
    first_day: FirstDay | None
    # What was passed over, for the user to see.
    notes: Sequence[str] = ()


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except (BadInput, ValueError) as error:
        raise BadInput(f"{place}: {error}") from None


def read_reference(path: Path) -> Reference:
    lines = read_lines(path)
    document, notes = parse_table(path, lines, _LAYOUT) or (parse_document(path, lines), [])
    if not document.has_fields():
        raise document.wrong("keys with values, or a table with a Member or a Class column")
    given = document.fields(["version", "members", "classes", "day"], "version")
    if given["version"].number() != str(VERSION):
        raise given["version"].wrong(str(VERSION))
    members = _named(given.get("members"), "name", [*_MEMBER_KEYS, "badges"])
    classes = _named(given.get("classes"), "symbol", _CLASS_KEYS, Value.symbol)
    return Reference(
        {name: _member(fields) for name, fields in members.items()},
        {symbol: _class(fields, path.parent) for symbol, fields in classes.items()},
        _first_day(given["day"]) if "day" in given else None,
        notes,
    )


def _named(
    entries: Value | None, key: str, others: list[str], read: Callable[[Value], str] = Value.text
) -> dict[str, dict[str, Value]]:
    named: dict[str, dict[str, Value]] = {}
    for entry in entries.items() if entries else ():
        fields = entry.fields([key, *others], key)
        if (name := read(fields[key])) in named:
            raise BadInput(f"{entry.place}: {quoted(name)} is given twice")
        named[name] = fields
    return named


def _read(fields: dict[str, Value], readers: _Readers) -> dict[str, Any]:
    return {name: read(fields[name]) for name, read in readers.items() if name in fields}


def _member(fields: dict[str, Value]) -> MemberEntry:
    mnemonics = fields["mnemonics"].texts() if "mnemonics" in fields else ()
    hashes = fields.get("token_hashes")
    badges = _named(fields.get("badges"), "name", _BADGE_KEYS)
    return MemberEntry(
        fields["name"].place,
        MemberChange(add_mnemonics=mnemonics, **_read(fields, _MEMBER)),
        list(dict.fromkeys(map(_token_hash, hashes.items()))) if hashes else None,
        {name: _badge(each) for name, each in badges.items()},
    )


def _token_hash(value: Value) -> str:
    if not re.fullmatch(r"[0-9a-f]{64}", value.word()):
        # It may be a token, so it is not repeated.
        raise value.wrong("a token's SHA-256, as 64 hex digits")
    return value.word()


def _badge(fields: dict[str, Value]) -> BadgeChange:
    assignments = fields["classes"].symbols() if "classes" in fields else None
    return BadgeChange(assignments=assignments, **_read(fields, _BADGE))


def _class(fields: dict[str, Value], folder: Path) -> ClassEntry:
    symbol, contracts, partition = fields["symbol"].symbol(), [], None
    for each in fields["series"].items() if "series" in fields else ():
        text = unpadded(each.text())
        with blaming(each.place):
            contracts.append(parse_symbol(text))
        if contracts[-1].root != symbol:
            raise each.wrong(f"in the class {quoted(symbol)}, and {text} is not")
    if "chain" in fields:
        path = folder / fields["chain"].text()
        with blaming(fields["chain"].place):
            options = read_chain(path, symbol).options
        own = [each.contract for each in options if each.contract.root == symbol]
        if not own:
            raise fields["chain"].wrong(f"a file with series of {quoted(symbol)}")
        contracts += own
    if "partition" in fields:
        text = fields["partition"].number()
        with blaming(fields["partition"].place):
            partition = whole_number(text)
    change = ClassChange(**_read(fields, _CLASS))
    if change.underlying and not fields["symbol"].text().isupper():
        change = replace(change, underlying=change.underlying.upper())
    return ClassEntry(fields["symbol"].place, change, partition, contracts)


def _first_day(value: Value) -> FirstDay:
    fields = value.fields(["date", "open"], "date")
    text = fields["date"].word()
    days = {new_york_now().date()} if text == "today" else set(date_readings(text).values())
    if len(days) != 1:
        doubt = ", which has two readings" if days else ""
        raise fields["date"].wrong(f"YYYY-MM-DD or today, not {quoted(text)}{doubt}")
    return FirstDay(value.place, days.pop(), "open" in fields and fields["open"].switch())
