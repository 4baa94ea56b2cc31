"""A real cluster with TLS and authentication on every link."""

import asyncio
from contextlib import AsyncExitStack, aclosing

import grpc
import psutil
import pytest
from confluent_kafka.admin import (
    ScramCredentialInfo,
    ScramMechanism,
    UserScramCredentialUpsertion,
)
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub

from phlox.client import CallFailed, Quote, hash_token
from phlox.client.words import REASON
from phlox.lab.access import Access
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from phlox.lab.cluster.certificates import make_certificates
from phlox.risk import redis_store
from phlox.runtime.bus import Topic, kafka
from phlox.runtime.bus.kafka_admin import Admin
from phlox.runtime.errors import Unavailable
from phlox.runtime.log import snapshots
from phlox.runtime.rpc.network import Sockets
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import patiently
from tests.support.exchange import TODAY, token
from tests.support.protections import refusals, trip
from tests.support.tools import require_cluster_tools
from tests.support.two_shards import PATIENCE_SECONDS, open_floor

WRONG = "not-the-right-secret"

pytestmark = pytest.mark.cluster


def test_every_link_is_encrypted_and_authenticated_and_no_secret_is_written(tmp_path):
    require_cluster_tools(secure=True)
    make_certificates(tmp_path / "stranger")
    layout = Layout(
        partitions=2,
        shards_per_lane=1,
        base_port=free_base_port(),
        secure=True,
        environment={"PHLOX_LOG_LEVEL": "DEBUG", "PHLOX_SNAPSHOT_BYTES": "1000"},
    )
    with LocalCluster(tmp_path / "cluster", layout) as cluster:
        asyncio.run(check(cluster, str(tmp_path / "stranger" / "ca.crt")))


async def check(cluster, strange_ca):
    members_tokens = await trade_route_and_purge(cluster)
    await asyncio.gather(
        grpc_refuses(cluster),
        kafka_refuses(cluster, strange_ca),
        kafka_takes_scram(cluster),
        redis_refuses(cluster, strange_ca),
    )
    await no_secret_is_written(cluster, members_tokens)


def settings_of(cluster, **changes):
    changes = {f"PHLOX_{name}": value for name, value in changes.items()}
    return Settings.from_environment(cluster.environment() | changes)


async def trade_route_and_purge(cluster):
    access = Access.of_cluster(cluster)
    async with AsyncExitStack() as stack, asyncio.timeout(2 * PATIENCE_SECONDS):
        await (await stack.enter_async_context(access.staff())).start_day(TODAY, seed=1)
        floor = await open_floor(stack, access)
        first, second = floor.symbols

        away = await stack.enter_async_context(access.away())
        await away.quote("AWAY", [Quote(first, 0, 0, "1.05", 3)])
        while not (await floor.shards[0].book(first)).abbo.ask:  # noqa: ASYNC110
            await asyncio.sleep(0.05)
        order = await floor.taker.done(await floor.taker.buy(first, 3, "1.05", routing="find"))
        assert [(fill.quantity, fill.venue) for fill in order.fills] == [(3, "AWAY")]

        await floor.maker.set_multi_trigger(15_000, 1)
        assert await refusals(floor.maker, first) == []
        await trip(floor.maker, floor.taker, second)
        await floor.until_empty()
        # This answer is read from Redis.
        risk = await stack.enter_async_context(access.risk())
        assert REASON.word((await risk.removals(floor.badge))[0].reason) == "multi-trigger"

        feeds = await stack.enter_async_context(access.market_data(token(floor.badge)))
        async with aclosing(feeds.topo()) as topo:
            assert (await anext(topo)).header.snapshot
        with pytest.raises(CallFailed, match="no member has this token"):
            await stack.enter_async_context(access.client(WRONG))
    return [token(floor.badge), token(f"{floor.badge}-taker")]


async def grpc_refuses(cluster):
    for node in cluster.nodes():
        if node.slot.is_service:
            async with Sockets().channel(node.address) as channel:
                with pytest.raises(grpc.aio.AioRpcError, match="UNAVAILABLE"):
                    await HealthStub(channel).Check(HealthCheckRequest(), timeout=30)


async def kafka_refuses(cluster, strange_ca):
    async def refused(cause, **changes):
        admin, told = Admin(settings_of(cluster, **changes)), ""
        async with asyncio.timeout(PATIENCE_SECONDS):
            # A busy broker may not have said why before the first question's time is up.
            while cause not in told:
                with pytest.raises(Unavailable) as raised:
                    await admin.topics()
                told = str(raised.value)
                assert WRONG not in told

    no_sasl = {"KAFKA_SASL": "", "KAFKA_USERNAME": "", "KAFKA_PASSWORD_FILE": ""}
    await asyncio.gather(
        refused("PHLOX_KAFKA_PASSWORD", KAFKA_PASSWORD_FILE="", KAFKA_PASSWORD=WRONG),
        refused("PHLOX_KAFKA_CA", KAFKA_CA=strange_ca),
        refused("PHLOX_KAFKA_TLS", KAFKA_TLS="", KAFKA_CA=""),
        refused("PHLOX_KAFKA_SASL", **no_sasl),
    )


async def kafka_takes_scram(cluster):
    admin = Admin(settings_of(cluster))
    terms = ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4_096)
    user = UserScramCredentialUpsertion("second", terms, b"its-password")
    await asyncio.wrap_future(admin.client.alter_user_scram_credentials([user])["second"])
    own = {"KAFKA_USERNAME": "second", "KAFKA_PASSWORD": "its-password", "KAFKA_PASSWORD_FILE": ""}
    second = Admin(settings_of(cluster, KAFKA_SASL="SCRAM-SHA-512", **own))
    assert "phlox.events" in await asyncio.wait_for(patiently(second.topics), PATIENCE_SECONDS)


async def redis_refuses(cluster, strange_ca):
    plain = cluster.redis_url.replace("rediss", "redis")
    for cause, changes in (
        ("PHLOX_REDIS_PASSWORD", {"REDIS_PASSWORD_FILE": "", "REDIS_PASSWORD": WRONG}),
        ("PHLOX_REDIS_PASSWORD", {"REDIS_PASSWORD_FILE": ""}),
        ("PHLOX_REDIS_CA", {"REDIS_CA": strange_ca}),
        ("Redis: .*(reset|closed)", {"REDIS_URL": plain, "REDIS_CA": ""}),
    ):
        async with redis_store.connect(settings_of(cluster, **changes)) as store:
            with pytest.raises(Unavailable, match=cause) as raised:
                await store.read(["marks"])
        assert WRONG not in str(raised.value)


async def no_secret_is_written(cluster, members_tokens):
    settings, tokens = settings_of(cluster), cluster.tokens
    secrets = [tokens.staff, tokens.away, *members_tokens, WRONG]
    secrets += [settings.redis_password, settings.kafka_security.password]

    written = {path.name: path.read_bytes() for path in cluster.directory.glob("logs/*")}
    assert {f"{node.name}.log" for node in cluster.nodes()} <= set(written)
    for node in cluster.nodes():
        process = psutil.Process(node.pid)
        written[f"{node.name}'s command"] = " ".join(process.cmdline()).encode()
        if node.slot.is_service:
            held = str(process.environ())
            assert tokens.staff not in held
            assert (tokens.away in held) == (node.name == "router")
    async with kafka.connect(settings) as bus:
        for topic in Topic.COMMANDS, Topic.EVENTS:
            written[topic] = await whole(bus, topic)
        written[Topic.SNAPSHOTS] = await snapshot_with(bus, hash_token(members_tokens[-1]))
    for topic in Topic.COMMANDS, Topic.EVENTS, Topic.SNAPSHOTS:
        assert all(hash_token(each).encode() in written[topic] for each in members_tokens)
    for path in cluster.directory.glob("data/redis/**/*.aof"):
        written[path.name] = path.read_bytes()
    found = [place for place, text in written.items() for each in secrets if each.encode() in text]
    assert found == []


async def snapshot_with(bus, text):
    """A snapshot is compressed, so its topic's own bytes would show nothing."""
    async with asyncio.timeout(PATIENCE_SECONDS):
        while True:
            newest = await snapshots.newest(bus, 0)
            if newest and text.encode() in newest.SerializeToString():
                return newest.SerializeToString()
            await asyncio.sleep(0.2)


async def whole(bus, topic):
    ends = {each: (await bus.bounds(topic, each)).stop for each in range(bus.partitions)}
    content = b""
    async with aclosing(bus.read(topic, dict.fromkeys(ends, 0))) as batches:
        async for batch in batches:
            for record in batch:
                content += record.header + record.value
                if record.offset + 1 == ends.get(record.partition):
                    del ends[record.partition]
            if not ends:
                break
    return content
