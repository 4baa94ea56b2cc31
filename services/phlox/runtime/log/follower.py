"""The reader of the events that a service's parts share. It starts from the newest snapshots."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from contextlib import aclosing
from functools import partial

from prometheus_client import Counter, Gauge, Histogram

from phlox.api.log_pb2 import Notice
from phlox.runtime.bus import Bus, Topic
from phlox.runtime.codec.events import NOTICES
from phlox.runtime.codec.reading import Front
from phlox.runtime.errors import OutOfRange, Unavailable
from phlox.runtime.log import snapshots
from phlox.runtime.log.chain import Chain, Events, Position
from phlox.runtime.metrics import FOLLOWERS, QUIET_SECONDS, SECONDS, Lag
from phlox.runtime.tasks import RETRY_SECONDS, Signal, patiently, together

_log = logging.getLogger(__name__)
SYNC_SECONDS = 5

_RECORDS = Counter(
    "phlox_event_records", "Event records read, by outcome.", ["outcome"], registry=FOLLOWERS
)
_TAKEN, _PASSED = _RECORDS.labels("taken"), _RECORDS.labels("passed_over")
_LAG = Gauge(
    "phlox_event_lag_seconds", "How far behind the events this process is.", registry=FOLLOWERS
)
_DELAY = Histogram(
    "phlox_event_delay_seconds",
    "From an event's append to here.",
    buckets=SECONDS,
    registry=FOLLOWERS,
)
_FOLLOWED = Gauge(
    "phlox_partition_followed", "1 for each partition read here.", ["partition"], registry=FOLLOWERS
)


class Follower:
    def __init__(self, bus: Bus, partitions: Sequence[int] = ()) -> None:
        self.bus = bus
        self.partitions = list(partitions or range(bus.partitions))
        self.caught_up = False
        self.moved = Signal()
        # Called with a snapshot's image, with each notice in an image or a record, and with each
        # record. A listener must not wait.
        self.on_image: list[Callable[[int, bytes], None]] = []
        self.on_notice: list[Callable[[int, Notice], None]] = []
        self.on_events: list[Callable[[Events], None]] = []
        self._chains: dict[int, Chain] = {}
        self._next_sync: asyncio.Future[None] | None = None
        self._sync_wanted = Signal()
        self._heard = False
        self._trouble = ""
        self._lag = Lag(_DELAY)

    def position(self, partition: int) -> Position:
        return self._chains[partition].position

    async def run(self) -> None:
        _LAG.set_function(lambda: self._lag.seconds() if self.caught_up else 0)
        for partition in self.partitions:
            _FOLLOWED.labels(partition).set(1)
            await self._load(partition)
        await together(self._read(), self._serve_syncs(), self._probe())

    async def ready(self) -> None:
        await self.moved.until(lambda: self.caught_up)

    async def sync(self) -> None:
        """Returns once all that was in the log at this call is read, or raises Unavailable.

        A replica does this before it says that it does not know something.
        """
        if self._next_sync is None:
            self._next_sync = asyncio.get_running_loop().create_future()
            self._sync_wanted.notify()
        await asyncio.shield(self._next_sync)

    def check_in_touch(self) -> None:
        """A replica that cannot hear the log must not pass for a quiet market."""
        if self._trouble:
            raise Unavailable(f"this replica cannot read the log: {self._trouble}")

    async def _probe(self) -> None:
        await self.ready()
        while True:
            self._heard = False
            await asyncio.sleep(RETRY_SECONDS if self._trouble else QUIET_SECONDS)
            try:
                if not self._heard:
                    await self.sync()
                    self._lag.reached_end()
                self._trouble = ""
            except Unavailable as error:
                if not (self._heard or self._trouble):
                    _log.warning("the log is out of reach", extra={"cause": str(error)})
                self._trouble = "" if self._heard else str(error)

    async def _load(self, partition: int) -> None:
        snapshot = await patiently(partial(snapshots.newest, self.bus, partition))
        if snapshot is None:
            self._chains[partition] = Chain(Position())
            return
        self._chains[partition] = Chain(Position.of(snapshot.cursor))
        image = snapshot.image
        self._tell_notices(partition, Front(image))
        for listener in self.on_image:
            listener(partition, image)

    async def _read(self) -> None:
        starts = {partition: chain.offset for partition, chain in self._chains.items()}
        try:
            async with aclosing(self.bus.read(Topic.EVENTS, starts)) as batches:
                async for batch in batches:
                    taken = [self._chains[record.partition].take(record) for record in batch]
                    self._tell([events for events in taken if events is not None], len(batch))
                    if self.caught_up:
                        self._lag.read(batch[0].time_ms, batch[-1].time_ms)
        except OutOfRange as error:
            raise OutOfRange(
                f"the event log no longer holds this service's place ({error}). Start it again,"
                " and it begins from the newest snapshots"
            ) from None

    def _tell(self, taken: list[Events], read: int) -> None:
        for events in taken:
            if events.has(NOTICES):
                self._tell_notices(events.partition, events.front)
            for listener in self.on_events:
                listener(events)
        self._heard, self._trouble = True, ""
        if self.caught_up:
            _TAKEN.inc(len(taken))
            _PASSED.inc(read - len(taken))
        self.moved.notify()

    def _tell_notices(self, partition: int, front: Front) -> None:
        for notice in map(Notice.FromString, front.notices):
            for listener in self.on_notice:
                listener(partition, notice)

    async def _serve_syncs(self) -> None:
        """Callers share one question to Kafka, so a flood of them costs little."""
        await patiently(self._reach_end)
        self._lag.reached_end()
        self.caught_up = True
        self.moved.notify()
        while True:
            await self._sync_wanted.until(lambda: self._next_sync is not None)
            waiting, self._next_sync = self._next_sync, None
            assert waiting is not None
            try:
                async with asyncio.timeout(SYNC_SECONDS):
                    await self._reach_end()
                waiting.set_result(None)
            except (Unavailable, TimeoutError) as error:
                waiting.set_exception(Unavailable(str(error) or "this replica is behind the log"))
                # Its callers may all have gone.
                waiting.exception()

    async def _reach_end(self) -> None:
        asked = (self.bus.bounds(Topic.EVENTS, partition) for partition in self.partitions)
        ends = dict(zip(self.partitions, await asyncio.gather(*asked), strict=True))
        await self.moved.until(
            lambda: all(chain.offset >= ends[each].stop for each, chain in self._chains.items())
        )
