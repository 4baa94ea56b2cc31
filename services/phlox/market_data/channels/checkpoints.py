"""The translation's tables in the log, from which any instance goes on with the same numbers.

An origin is a checkpoint that was made from a snapshot, and a line is an origin and all that
descend from it. Two instances may each write an origin. The line whose origin was whole first wins,
for as long as the events still follow on from any of its checkpoints.
"""

import asyncio
import struct
import zlib
from contextlib import aclosing
from dataclasses import dataclass, field

from phlox.market_data.translation import tables
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.chain import DIGEST_BYTES, Position
from phlox.runtime.log.chunks import cut, join, place_of, scan

_MAGIC = b"PB" + bytes([tables.VERSION])
# The line, the bytes told, the session, the last event, the next offset and the digest.
_HEAD = struct.Struct(f">qQ5sQQ{DIGEST_BYTES}s")
ORIGIN = -1
# Unfinished checkpoints that are remembered. Writers that die or overlap leave them behind.
_MOST_BEGUN = 32


@dataclass
class Checkpoint:
    # The offset at which its origin was whole.
    line: int
    # The bytes of all the line's messages so far.
    told: int
    suffix: str
    position: Position
    # Where and when it is in the log.
    offset: int = 0
    time_ms: int = 0
    # Its session's messages so far, by group. Known once it is found.
    counts: list[int] = field(default_factory=list)


async def write(bus: Bus, partition: int, checkpoint: Checkpoint, saved: bytes) -> None:
    """Notes in the checkpoint where it went."""
    suffix = checkpoint.suffix.encode()
    head = _HEAD.pack(checkpoint.line, checkpoint.told, suffix, *checkpoint.position)
    for index, (header, value) in enumerate(cut(_MAGIC, head, saved)):
        appended = await bus.append(Topic.FEEDS, partition, header, value)
        if not index:
            checkpoint.offset, checkpoint.time_ms = appended


def worth_keeping(checkpoints: list[Checkpoint], suffix: str) -> list[Checkpoint]:
    """The newest session's, and the last before it, from which its first messages follow."""
    earlier = sum(each.suffix != suffix for each in checkpoints)
    return checkpoints[max(earlier - 1, 0) :]


class Shelf:
    """One partition's checkpoints, whoever wrote them. Their tables stay in the log."""

    def __init__(self, bus: Bus, partition: int) -> None:
        self.bus = bus
        self.partition = partition
        self._whole: list[Checkpoint] = []
        self._pieces = _Pieces()
        self._offset = 0
        self._reading = asyncio.Lock()

    async def find(self) -> list[Checkpoint]:
        """The winning line's whole checkpoints that the events follow on from, the oldest first."""
        async with self._reading:
            events = await self.bus.bounds(Topic.EVENTS, self.partition)
            held = await self.bus.bounds(Topic.FEEDS, self.partition)
            news = range(max(self._offset, held.start), held.stop)
            async with aclosing(scan(self.bus, Topic.FEEDS, self.partition, news)) as records:
                async for record in records:
                    self._offset = record.offset + 1
                    if whole := self._pieces.add(record):
                        self._whole.append(whole[0])
            self._pieces.drop_before(held.start)
            self._whole = usable = [
                each
                for each in self._whole
                if each.offset >= held.start and each.position.offset >= events.start
            ]
        line = min((each.line for each in usable), default=ORIGIN)
        return sorted(
            (each for each in usable if each.line == line), key=lambda each: each.position
        )

    async def open(self, checkpoint: Checkpoint) -> tables.Tables:
        pieces, offsets = _Pieces(), range(checkpoint.offset, self._offset)
        async with aclosing(scan(self.bus, Topic.FEEDS, self.partition, offsets)) as records:
            async for record in records:
                if (whole := pieces.add(record)) and whole[0].offset == checkpoint.offset:
                    return tables.load(join(whole[1]))
        raise Unavailable(f"a checkpoint of partition {self.partition} is no longer in the log")


class _Pieces:
    """Tables follow from their place in a line, so all writers' chunks for a place fit."""

    def __init__(self) -> None:
        self._begun: dict[bytes, tuple[Checkpoint, dict[int, bytes]]] = {}

    def drop_before(self, offset: int) -> None:
        self._begun = {head: each for head, each in self._begun.items() if each[0].offset >= offset}

    def add(self, record: Record) -> tuple[Checkpoint, dict[int, bytes]] | None:
        """Returns the checkpoint that this makes whole, and its chunks."""
        place = place_of(record, _MAGIC, _HEAD.size)
        if place is None:
            return None
        head = place.head
        line, told, suffix, sequence, offset, digest = _HEAD.unpack(head)
        position = Position(sequence, offset, digest)
        new = Checkpoint(line, told, suffix.decode(), position, record.offset, record.time_ms)
        checkpoint, chunks = self._begun.setdefault(head, (new, {}))
        if len(self._begun) > _MOST_BEGUN:
            del self._begun[next(iter(self._begun))]
        chunks[place.number] = record.value
        if len(chunks) < place.chunks:
            return None
        del self._begun[head]
        checkpoint.line = record.offset if line == ORIGIN else line
        checkpoint.counts = tables.counts_in(zlib.decompress(chunks[0]))
        return checkpoint, chunks
