"""Event records form a chain, which is how each event is taken exactly once.

Any number of shards may write the same record, at any time. A reader takes only the record that
names the digest of the last one it took, and passes over repeats, records beyond a gap, records of
a lane that has diverged, and junk.
"""

import struct
from collections.abc import Sequence
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple, Self

from phlox.api import terms_pb2
from phlox.api.log_pb2 import EventRecord, MemberReports
from phlox.api.reports_pb2 import Report
from phlox.runtime.bus import Record
from phlox.runtime.codec.events import Body
from phlox.runtime.codec.reading import Front

# "PE" and the version of the format.
_MAGIC = b"PE\x01"
DIGEST_BYTES = 16
NO_DIGEST = bytes(DIGEST_BYTES)
# After the magic and this record's digest: the previous digest, the first and last event, the
# command record's offset and epoch, and the sections. Then the members who have reports in it.
_FIELDS = struct.Struct(f">{DIGEST_BYTES}sQQQiB")
_FIELDS_AT = len(_MAGIC) + DIGEST_BYTES
_MEMBERS_AT = _FIELDS_AT + _FIELDS.size


class Position(NamedTuple):
    """A Cursor, without its partition."""

    sequence: int = 0
    offset: int = 0
    digest: bytes = NO_DIGEST

    @classmethod
    def of(cls, cursor: terms_pb2.Cursor) -> Self:
        return cls(cursor.sequence, cursor.offset, cursor.digest or NO_DIGEST)

    def cursor(self, partition: int) -> terms_pb2.Cursor:
        return terms_pb2.Cursor(
            partition=partition, sequence=self.sequence, offset=self.offset, digest=self.digest
        )


class Sealed(NamedTuple):
    """An event record as a shard writes it."""

    header: bytes
    value: bytes
    last: int
    digest: bytes


def seal(body: Body, first: int, previous: bytes, command: Record) -> Sealed:
    fields = _FIELDS.pack(previous, first, body.last, command.offset, command.epoch, body.sections)
    fields += ",".join(body.members).encode()
    digest = _digest(fields, body.value)
    return Sealed(_MAGIC + digest + fields, body.value, body.last, digest)


def _digest(fields: bytes, value: bytes) -> bytes:
    digest = sha256(len(fields).to_bytes(4, "big") + fields)
    digest.update(value)
    return digest.digest()[:DIGEST_BYTES]


class Events:
    """An event record that a reader has taken. Only the parts that someone asks for are parsed."""

    def __init__(self, record: Record) -> None:
        self.partition = record.partition
        self.value = record.value
        self.size = len(record.value)
        self._record = record
        _, self.first, last, self.command_offset, self.command_epoch, self._sections = (
            _FIELDS.unpack_from(record.header, _FIELDS_AT)
        )
        self.position = Position(last, record.offset + 1, record.header[len(_MAGIC) : _FIELDS_AT])

    def has(self, section: int) -> bool:
        return bool(self._sections >> section & 1)

    @cached_property
    def members(self) -> list[str]:
        names = self._record.header[_MEMBERS_AT:]
        return names.decode().split(",") if names else []

    @cached_property
    def front(self) -> Front:
        return Front(self.value)

    def encoded_reports(self, member: str) -> bytes:
        """The MemberReports of one of `members`, which are in the order of their reports."""
        return self.front.reports[self.members.index(member)]

    def reports(self, member: str) -> Sequence[Report]:
        return MemberReports.FromString(self.encoded_reports(member)).reports

    @cached_property
    def body(self) -> EventRecord:
        return EventRecord.FromString(self._record.value)


class Chain:
    def __init__(self, position: Position) -> None:
        self.position = position
        # The next offset to read, which is past any records that were passed over.
        self.offset = position.offset

    def take(self, record: Record) -> Events | None:
        self.offset = record.offset + 1
        header = record.header
        if not (
            len(header) >= _MEMBERS_AT
            and header.startswith(_MAGIC)
            and header.startswith(self.position.digest, _FIELDS_AT)
            and header.startswith(_digest(header[_FIELDS_AT:], record.value), len(_MAGIC))
        ):
            return None
        events = Events(record)
        if events.first != self.position.sequence + 1:
            return None
        self.position = events.position
        return events
