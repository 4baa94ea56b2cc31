"""Open-loop load. A command's wait counts from when it was due, so a stall counts in full."""

import asyncio
import gc
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from hdrh.histogram import HdrHistogram  # type: ignore[import-untyped]

from phlox.runtime.errors import PhloxError

LIMIT_MS = 50
PATIENCE_SECONDS = 120
# The rest wait their turn in the driver, and that time counts too.
_MOST_UNANSWERED = 50_000
_MOST_AT_ONCE = 1_000
# Commands closer than this go in bursts, or gRPC's cost by the message would take half a core.
# Their waits include the delay.
TICK_SECONDS = 0.004
# How many times lower or higher than its first rate a search goes.
_MOST_BELOW, _MOST_ABOVE = 8, 512
_STEP_DOWN = 0.8


class Sender(Protocol):
    def send(self, command: Any, /) -> asyncio.Future[Any]: ...


Load = Sequence[tuple[Sender, Any]]


@dataclass(frozen=True)
class Trial:
    """`rate` is what was offered, and `seconds` is from the first command to the last answer."""

    rate: float
    seconds: float
    answers: list[Any]
    waits_us: Any

    def percentile_ms(self, percent: float) -> float:
        return float(self.waits_us.get_value_at_percentile(percent)) / 1_000

    @property
    def held(self) -> bool:
        return self.percentile_ms(99) < LIMIT_MS


async def drive(load: Load, rate: float) -> Trial:
    """Sends one or more commands, evenly at so many a second, and waits for every answer."""
    was_collecting = gc.isenabled()
    # A pause of the generator's own would be charged to the exchange.
    gc.disable()
    try:
        async with asyncio.timeout(len(load) / rate + PATIENCE_SECONDS):
            return await _drive(load, rate)
    except TimeoutError:
        raise PhloxError(f"commands were unanswered after {PATIENCE_SECONDS} s") from None
    finally:
        if was_collecting:
            gc.enable()


async def _drive(load: Load, rate: float) -> Trial:
    clock, waits, finished = time.perf_counter, list[float](), asyncio.Event()
    futures: list[asyncio.Future[Any]] = []

    def answered(due: float, _: object) -> None:
        waits.append(clock() - due)
        if len(waits) == len(load):
            finished.set()

    began = clock()
    while (sent := len(futures)) < len(load):
        if rate * TICK_SECONDS > 1:
            await asyncio.sleep(TICK_SECONDS)
        else:
            # The loop's timers are up to a millisecond late, which would blur a light load's waits.
            await asyncio.to_thread(time.sleep, max(began + sent / rate - clock(), 0))
        due = int((clock() - began) * rate) + 1
        end = min(due, sent + _MOST_AT_ONCE, len(waits) + _MOST_UNANSWERED)
        for number, (sender, command) in enumerate(load[sent:end], sent):
            futures.append(future := sender.send(command))
            future.add_done_callback(partial(answered, began + number / rate))
    await finished.wait()
    seconds, histogram = clock() - began, HdrHistogram(1, 3_600 * 10**6, 3)
    for wait in waits:
        histogram.record_value(round(wait * 1e6))
    return Trial(rate, seconds, [future.result() for future in futures], histogram)


async def highest_rate(
    holds: Callable[[float, bool], Awaitable[bool]], first: float, steps: int
) -> float:
    """Doubles or halves the rate until one holds and twice that fails, then narrows the gap.

    `holds(rate, is_proof)` makes one trial. A rate is believed only after a proof, which should be
    a longer one. Each failed proof lowers it further, and after `steps` more it is zero.
    """

    async def may_hold(rate: float) -> bool:
        # One stall must not end the search far below its answer.
        return await holds(rate, False) or await holds(rate, False)

    low = first
    while not await may_hold(low):
        if (low := low / 2) < first / _MOST_BELOW:
            return 0
    while first <= low < first * _MOST_ABOVE and await may_hold(2 * low):
        low *= 2
    high = 2 * low
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if await holds(middle, False) else (low, middle)
    for failures in range(1, steps + 2):
        if await holds(low, True):
            return low
        low *= _STEP_DOWN**failures
    return 0
