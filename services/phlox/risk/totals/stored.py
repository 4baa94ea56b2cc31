"""Totals in their topic.

A record states a whole total, with the last event that it includes, and a reader keeps the one that
includes most. So a repeat adds nothing, and a stale writer takes nothing away. Compaction keeps the
last record of a key, not the best, so each writer has keys of its own.
"""

import asyncio
import json
from collections.abc import AsyncGenerator, Iterable
from contextlib import aclosing
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from phlox.runtime.bus import Bus, Topic
from phlox.runtime.errors import NewerRelease
from phlox.runtime.log.chunks import CHECKSUM_BYTES, checksum, scan

# "PT" and the version of the format.
_MAGIC = b"PT\x01"
_IN_FLIGHT = 500


class Kind(StrEnum):
    # Of a member and one of its accounts. The part was marked as a Public Customer's.
    ORDERS = "orders"
    # Of a member and one of its badges. The part was outside its appointments.
    CONTRACTS = "contracts"
    # Every total up to its event is stored. It is written after them.
    DAY = "day"
    # Events were trimmed before anyone counted them, from the date in its name up to its own.
    GAP = "gap"


class Key(NamedTuple):
    date: int
    kind: Kind
    member: str = ""
    name: str = ""


class Total(NamedTuple):
    through: int = 0
    whole: int = 0
    part: int = 0


async def write(bus: Bus, partition: int, totals: Iterable[tuple[Key, Total]], writer: str) -> None:
    """After a failure the writer needs another name, as its record may yet land."""
    left = iter(totals)
    while some := list(islice(left, _IN_FLIGHT)):
        appends = []
        for key, total in some:
            value, name = json.dumps([*key, *total]).encode(), json.dumps([*key, writer]).encode()
            header = _MAGIC + checksum(_MAGIC, value)
            appends.append(bus.append(Topic.TOTALS, partition, header, value, key=name))
        await asyncio.gather(*appends)


async def read(bus: Bus, partition: int) -> AsyncGenerator[tuple[Key, Total], None]:
    """Passes over junk."""
    held = await bus.bounds(Topic.TOTALS, partition)
    async with aclosing(scan(bus, Topic.TOTALS, partition, held)) as records:
        async for record in records:
            magic = record.header[:-CHECKSUM_BYTES]
            if record.header != magic + checksum(magic, record.value):
                continue
            if magic != _MAGIC:
                raise NewerRelease(f"partition {partition} has totals in a newer format")
            date, kind, member, name, *total = json.loads(record.value)
            yield Key(date, Kind(kind), member, name), Total(*total)
