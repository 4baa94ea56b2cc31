"""The log in this process's memory."""

import asyncio
from collections.abc import AsyncGenerator, Mapping

from phlox.runtime.bus.base import BATCH, Appended, Record, Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import OutOfRange
from phlox.runtime.tasks import Signal


class _Log:
    def __init__(self) -> None:
        self.first = 0
        self.records: list[Record] = []
        self.readers: list[Signal] = []

    @property
    def end(self) -> int:
        return self.first + len(self.records)


class MemoryBus:
    def __init__(self, partitions: int) -> None:
        self.partitions = partitions
        self._logs = {topic: [_Log() for _ in range(partitions)] for topic in Topic}
        self._groups: dict[str, list[object]] = {}
        self._regrouped = Signal()

    def append(
        self, topic: Topic, partition: int, header: bytes, value: bytes, *, key: bytes | None = None
    ) -> asyncio.Future[Appended]:
        future = asyncio.get_running_loop().create_future()
        future.set_result(self.store(topic, partition, header, value, now_ms()))
        return future

    def store(
        self, topic: Topic, partition: int, header: bytes, value: bytes, time_ms: int
    ) -> Appended:
        log = self._logs[topic][partition]
        log.records.append(Record(partition, log.end, 0, time_ms, header, value))
        for reader in log.readers:
            reader.notify()
        return Appended(log.end - 1, time_ms)

    async def read(
        self, topic: Topic, starts: Mapping[int, int], *, leisurely: bool = False
    ) -> AsyncGenerator[list[Record], None]:
        offsets, grown = dict(starts), Signal()
        logs = {partition: self._logs[topic][partition] for partition in starts}
        for log in logs.values():
            log.readers.append(grown)
        try:
            while True:
                batch: list[Record] = []
                for partition, log in logs.items():
                    index = offsets[partition] - log.first
                    if not 0 <= index <= len(log.records):
                        raise OutOfRange(f"{topic} {partition} has no offset {offsets[partition]}")
                    found = log.records[index : index + BATCH]
                    offsets[partition] += len(found)
                    batch += found
                if batch:
                    yield batch
                    await asyncio.sleep(0)
                else:
                    await grown.wait()
        finally:
            for log in logs.values():
                log.readers.remove(grown)

    async def bounds(self, topic: Topic, partition: int) -> range:
        log = self._logs[topic][partition]
        return range(log.first, log.end)

    async def offset_at(self, topic: Topic, partition: int, time_ms: int) -> int:
        log = self._logs[topic][partition]
        return next((record.offset for record in log.records if record.time_ms >= time_ms), log.end)

    async def trim(self, topic: Topic, partition: int, before: int) -> None:
        log = self._logs[topic][partition]
        count = max(0, min(before, log.end) - log.first)
        del log.records[:count]
        log.first += count

    async def membership(self, group: str) -> AsyncGenerator[frozenset[int], None]:
        members, me = self._groups.setdefault(group, []), object()
        members.append(me)
        self._regrouped.notify()
        try:
            told = None
            while True:
                share = frozenset(range(members.index(me), self.partitions, len(members)))
                if share == told:
                    await self._regrouped.wait()
                else:
                    yield (told := share)
        finally:
            members.remove(me)
            self._regrouped.notify()
