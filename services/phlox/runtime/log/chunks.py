"""Stored values that check themselves, and those too large for one record.

A header is the format's magic, its fields, and a checksum of those fields and the value. A large
value goes in compressed chunks, whose last two fields are their number and this one's index.
"""

import struct
import zlib
from collections.abc import AsyncGenerator, Iterator, Mapping
from contextlib import aclosing
from hashlib import sha256
from typing import NamedTuple

from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.errors import OutOfRange, Unavailable

CHECKSUM_BYTES = 16
CHUNK_BYTES = 512 * 1024
_PLACE = struct.Struct(">II")


class Place(NamedTuple):
    """What a chunk's header says."""

    # The format's own fields, which are the same in all chunks of a value.
    head: bytes
    chunks: int
    number: int


def checksum(fields: bytes, value: bytes) -> bytes:
    return sha256(fields + value).digest()[:CHECKSUM_BYTES]


def cut(magic: bytes, head: bytes, whole: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The header and value of each chunk."""
    starts = range(0, len(whole), CHUNK_BYTES)
    for index, start in enumerate(starts):
        value = zlib.compress(whole[start : start + CHUNK_BYTES], 1)
        fields = head + _PLACE.pack(len(starts), index)
        yield magic + fields + checksum(fields, value), value


def place_of(record: Record, magic: bytes, head_bytes: int) -> Place | None:
    """None if it is damaged, or of another format."""
    fields = record.header[len(magic) : -CHECKSUM_BYTES]
    is_sound = record.header == magic + fields + checksum(fields, record.value)
    if not is_sound or len(fields) != head_bytes + _PLACE.size:
        return None
    return Place(fields[:head_bytes], *_PLACE.unpack_from(fields, head_bytes))


def join(values: Mapping[int, bytes]) -> bytes:
    """Takes the chunks' values by index."""
    return b"".join(zlib.decompress(values[index]) for index in range(len(values)))


async def scan(
    bus: Bus, topic: Topic, partition: int, offsets: range
) -> AsyncGenerator[Record, None]:
    if not offsets:
        return
    try:
        async with aclosing(bus.read(topic, {partition: offsets.start})) as batches:
            async for batch in batches:
                for record in batch:
                    yield record
                    if record.offset + 1 >= offsets.stop:
                        return
    except OutOfRange:
        raise Unavailable(f"{topic} were trimmed while they were being read") from None
