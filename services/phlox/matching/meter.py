"""One partition's series. They are shown for just as long as this process matches it."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from phlox.engine.messages import Reason
from phlox.matching import metrics
from phlox.matching.core import Core
from phlox.runtime.bus import Bus, Record, Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import Unavailable
from phlox.runtime.metrics import QUIET_SECONDS, REASONS, Lag

_PURGE_REASONS = (
    Reason.REQUESTED,
    Reason.PERCENTAGE_THRESHOLD,
    Reason.VOLUME_THRESHOLD,
    Reason.MULTI_TRIGGER,
    Reason.KILL_SWITCH,
    Reason.DISCONNECTED,
    Reason.REFERENCE_CHANGED,
    Reason.DAY_ENDED,
)


class Meter:
    """A context for one recovery and the matching that follows it.

    What is replayed was counted by whoever matched it first, so it counts only as replayed. Nor has
    it a lag: its age would have an autoscaler add shards, and each would recover in its turn.
    """

    def __init__(self, number: int, lane: str) -> None:
        self._number = number
        self._began_ms = now_ms()
        self._lag: Lag | None = None
        self._next_offset = 0
        self._ready = metrics.READY.labels(number, lane)
        self._commands = metrics.COMMANDS.labels(number)
        self._malformed = metrics.MALFORMED.labels(number)
        self._orders = metrics.ORDERS.labels(number)
        self._quotes = metrics.QUOTES.labels(number)
        self._trades = metrics.TRADES.labels(number)
        self._contracts = metrics.CONTRACTS.labels(number)
        self._sequence = metrics.SEQUENCE.labels(number)
        # A rate misses the first event of a series that was not there before it.
        for name in REASONS.values():
            metrics.REJECTIONS.labels(number, name)
        for reason in _PURGE_REASONS:
            metrics.PURGES.labels(number, REASONS[reason])

    def __enter__(self) -> "Meter":
        return self

    def __exit__(self, *_: object) -> None:
        for family in metrics.OF_A_PARTITION:
            family.remove_by_labels({"partition": str(self._number)})

    def loaded(self, core: Core) -> None:
        number, loop = self._number, asyncio.get_running_loop()
        self._next_offset = core.last_offset + 1
        self._sequence.set(core.sequence)
        metrics.SKEW.labels(number).set_function(
            lambda: max(core.engine.now_ms - now_ms(loop), 0) / 1_000
        )
        metrics.SNAPSHOT_TIME.labels(number).set(core.engine.now_ms / 1_000)

    def recovered(self) -> int:
        """Returns how many milliseconds that took."""
        took_ms = now_ms() - self._began_ms
        self._lag = Lag(metrics.DELAY)
        self._ready.set(1)
        metrics.LAG.labels(self._number).set_function(self._lag.seconds)
        metrics.RECOVERY.labels(self._number).set(took_ms / 1_000)
        return took_ms

    def matched(self, core: Core, batch: Sequence[Record]) -> None:
        tally = core.take_tally()
        self._next_offset = core.last_offset + 1
        self._sequence.set(core.sequence)
        if self._lag is None:
            metrics.REPLAYED.inc(tally.commands)
            return
        self._lag.read(batch[0].time_ms, batch[-1].time_ms)
        for counter, count in (
            (self._commands, tally.commands),
            (self._malformed, tally.malformed),
            (self._orders, tally.orders),
            (self._quotes, tally.quotes),
            (self._trades, tally.trades),
            (self._contracts, tally.contracts),
        ):
            if count:
                counter.inc(count)
        for reason, count in tally.rejections.items():
            metrics.REJECTIONS.labels(self._number, REASONS[reason]).inc(count)
        for reason, count in tally.purges.items():
            metrics.PURGES.labels(self._number, REASONS[reason]).inc(count)

    async def probe(self, bus: Bus) -> None:
        """Tells a quiet partition from one whose commands do not get through."""
        while True:
            before = self._next_offset
            await asyncio.sleep(QUIET_SECONDS)
            if self._lag is not None and self._next_offset == before:
                with suppress(Unavailable):
                    if (await bus.bounds(Topic.COMMANDS, self._number)).stop <= self._next_offset:
                        self._lag.reached_end()
