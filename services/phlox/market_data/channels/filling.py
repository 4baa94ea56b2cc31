"""The binary feeds' channels, filled from the events.

They have a reader of their own, since they start from a checkpoint, which is at another place in
the log than the newest snapshot.
"""

import asyncio
import logging
from contextlib import aclosing
from functools import partial

from phlox.market_data.channels import checkpoints, history
from phlox.market_data.channels.backlog import Outlet
from phlox.market_data.channels.base import Replay
from phlox.market_data.channels.checkpoints import ORIGIN, Checkpoint, Shelf
from phlox.market_data.translation import tables
from phlox.market_data.translation.outbox import Batch
from phlox.market_data.translation.translator import Translator
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import BadInput, OutOfRange, Unavailable
from phlox.runtime.log import snapshots
from phlox.runtime.log.chain import Chain, Position
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import RETRY_SECONDS, Signal, patiently, together
from phlox.runtime.wire.channels import GROUPS, MAX_PARTITIONS, ChannelId

_log = logging.getLogger(__name__)

# Others in the process get a turn after this many bytes of events.
_TURN_BYTES = 64 * 1024


class Channels:
    """`all` has every channel of the partitions that this process serves, and `run` fills them."""

    def __init__(self, bus: Bus, settings: Settings) -> None:
        if bus.partitions > MAX_PARTITIONS:
            raise BadInput(f"the binary feeds have names for {MAX_PARTITIONS} partitions at most")
        self.caught_up = False
        self._bus = bus
        self._settings = settings
        self._replay_bytes = settings.feeds.replay_bytes
        self._outlets = {
            partition: [Outlet(ChannelId(group, partition), self._recall) for group in GROUPS]
            for partition in settings.serves or range(bus.partitions)
        }
        self.all = [outlet for outlets in self._outlets.values() for outlet in outlets]
        self._partitions: dict[int, _Partition] = {}
        self._size = 0
        self._moved = Signal()

    async def run(self) -> None:
        reach_bytes = self._replay_bytes // len(self._outlets)
        while True:
            self._size = 0
            for partition, outlets in self._outlets.items():
                shelf = Shelf(self._bus, partition)
                found, opened = await patiently(partial(_open_start, shelf, reach_bytes))
                self._partitions[partition] = _Partition(
                    self._settings, outlets, shelf, found, opened
                )
            try:
                await together(self._read(), self._keep())
            except OutOfRange as error:
                if self.caught_up:
                    raise OutOfRange(
                        f"the event log no longer holds the binary feeds' place ({error}). Start"
                        " market data again, and it begins from a checkpoint or a snapshot"
                    ) from None
                await asyncio.sleep(RETRY_SECONDS)

    async def _recall(self, channel: ChannelId, first: int) -> Replay | None:
        return await self._partitions[channel.partition].recall(GROUPS.index(channel.group), first)

    async def _read(self) -> None:
        starts = {number: each.chain.offset for number, each in self._partitions.items()}
        work = 0
        async with aclosing(self._bus.read(Topic.EVENTS, starts)) as batches:
            async for batch in batches:
                for record in batch:
                    self._size += self._partitions[record.partition].take(record)
                    while self._size > self._replay_bytes:
                        backlogs = (outlet.backlog for outlet in self.all)
                        self._size -= max(backlogs, key=lambda each: each.size).drop_oldest()
                    work += len(record.value)
                    if work > _TURN_BYTES:
                        work = 0
                        await asyncio.sleep(0)
                self._moved.notify()

    async def _keep(self) -> None:
        await patiently(self._reach_end)
        self.caught_up = True
        for outlet in self.all:
            outlet.is_live = True
        await together(*(each.keep_checkpoints() for each in self._partitions.values()))

    async def _reach_end(self) -> None:
        asked = (self._bus.bounds(Topic.EVENTS, number) for number in self._partitions)
        ends = list(zip(self._partitions.values(), await asyncio.gather(*asked), strict=True))
        await self._moved.until(lambda: all(each.chain.offset >= end.stop for each, end in ends))


class _Partition:
    def __init__(
        self,
        settings: Settings,
        outlets: list[Outlet],
        shelf: Shelf,
        found: list[Checkpoint],
        opened: tables.Tables,
    ) -> None:
        self._settings = settings
        self._outlets = outlets
        self._shelf = shelf
        start, self._newest = found[0], found[-1]
        self.chain, self._told = Chain(start.position), start.told
        self._translator = Translator(opened)
        # Bytes of events since the newest checkpoint, and how many make the next due.
        self._work, self._due = 0, settings.snapshot_bytes
        self._is_due = Signal()
        for outlet, count in zip(outlets, self._translator.tables.counts, strict=True):
            outlet.start(start.suffix, count + 1)
        # A backlog's first messages are loose, and add nothing to its size.
        self._tell(self._translator.begin())

    def take(self, record: Record) -> int:
        """Returns by how many bytes the backlogs have grown."""
        events = self.chain.take(record)
        if events is None:
            return 0
        if events.position > self._newest.position:
            self._work += events.size
            if self._work >= self._due:
                self._is_due.notify()
        return self._tell(self._translator.take(events.body, events.position.digest))

    async def recall(self, group: int, first: int) -> Replay | None:
        suffix = self._translator.tables.suffix
        return await history.recall(self._shelf, self.chain.position, suffix, group, first)

    def _tell(self, batches: list[Batch]) -> int:
        grown = 0
        for suffix, lists, is_last in batches:
            for outlet, messages in zip(self._outlets, lists, strict=True):
                if messages:
                    self._told += sum(map(len, messages))
                    grown += outlet.extend(suffix, messages, is_last)
        return grown

    async def keep_checkpoints(self) -> None:
        """One is also due by age, well before the events that the last one needs are trimmed."""
        longest_ms = self._settings.retention_seconds * 1_000 // 4
        while True:
            left_ms = self._newest.time_ms + longest_ms - now_ms()
            if self._work >= self._due or (self._work and left_ms <= 0):
                await patiently(self._write_checkpoint)
            else:
                await self._is_due.wait((left_ms if left_ms > 0 else longest_ms) / 1_000)

    async def _write_checkpoint(self) -> None:
        bus, now = self._shelf.bus, self._translator.tables
        line, saved, work = self._newest.line, tables.save(now), self._work
        checkpoint = Checkpoint(line, self._told, now.suffix, self.chain.position)
        await checkpoints.write(bus, now.partition, checkpoint, saved)
        self._newest = checkpoint
        self._work -= work
        self._due = max(self._settings.snapshot_bytes, 2 * len(saved))
        past = [each for each in await self._shelf.find() if each.position <= checkpoint.position]
        if kept := checkpoints.worth_keeping(past, checkpoint.suffix):
            await bus.trim(Topic.FEEDS, now.partition, min(each.offset for each in kept))


async def _open_start(shelf: Shelf, reach_bytes: int) -> tuple[list[Checkpoint], tables.Tables]:
    """The checkpoints whose messages fit in memory, and the tables of the first."""
    found = await _find_or_found(shelf)
    kept = checkpoints.worth_keeping(found, found[-1].suffix)
    near = [each for each in kept if found[-1].told - each.told <= reach_bytes]
    return near, await shelf.open(near[0])


async def _find_or_found(shelf: Shelf) -> list[Checkpoint]:
    """Writes an origin if there is no checkpoint to start from. Another's may still win."""
    if found := await shelf.find():
        return found
    bus, partition = shelf.bus, shelf.partition
    snapshot = await snapshots.newest(bus, partition)
    position = Position() if snapshot is None else Position.of(snapshot.cursor)
    image = b"" if snapshot is None else snapshot.image
    start = Translator.of_image(partition, bus.partitions, image, position.digest).tables
    origin = Checkpoint(ORIGIN, 0, start.suffix, position)
    await checkpoints.write(bus, partition, origin, tables.save(start))
    _log.info("the binary feeds begin anew", extra={"partition": partition})
    if found := await shelf.find():
        return found
    raise Unavailable(f"the events of partition {partition} were trimmed as the feeds began")
