"""What the services need of a log. Any call may raise Unavailable."""

import asyncio
from collections.abc import AsyncGenerator, Mapping
from enum import StrEnum
from typing import NamedTuple, Protocol

# A read returns up to about this many records of a partition at a time.
BATCH = 500


class Topic(StrEnum):
    COMMANDS = "commands"
    EVENTS = "events"
    SNAPSHOTS = "snapshots"
    FIX = "fix"
    FEEDS = "feeds"
    TOTALS = "totals"


class Record(NamedTuple):
    partition: int
    offset: int
    # Of the broker that led the partition when the record was appended.
    epoch: int
    # By that broker's clock, which may go back.
    time_ms: int
    header: bytes
    value: bytes


class Appended(NamedTuple):
    offset: int
    time_ms: int


class Bus(Protocol):
    @property
    def partitions(self) -> int: ...

    def append(
        self, topic: Topic, partition: int, header: bytes, value: bytes, *, key: bytes | None = None
    ) -> asyncio.Future[Appended]:
        """Records land in the order of these calls. One whose future fails may land at any time.

        The totals alone are compacted: each needs a key, and may go once a later record has it.
        """

    def read(
        self, topic: Topic, starts: Mapping[int, int], *, leisurely: bool = False
    ) -> AsyncGenerator[list[Record], None]:
        """Reads each partition from its offset, for ever, waiting through outages.

        A leisurely reader may hear of a record a little late, and costs less. Raises OutOfRange
        where the log has no such offset.
        """

    async def bounds(self, topic: Topic, partition: int) -> range:
        """The offsets that the log holds."""

    async def offset_at(self, topic: Topic, partition: int, time_ms: int) -> int:
        """Of the first record at or after this time, else the end."""

    async def trim(self, topic: Topic, partition: int, before: int) -> None: ...

    def membership(self, group: str) -> AsyncGenerator[frozenset[int], None]:
        """Joins a group that shares out the partitions, and yields each new share.

        A share is no lock: for a while, two members may both think that they have a partition.
        """
