"""The exchange's state on real Kafka and Redis: shared out, recovered, and proof against junk."""

import asyncio
import json
import time
from contextlib import asynccontextmanager

import pytest
import redis
from confluent_kafka import Producer

from phlox.api.commands_pb2 import Command, Sync
from phlox.client import CallFailed, Depth, Quote
from phlox.lab.access import Access
from phlox.lab.cluster import Health
from phlox.runtime.bus import Topic
from phlox.runtime.bus.kafka_config import HEADER as KEY
from phlox.runtime.log.commands import HEADER, encode_submission
from tests.support.calls import bid, snapshot_of
from tests.support.exchange import token

PATIENCE_SECONDS = 90
LONGEST_TIMER_SECONDS = 1
PARTITIONS = range(4)


class Corner:
    """A Market Maker, a customer, and a class in each partition, all named for one test."""

    def __init__(self, cluster, name):
        self.cluster = cluster
        self.access = Access.of_cluster(cluster)
        self.badge, self.customer = f"{name}-maker", f"{name}-customer"
        self.classes = [f"{name}{partition}" for partition in PARTITIONS]
        self.symbols = [f"{each}210319C00050000" for each in self.classes]

    def client(self, member):
        return self.access.client(token(member), timeout=PATIENCE_SECONDS)

    async def open(self):
        """In each class, the customer has "kept" resting, and the maker's quotes are removed."""
        async with self.access.staff(timeout=PATIENCE_SECONDS) as staff:
            await staff.add_member(self.badge, token(self.badge), badges=[self.badge])
            await staff.add_member(self.customer, token(self.customer))
            for partition, name in enumerate(self.classes):
                await staff.set_class(name, partition=partition)
                await staff.list_series([self.symbols[partition]])
                await staff.open_as_it_stands(name)
        async with self.client(self.badge) as maker, self.client(self.customer) as customer:
            for name, symbol in zip(self.classes, self.symbols, strict=True):
                await maker.set_thresholds(name, 1_000, volume=3)
                await maker.quote([Quote(symbol, 5, "1.00", "1.10", 5)])
                assert (await customer.buy(symbol, 7, "1.10", id=f"kept-{name}")).leaves == 2

    async def check_every_service(self):
        """All still know what `open` did, and the resting orders trade."""
        async with self.access.risk() as risk, self.access.router() as router:
            assert [each.underlying for each in await risk.removals(self.badge)] == self.classes
            assert await router.away_quotes(self.classes[0]) == []
        depth = Depth()
        async with self.access.market_data(token(self.customer)) as feeds:
            for response in await snapshot_of(feeds.depth(self.classes)):
                depth.take(response)
        assert [depth.bids(symbol) for symbol in self.symbols] == [[(11_000, 2)]] * 4
        async with self.client(self.badge) as seller:
            for symbol in self.symbols:
                assert (await seller.sell(symbol, 2, "1.10")).status == "filled"

    @asynccontextmanager
    async def shards(self):
        first, second = self.cluster.addresses("matching")
        async with self.access.shard(first) as one, self.access.shard(second) as other:
            yield one, other

    async def shares(self):
        """Each shard's partitions, once the group has evened them out."""
        async with asyncio.timeout(PATIENCE_SECONDS), self.shards() as shards:
            while True:
                statuses = [await shard.status() for shard in shards]
                assert all(each.caught_up for status in statuses for each in status.partitions)
                shares = [[each.partition for each in status.partitions] for status in statuses]
                if [len(share) for share in shares] == [2, 2]:
                    return shares
                await asyncio.sleep(0.1)

    async def digests(self):
        shares = await self.shares()
        async with self.shards() as shards:
            return {
                partition: await shard.digest(partition)
                for shard, share in zip(shards, shares, strict=True)
                for partition in share
            }


def opened(cluster, name):
    corner = Corner(cluster, name)
    asyncio.run(corner.open())
    return corner


@pytest.fixture(autouse=True)
def _leave_it_ready(cluster):
    yield
    cluster.up()


def test_two_shards_share_the_partitions(cluster):
    corner = opened(cluster, "SHR")

    async def check():
        own, others = await corner.shares()
        assert sorted(own + others) == list(PARTITIONS)
        async with corner.shards() as (shard, _):
            assert (await shard.book(corner.symbols[own[0]])).pbbo.bid_size == 2
            with pytest.raises(CallFailed, match="FAILED_PRECONDITION"):
                await shard.book(corner.symbols[others[0]])

    asyncio.run(check())


def test_a_killed_shard_recovers_the_same_state_by_replay(cluster):
    corner = opened(cluster, "KIL")
    # An earlier test's timers may still be running.
    before = None
    while before != (before := asyncio.run(corner.digests())):
        time.sleep(LONGEST_TIMER_SECONDS)
    node = cluster.node("matching-a1")
    node.kill()
    node.start()
    node.wait_ready()
    assert asyncio.run(corner.digests()) == before
    asyncio.run(corner.check_every_service())


def test_removals_are_kept_in_redis(cluster):
    corner = opened(cluster, "RED")
    asyncio.run(corner.check_every_service())
    with redis.Redis.from_url(cluster.redis_url, decode_responses=True, protocol=2) as store:
        held = store.hgetall(f"phlox:v1:quoting:{corner.badge}")
    reasons = {
        name: json.loads(each.partition(" ")[2])["removed_for"] for name, each in held.items()
    }
    assert reasons == dict.fromkeys(corner.classes, "REASON_VOLUME_THRESHOLD")


def malformed_records():
    junk = bytes(range(255, -1, -1))
    sync = [Command(sync=Sync())]
    return [
        ([], junk),
        ([], None),
        ([(KEY, None)], junk),
        ([(KEY, junk)], junk),
        ([("other", b"")], encode_submission("@staff", sync)),
        ([(b"\xff\xfe", b"")], junk),
        ([(KEY, HEADER)], None),
        ([(KEY, HEADER)], junk),
        ([(KEY, b"PE\x01" + junk)], junk),
        ([(KEY, b"PS\x01" + junk[:48])], junk),
        *(
            ([(KEY, HEADER)], encode_submission(sender, [*sync, bid("a"), Command()]))
            for sender in ("", "@", "a,b", "é\n", "x" * 1_000, "stranger", "@stranger")
        ),
    ]


def write_malformed_records(cluster):
    failures = []
    producer = Producer({"bootstrap.servers": cluster.kafka_bootstrap, "log_level": 0})
    for topic in Topic:
        for partition in PARTITIONS:
            for headers, value in malformed_records():
                producer.produce(
                    f"phlox.{topic}",
                    value,
                    # A compacted topic takes no record without one.
                    key=b"junk",
                    partition=partition,
                    headers=headers,
                    on_delivery=lambda error, _: failures.append(error),
                )
    assert producer.flush(PATIENCE_SECONDS) == 0
    assert not any(failures)


def test_malformed_records_on_every_topic_stop_nothing(cluster):
    corner = opened(cluster, "JNK")
    before = cluster.status()
    write_malformed_records(cluster)
    asyncio.run(corner.check_every_service())
    assert [each.pid for each in cluster.status()] == [each.pid for each in before]
    logs = "".join(node.log_path.read_text() for node in cluster.nodes("matching"))
    assert "a malformed command record is passed over" in logs


def test_data_survives_down_and_up_with_junk_in_the_log(cluster):
    corner = opened(cluster, "DWN")
    write_malformed_records(cluster)

    async def place():
        async with corner.client(corner.customer) as customer:
            return await customer.sync()

    async def resume(cursors):
        """A cursor holds the digest of all events before it, so only the same log takes it."""
        heard = []
        options = {"cursors": cursors, "on_report": heard.append}
        async with corner.access.client(token(corner.customer), **options) as customer:
            await customer.reach(await customer.sync())
        return sorted(report.filled.id for report in heard if report.HasField("filled"))

    cursors = asyncio.run(place())
    cluster.down()
    assert {each.health for each in cluster.status()} == {Health.DOWN}
    cluster.up()
    asyncio.run(corner.check_every_service())
    assert asyncio.run(resume(cursors)) == [f"kept-{name}" for name in corner.classes]
