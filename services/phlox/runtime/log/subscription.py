"""One subscriber's way through the events: from the log until it has caught up, then live."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable, Iterator
from contextlib import aclosing, asynccontextmanager, contextmanager

from grpc import StatusCode
from prometheus_client import Counter, Gauge

from phlox.api.terms_pb2 import Cursor
from phlox.runtime.bus import Topic
from phlox.runtime.errors import OutOfRange
from phlox.runtime.log.chain import DIGEST_BYTES, Chain, Events, Position
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import STREAMS
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.tasks import Signal

HEARTBEAT_SECONDS = 1.0
MOST_BEHIND_BYTES = 32 * 2**20
MOST_SUBSCRIBERS = 10_000
# Each reads the log for itself.
MOST_CATCHING_UP = 64
MOST_CATCHING_UP_PER_MEMBER = 16
# What a queued record costs beyond its value.
_OVERHEAD_BYTES = 1_000

_OPEN = Gauge("phlox_subscribers", "Open report and feed streams.", registry=STREAMS)
_CUT_OFF = Counter(
    "phlox_subscribers_cut_off", "Streams ended for reading too slowly.", registry=STREAMS
)


class Subscribers:
    """All of a service's subscriptions. Each has a key: a member, or a feed."""

    def __init__(
        self, follower: Follower, keys_of: Callable[[Events], Iterable[str]], most_per_member: int
    ) -> None:
        self.follower = follower
        self._most_per_member = most_per_member
        self.keys_of = keys_of
        self._catching_up: list[str] = []
        self._by_key: dict[str, dict[Subscription, None]] = {}
        self._held: dict[str, int] = {}
        follower.on_events.append(self._deliver)

    async def check_cursors(self, cursors: Iterable[Cursor]) -> dict[int, Position]:
        starts = {}
        for cursor in cursors:
            if cursor.partition not in self.follower.partitions:
                raise Failure(
                    StatusCode.INVALID_ARGUMENT, f"partition {cursor.partition} is not served here"
                )
            starts[cursor.partition] = Position.of(cursor)
        if any(start > self.follower.position(each) for each, start in starts.items()):
            await self.follower.sync()
        for partition, start in starts.items():
            live = self.follower.position(partition)
            same = (start.sequence, start.digest) == (live.sequence, live.digest)
            behind = start.sequence < live.sequence and start.offset < live.offset
            if len(start.digest) != DIGEST_BYTES or not (same or behind):
                raise _foreign(partition)
        return starts

    @contextmanager
    def place(self, member: str) -> Iterator[None]:
        """Counts a stream as open."""
        held = self._held.get(member, 0)
        if held >= self._most_per_member or sum(self._held.values()) >= MOST_SUBSCRIBERS:
            raise Failure(
                StatusCode.RESOURCE_EXHAUSTED,
                f"a replica serves {MOST_SUBSCRIBERS:,} streams,"
                f" and {self._most_per_member:,} to a member",
            )
        self._held[member] = held + 1
        try:
            yield
        finally:
            self._held[member] -= 1

    @contextmanager
    def subscribe(
        self, member: str, key: str, starts: dict[int, Position]
    ) -> Iterator["Subscription"]:
        """A partition without a start begins at this instant."""
        self.follower.check_in_touch()
        with self.place(member), _OPEN.track_inprogress():
            subscription = Subscription(self, member, key, starts)
            self._by_key.setdefault(key, {})[subscription] = None
            try:
                yield subscription
            finally:
                del self._by_key[key][subscription]

    @asynccontextmanager
    async def catching_up(self, member: str) -> AsyncIterator[None]:
        """A stream holds its turn for as long as it dawdles, so no member may hold them all."""
        turns = self._catching_up
        if len(turns) >= MOST_CATCHING_UP or turns.count(member) >= MOST_CATCHING_UP_PER_MEMBER:
            raise Failure(StatusCode.UNAVAILABLE, "too many streams are catching up: try again")
        turns.append(member)
        try:
            yield
        finally:
            turns.remove(member)

    def nudge_all(self) -> None:
        for subscriptions in self._by_key.values():
            for subscription in subscriptions:
                subscription.nudge()

    def _deliver(self, events: Events) -> None:
        for key in self.keys_of(events):
            for subscription in self._by_key.get(key, ()):
                subscription.offer(events)


class Subscription:
    def __init__(
        self, subscribers: Subscribers, member: str, key: str, starts: dict[int, Position]
    ) -> None:
        self._subscribers = subscribers
        self._follower = subscribers.follower
        self._member = member
        self._key = key
        self._queue: deque[Events] = deque()
        self._queued_bytes = 0
        self._woken = Signal()
        self._nudged = False
        # The queue holds what came after this.
        self._queue_start = self._live()
        # All that the subscriber wants up to here has been given out.
        self.positions = self._queue_start | starts

    def cursors(self) -> list[Cursor]:
        return [position.cursor(partition) for partition, position in self.positions.items()]

    def offer(self, events: Events) -> None:
        self._queued_bytes += events.size + _OVERHEAD_BYTES
        if self._overflowed:
            self._queue.clear()
        else:
            self._queue.append(events)
        self._woken.notify()

    def nudge(self) -> None:
        """Makes the stream yield, even with no record to give."""
        self._nudged = True
        self._woken.notify()

    async def stream(self) -> AsyncGenerator[Events | None, None]:
        """Each wanted record once, in its partition's order. None, when caught up and then every
        second, is the moment to send a heartbeat."""
        while True:
            async with aclosing(self._catch_up()) as earlier:
                async for events in earlier:
                    yield events
            if not self._overflowed:
                break
            self._queue_start, self._queued_bytes = self._live(), 0
        loop = asyncio.get_running_loop()
        heartbeat_at = loop.time()
        while not self._overflowed:
            if self._nudged or loop.time() >= heartbeat_at - 1e-6:
                if not self._queue:
                    self._follower.check_in_touch()
                    self.positions = self._live()
                self._nudged, heartbeat_at = False, loop.time() + HEARTBEAT_SECONDS
                yield None
            elif self._queue:
                events = self._queue.popleft()
                self._queued_bytes -= events.size + _OVERHEAD_BYTES
                self.positions[events.partition] = events.position
                yield events
            else:
                await self._woken.wait(heartbeat_at - loop.time())
        _CUT_OFF.inc()
        raise Failure(
            StatusCode.RESOURCE_EXHAUSTED,
            f"the subscriber reads too slowly: it fell {MOST_BEHIND_BYTES // 2**20} MiB behind."
            " Resume from the last cursors",
        )

    @property
    def _overflowed(self) -> bool:
        return self._queued_bytes > MOST_BEHIND_BYTES

    def _live(self) -> dict[int, Position]:
        return {each: self._follower.position(each) for each in self._follower.partitions}

    async def _catch_up(self) -> AsyncGenerator[Events | None, None]:
        behind = {
            partition: Chain(position)
            for partition, position in self.positions.items()
            if position.sequence < self._queue_start[partition].sequence
        }
        if not behind:
            return
        starts = {partition: chain.offset for partition, chain in behind.items()}
        try:
            async with (
                self._subscribers.catching_up(self._member),
                aclosing(self._follower.bus.read(Topic.EVENTS, starts)) as batches,
            ):
                async for batch in batches:
                    for record in batch:
                        chain = behind.get(record.partition)
                        if chain is None:
                            continue
                        events = chain.take(record)
                        if self._has_arrived(record.partition, chain):
                            del behind[record.partition]
                        if events is not None and self._key in self._subscribers.keys_of(events):
                            yield events
                    if not behind:
                        return
                    yield None
        except OutOfRange:
            raise Failure(
                StatusCode.OUT_OF_RANGE, "the log no longer reaches back to that cursor"
            ) from None

    def _has_arrived(self, partition: int, chain: Chain) -> bool:
        goal = self._queue_start[partition]
        self.positions[partition] = chain.position
        if chain.position.digest == goal.digest:
            return True
        if chain.offset >= goal.offset:
            raise _foreign(partition)
        return False


def _foreign(partition: int) -> Failure:
    return Failure(
        StatusCode.OUT_OF_RANGE, f"the cursor of partition {partition} is not from this log"
    )
