"""Keeping the store equal to the log, and filling it again whenever it has lost anything."""

import asyncio
import logging

from prometheus_client import Counter, Gauge

from phlox.api.log_pb2 import Notice
from phlox.risk.store import Entry, Store, as_json
from phlox.risk.windows import entry_of
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import RISK
from phlox.runtime.tasks import RETRY_SECONDS, Signal

_log = logging.getLogger(__name__)
CHECK_SECONDS = 1

_REBUILDS = Counter(
    "phlox_store_rebuilds", "Partitions written to Redis again after a loss.", registry=RISK
)
_STORE_UP = Gauge("phlox_store_up", "1 if the last write to Redis succeeded.", registry=RISK)


def quoting_key(badge: str) -> str:
    return f"quoting:{badge}"


class _Partition:
    def __init__(self) -> None:
        self.entries: dict[tuple[str, str], Entry] = {}
        self.unwritten: dict[tuple[str, str], Entry] = {}
        self.mark = 0


class Mirror:
    def __init__(self, follower: Follower, store: Store) -> None:
        self._follower = follower
        self._store = store
        self._partitions = {partition: _Partition() for partition in follower.partitions}
        self._changed = Signal()
        self._writing = asyncio.Lock()
        follower.on_notice.append(self._take)

    async def run(self) -> None:
        await self._follower.ready()
        was_up = True
        while True:
            try:
                await self.flush()
            except Unavailable as error:
                if was_up:
                    _log.warning("the store is unavailable", extra={"cause": str(error)})
                _STORE_UP.set(was_up := False)
                await asyncio.sleep(RETRY_SECONDS)
                continue
            _STORE_UP.set(was_up := True)
            if not any(each.unwritten for each in self._partitions.values()):
                await self._changed.wait(CHECK_SECONDS)

    async def flush(self) -> None:
        async with self._writing:
            for number, partition in self._partitions.items():
                await self._write(number, partition)

    async def read(self, *key_lists: list[str]) -> list[list[str]]:
        """The values for each list of keys, if the store was whole before and after."""
        await self.flush()
        async with self._writing:
            values = [await self._store.read(keys) for keys in key_lists]
            for number, partition in self._partitions.items():
                if not await self._store.write(number, partition.mark, 0, []):
                    raise Unavailable("Redis lost its data just now, and is being filled again")
        return values

    async def _write(self, number: int, partition: _Partition) -> None:
        until = self._follower.position(number).sequence
        written = dict(partition.unwritten)
        if not await self._store.write(number, partition.mark, until, list(written.values())):
            _log.warning("filling the store again", extra={"partition": number})
            _REBUILDS.inc()
            await self._store.write(number, 0, until, list(partition.entries.values()))
        partition.mark = until
        for key, entry in written.items():
            if partition.unwritten[key] is entry:
                del partition.unwritten[key]

    def _take(self, number: int, notice: Notice) -> None:
        if notice.HasField("quoting"):
            status = notice.quoting
            key = quoting_key(status.badge)
            self._keep(number, Entry(key, status.underlying, status.version, as_json(status)))
        elif notice.HasField("multi_trigger"):
            self._keep(number, entry_of(number, notice.multi_trigger))

    def _keep(self, number: int, entry: Entry) -> None:
        partition = self._partitions[number]
        partition.entries[entry[:2]] = partition.unwritten[entry[:2]] = entry
        self._changed.notify()
