"""The entries of a history, and the file that holds them.

A file is one line that names the format, and then entries. A writer may be killed at any byte, so
a last entry that is cut short is left out. Any other damage is refused: it must not be blamed on
the exchange.
"""

import struct
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import BinaryIO, NamedTuple
from zlib import crc32

from phlox.runtime.errors import BadInput

_NAME = b"phlox history "
FIRST_LINE = _NAME + b"1\n"
# The kind, member, partition, time, and the length and CRC-32 of the data. Then their own CRC-32.
_FIELDS = struct.Struct(">BHHqII")
_HEAD_BYTES = _FIELDS.size + 4


class Kind(IntEnum):
    # A Setup, in JSON.
    SETUP = 1
    # A member's Command, at the time when it was due, and a Report that a member saw.
    SENT = 2
    REPORT = 3
    # Staff's Command, and the Report that answered it.
    STAFF_SENT = 4
    STAFF_ANSWER = 5
    # A response of that feed.
    TOPO = 6
    DEPTH = 7
    # Cursors, in a Resume: where the reports began, where all was answered, where the risk monitor
    # had been asked, and how far one member's reports came.
    BEGAN = 8
    SETTLED = 9
    ENDED = 10
    REACHED = 11
    # A ListRemovalsResponse.
    REMOVALS = 12
    # Text: what the load left out, and what the exchange failed to do.
    NOTE = 13
    FAILURE = 14
    # A response of PHLX Orders.
    ORDERS = 15
    # A ListRemovalsResponse for a member's badge, while a Multi-Trigger had purged it everywhere.
    LOCKED_OUT = 16


class Entry(NamedTuple):
    kind: Kind
    # Since the load began.
    time_us: int
    data: bytes
    # An index into the set-up's members.
    member: int = 0
    partition: int = 0

    def encode(self) -> bytes:
        size, checksum = len(self.data), crc32(self.data)
        fields = _FIELDS.pack(self.kind, self.member, self.partition, self.time_us, size, checksum)
        return fields + crc32(fields).to_bytes(4, "big") + self.data


def read_entries(path: Path) -> list[Entry]:
    try:
        with path.open("rb") as file:
            first = file.readline(len(FIRST_LINE) + 8)
            if not first.startswith(_NAME):
                raise BadInput(f"{path} is not a record that `phlox load` wrote")
            if first != FIRST_LINE:
                raise BadInput(f"{path} has a format that this version of Phlox cannot read")
            return list(_entries(path, file))
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None


def _entries(path: Path, file: BinaryIO) -> Iterator[Entry]:
    kinds = {kind.value: kind for kind in Kind}
    at = file.tell()
    while len(head := file.read(_HEAD_BYTES)) == _HEAD_BYTES:
        kind, member, partition, time_us, size, checksum = _FIELDS.unpack_from(head)
        is_sound = crc32(head[:-4]).to_bytes(4, "big") == head[-4:] and kind in kinds
        data = file.read(size) if is_sound else b""
        if is_sound and len(data) < size:
            return
        if not is_sound or crc32(data) != checksum:
            raise BadInput(f"{path}: the entry at byte {at:,} is damaged")
        yield Entry(kinds[kind], time_us, data, member, partition)
        at += _HEAD_BYTES + size
