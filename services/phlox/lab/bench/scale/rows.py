"""One measurement a row, and the CSV file that keeps them."""

import csv
import io
import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from statistics import median
from typing import Any, TypeVar, get_args

from phlox.lab.bench.scale.plan import Workload
from phlox.runtime.errors import BadInput

_K = TypeVar("_K", bound=Hashable)

# Shards alone on a loaded log. The whole exchange at a set rate, and as fast as it answers.
DRAIN, PACED, FLOOD = EXPERIMENTS = ("drain", "paced", "flood")
# A spreadsheet takes a cell that begins so for a formula, unless an apostrophe comes first.
_ESCAPED = ("=", "+", "-", "@", "'", " ", "\t", "\r", "\n")
_LARGEST = 1e15


@dataclass(frozen=True)
class Row:
    """What was not measured is None."""

    label: str
    # The same for all rows of one run.
    started: str
    machine: str
    experiment: str
    underlyings: int
    spread: str
    repeat: int
    shards: int
    order_entry_replicas: int
    market_data_instances: int
    quotes: int
    seconds: float
    quotes_per_second: float
    offered_per_second: float | None = None
    p50_ms: float | None = None
    p99_ms: float | None = None
    # Of all commands, the part that went to the busiest shard.
    busiest_share: float | None = None
    # Microseconds of CPU a quote, summed over the service's processes.
    shard_us: float | None = None
    order_entry_us: float | None = None
    # One more replica, which serves no member: what following the events costs each of them.
    spare_replica_us: float | None = None
    market_data_us: float | None = None
    router_us: float | None = None
    risk_us: float | None = None
    kafka_us: float | None = None
    # A quote, as the broker stores them.
    command_bytes: float | None = None
    event_bytes: float | None = None

    @property
    def workload(self) -> Workload:
        return Workload(self.underlyings, self.spread)


COLUMNS = [field.name for field in fields(Row)]


def grouped(rows: Iterable[Row], key: Callable[[Row], _K]) -> dict[_K, list[Row]]:
    groups: dict[_K, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def middle(rows: Iterable[Row], column: str) -> float | None:
    """The median of those that have it."""
    values = [value for row in rows if (value := getattr(row, column)) is not None]
    return float(median(values)) if values else None


def to_csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    # Some spreadsheets would also split a bare cell at a semicolon.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows([COLUMNS, *(map(_cell, astuple(row)) for row in rows)])
    return text.getvalue()


def read_csv(path: Path) -> list[Row]:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise BadInput(f"{path} is not UTF-8 text") from None
    reader = csv.reader(io.StringIO(text))
    try:
        if next(reader, None) != COLUMNS:
            raise ValueError("these are not the columns that `phlox bench scale` writes")
        return [_row(cells) for cells in reader if cells]
    except (ValueError, csv.Error) as error:
        raise BadInput(f"{path}, line {max(reader.line_num, 1)}: {error}") from None


def _cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(_ESCAPED):
        return f"'{value}"
    return round(value, 4) if isinstance(value, float) else value


def _row(cells: list[str]) -> Row:
    if len(cells) != len(COLUMNS):
        raise ValueError(f"there are {len(cells)} cells, not {len(COLUMNS)}")
    given = zip(fields(Row), cells, strict=True)
    row = Row(*(_value(field.name, field.type, cell) for field, cell in given))
    if row.experiment not in EXPERIMENTS:
        raise ValueError(f"{row.experiment[:40]!r} is not one of {', '.join(EXPERIMENTS)}")
    return row


def _value(column: str, kind: Any, cell: str) -> Any:
    if kind is str:
        return cell.removeprefix("'")
    if not cell and get_args(kind):
        return None
    try:
        number = int(cell) if kind is int else float(cell)
    except ValueError:
        number = math.nan
    if not 0 <= number <= _LARGEST:
        raise ValueError(f"{column} must be a number from zero up, not {cell[:40]!r}")
    return number
