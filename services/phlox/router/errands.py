"""What the log has sent outside the exchange, pursued until the log says that it has ended.

Its id comes from the log, so a restarted or second router repeats it and never doubles it.
"""

import asyncio
import logging
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from prometheus_client import Gauge, Histogram

from phlox.api.log_pb2 import Notice
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import ROUTER, SECONDS
from phlox.runtime.tasks import RETRY_SECONDS, Signal

_T = TypeVar("_T")
_log = logging.getLogger(__name__)
MOST_IN_FLIGHT = 1_000

_WAIT = Gauge(
    "phlox_away_wait_seconds", "The longest wait for an answer.", ["kind"], registry=ROUTER
)
_ANSWERS = Histogram(
    "phlox_away_answer_seconds",
    "From first asking to the final answer.",
    ["kind"],
    buckets=SECONDS,
    registry=ROUTER,
)


class Errands(ABC, Generic[_T]):
    def __init__(self, follower: Follower, name: str, gauge: Gauge) -> None:
        # By partition and number.
        self.open: dict[tuple[int, int], _T] = {}
        self._follower = follower
        self._name = name
        self._gauge = gauge
        self._unsent: dict[tuple[int, int], None] = {}
        # When each that is in flight was first asked about.
        self._in_flight: dict[tuple[int, int], float] = {}
        self._clock = asyncio.get_running_loop().time
        self._answers = _ANSWERS.labels(name)
        self._changed = Signal()
        follower.on_notice.append(self._take)
        _WAIT.labels(name).set_function(self._longest_wait)

    async def run(self) -> None:
        # Most in the log's past have ended, as the rest of it will show.
        await self._follower.ready()
        async with asyncio.TaskGroup() as group:
            while True:
                await self._changed.until(
                    lambda: self._unsent and len(self._in_flight) < MOST_IN_FLIGHT
                )
                key = next(iter(self._unsent))
                del self._unsent[key]
                self._in_flight[key] = self._clock()
                group.create_task(self._pursue(key))

    @abstractmethod
    def _take(self, partition: int, notice: Notice) -> None:
        """Begins or ends one, if the notice is of its kind."""

    @abstractmethod
    async def _ask(self, partition: int, sent: _T) -> bool:
        """True once the final answer is in the log."""

    def _begin(self, partition: int, number: int, sent: _T) -> None:
        self.open[partition, number], self._unsent[partition, number] = sent, None
        self._gauge.set(len(self.open))
        self._changed.notify()

    def _end(self, partition: int, number: int) -> None:
        self.open.pop((partition, number), None)
        self._unsent.pop((partition, number), None)
        self._gauge.set(len(self.open))

    def _longest_wait(self) -> float:
        now = self._clock()
        return now - min(self._in_flight.copy().values(), default=now)

    async def _pursue(self, key: tuple[int, int]) -> None:
        warned = False
        while key in self.open:
            try:
                if await self._ask(key[0], self.open[key]):
                    self._answers.observe(self._clock() - self._in_flight[key])
                    break
            except Unavailable as error:
                if not warned:
                    warned = True
                    _log.warning(
                        "a %s is unanswered", self._name, extra={"id": key, "cause": str(error)}
                    )
            await asyncio.sleep(RETRY_SECONDS)
        del self._in_flight[key]
        self._changed.notify()
