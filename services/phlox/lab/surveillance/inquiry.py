"""What every report is given: a log, some trading days, and a place to say what it lacks."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import TypeAlias

from phlox.runtime.bus import Bus

# A str may be a user's text. None is an empty cell.
Cell: TypeAlias = str | int | Decimal | None
Row: TypeAlias = tuple[Cell, ...]

# Dates are numbers, as YYYYMMDD.
EVERY_DAY = range(1, 10**8)


@dataclass
class Inquiry:
    bus: Bus
    days: range = EVERY_DAY
    notes: list[str] = field(default_factory=list)
    # Some of the days that were asked for are no longer on record.
    is_incomplete: bool = False


def day_text(date: int) -> str:
    return f"{date // 10_000:04}-{date // 100 % 100:02}-{date % 100:02}"


def time_text(time_ms: int) -> str:
    moment = datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=time_ms)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def ratio(part: int, whole: int) -> Decimal:
    return (Decimal(part) / whole).quantize(Decimal("0.01"))
