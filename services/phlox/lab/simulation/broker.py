"""A log in memory that fails as Kafka can, and each process's own link to it."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, Mapping
from contextlib import aclosing
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from phlox.runtime.bus import Appended, Record, Topic
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import Unavailable
from phlox.runtime.tasks import Signal, together

# How long a call to a broker that is out of reach takes to fail.
TIMEOUT_SECONDS = 0.5
# The latest that a record lands after its writer was told of a failure.
LATE_SECONDS = 1.5


class Fate(Enum):
    LANDS = auto()
    LANDS_TWICE = auto()
    LANDS_DAMAGED = auto()
    # The writer of each of these is told that it failed.
    LANDS_UNACKNOWLEDGED = auto()
    LANDS_LATE = auto()
    LOST = auto()


FAILURES = (Fate.LANDS_UNACKNOWLEDGED, Fate.LANDS_LATE, Fate.LOST)


class State(Enum):
    UP = auto()
    # Its calls fail.
    CUT_OFF = auto()
    # Its calls neither fail nor succeed, as if the process were stopped.
    FROZEN = auto()
    CRASHED = auto()


class Broker(MemoryBus):
    """Used directly it never fails. A process uses it through a Link."""

    def __init__(self, partitions: int, random: Random) -> None:
        super().__init__(partitions)
        self.random = random
        self.is_down = False
        self.clock_ahead_ms = 0
        # What becomes of each topic's next appends. After those they land.
        self.fates: dict[Topic, deque[Fate]] = {topic: deque() for topic in Topic}
        # All that was ever stored, trimmed or not.
        self.archive = MemoryBus(partitions)
        self.changed = Signal()

    def set_down(self, is_down: bool) -> None:
        self.is_down = is_down
        self.changed.notify()

    def store(
        self, topic: Topic, partition: int, header: bytes, value: bytes, time_ms: int
    ) -> Appended:
        time_ms += self.clock_ahead_ms
        self.archive.store(topic, partition, header, value, time_ms)
        return super().store(topic, partition, header, value, time_ms)

    def damaged(self, value: bytes) -> bytes:
        at = self.random.randrange(len(value))
        return value[:at] + bytes([value[at] ^ 0xFF]) + value[at + 1 :]


class _Append(NamedTuple):
    topic: Topic
    partition: int
    header: bytes
    value: bytes
    future: asyncio.Future[Appended]


class Link:
    """The bus as one process sees it."""

    def __init__(self, broker: Broker, session_seconds: float) -> None:
        self.partitions = broker.partitions
        self.state = State.UP
        self.delay_seconds = 0.0
        # Where each read began: the topic, the partition and the offset.
        self.reads: list[tuple[Topic, int, int]] = []
        self._broker = broker
        self._session_seconds = session_seconds
        self._sending: list[_Append] = []
        self._sender: asyncio.Task[None] | None = None
        self._share: frozenset[int] | None = None

    def set_state(self, state: State) -> None:
        self.state = state
        self._broker.changed.notify()

    def append(
        self, topic: Topic, partition: int, header: bytes, value: bytes, *, key: bytes | None = None
    ) -> asyncio.Future[Appended]:
        future: asyncio.Future[Appended] = asyncio.get_running_loop().create_future()
        self._sending.append(_Append(topic, partition, header, value, future))
        self._sender = self._sender or asyncio.create_task(self._send())
        return future

    async def read(
        self, topic: Topic, starts: Mapping[int, int], *, leisurely: bool = False
    ) -> AsyncGenerator[list[Record], None]:
        self.reads += [(topic, *start) for start in starts.items()]
        await self._broker.changed.until(self._is_up)
        async with aclosing(self._broker.read(topic, starts)) as batches:
            async for batch in batches:
                if self.delay_seconds or not self._is_up():
                    await self._travel()
                    await self._broker.changed.until(self._is_up)
                yield batch

    async def bounds(self, topic: Topic, partition: int) -> range:
        await self._reach()
        return await self._broker.bounds(topic, partition)

    async def offset_at(self, topic: Topic, partition: int, time_ms: int) -> int:
        await self._reach()
        return await self._broker.offset_at(topic, partition, time_ms)

    async def trim(self, topic: Topic, partition: int, before: int) -> None:
        await self._reach()
        await self._broker.trim(topic, partition, before)

    async def membership(self, group: str) -> AsyncGenerator[frozenset[int], None]:
        """A member that goes silent keeps its share for a session, and is not told of its loss."""
        holding, told = asyncio.create_task(self._hold_place(group)), None
        try:
            while True:
                if self._is_up() and self._share is not None and self._share != told:
                    yield (told := self._share)
                else:
                    await self._broker.changed.wait()
        finally:
            silent_seconds = self._session_seconds if self.state is State.CRASHED else 0
            asyncio.get_running_loop().call_later(silent_seconds, holding.cancel)

    def _is_up(self) -> bool:
        return self.state is State.UP and not self._broker.is_down

    async def _travel(self) -> None:
        if self.delay_seconds:
            await asyncio.sleep(self._broker.random.uniform(0, self.delay_seconds))

    async def _reach(self) -> None:
        await self._travel()
        if not self._is_up():
            await asyncio.sleep(TIMEOUT_SECONDS)
            await self._broker.changed.until(lambda: self.state is not State.FROZEN)
        if not self._is_up():
            raise Unavailable("Kafka is out of reach")

    async def _send(self) -> None:
        try:
            await self._reach()
            reached = True
        except Unavailable:
            reached = False
        sending, self._sending, self._sender = self._sending, [], None
        for append in sending:
            fates = self._broker.fates[append.topic]
            if not reached:
                self._meet(append, self._broker.random.choice((Fate.LANDS_LATE, Fate.LOST)))
            else:
                self._meet(append, fates.popleft() if fates else Fate.LANDS)

    def _meet(self, append: _Append, fate: Fate) -> None:
        appended = None
        if fate is Fate.LANDS_DAMAGED:
            append = append._replace(value=self._broker.damaged(append.value))
        if fate not in (Fate.LANDS_LATE, Fate.LOST):
            appended = self._land(append)
        if fate in (Fate.LANDS_LATE, Fate.LANDS_TWICE):
            late_seconds = self._broker.random.uniform(0, LATE_SECONDS)
            asyncio.get_running_loop().call_later(late_seconds, self._land, append)
        if append.future.done():
            return
        if self.state is State.CRASHED:
            append.future.cancel()
        elif appended is None or fate in FAILURES:
            append.future.set_exception(Unavailable("Kafka did not acknowledge"))
        else:
            append.future.set_result(appended)

    def _land(self, append: _Append) -> Appended | None:
        if self._broker.is_down:
            return None
        return self._broker.store(
            append.topic, append.partition, append.header, append.value, now_ms()
        )

    async def _hold_place(self, group: str) -> None:
        while True:
            await self._broker.changed.until(self._is_up)
            await together(self._follow_group(group), self._until_expired())

    async def _follow_group(self, group: str) -> None:
        async with aclosing(self._broker.membership(group)) as shares:
            async for self._share in shares:
                self._broker.changed.notify()

    async def _until_expired(self) -> None:
        while True:
            await self._broker.changed.until(lambda: self.state is not State.UP)
            await asyncio.sleep(self._session_seconds)
            if self.state is not State.UP:
                return
