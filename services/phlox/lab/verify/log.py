"""One partition's events, by the checker's own reading of the format in docs/architecture.md."""

import asyncio
import struct
from bisect import bisect_left
from collections.abc import AsyncGenerator
from contextlib import aclosing
from hashlib import sha256
from typing import NamedTuple

from phlox.api.log_pb2 import EventRecord, Notice
from phlox.api.snapshot_pb2 import Snapshot
from phlox.api.terms_pb2 import Cursor
from phlox.lab.verify.verdict import Verdict
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.errors import Unavailable

SILENCE_SECONDS = 30
_HEADER = struct.Struct(">3s16s16sQQQiB")
_DIGESTED_FROM = 19
_NOTICES_BIT = 1 << 6
_STATUSES = ("quoting", "multi_trigger")


class Link(NamedTuple):
    """What an event record's header says."""

    digest: bytes
    previous: bytes
    first: int
    last: int
    command_offset: int
    command_epoch: int
    sections: int


class Log:
    """The chain from the oldest retained point, with the content of what follows `began`."""

    def __init__(self, partition: int, oldest: Snapshot | None, began: int) -> None:
        self.partition = partition
        self.base = Cursor(digest=bytes(16)) if oldest is None else oldest.cursor
        # Events up to this one are before the run, or trimmed.
        self.unseen = max(began, self.base.sequence)
        self.links: list[Link] = []
        self.bodies: list[EventRecord] = []
        image = EventRecord.FromString(b"" if oldest is None else oldest.image)
        # The notices of quoting and of Multi-Triggers: at the oldest point, and all since.
        self.first_statuses = _statuses(image)
        self.statuses: list[Notice] = []
        self._digests = {self.base.sequence: self.base.digest}
        self.last = self.base.sequence
        # Sound records that did not extend the chain, with their offsets.
        self._strays: dict[Link, int] = {}
        self._junk = 0
        # By a command record's offset: its own time, and the latest of any up to it.
        self._times_ms: dict[int, tuple[int, int]] = {}
        self._latest_ms = 0

    def digest_at(self, sequence: int) -> bytes | None:
        return self._digests.get(sequence)

    def times_ms(self, sequence: int) -> tuple[int, int]:
        """The least and the most that the time can have been, once an event's record was read."""
        link = self.links[bisect_left(self.links, sequence, key=lambda each: each.last)]
        return self._times_ms.get(link.command_offset, (0, self._latest_ms))

    def take_command(self, record: Record) -> None:
        self._latest_ms = max(self._latest_ms, record.time_ms)
        self._times_ms[record.offset] = record.time_ms, self._latest_ms

    def notices(self) -> list[Notice]:
        return [notice for body in self.bodies for notice in body.notices]

    def take(self, record: Record) -> None:
        link = _link(record)
        if link is None:
            self._junk += 1
        elif link.first == self.last + 1 and link.previous == self._digests[self.last]:
            self._extend(link, record.value)
        elif self._digests.get(link.last) != link.digest:
            self._strays.setdefault(link, record.offset)

    def check(self, verdict: Verdict) -> None:
        where = f"partition {self.partition}"
        verdict.checked["event records"] += len(self.links)
        stranded = 0
        for link, offset in self._strays.items():
            if link.first > self.last + 1:
                stranded += 1
            elif link.last > self.base.sequence and self._digests.get(link.last) != link.digest:
                verdict.violate(
                    "lanes",
                    f"{where}: the record at offset {offset}, of events {link.first} to"
                    f" {link.last}, forks from the chain",
                )
        if stranded:
            verdict.notes.append(f"{where}: {stranded:,} records lie beyond a gap at the log's end")
        if self._junk:
            verdict.notes.append(f"{where}: {self._junk:,} records are junk, and were passed over")

    def _extend(self, link: Link, value: bytes) -> None:
        self.links.append(link)
        self.last, self._digests[link.last] = link.last, link.digest
        if link.last > self.unseen or link.sections & _NOTICES_BIT:
            body = EventRecord.FromString(value)
            self.statuses += _statuses(body)
            if link.last > self.unseen:
                self.bodies.append(body)


async def scan(
    bus: Bus, topic: Topic, partition: int, offsets: range
) -> AsyncGenerator[list[Record], None]:
    if not offsets:
        return
    async with aclosing(bus.read(topic, {partition: offsets.start})) as batches:
        while True:
            try:
                async with asyncio.timeout(SILENCE_SECONDS):
                    batch = await anext(batches)
            except TimeoutError:
                raise Unavailable(f"Kafka sent no {topic} for {SILENCE_SECONDS} s") from None
            yield [record for record in batch if record.offset < offsets.stop]
            if batch and batch[-1].offset + 1 >= offsets.stop:
                return


def _statuses(body: EventRecord) -> list[Notice]:
    return [each for each in body.notices if each.WhichOneof("kind") in _STATUSES]


def _link(record: Record) -> Link | None:
    if len(record.header) < _HEADER.size:
        return None
    magic, *fields = _HEADER.unpack_from(record.header)
    link, covered = Link(*fields), record.header[_DIGESTED_FROM:]
    digest = sha256(len(covered).to_bytes(4, "big") + covered + record.value).digest()[:16]
    return link if magic == b"PE\x01" and digest == link.digest else None
