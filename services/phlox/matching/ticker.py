"""Time reaches the engine only through the log. When a timer is due and nothing comes, tick."""

import logging

from phlox.api.commands_pb2 import Command, Tick
from phlox.matching.core import Core
from phlox.runtime.bus import Bus, Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.log.commands import HEADER, encode_submission
from phlox.runtime.tasks import Signal, patiently

_log = logging.getLogger(__name__)
_TICK = encode_submission("@matching", [Command(tick=Tick())])
SKEW_ALARM_MS = 5_000


class Ticker:
    def __init__(self, bus: Bus, core: Core) -> None:
        self._bus = bus
        self._core = core
        self._changed = Signal()
        # The broker's clock less ours.
        self._skew_ms = 0
        self._deadline_ms: int | None = None
        self._outstanding = -1
        self._alarmed = False

    def notice(self, record_ms: int) -> None:
        """Called after commands were matched, with the time of the last."""
        here_ms = now_ms()
        self._skew_ms = max(self._skew_ms, record_ms - here_ms)
        self._watch_skew(self._core.engine.now_ms - here_ms)
        deadline_ms = self._core.engine.next_deadline_ms()
        if deadline_ms != self._deadline_ms or self._outstanding >= 0:
            self._deadline_ms = deadline_ms
            self._changed.notify()

    async def run(self) -> None:
        self._deadline_ms = self._core.engine.next_deadline_ms()
        while True:
            if self._deadline_ms is None:
                await self._changed.wait()
            elif (wait_ms := self._deadline_ms - self._skew_ms - now_ms()) > 0:
                await self._changed.wait(wait_ms / 1_000)
            else:
                await self._tick()

    async def _tick(self) -> None:
        """At most one is outstanding, so a clock that is wrong cannot fill the log."""
        core, deadline_ms = self._core, self._deadline_ms
        tick = await patiently(
            lambda: self._bus.append(Topic.COMMANDS, core.partition, HEADER, _TICK)
        )
        self._outstanding = tick.offset
        if deadline_ms is not None and tick.time_ms < deadline_ms:
            # It came too soon, so the broker's clock is further behind than we thought.
            self._skew_ms = tick.time_ms - now_ms()
        await self._changed.until(lambda: core.last_offset >= tick.offset)
        self._outstanding = -1
        self._deadline_ms = core.engine.next_deadline_ms()

    def _watch_skew(self, ahead_ms: int) -> None:
        if ahead_ms > SKEW_ALARM_MS and not self._alarmed:
            _log.error(
                "the log's time is ahead of this host's: timers may stand still until it passes",
                extra={"partition": self._core.partition, "ahead_ms": ahead_ms},
            )
        self._alarmed = ahead_ms > SKEW_ALARM_MS
