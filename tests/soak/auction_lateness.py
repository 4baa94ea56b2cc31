"""How late auctions end, idle and under load. `make auction-lateness` runs it.

A member runs PIXL Auctions in one series of each partition, and a Market Maker answers each. An
auction's lateness counts from the deadline in its AuctionBegan: to the broker's append time of the
record with its AuctionEnded, and to the member's receipt of that. All are one machine's clock.
"""

import argparse
import asyncio
import json
import os
import random
import sys
import tempfile
from contextlib import AsyncExitStack, aclosing, asynccontextmanager
from pathlib import Path
from subprocess import PIPE

from phlox.lab.access import Access
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from phlox.lab.load.timing import percentile_ms
from phlox.runtime.bus import Topic
from phlox.runtime.bus.kafka import connect
from phlox.runtime.clock import now_us
from phlox.runtime.log.chain import Chain, Position
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import in_background
from tests.support.exchange import TODAY, token
from tests.support.two_shards import PATIENCE_SECONDS, open_floor

# The broker is slow until Java has compiled it.
WARM_UP_SECONDS = 15
# It is drawn, so that deadlines keep step neither with each other nor with the load.
LONGEST_PAUSE_SECONDS = 0.4


class Initiator:
    """Auctions are known by their agency order's id."""

    def __init__(self, floor):
        self.deadlines_us, self.received_us = {}, {}
        self.client = floor.access.client(token(f"{floor.badge}-taker"), on_report=self._take)
        self._symbols = floor.symbols

    async def run(self, seconds):
        """Returns the auctions that it ran."""
        ids, until_us = [], now_us() + seconds * 1_000_000

        async def run_in(symbol):
            while now_us() < until_us:
                cross = await self.client.pixl("buy", symbol, 10, "1.05")
                await self.client.done(cross.agency)
                ids.append(cross.agency.id)
                await asyncio.sleep(random.uniform(0, LONGEST_PAUSE_SECONDS))

        async with asyncio.timeout(seconds + PATIENCE_SECONDS):
            await asyncio.gather(*map(run_in, self._symbols))
        return ids

    def _take(self, report):
        if report.HasField("auction_began"):
            began = report.auction_began
            self.deadlines_us[began.agency_id] = began.deadline_ms * 1_000
        elif report.HasField("auction_ended"):
            self.received_us[report.auction_ended.agency_id] = now_us()


async def answer(floor):
    """The Market Maker is assigned everywhere, so it hears of the load's auctions too."""
    async for auction in floor.maker.auctions():
        if auction.symbol in floor.symbols:
            await floor.maker.respond(auction, 5, "1.04")


@asynccontextmanager
async def loading(cluster, rate, seconds):
    """Yields once the load has begun. The dict is its summary, when the block has ended."""
    words = f"load --rate {rate} --seconds {seconds} --json".split()
    words += "--dir", cluster.directory, "--out", cluster.directory.with_name("load.history")
    load = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "phlox", *words, stdout=PIPE, stderr=PIPE
    )
    try:
        summary, said = {}, b""
        while (line := await load.stderr.readline()) and not line.startswith(b"Loading"):
            said += line
        yield summary
        output, errors = await load.communicate()
        if load.returncode:
            raise RuntimeError(f"the load failed: {(said + errors + output).decode()}")
        summary.update(json.loads(output))
    finally:
        if load.returncode is None:
            load.kill()
            await load.wait()


async def append_times_us(bus, ids):
    appended_us, missing = {}, set(ids)
    chains = {partition: Chain(Position()) for partition in range(bus.partitions)}
    async with aclosing(bus.read(Topic.EVENTS, dict.fromkeys(chains, 0))) as batches:
        while missing:
            for record in await anext(batches):
                events = chains[record.partition].take(record)
                for each in events.body.reports if events else ():
                    for id in {report.auction_ended.agency_id for report in each.reports} & missing:
                        appended_us[id] = record.time_ms * 1_000
                        missing.remove(id)
    return appended_us


async def measure(cluster, rate, seconds):
    """The rows of the table, and the load's summary."""
    async with AsyncExitStack() as stack:
        access = Access.of_cluster(cluster)
        await (await stack.enter_async_context(access.staff())).start_day(TODAY)
        floor = await open_floor(stack, access)
        initiator = Initiator(floor)
        await stack.enter_async_context(initiator.client)
        await stack.enter_async_context(in_background(answer(floor)))
        async with loading(cluster, rate, WARM_UP_SECONDS):
            await initiator.run(WARM_UP_SECONDS)
        phases = {"None": await initiator.run(seconds)}
        async with loading(cluster, rate, seconds) as summary:
            phases[f"{rate:,} a second"] = await initiator.run(seconds)
        settings = Settings.from_environment(cluster.environment())
        bus = await stack.enter_async_context(connect(settings))
        async with asyncio.timeout(PATIENCE_SECONDS):
            appended_us = await append_times_us(bus, initiator.deadlines_us)
    ends_us = {"The broker's append": appended_us, "The member's receipt": initiator.received_us}
    return [
        (load, until, sorted(times_us[id] - initiator.deadlines_us[id] for id in ids))
        for load, ids in phases.items()
        for until, times_us in ends_us.items()
    ], summary


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=int, default=200, help="of `phlox load`")
    parser.add_argument("--seconds", type=int, default=40, help="idle, and again under load")
    args = parser.parse_args()
    for option, value, most in (("--rate", args.rate, 10_000), ("--seconds", args.seconds, 200)):
        if not 1 <= value <= most:
            parser.error(f"{option} must be from 1 to {most:,}, not {value}")
    layout = Layout(partitions=4, shards_per_lane=2, base_port=free_base_port())
    before = os.getloadavg()[0]
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(Path(folder, "cluster"), layout) as cluster,
    ):
        rows, load = asyncio.run(measure(cluster, args.rate, args.seconds))
    print("| Load | Auctions | From the deadline to | Median | 99th percentile | Worst |")
    print("|---|---|---|---|---|---|")
    for name, until, late_us in rows:
        figures = " | ".join(f"{percentile_ms(late_us, each):,.0f} ms" for each in (50, 99, 100))
        print(f"| {name} | {len(late_us):,} | {until} | {figures} |")
    print(
        f"\nThe load's {load['sent']:,} commands waited {load['p50_ms']:,.0f} ms at the median, and"
        f" {load['p99_ms']:,.0f} ms at the 99th percentile."
        f"\nThe machine's load average was {before:.1f} at the start."
    )


if __name__ == "__main__":
    main()
