"""A shard that is killed in mid-auction: the auction ends once, with the fills that it is due."""

import asyncio
import os
import subprocess
from contextlib import AsyncExitStack, aclosing, asynccontextmanager

import pytest

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import EventRecord
from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Auction
from phlox.lab.access import Access
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.service_node import serve_command
from phlox.runtime.bus import Topic
from phlox.runtime.bus.kafka import connect
from phlox.runtime.clock import now_ms
from phlox.runtime.settings import Settings
from tests.cluster.test_protections import child
from tests.support.exchange import token
from tests.support.two_shards import PATIENCE_SECONDS, open_floor

PERIOD_MS = 1_000
# A busy machine may let the period run out first. That auction then proves nothing.
ATTEMPTS = 5


async def partitions_of(access, address):
    async with access.shard(address, timeout=PATIENCE_SECONDS) as shard:
        return {each.partition: each for each in (await shard.status()).partitions}


@asynccontextmanager
async def second_lane(cluster, access):
    port = free_base_port()
    environment = os.environ | cluster.environment() | {"PHLOX_PORT": str(port), "PHLOX_LANE": "b"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with child(serve_command("matching"), env=environment, **quiet):
        async with asyncio.timeout(PATIENCE_SECONDS):
            while 0 not in await partitions_of(access, f"127.0.0.1:{port}"):  # noqa: ASYNC110
                await asyncio.sleep(0.2)
        yield


async def owner_of_partition_0(cluster, access):
    async with asyncio.timeout(PATIENCE_SECONDS):
        while True:
            for node in cluster.nodes("matching"):
                if 0 in await partitions_of(access, node.address):
                    return node
            await asyncio.sleep(0.2)


async def strike(floor, initiator, reports, node):
    """The cross and its responses, unless the period was over before the shard was dead."""
    symbol = floor.symbols[0]
    cross = await initiator.pixl("buy", symbol, 100, "1.05")
    await initiator.sync()
    began = [each.auction_began for each in reports if each.HasField("auction_began")][-1]
    notice = Auction("pixl", symbol, began.auction, "buy", 100)
    offers = (30, "1.03"), (100, "1.05")
    responses = [await floor.maker.respond(notice, *offer) for offer in offers]
    if not any(each.is_done for each in responses):
        node.kill()
        if now_ms() < began.deadline_ms:
            return began, cross, responses
        await restart(node)
    await initiator.done(cross.agency)
    return None


async def restart(node):
    node.start()
    await asyncio.to_thread(node.wait_ready)


async def records_with_the_end(cluster, began):
    """Of all that any shard wrote, whether or not a reader would take it."""
    found = []
    async with connect(Settings.from_environment(cluster.environment())) as bus:
        held = await bus.bounds(Topic.EVENTS, 0)
        async with aclosing(bus.read(Topic.EVENTS, {0: held.start})) as batches:
            async for batch in batches:
                found += [each for each in batch if began.agency_id.encode() in each.value]
                if batch and batch[-1].offset + 1 >= held.stop:
                    break
    return {
        (record.header, record.value)
        for record in found
        for each in EventRecord.FromString(record.value).reports
        for report in each.reports
        if report.auction_ended.agency_id == began.agency_id
    }


def fills(order):
    return [(fill.quantity, fill.price) for fill in order.fills]


@pytest.mark.parametrize("lanes", [1, 2])
def test_a_shard_killed_in_mid_auction_ends_it_once(cluster, lanes):
    async def test(stack):
        access, reports = Access.of_cluster(cluster), []
        floor = await open_floor(stack, access)
        await floor.staff.set_class(
            f"{floor.badge}0", settings=ClassSettings(pixl_period_ms=PERIOD_MS), partition=0
        )
        initiator = access.client(
            token(f"{floor.badge}-taker"), on_report=reports.append, timeout=PATIENCE_SECONDS
        )
        await stack.enter_async_context(initiator)
        if lanes == 2:
            await stack.enter_async_context(second_lane(cluster, access))
        for _ in range(ATTEMPTS):
            node = await owner_of_partition_0(cluster, access)
            if struck := await strike(floor, initiator, reports, node):
                break
        assert struck, "no kill came within an auction's period"
        began, cross, responses = struck
        try:
            # The other lane ends it, or else the shard that takes over the partition.
            async with asyncio.timeout(PATIENCE_SECONDS):
                await initiator.done(cross.agency)
        finally:
            await restart(node)
        # By now a shard of the first lane has recovered the partition, and could end it again.
        await owner_of_partition_0(cluster, access)
        await initiator.sync()
        await floor.maker.sync()

        [ended] = [
            each.auction_ended for each in reports if each.auction_ended.auction == began.auction
        ]
        assert ended.ending == terms.ENDING_PERIOD
        # At the stop price the Initiating Order has half, against one competitor.
        assert fills(cross.agency) == [(30, 10_300), (35, 10_500), (35, 10_500)]
        assert fills(cross.contra) == [(35, 10_500)]
        assert [fills(each) for each in responses] == [[(30, 10_300)], [(35, 10_500)]]
        assert [each.status for each in responses] == ["filled", "cancelled"]
        assert len(await records_with_the_end(cluster, began)) == 1

    async def run():
        async with AsyncExitStack() as stack:
            await test(stack)

    asyncio.run(run())
