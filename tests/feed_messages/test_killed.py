"""Market data that is killed, on real Kafka, comes back with the same numbers."""

import asyncio
import os
import subprocess
from contextlib import aclosing

from phlox.client.binary_depth import BinaryDepth
from phlox.client.soup import Disconnected, NoSession, SoupReceiver
from phlox.lab.access import Access
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.service_node import serve_command
from phlox.runtime.wire.channels import DEPTH, ChannelId
from phlox.runtime.wire.passwords import hash_password
from tests.cluster.test_protections import child
from tests.support.exchange import token

SYMBOL, PARTITION, PASSWORD = "ITCH210319C00050000", 3, "secret"


def market_data(cluster, port):
    settings = {
        "PHLOX_PORT": str(port),
        "PHLOX_SERVES": str(PARTITION),
        "PHLOX_SNAPSHOT_BYTES": "1000",
        "PHLOX_FEED_SOUP_PORT": str(port + 1),
        "PHLOX_FEED_PASSWORD_HASHES": hash_password(PASSWORD),
    }
    environment = os.environ | cluster.environment() | settings
    return child(serve_command("market-data"), env=environment, stdout=subprocess.DEVNULL)


async def replay(port, size):
    """Depth from message 1, until so many contracts are bid."""
    while True:
        receiver = SoupReceiver(f"127.0.0.1:{port + 1}", ChannelId(DEPTH, PARTITION), PASSWORD)
        book, told = BinaryDepth(), []
        try:
            async with aclosing(aiter(receiver)) as messages:
                async for message in messages:
                    told.append(message)
                    book.take(message.data)
                    if message.data.startswith(b"a") and book.bids(SYMBOL) == [(10_000, size)]:
                        return told
        except (Disconnected, NoSession):
            await asyncio.sleep(0.1)


def test_a_killed_instance_replays_the_same_session(cluster):
    async def run():
        access, port = Access.of_cluster(cluster), free_base_port()
        async with access.staff() as staff:
            await staff.add_member("itch", token("itch"))
            await staff.set_class("ITCH", partition=PARTITION)
            await staff.list_series([SYMBOL])
            await staff.open_as_it_stands("ITCH")
        async with asyncio.timeout(120), access.client(token("itch")) as member:
            with market_data(cluster, port) as process:
                for _ in range(20):
                    await member.buy(SYMBOL, 1, "1.00")
                before = await replay(port, 20)
                process.kill()
            await member.buy(SYMBOL, 5, "1.00")
            with market_data(cluster, port):
                after = await replay(port, 25)
        assert after[: len(before)] == before
        assert after[-1].decode().fields["size"] == 5

    asyncio.run(run())
