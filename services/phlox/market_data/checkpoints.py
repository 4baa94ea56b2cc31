"""The translation's tables in the log, from which any instance goes on with the same numbers.

An origin is a checkpoint that was made from a snapshot, and a line is an origin and all that
descend from it. Two instances may each write an origin. The line whose origin was whole first wins,
for as long as the events still follow on from any of its checkpoints.
"""

import struct
import zlib
from contextlib import aclosing
from dataclasses import dataclass, field

from phlox.market_data.translation import tables
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.log.chain import DIGEST_BYTES, Position
from phlox.runtime.log.snapshots import CHECKSUM_BYTES, CHUNK_BYTES, checksum, scan

_MAGIC = b"PB" + bytes([tables.VERSION])
# The line, the bytes told, the session, the last event, the next offset and the digest, and the
# number of chunks. Then this chunk's index.
_FIELDS = struct.Struct(f">qQ5sQQ{DIGEST_BYTES}sI")
_INDEX = struct.Struct(">I")
ORIGIN = -1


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
    chunks: dict[int, bytes] = field(default_factory=dict)

    def open(self) -> tables.Tables:
        return tables.load(
            b"".join(zlib.decompress(each) for _, each in sorted(self.chunks.items()))
        )


async def write(bus: Bus, partition: int, checkpoint: Checkpoint, saved: bytes) -> None:
    """Notes in the checkpoint where it went."""
    starts, suffix = range(0, len(saved), CHUNK_BYTES), checkpoint.suffix.encode()
    head = _FIELDS.pack(checkpoint.line, checkpoint.told, suffix, *checkpoint.position, len(starts))
    for index, start in enumerate(starts):
        value = zlib.compress(saved[start : start + CHUNK_BYTES], 1)
        fields = head + _INDEX.pack(index)
        header = _MAGIC + fields + checksum(fields, value)
        appended = await bus.append(Topic.FEEDS, partition, header, value)
        if not index:
            checkpoint.offset, checkpoint.time_ms = appended


async def find(bus: Bus, partition: int) -> list[Checkpoint]:
    """The winning line's whole checkpoints that the events follow on from, the oldest first."""
    events, shelf = await bus.bounds(Topic.EVENTS, partition), _Shelf()
    held = await bus.bounds(Topic.FEEDS, partition)
    async with aclosing(scan(bus, Topic.FEEDS, partition, held)) as records:
        async for record in records:
            shelf.add(record)
    usable = [each for each in shelf.whole if each.position.offset >= events.start]
    line = min((each.line for each in usable), default=ORIGIN)
    return sorted((each for each in usable if each.line == line), key=lambda each: each.position)


def worth_keeping(checkpoints: list[Checkpoint], reach_bytes: int) -> list[Checkpoint]:
    """From the one to start from: the last before the newest session, if that is within reach."""
    newest = checkpoints[-1]
    near = [each for each in checkpoints if newest.told - each.told <= reach_bytes]
    earlier = sum(each.suffix != newest.suffix for each in near)
    return near[max(earlier - 1, 0) :]


class _Shelf:
    """Tables follow from their place in a line, so all writers' chunks for a place fit."""

    def __init__(self) -> None:
        self.whole: list[Checkpoint] = []
        self._begun: dict[bytes, Checkpoint] = {}

    def add(self, record: Record) -> None:
        fields = record.header[len(_MAGIC) : -CHECKSUM_BYTES]
        whole_header = _MAGIC + fields + checksum(fields, record.value)
        if len(fields) != _FIELDS.size + _INDEX.size or record.header != whole_header:
            return
        head = fields[: _FIELDS.size]
        line, told, suffix, sequence, offset, digest, count = _FIELDS.unpack(head)
        position = Position(sequence, offset, digest)
        new = Checkpoint(line, told, suffix.decode(), position, record.offset, record.time_ms)
        checkpoint = self._begun.setdefault(head, new)
        checkpoint.chunks[_INDEX.unpack_from(fields, _FIELDS.size)[0]] = record.value
        if len(checkpoint.chunks) == count:
            checkpoint.line = record.offset if line == ORIGIN else line
            self.whole.append(self._begun.pop(head))
