"""The time from the last trigger to the last shard's purge. `make purge-time` runs it.

Each round trips a Volume Threshold in two shard processes, and staff then re-enter. Both ends are
the broker's append times, in whole milliseconds: of the order that makes the last trigger, and of
the event record in which the last partition says that it has purged.
"""

import argparse
import asyncio
import re
import statistics
import tempfile
from contextlib import AsyncExitStack, aclosing, closing
from http.client import HTTPConnection
from itertools import count

from phlox.lab.access import Access
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from phlox.runtime.bus import Topic
from phlox.runtime.bus.kafka import connect
from phlox.runtime.log.chain import Chain, Position
from phlox.runtime.settings import Settings
from tests.support.exchange import TODAY
from tests.support.protections import refusals, trip
from tests.support.two_shards import PATIENCE_SECONDS, open_floor

# The broker is slow until Java has compiled it.
WARM_UP_ROUNDS = 20
PAUSE_SECONDS = 0.1


async def play(floor):
    """Nothing is asked of the exchange while the purge is on its way."""
    assert await refusals(floor.maker, *floor.symbols) == []
    for symbol in floor.apart:
        await trip(floor.maker, floor.taker, symbol)
        await asyncio.sleep(PAUSE_SECONDS)
    await floor.until_empty()
    await floor.staff.reenter(badge=floor.badge)


async def purge_times_ms(bus, rounds):
    """By round, which is the epoch."""
    triggered, purged = [0] * rounds, [[] for _ in range(rounds)]
    chains = {partition: Chain(Position()) for partition in range(bus.partitions)}
    async with aclosing(bus.read(Topic.EVENTS, dict.fromkeys(chains, 0))) as batches:
        while any(len(each) < bus.partitions for each in purged):
            for record in await anext(batches):
                events = chains[record.partition].take(record)
                for notice in events.body.notices if events else ():
                    status = notice.multi_trigger
                    if status.removed:
                        purged[status.epoch].append(record.time_ms)
                    for time_ms in status.trigger_times_ms:
                        triggered[status.epoch] = max(triggered[status.epoch], time_ms)
    return [max(ends) - start for start, ends in zip(triggered, purged, strict=True)]


def counted_from_redis(cluster):
    with closing(HTTPConnection(cluster.node("risk").metrics_address, timeout=10)) as connection:
        connection.request("GET", "/metrics")
        page = connection.getresponse().read().decode()
    found = re.search(r'^phlox_multi_triggers_total\{source="redis"\} (\d+)', page, re.MULTILINE)
    return int(found[1]) if found else 0


async def measure(cluster, rounds):
    redis = cluster.node("redis")
    phases = {"up": lambda: None, "frozen": redis.pause, "killed": redis.kill}
    async with AsyncExitStack() as stack:
        access = Access.of_cluster(cluster)
        await (await stack.enter_async_context(access.staff())).start_day(TODAY)
        floor = await open_floor(stack, access)
        await floor.maker.set_multi_trigger(15_000, 2)
        for begin in phases.values():
            begin()
            for _ in range(WARM_UP_ROUNDS + rounds):
                await play(floor)
        settings = Settings.from_environment(cluster.environment())
        bus = await stack.enter_async_context(connect(settings))
        async with asyncio.timeout(PATIENCE_SECONDS):
            times_ms = await purge_times_ms(bus, len(phases) * (WARM_UP_ROUNDS + rounds))
    starts = count(WARM_UP_ROUNDS, WARM_UP_ROUNDS + rounds)
    return {name: times_ms[at : at + rounds] for name, at in zip(phases, starts, strict=False)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=50, help="for each state of Redis")
    rounds = parser.parse_args().rounds
    if not 1 <= rounds <= 10_000:
        parser.error(f"--rounds must be from 1 to 10,000, not {rounds}")
    layout = Layout(partitions=4, shards_per_lane=2, base_port=free_base_port())
    with tempfile.TemporaryDirectory() as folder, LocalCluster(folder, layout) as cluster:
        found = asyncio.run(measure(cluster, rounds))
        from_redis = counted_from_redis(cluster)
    print(f"From the last trigger to the last shard's purge, in {rounds} rounds each")
    for name, times_ms in found.items():
        median = statistics.median(times_ms)
        print(f"Redis {name:<8}median{median:6.1f} ms   worst{max(times_ms):5} ms")
    print(f"Redis gave the count for {from_redis} of {WARM_UP_ROUNDS + rounds} while it was up")


if __name__ == "__main__":
    main()
