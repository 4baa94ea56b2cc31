"""Shards alone, on a log that was loaded beforehand.

They start on empty topics, join their group, and are paused while the log is loaded. The clock
runs from when they are woken until the broker has appended the last event record.
"""

import asyncio
import signal
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import aclosing
from typing import Any

from phlox.lab.bench.scale.costs import per_quote
from phlox.lab.bench.scale.loaded_log import Loaded, Log, membership
from phlox.lab.bench.scale.rig import Rig
from phlox.lab.bench.scale.rows import DRAIN
from phlox.lab.cluster import Node
from phlox.runtime.bus import Topic
from phlox.runtime.errors import PhloxError
from phlox.runtime.log.chain import Events
from phlox.runtime.log.commands import HEADER

_RECORDS_IN_FLIGHT = 200


async def drain_each(rig: Rig, count: int, logs: Sequence[Loaded]) -> AsyncIterator[dict[str, Any]]:
    """The figures of each log in turn, on so many new shards."""
    for opening in (membership(rig.bus.partitions), *(each.opening for each in logs)):
        await _append(rig, opening)
    shards = rig.start_shards(count)
    shares = await rig.settled(shards)
    for loaded in logs:
        figures = await _drain(rig, shards, loaded)
        if await rig.shares(shards) != shares:
            raise PhloxError("the shards were regrouped during a run, so its time means nothing")
        busiest = max(sum(loaded.commands[number] for number in share) for share in shares)
        yield (
            figures
            | loaded.workload._asdict()
            | {
                "experiment": DRAIN,
                "shards": count,
                "order_entry_replicas": 0,
                "market_data_instances": 0,
                "busiest_share": busiest / sum(loaded.commands),
            }
        )


async def _drain(rig: Rig, shards: list[Node], loaded: Loaded) -> dict[str, Any]:
    await _published(rig, await _ends(rig, Topic.COMMANDS))
    for shard in shards:
        shard.pause()
    before, published = rig.costs({"shard_us": shards}), await _ends(rig, Topic.EVENTS)
    await _append(rig, loaded.timed)
    commands = await _ends(rig, Topic.COMMANDS)
    before["kafka_us"] = rig.costs({})["kafka_us"]
    # By the wall clock, since the broker stamps the end by that.
    began = time.time()
    for shard in shards:
        shard.send(signal.SIGCONT)
    for number, records in enumerate(loaded.timed):
        await _reach(rig, number, published[number] + len(records))
    seconds = await _published(rig, commands) / 1_000 - began
    if seconds <= 0:
        raise PhloxError("the machine's clock was set back during a run")
    return {
        "quotes": loaded.quotes,
        "seconds": seconds,
        **per_quote(before, rig.costs({"shard_us": shards}), loaded.quotes),
    }


async def _append(rig: Rig, log: Log) -> None:
    records = [(number, value) for number, values in enumerate(log) for value in values]
    for start in range(0, len(records), _RECORDS_IN_FLIGHT):
        some = records[start : start + _RECORDS_IN_FLIGHT]
        await asyncio.gather(*(rig.bus.append(Topic.COMMANDS, n, HEADER, v) for n, v in some))


async def _ends(rig: Rig, topic: Topic) -> list[int]:
    asked = (rig.bus.bounds(topic, number) for number in range(rig.bus.partitions))
    return [held.stop for held in await asyncio.gather(*asked)]


async def _reach(rig: Rig, partition: int, end: int) -> None:
    """Asking for an offset takes next to nothing from the shards' cores, as reading would."""

    async def is_there() -> bool:
        return (await rig.bus.bounds(Topic.EVENTS, partition)).stop >= end

    await rig.until(f"partition {partition} is drained", is_there)


async def _published(rig: Rig, commands: list[int]) -> int:
    """Waits for the events of every command before these offsets. When the last was appended."""
    waiting, last_ms = dict(enumerate(commands)), 0

    async def is_published() -> bool:
        nonlocal last_ms
        ends = await _ends(rig, Topic.EVENTS)
        tails = {number: ends[number] - 1 for number in waiting}
        if min(tails.values()) < 0:
            return False
        async with aclosing(rig.bus.read(Topic.EVENTS, dict(tails))) as batches:
            while tails:
                for record in await anext(batches):
                    tails.pop(record.partition, None)
                    last_ms = max(last_ms, record.time_ms)
                    if Events(record).command_offset + 1 >= commands[record.partition]:
                        waiting.pop(record.partition, None)
        return not waiting

    await rig.until("the shards have published every event", is_published)
    return last_ms
