"""Snapshots in the log: written in chunks, found again, and used to trim what is no longer needed.

Writers' chunks may be mixed, missing or damaged, and a stale writer may come last. So chunks are
keyed by (command offset, writer), only a whole snapshot counts, and the highest offset wins.
"""

import asyncio
import struct
from contextlib import aclosing
from dataclasses import dataclass, field

from phlox.api.snapshot_pb2 import Snapshot
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.errors import OutOfRange
from phlox.runtime.log.chunks import cut, join, place_of, scan

# "PS" and the version of the format.
_MAGIC = b"PS\x01"
# The command offset, the event offset, and the writer.
_HEAD = struct.Struct(">QQQ")
_FIRST_WINDOW = 8


@dataclass
class Stored:
    """One writer's snapshot at one command offset."""

    command_offset: int
    event_offset: int
    count: int
    first_offset: int
    chunks: dict[int, bytes] = field(default_factory=dict)

    def open(self) -> Snapshot:
        return Snapshot.FromString(join(self.chunks))


async def write(bus: Bus, snapshot: Snapshot, writer: int) -> None:
    head = _HEAD.pack(snapshot.command_offset, snapshot.cursor.offset, writer)
    for header, value in cut(_MAGIC, head, snapshot.SerializeToString()):
        await bus.append(Topic.SNAPSHOTS, snapshot.cursor.partition, header, value)
        await asyncio.sleep(0)


async def newest(bus: Bus, partition: int) -> Snapshot | None:
    """None means to begin at the start. Raises OutOfRange if that is gone too."""
    found = await _latest_two(bus, partition, None)
    if found:
        return found[0].open()
    await _check_start_is_there(bus, partition)
    return None


async def oldest(bus: Bus, partition: int) -> Snapshot | None:
    """Where the retained log begins. None means that nothing was trimmed."""
    shelf = await _Shelf.of(bus, partition)
    if not shelf.first_command and not shelf.first_event:
        return None
    held = await bus.bounds(Topic.SNAPSHOTS, partition)
    async with aclosing(scan(bus, Topic.SNAPSHOTS, partition, held)) as records:
        async for record in records:
            shelf.add(record)
            if found := shelf.usable():
                return found[-1].open()
    raise _unreachable(partition, shelf)


async def trim(bus: Bus, partition: int, before_ms: int) -> None:
    """Keeps all that follows the second-newest whole snapshot written before this time."""
    found = await _latest_two(
        bus, partition, await bus.offset_at(Topic.SNAPSHOTS, partition, before_ms)
    )
    if len(found) == 2:
        await bus.trim(Topic.COMMANDS, partition, found[1].command_offset)
        await bus.trim(Topic.EVENTS, partition, found[1].event_offset)
        await bus.trim(Topic.SNAPSHOTS, partition, min(each.first_offset for each in found))


class _Shelf:
    def __init__(self, first_command: int, first_event: int) -> None:
        self.first_command = first_command
        self.first_event = first_event
        self._stored: dict[tuple[int, int], Stored] = {}

    @classmethod
    async def of(cls, bus: Bus, partition: int) -> "_Shelf":
        commands = await bus.bounds(Topic.COMMANDS, partition)
        return cls(commands.start, (await bus.bounds(Topic.EVENTS, partition)).start)

    def add(self, record: Record) -> None:
        place = place_of(record, _MAGIC, _HEAD.size)
        if place is None:
            return
        command_offset, event_offset, writer = _HEAD.unpack(place.head)
        if command_offset >= self.first_command and event_offset >= self.first_event:
            new = Stored(command_offset, event_offset, place.chunks, record.offset)
            stored = self._stored.setdefault((command_offset, writer), new)
            stored.first_offset = min(stored.first_offset, record.offset)
            stored.chunks[place.number] = record.value

    def usable(self) -> list[Stored]:
        """The whole ones that the log still follows on from: one an offset, the newest first."""
        whole = {s.command_offset: s for s in self._stored.values() if len(s.chunks) == s.count}
        return [whole[offset] for offset in sorted(whole, reverse=True)]


async def _latest_two(bus: Bus, partition: int, end: int | None) -> list[Stored]:
    """Reads backward in growing steps, so the cost follows the state's size and not the day's."""
    shelf = await _Shelf.of(bus, partition)
    held = await bus.bounds(Topic.SNAPSHOTS, partition)
    end, window = held.stop if end is None else end, _FIRST_WINDOW
    while end > held.start and len(shelf.usable()) < 2:
        start = max(held.start, end - window)
        async with aclosing(scan(bus, Topic.SNAPSHOTS, partition, range(start, end))) as records:
            async for record in records:
                shelf.add(record)
        end, window = start, window * 2
    return shelf.usable()[:2]


async def _check_start_is_there(bus: Bus, partition: int) -> None:
    shelf = await _Shelf.of(bus, partition)
    if shelf.first_command or shelf.first_event:
        raise _unreachable(partition, shelf)


def _unreachable(partition: int, shelf: _Shelf) -> OutOfRange:
    return OutOfRange(
        f"the log of partition {partition} no longer reaches back far enough: commands begin at"
        f" offset {shelf.first_command} and events at {shelf.first_event}, and no whole snapshot"
        " covers what came before. The topics need retention.ms=-1 and retention.bytes=-1"
    )
