"""A shard process: it matches whichever partitions its lane's consumer group gives it."""

import asyncio
import logging
from contextlib import aclosing
from random import Random

from phlox.matching import metrics
from phlox.matching.partition import Partition
from phlox.matching.publisher import Diverged
from phlox.runtime.bus import Bus
from phlox.runtime.errors import NewerRelease
from phlox.runtime.process import collect_if_relaxed
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import Signal, together

_log = logging.getLogger(__name__)

# A partition that is taken away is matched a little longer. Writing twice is harmless, and members
# then see no pause while its new owner recovers.
LINGER_SECONDS = 5


class Shard:
    def __init__(self, bus: Bus, settings: Settings, random: Random) -> None:
        self.settings = settings
        self.share: frozenset[int] | None = None
        self.partitions: dict[int, Partition] = {}
        self.divergence = ""
        self._bus = bus
        self._random = random
        self._regrouped = Signal()
        self._leaving = asyncio.Event()

    def owned(self) -> list[Partition]:
        return [self.partitions[each] for each in sorted(self.share or ())]

    def is_ready(self) -> bool:
        return self.share is not None and all(partition.caught_up for partition in self.owned())

    def leave_group(self) -> None:
        """It goes on matching its last share, so members see no pause while new owners recover."""
        self._leaving.set()

    async def run(self) -> None:
        try:
            await together(self._belong(), *map(self._mind, range(self._bus.partitions)))
        except Diverged as error:
            self.divergence = str(error)
            metrics.DIVERGED.set(1)
            _log.critical("this lane has diverged, and stops", extra={"cause": self.divergence})
        except NewerRelease as error:
            metrics.RULES_UNKNOWN.set(1)
            _log.critical(
                "the log needs a newer release, so this shard stops", extra={"cause": str(error)}
            )
        self.share = None
        metrics.OWNED.set(0)
        # It stays up, not serving, so that the alarm can be seen.
        await asyncio.Event().wait()

    async def _belong(self) -> None:
        await together(self._follow_group(), self._leaving.wait())
        _log.info("left the group", extra={"partitions": sorted(self.share or ())})
        await asyncio.Event().wait()

    async def _follow_group(self) -> None:
        async with aclosing(self._bus.membership(f"matching.{self.settings.lane}")) as shares:
            async for share in shares:
                for number in share - self.partitions.keys():
                    self.partitions[number] = Partition(
                        self._bus, number, self.settings, self._random
                    )
                self.share = share
                self._regrouped.notify()
                metrics.OWNED.set(len(share))
                _log.info("partitions assigned", extra={"partitions": sorted(share)})

    async def _mind(self, number: int) -> None:
        while True:
            await self._regrouped.until(lambda: number in self.partitions)
            await together(self.partitions[number].run(), self._until_given_up(number))
            if number not in (self.share or ()):
                del self.partitions[number]
                # Its books are cycles, and a shard seldom makes a full collection by itself.
                collect_if_relaxed()

    async def _until_given_up(self, number: int) -> None:
        def is_owned() -> bool:
            return number in (self.share or ())

        while True:
            await self._regrouped.until(lambda: not is_owned())
            await asyncio.sleep(LINGER_SECONDS)
            if not is_owned():
                return
