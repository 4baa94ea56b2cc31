"""Stores a log of this release for later ones to read. `make baseline` runs it. It needs Redis."""

import asyncio
import subprocess
import tempfile
import tomllib
from dataclasses import replace
from pathlib import Path

from redis.asyncio import Redis
from redis.asyncio.retry import Retry
from redis.backoff import ConstantBackoff

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import CommandRecord, EventRecord
from phlox.client import Quote
from phlox.engine.rules import NEWEST_RULES
from phlox.lab.cluster.tools import find_redis_server
from phlox.lab.embedded import SETTINGS
from phlox.lab.load import Plan, run_load
from phlox.lab.load.actions import EVENTS, TRAFFIC
from phlox.market_data.channels import Channels
from phlox.runtime.bus import Topic
from phlox.runtime.clock import run_virtual, settle
from phlox.runtime.tasks import in_background
from tests.support.calls import Market
from tests.support.exchange import CALL, OTHER, PUT, START_MS
from tests.support.fix_sessions import Member
from tests.upgrades.stored import FOLDER, PARTITIONS, Stored
from tests.verify.doctor import records_of

_TRAFFIC = TRAFFIC | {name: (4 * weight, action) for name, (weight, action) in EVENTS.items()}
_COMMANDS = {
    *("quote_block", "purge_quotes", "sweep", "cross", "respond", "replace_order", "halt"),
    *("kill_switch", "renew_lease", "multi_trigger_purge", "route_result", "stock_result"),
}


async def trade(seed):
    settings = replace(SETTINGS, partitions=PARTITIONS, snapshot_bytes=200_000, fix_port=0)
    async with (
        Market(settings, seed=seed) as market,
        in_background(Channels(market.bus, replace(settings, snapshot_bytes=40_000)).run()),
    ):
        await market.staff.adopt_rules(NEWEST_RULES)
        plan = Plan(rate=60, seconds=8, seed=seed, classes=2, members=4)
        await run_load(market.access, plan, traffic=_TRAFFIC)
        # It ends with a Market Maker that awaits re-entry, and an order to trade with.
        await market.maker.set_thresholds("XYZ", 1_000, volume=3)
        await market.maker.quote([Quote(CALL, 10, "1.00", "1.10", 10)])
        await market.alice.buy(CALL, 5, "1.10")
        await market.alice.buy(OTHER, 7, "0.50")
        alice = Member()
        await alice.log_on(market.of("order-entry")[0])
        alice.send(f"D 11=by-fix 55={PUT} 54=1 38=3 40=2 44=0.05 20001=C")
        await alice.next()
        await settle()
        topics = {topic: [] for topic in Topic}
        for topic in Topic:
            for partition in range(PARTITIONS):
                records = await records_of(market.bus, topic, partition)
                topics[topic].append([[r.time_ms, r.header.hex(), r.value.hex()] for r in records])
    return Stored(topics)


def is_rich(stored):
    def values(topic, kind):
        return [kind.FromString(bytes.fromhex(r[2])) for each in stored.topics[topic] for r in each]

    submissions = [s for each in values(Topic.COMMANDS, CommandRecord) for s in each.submissions]
    kinds = {command.WhichOneof("kind") for each in submissions for command in each.commands}
    reports = [
        r for each in values(Topic.EVENTS, EventRecord) for m in each.reports for r in m.reports
    ]
    fills = [each.filled for each in reports if each.HasField("filled")]
    return (
        kinds >= _COMMANDS
        and all(stored.topics[Topic.SNAPSHOTS])
        and all(len(each) > 1 for each in stored.topics[Topic.FEEDS])
        and any(fill.rule == terms.RULE_ROUTED for fill in fills)
        and any(fill.legs for fill in fills)
    )


async def redis_keys(stored):
    with tempfile.TemporaryDirectory() as folder:
        socket = f"{folder}/redis"
        command = [find_redis_server(), "--port", "0", "--unixsocket", socket, "--save", ""]
        server = await asyncio.create_subprocess_exec(*command, stdout=subprocess.DEVNULL)
        retry = Retry(ConstantBackoff(0.1), 100)
        try:
            async with Redis(
                unix_socket_path=socket, decode_responses=True, protocol=2, retry=retry
            ) as redis:
                return await stored.mirror_into(redis, "phlox")
        finally:
            server.terminate()
            await server.wait()


def main():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    path = FOLDER / f"{project['version']}.json.xz"
    if path.exists():
        print(f"{path} stays as it is: a release's log is stored once")
        return
    stored = next(filter(is_rich, (run_virtual(trade(seed), START_MS) for seed in range(1, 100))))
    stored.redis = asyncio.run(redis_keys(stored))
    stored.answers = stored.ask() | stored.resume()
    stored.save(path)
    print(f"{path} has {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
