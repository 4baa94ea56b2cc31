"""The protections that span shard processes, with real processes killed."""

import asyncio
import os
import signal
import subprocess
import sys
from contextlib import AsyncExitStack, ExitStack, contextmanager

import pytest
import redis

from phlox.client import Client
from phlox.client.words import REASON
from phlox.lab.access import Access
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.service_node import serve_command
from tests.support.exchange import token
from tests.support.protections import refusals, trip
from tests.support.two_shards import PATIENCE_SECONDS, open_floor

# Long enough for a busy machine's heartbeats.
LEASE_MS = 2_000
MEMBER = f"""
import asyncio, sys
from phlox.client import Client, Quote

async def main(address, token, *symbols):
    async with Client(address, token) as client:
        await client.cancel_on_disconnect({LEASE_MS})
        await client.quote(Quote(each, 1, "1.00", "1.10", 1) for each in symbols)
        print("quoted", flush=True)
        await asyncio.Event().wait()

asyncio.run(main(*sys.argv[1:]))
"""


@contextmanager
def killed(node):
    node.kill()
    try:
        yield
    finally:
        node.start()
        node.wait_ready()


@contextmanager
def child(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def on_floor(cluster, test):
    async def run():
        async with AsyncExitStack() as stack:
            await test(await open_floor(stack, Access.of_cluster(cluster)))

    asyncio.run(run())


@pytest.mark.parametrize("kills_redis", [False, True])
def test_a_multi_trigger_across_two_shard_processes(cluster, kills_redis):
    async def test(floor):
        maker, (first, second) = floor.maker, floor.apart
        await maker.set_multi_trigger(15_000, 2)
        assert await refusals(maker, *floor.symbols) == []
        await trip(maker, floor.taker, first)
        assert await floor.resting() == [0, 2, 2, 2]
        with killed(cluster.node("redis")) if kills_redis else ExitStack():
            await trip(maker, floor.taker, second)
            await floor.until_empty()

        async with floor.access.risk() as risk:
            await floor.staff.sync()
            removal = (await risk.removals(floor.badge))[0]
            assert (removal.underlying, REASON.word(removal.reason)) == ("", "multi-trigger")
            with redis.Redis.from_url(cluster.redis_url, protocol=2) as store:
                assert store.hlen(f"phlox:v1:triggers:badge:{floor.badge}") == 4
            assert set(await refusals(maker, *floor.symbols)) == {"multi-trigger"}
            await floor.staff.reenter(badge=floor.badge)
            assert await risk.removals(floor.badge) == []
        assert await refusals(maker, *floor.symbols) == []

    on_floor(cluster, test)


def test_the_shards_remove_the_quotes_of_a_client_that_is_killed(cluster):
    async def test(floor):
        arguments = [cluster.addresses("order-entry")[0], token(floor.badge), *floor.symbols]
        with child([sys.executable, "-c", MEMBER, *arguments], stdout=subprocess.PIPE) as member:
            assert await asyncio.to_thread(member.stdout.readline) == b"quoted\n"
            assert await floor.resting() == [2] * 4
        await floor.until_empty()

    on_floor(cluster, test)


def test_a_lease_outlives_one_replica_of_order_entry_but_not_all(cluster):
    port = free_base_port()
    environment = os.environ | cluster.environment() | {"PHLOX_PORT": str(port)}
    usual, spare = cluster.nodes("order-entry")[0], f"127.0.0.1:{port}"

    async def test(floor):
        async with Client(spare, token(floor.badge), timeout=PATIENCE_SECONDS) as waiting:
            await waiting.sync()
        async with Client([usual.address, spare], token(floor.badge)) as client:
            await client.cancel_on_disconnect(LEASE_MS)
            assert await refusals(client, *floor.symbols) == []
            order = await client.buy(floor.symbols[0], 1, "0.90", capacity="firm")
            # Whichever of the two it began with, it has to leave that one.
            replica.send_signal(signal.SIGSTOP)
            await asyncio.sleep(1.25 * LEASE_MS / 1_000)
            replica.send_signal(signal.SIGCONT)
            usual.kill()
            try:
                await asyncio.sleep(1.25 * LEASE_MS / 1_000)
                assert await floor.resting() == [3, 2, 2, 2]
                replica.kill()
                await floor.until_empty()
            finally:
                usual.start()
                await asyncio.to_thread(usual.wait_ready)
            assert (await client.done(order)).status == "cancelled"

    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with child(serve_command("order-entry"), env=environment, **quiet) as replica:
        on_floor(cluster, test)
