"""The exchange as a whole: its classes, and who matches each partition."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from phlox.api.matching_pb2 import GetStatusResponse
from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Shard
from phlox.lab.access import Access
from phlox.lab.console.tables import Table
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import together

POLL_SECONDS = 1
# A service that takes longer to answer is shown as down.
PATIENCE_SECONDS = 2

FindShards: TypeAlias = Callable[[], Awaitable[Sequence[str]]]


class _Reading(NamedTuple):
    sequence: int
    time: float


class Overview:
    """It asks nothing of the exchange while nobody looks."""

    def __init__(self, access: Access, find_shards: FindShards | None = None) -> None:
        self.tables: dict[str, Table] = {"classes": {}, "shards": {}}
        self.settings: dict[str, ClassSettings] = {}
        self.is_up = True
        self.wanted = asyncio.Event()
        self._access = access
        self._find_shards = find_shards
        self._shards: dict[str, Shard] = {}
        self._partitions = 0
        self._readings: dict[int, _Reading] = {}

    async def run(self) -> None:
        try:
            await together(self._follow_reference(), self._follow_shards())
        finally:
            for shard in self._shards.values():
                await shard.close()

    async def _follow_reference(self) -> None:
        async with self._access.staff(timeout=PATIENCE_SECONDS) as staff:
            while await self.wanted.wait():
                try:
                    reference = await staff.reference()
                except PhloxError:
                    self.is_up = False
                else:
                    self.is_up, self._partitions = True, reference.partitions
                    day = {"trading_date": reference.trading_date, "partitions": self._partitions}
                    self.tables["exchange"] = {"exchange": day}
                    self.tables["classes"] = {
                        each.option_class.symbol: {
                            "underlying": each.option_class.underlying or each.option_class.symbol,
                            "partition": each.partition,
                        }
                        for each in reference.classes
                    }
                    self.settings = {
                        each.option_class.symbol: each.option_class.settings
                        for each in reference.classes
                    }
                await asyncio.sleep(POLL_SECONDS)

    async def _follow_shards(self) -> None:
        addresses = self._access.addresses.get("matching", ())
        while await self.wanted.wait():
            if self._find_shards:
                with suppress(PhloxError):
                    addresses = await self._find_shards()
            for gone in self._shards.keys() - set(addresses):
                await self._shards.pop(gone).close()
            statuses = await asyncio.gather(*map(self._ask, addresses))
            self._take(dict(zip(addresses, statuses, strict=True)))
            await asyncio.sleep(POLL_SECONDS)

    async def _ask(self, address: str) -> GetStatusResponse | None:
        if address not in self._shards:
            self._shards[address] = self._access.shard(address, timeout=PATIENCE_SECONDS)
        try:
            return await self._shards[address].status()
        except PhloxError:
            return None

    def _take(self, statuses: dict[str, GetStatusResponse | None]) -> None:
        before = self.tables["shards"]
        self.tables["shards"] = {
            address: {
                "up": status is not None,
                "lane": status.lane if status else before.get(address, {}).get("lane", ""),
                "partitions": [each.partition for each in status.partitions] if status else [],
            }
            for address, status in statuses.items()
        }
        owned = [
            (status.lane, address, each)
            for address, status in statuses.items()
            if status
            for each in status.partitions
        ]
        owned.sort(key=lambda each: each[:2])
        now, partitions = asyncio.get_running_loop().time(), {}
        for number in sorted({*range(self._partitions), *(each[2].partition for each in owned)}):
            owners = [each for each in owned if each[2].partition == number]
            last = self._readings.get(number)
            # A shard that replays the log is behind where the partition has been.
            seen = [each[2].sequence for each in owners]
            if last and not any(each[2].caught_up for each in owners):
                seen.append(last.sequence)
            sequence = max(seen, default=0)
            self._readings[number] = _Reading(sequence, now)
            rate = max(sequence - last.sequence, 0) / (now - last.time) if last else 0
            lanes = [
                {
                    "lane": lane,
                    "owner": address,
                    "caught_up": status.caught_up,
                    "sequence": status.sequence,
                    "lag": sequence - status.sequence,
                }
                for lane, address, status in owners
            ]
            partitions[str(number)] = {"lanes": lanes, "sequence": sequence, "rate": round(rate)}
        self.tables["partitions"] = partitions
