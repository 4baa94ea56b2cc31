"""Keeping the stored totals close behind the log. Any number of monitors may do it at once.

It reads the events for itself, in bulk, since it may have to begin further back than the monitor
does, and must not hold that up.
"""

import asyncio
import logging
import secrets
from contextlib import aclosing
from functools import partial

from phlox.risk.totals import stored
from phlox.risk.totals.stored import Kind
from phlox.risk.totals.tally import Tally
from phlox.runtime.bus import Bus, Topic
from phlox.runtime.errors import PhloxError
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import Signal, patiently, together

_log = logging.getLogger(__name__)
WRITE_SECONDS = 5


async def keep_totals(bus: Bus, settings: Settings) -> None:
    """Totals that cannot be kept do not stop the monitor, which has the Multi-Trigger to count."""
    pause_seconds = min(WRITE_SECONDS, settings.retention_seconds / 4)
    while True:
        try:
            tallies = [await patiently(partial(_load, bus, each)) for each in range(bus.partitions)]
            moved = Signal()
            await together(_count(bus, tallies, moved), _write(bus, tallies, moved, pause_seconds))
        except PhloxError as error:
            _log.warning("the totals must be loaded again", extra={"cause": str(error)})
            await asyncio.sleep(pause_seconds)


async def _load(bus: Bus, partition: int) -> Tally:
    tally = Tally(partition)
    await tally.load(bus)
    return tally


async def _count(bus: Bus, tallies: list[Tally], moved: Signal) -> None:
    starts = {tally.partition: tally.chain.offset for tally in tallies}
    async with aclosing(bus.read(Topic.EVENTS, starts, leisurely=True)) as batches:
        async for batch in batches:
            for record in batch:
                tallies[record.partition].take(record)
                # The Multi-Trigger shares this loop, and comes first.
                await asyncio.sleep(0)
            moved.notify()


async def _write(bus: Bus, tallies: list[Tally], moved: Signal, pause_seconds: float) -> None:
    writer = secrets.token_hex(8)
    while True:
        await moved.until(lambda: any(tally.unwritten for tally in tallies))
        await asyncio.sleep(pause_seconds)
        for tally in tallies:
            changed, tally.unwritten = tally.unwritten, {}
            marks = [(key, changed.pop(key)) for key in list(changed) if key.kind is Kind.DAY]
            await stored.write(bus, tally.partition, changed.items(), writer)
            for mark in marks:
                await stored.write(bus, tally.partition, [mark], writer)
