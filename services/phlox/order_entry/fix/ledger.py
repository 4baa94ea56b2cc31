"""The journal's records, and what a reader makes of them.

A replica takes a session by appending a claim, whose offset is the session's new epoch. Each later
record names its epoch, and counts only if no higher one came before it. So every reader agrees on
what was said under each number, and a replica that has lost a session can say no more.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from phlox.runtime.bus import Record

# "PF" and the version of the format.
_MAGIC = b"PF\x01"
# The kind, the epoch, the step in it, the chunk's index, the number of chunks, and the value's
# CRC-32. Then the session's name.
_FIELDS = struct.Struct(">BqqIII")
_NAME_AT = len(_MAGIC) + _FIELDS.size
CHUNK_BYTES = 512 * 1024


class Kind(IntEnum):
    CLAIM = 0
    # The whole state. An empty one forgets the session.
    CHECKPOINT = 1
    CHANGES = 2


def records(
    name: str, kind: Kind, epoch: int, step: int, content: bytes
) -> Iterator[tuple[bytes, bytes]]:
    """The header and value of each."""
    starts = range(0, len(content) or 1, CHUNK_BYTES)
    for index, start in enumerate(starts):
        chunk = content[start : start + CHUNK_BYTES]
        fields = _FIELDS.pack(kind, epoch, step, index, len(starts), zlib.crc32(chunk))
        yield _MAGIC + fields + name.encode(), chunk


@dataclass
class Account:
    """One session's part of the journal."""

    partition: int
    epoch: int = -1
    # The last whole step of that epoch.
    step: int = 0
    # The last checkpoint and the changes since, unparsed.
    steps: list[bytes] = field(default_factory=list)
    changed_bytes: int = 0
    # Where and when that checkpoint began.
    offset: int = 0
    time_ms: int = 0
    chunks: list[Record] = field(default_factory=list)


class Ledger:
    def __init__(self) -> None:
        self.accounts: dict[str, Account] = {}
        # It has met a record that only a newer release can read.
        self.is_outdated = False

    def take(self, record: Record) -> None:
        header = record.header
        if len(header) <= _NAME_AT or not header.startswith(_MAGIC[:2]):
            return
        if not header.startswith(_MAGIC):
            self.is_outdated |= header[:3] > _MAGIC
            return
        kind, epoch, step, index, count, checksum = _FIELDS.unpack_from(header, len(_MAGIC))
        if kind > Kind.CHANGES or epoch > record.offset or checksum != zlib.crc32(record.value):
            return
        name = header[_NAME_AT:].decode("latin-1")
        account = self.accounts.setdefault(name, Account(record.partition))
        if kind == Kind.CLAIM:
            account.epoch, account.step, account.chunks = record.offset, 0, []
        elif (epoch, step) > (account.epoch, account.step):
            # The claim itself may have been trimmed.
            account.epoch, account.step = epoch, step - 1
            if index in (0, len(account.chunks)):
                account.chunks[index:] = [record]
            if len(account.chunks) == count:
                account.step = step
                _complete(account, Kind(kind))


def _complete(account: Account, kind: Kind) -> None:
    chunks, account.chunks = account.chunks, []
    content = b"".join(chunk.value for chunk in chunks)
    if kind is Kind.CHECKPOINT:
        account.steps, account.changed_bytes = [content] if content else [], 0
        account.offset, account.time_ms = chunks[0].offset, chunks[0].time_ms
    elif account.steps:
        account.steps.append(content)
        account.changed_bytes += len(content)
