"""One partition in a shard: recover from the newest snapshot and the log, then match."""

import asyncio
import logging
from contextlib import aclosing
from random import Random

from phlox.matching.core import Core
from phlox.matching.meter import Meter
from phlox.matching.publisher import Diverged, Publisher
from phlox.matching.snapshotter import Snapshotter
from phlox.matching.ticker import Ticker
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.errors import NewerRelease, OutOfRange
from phlox.runtime.log import snapshots
from phlox.runtime.log.chain import Position
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import RETRY_SECONDS, patiently, together

_log = logging.getLogger(__name__)
# After this much work the other partitions of the process get a turn.
_TURN_BYTES = 64 * 1024


class Partition:
    def __init__(self, bus: Bus, number: int, settings: Settings, random: Random) -> None:
        self.number = number
        self.core = Core(number)
        self.caught_up = False
        self._bus = bus
        self._settings = settings
        self._random = random

    async def run(self) -> None:
        while True:
            self.caught_up = False
            with Meter(self.number, self._settings.lane) as meter:
                start = await self._load()
                meter.loaded(self.core)
                try:
                    await self._resume(start, meter)
                except OutOfRange as error:
                    # Another lane has trimmed past this one. Its snapshot is the way forward.
                    _log.warning("recovering again", extra={"cause": str(error)})
            await asyncio.sleep(RETRY_SECONDS)

    async def _load(self) -> Position:
        snapshot = await patiently(lambda: snapshots.newest(self._bus, self.number))
        self.core = Core(self.number, snapshot)
        return Position() if snapshot is None else Position.of(snapshot.cursor)

    async def _resume(self, start: Position, meter: Meter) -> None:
        bus, core = self._bus, self.core
        commands = await patiently(lambda: bus.bounds(Topic.COMMANDS, self.number))
        events = await patiently(lambda: bus.bounds(Topic.EVENTS, self.number))
        if core.last_offset >= commands.stop or start.offset > events.stop:
            raise Diverged(
                f"partition {self.number}: the log ends before its snapshot does, so Kafka has"
                " lost records that it had acknowledged"
            )
        publisher = Publisher(bus, self.number, start)
        snapshotter = Snapshotter(bus, self._settings, self._random, core, publisher)
        ticker = Ticker(bus, core)
        matching = self._match(commands.stop, publisher, snapshotter, ticker, meter)
        # Kafka is spared the questions if nobody can see the answers.
        probes = [meter.probe(bus)] if self._settings.metrics_port else []
        await together(matching, publisher.run(), snapshotter.run(), ticker.run(), *probes)

    async def _match(
        self, end: int, publisher: Publisher, snapshotter: Snapshotter, ticker: Ticker, meter: Meter
    ) -> None:
        core, turn_bytes = self.core, 0
        if end == 0:
            self._finish_recovery(meter)
        # The snapshot's own last record is read again, to see that it is still the same one.
        start = {self.number: max(core.last_offset, 0)}
        async with aclosing(self._bus.read(Topic.COMMANDS, start)) as batches:
            async for batch in batches:
                for record in batch:
                    if record.offset <= core.last_offset:
                        self._check_unchanged(record)
                        continue
                    work_bytes = len(record.value)
                    try:
                        records = core.process(record)
                    except NewerRelease as error:
                        # The members who came before it still get their answers.
                        await publisher.confirmation(core.sequence)
                        where = f"partition {self.number}, command record {record.offset}"
                        raise NewerRelease(f"{where}: {error}") from None
                    for sealed in records:
                        work_bytes += len(sealed.value)
                        await publisher.publish(sealed)
                    snapshotter.count(work_bytes)
                    if (turn_bytes := turn_bytes + work_bytes) >= _TURN_BYTES:
                        turn_bytes = 0
                        await asyncio.sleep(0)
                meter.matched(core, batch)
                if not self.caught_up and core.last_offset + 1 >= end:
                    self._finish_recovery(meter)
                if self.caught_up:
                    snapshotter.take_if_due()
                ticker.notice(batch[-1].time_ms)

    def _check_unchanged(self, record: Record) -> None:
        if (record.offset, record.epoch) != (self.core.last_offset, self.core.last_epoch):
            raise Diverged(
                f"partition {self.number}: command {record.offset} is not the one that was matched"
                " before, so Kafka has truncated the log"
            )

    def _finish_recovery(self, meter: Meter) -> None:
        self.caught_up, took_ms = True, meter.recovered()
        where = {"partition": self.number, "sequence": self.core.sequence, "took_ms": took_ms}
        _log.info("caught up", extra=where)
