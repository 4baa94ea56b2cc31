"""What a release left in Kafka and Redis, as a file: JSON, compressed by xz."""

import json
import lzma
from dataclasses import dataclass, field, replace
from pathlib import Path

from google.protobuf.json_format import MessageToDict

from phlox.lab.embedded import SETTINGS, Embedded
from phlox.market_data.channels import Channels
from phlox.risk.mirror import Mirror
from phlox.risk.redis_store import RedisStore
from phlox.risk.totals import stored as totals
from phlox.runtime.bus import Topic
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import run_virtual, settle
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.log.follower import Follower
from phlox.runtime.tasks import in_background
from tests.support.exchange import OTHER, PUT, token
from tests.support.fix_sessions import Member

FOLDER = Path(__file__).parent / "releases"
FORMAT = 1
PARTITIONS = 2


@dataclass
class Stored:
    # By topic and partition: each record's time, header and value, the last two in hex.
    topics: dict
    # The hashes in Redis, by key without its prefix.
    redis: dict = field(default_factory=dict)
    # What that release's services answered, once started on this log.
    answers: dict = field(default_factory=dict)

    @classmethod
    def load(cls, path):
        content = json.loads(lzma.decompress(path.read_bytes()))
        assert content.pop("format") == FORMAT
        return cls(**content)

    def save(self, path):
        path.write_bytes(lzma.compress(json.dumps({"format": FORMAT, **vars(self)}).encode()))

    def bus(self, topics=tuple(Topic)):
        bus = MemoryBus(PARTITIONS)
        for topic in topics:
            for partition, records in enumerate(self.topics.get(topic, ())):
                for time_ms, *parts in records:
                    bus.store(topic, partition, *map(bytes.fromhex, parts), time_ms)
        return bus

    def ask(self, topics=tuple(Topic)):
        """Starts every service on these topics, and asks each what it holds."""
        return run_virtual(_ask(self.bus(topics)), self._last_ms())

    def resume(self):
        """What goes on from the topics that no replay of the commands could write again."""
        parts = {"fix": _resume_fix, "feeds": _resume_feeds, "totals": _read_totals}
        return {name: run_virtual(go(self.bus()), self._last_ms()) for name, go in parts.items()}

    def _last_ms(self):
        return max(records[-1][0] for records in self.topics[Topic.COMMANDS])

    async def mirror_into(self, redis, prefix):
        """Returns what Redis holds once the risk monitor has written all that it knows."""
        follower = Follower(self.bus())
        mirror = Mirror(follower, RedisStore(redis, prefix))
        async with in_background(follower.run()):
            await follower.ready()
            await mirror.flush()
        keys = sorted([key async for key in redis.scan_iter(f"{prefix}:*")])
        return {key.removeprefix(f"{prefix}:"): await redis.hgetall(key) for key in keys}


async def _ask(bus):
    async with (
        Embedded(bus=bus, seed=1) as exchange,
        exchange.access.staff() as staff,
        exchange.access.market_data() as market_data,
        exchange.access.risk() as risk,
        exchange.access.client(token("bob")) as bob,
    ):
        tops = await market_data.tops()
        return {
            "reference": MessageToDict(await staff.reference(["*"])),
            "tops": {symbol: MessageToDict(top) for symbol, top in sorted(tops.items())},
            "removals": [MessageToDict(each) for each in await risk.removals()],
            "filled": (await bob.sell(OTHER, 100, "0.50")).filled,
        }


async def _resume_fix(bus):
    """Alice has sent a Logon and an order. She asks for its report again, and cancels it."""
    async with Embedded(replace(SETTINGS, fix_port=0), bus=bus, seed=1) as exchange:
        alice = Member()
        alice.number = 3
        await alice.log_on(exchange.of("order-entry")[0])
        told = [alice.last]
        for text in "2 7=2 16=2", f"F 11=cancel 41=by-fix 55={PUT} 54=1":
            alice.send(text)
            await alice.next()
            told.append(alice.last)
        return [[each.type, *map(each.get, (34, 11, 37, 150))] for each in told]


async def _resume_feeds(bus):
    """With no memory to fill, they start from the newest checkpoint."""
    channels = Channels(bus, replace(SETTINGS, feeds=FeedSettings(replay_bytes=2_000)))
    before = [await bus.bounds(Topic.FEEDS, each) for each in range(PARTITIONS)]
    async with in_background(channels.run()):
        await settle()
        assert [await bus.bounds(Topic.FEEDS, each) for each in range(PARTITIONS)] == before
        return {each.session.name: each.session.next_sequence for each in channels.all}


async def _read_totals(bus):
    return [
        [*key, *total]
        for partition in range(PARTITIONS)
        async for key, total in totals.read(bus, partition)
    ]
