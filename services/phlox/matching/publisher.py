"""Getting a partition's event records into the log, and checking the log against them.

The shard reads its own output. A record counts as published once the log's chain has it, whoever
wrote it. What another lane, or an earlier owner, has already written is compared and not sent.
"""

import asyncio
import logging
from collections import deque
from contextlib import aclosing

from phlox.matching.metrics import REPUBLISHED
from phlox.runtime.bus import Appended, Bus, Topic
from phlox.runtime.errors import PhloxError
from phlox.runtime.log.chain import Chain, Position, Sealed
from phlox.runtime.tasks import RETRY_SECONDS, Signal, patiently, together

_log = logging.getLogger(__name__)

MOST_UNCONFIRMED_BYTES = 16 * 2**20
MOST_UNCONFIRMED = 2_000
_MOST_AHEAD = 50_000


class Diverged(PhloxError):
    """The log does not follow from its commands as this process computes them."""


class Publisher:
    def __init__(self, bus: Bus, partition: int, start: Position) -> None:
        self._bus = bus
        self._partition = partition
        self._chain = Chain(start)
        self._changed = Signal()
        # At most one of these holds anything: ours that the log lacks, or its that we lack.
        self._unconfirmed: deque[Sealed] = deque()
        self._unconfirmed_bytes = 0
        self._ahead: deque[Position] = deque()
        # The last record on which we and the log agree.
        self._agreed = start
        self._awaited: dict[int, asyncio.Future[Position]] = {}
        # Until the log is read to here, a record that it seems to lack may well be in it.
        self._end_at_start: int | None = None
        self._attempt = 0
        self._failed = Signal()
        self._broken = False

    async def run(self) -> None:
        held = await patiently(lambda: self._bus.bounds(Topic.EVENTS, self._partition))
        self._end_at_start = held.stop
        self._changed.notify()
        await together(self._read(), self._republish())

    async def publish(self, record: Sealed) -> None:
        """Waits while too much is unconfirmed, which holds the engine back."""
        while not (self._ahead or self._may_send()):
            await self._changed.wait()
        if self._ahead:
            self._agree(record, self._ahead.popleft())
            self._changed.notify()
        else:
            self._unconfirmed.append(record)
            self._unconfirmed_bytes += len(record.value)
            if not self._broken:
                self._send(record)

    def confirmation(self, sequence: int) -> asyncio.Future[Position]:
        """Where the record that ends with this event, the last one published, is in the log."""
        future: asyncio.Future[Position] = asyncio.get_running_loop().create_future()
        if self._agreed.sequence == sequence:
            future.set_result(self._agreed)
        else:
            self._awaited[sequence] = future
        return future

    def _may_send(self) -> bool:
        return (
            self._end_at_start is not None
            and self._chain.offset >= self._end_at_start
            and self._unconfirmed_bytes < MOST_UNCONFIRMED_BYTES
            and len(self._unconfirmed) < MOST_UNCONFIRMED
        )

    def _send(self, record: Sealed) -> None:
        attempt = self._attempt

        def landed(sent: asyncio.Future[Appended]) -> None:
            if not sent.cancelled() and sent.exception() and attempt == self._attempt:
                self._broken = True
                self._failed.notify()

        appending = self._bus.append(Topic.EVENTS, self._partition, record.header, record.value)
        appending.add_done_callback(landed)

    async def _republish(self) -> None:
        """A record that timed out leaves a gap, and readers pass over all that is beyond it."""
        while True:
            await self._failed.until(lambda: self._broken)
            await asyncio.sleep(RETRY_SECONDS)
            self._attempt += 1
            self._broken = False
            where = {"partition": self._partition, "records": len(self._unconfirmed)}
            _log.warning("publishing again after a failure", extra=where)
            REPUBLISHED.inc(len(self._unconfirmed))
            for record in self._unconfirmed:
                self._send(record)

    async def _read(self) -> None:
        start = {self._partition: self._chain.offset}
        async with aclosing(self._bus.read(Topic.EVENTS, start, leisurely=True)) as batches:
            async for batch in batches:
                for record in batch:
                    if self._chain.take(record) is not None:
                        self._see(self._chain.position)
                self._changed.notify()
                await self._changed.until(lambda: len(self._ahead) < _MOST_AHEAD)

    def _see(self, logged: Position) -> None:
        if self._unconfirmed:
            own = self._unconfirmed.popleft()
            self._unconfirmed_bytes -= len(own.value)
            self._agree(own, logged)
        else:
            self._ahead.append(logged)

    def _agree(self, own: Sealed, logged: Position) -> None:
        if own.digest != logged.digest:
            raise Diverged(
                f"partition {self._partition}: after event {self._agreed.sequence} the log has the"
                f" digest {logged.digest.hex()}, and this process {own.digest.hex()}"
            )
        self._agreed = logged
        awaited = self._awaited.pop(logged.sequence, None)
        if awaited is not None and not awaited.done():
            awaited.set_result(logged)
