"""Finding that a Multi-Trigger Threshold is reached (Options 3, Section 15(c)(2)(C)).

The window is counted from Redis. Protection must not wait for Redis, so if it fails, is slow or
differs from the log, the same count is made from the statuses as this replica has read them.
"""

import asyncio
from contextlib import suppress
from copy import copy

from prometheus_client import Counter

from phlox.api.log_pb2 import MultiTriggerStatus, Notice
from phlox.risk.purges import Purges
from phlox.risk.store import Store
from phlox.risk.windows import Target, epoch_to_purge, stored_window
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import RISK
from phlox.runtime.tasks import Signal

# For all the windows that are waiting to be counted, together.
STORE_SECONDS = 0.02
# A shard that is away must not hold up a query for longer.
FINISH_SECONDS = 1

_REACHED = Counter(
    "phlox_multi_triggers",
    "Multi-Trigger purges begun, by where they were counted.",
    ["source"],
    registry=RISK,
)
for _source in ("redis", "log"):
    _REACHED.labels(_source)

_Statuses = dict[int, MultiTriggerStatus]


class MultiTrigger:
    def __init__(self, follower: Follower, store: Store, purges: Purges) -> None:
        self._follower = follower
        self._store = store
        self._purges = purges
        self._statuses: dict[Target, _Statuses] = {}
        self._uncounted: dict[Target, None] = {}
        self._counting: dict[Target, None] = {}
        self._changed = Signal()
        follower.on_notice.append(self._take)

    async def run(self) -> None:
        # Staff have ended most purges in the log's past, as the rest of it will show.
        await self._follower.ready()
        while True:
            await self._changed.until(lambda: self._uncounted)
            targets = self._counting = self._uncounted
            self._uncounted = {}
            with suppress(Unavailable, TimeoutError):
                async with asyncio.timeout(STORE_SECONDS):
                    for target in list(targets):
                        if await self._count_in_store(target):
                            del targets[target]
            for target in targets:
                self._order(target, epoch_to_purge(self._statuses[target].values()), "log")
            targets.clear()
            self._changed.notify()

    async def finish(self) -> None:
        """Gives the purges that are due by now a moment to be carried out."""
        with suppress(TimeoutError):
            async with asyncio.timeout(FINISH_SECONDS):
                await self._changed.until(lambda: not (self._uncounted or self._counting))
                await self._purges.confirmed()

    async def _count_in_store(self, target: Target) -> bool:
        window = await stored_window(self._store, target, self._statuses[target])
        if window is not None:
            self._order(target, epoch_to_purge(window), "redis")
        return window is not None

    def _order(self, target: Target, epoch: int | None, source: str) -> None:
        statuses = self._statuses[target]
        # Staff may have ended the epoch while Redis was asked.
        if epoch is None or any(status.epoch > epoch for status in statuses.values()):
            return
        done = {each for each, it in statuses.items() if it.epoch == epoch and it.removed}
        lacking = [each for each in self._follower.partitions if each not in done]
        if self._purges.order(target, epoch, lacking):
            _REACHED.labels(source).inc()

    def _take(self, partition: int, notice: Notice) -> None:
        if notice.HasField("multi_trigger"):
            status = copy(notice.multi_trigger)
            target = Target(status.badge, status.group)
            self._statuses.setdefault(target, {})[partition] = status
            self._purges.settle(target, partition, status)
            self._uncounted[target] = None
            self._changed.notify()
