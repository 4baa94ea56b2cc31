"""When a partition is snapshotted, and the trimming that follows."""

import asyncio
import logging
from random import Random

from phlox.matching.capture import Capture
from phlox.matching.core import Core
from phlox.matching.metrics import SNAPSHOT_DUE, SNAPSHOT_TIME
from phlox.matching.publisher import Publisher
from phlox.runtime.bus import Bus
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import Unavailable
from phlox.runtime.log import snapshots
from phlox.runtime.log.chain import Position
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import Signal

_log = logging.getLogger(__name__)
# A record costs about this much to replay, beyond its bytes.
RECORD_COST_BYTES = 500


class Snapshotter:
    """Takes one when the log has grown by twice the size of the last, or by the setting if that is
    more. So replay after a crash costs about as much as loading the state."""

    def __init__(
        self, bus: Bus, settings: Settings, random: Random, core: Core, publisher: Publisher
    ) -> None:
        self._bus = bus
        self._settings = settings
        self._random = random
        self._core = core
        self._publisher = publisher
        self._work_bytes = 0
        self._due_bytes = self._next_due(0)
        self._taken: tuple[Capture, asyncio.Future[Position]] | None = None
        self._changed = Signal()
        self._trim_at_ms = 0
        # Work whose snapshot was taken, and is not in the log.
        self._unsaved_bytes = 0
        SNAPSHOT_DUE.labels(core.partition).set_function(
            lambda: (self._unsaved_bytes + self._work_bytes) / self._due_bytes
        )

    def count(self, work_bytes: int) -> None:
        self._work_bytes += work_bytes + RECORD_COST_BYTES

    def take_if_due(self) -> None:
        """Called between command records, once all their events are with the publisher."""
        if self._work_bytes >= self._due_bytes and self._taken is None:
            self._taken = self._core.capture(), self._publisher.confirmation(self._core.sequence)
            self._unsaved_bytes += self._work_bytes
            self._work_bytes = 0
            self._changed.notify()

    async def run(self) -> None:
        while True:
            await self._changed.until(lambda: self._taken is not None)
            assert self._taken is not None
            capture, confirmation = self._taken
            for _ in capture.encode():
                await asyncio.sleep(0)
            snapshot = capture.snapshot
            self._due_bytes = self._next_due(len(snapshot.engine) + len(snapshot.image))
            # A snapshot whose events were then lost would leave readers a gap for good.
            snapshot.cursor.offset = (await confirmation).offset
            try:
                await snapshots.write(self._bus, snapshot, self._random.getrandbits(64))
                self._unsaved_bytes = 0
                SNAPSHOT_TIME.labels(self._core.partition).set(now_ms() / 1_000)
                await self._trim()
            except Unavailable as error:
                where = {"partition": self._core.partition, "cause": str(error)}
                _log.warning("a snapshot or a trim is left for next time", extra=where)
            self._taken = None
            del capture, snapshot

    async def _trim(self) -> None:
        retention_ms = self._settings.retention_seconds * 1_000
        if now_ms() >= self._trim_at_ms:
            self._trim_at_ms = now_ms() + retention_ms // 10
            await snapshots.trim(self._bus, self._core.partition, now_ms() - retention_ms)

    def _next_due(self, snapshot_bytes: int) -> int:
        # Uneven steps keep two lanes, and a shard's partitions, from pausing together.
        least = max(self._settings.snapshot_bytes, 2 * snapshot_bytes)
        return self._random.randrange(least, least * 3 // 2)
