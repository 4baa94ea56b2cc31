"""This release reads and replays all that each earlier one stored, to the byte."""

import asyncio
import secrets

import pytest
from redis.asyncio import Redis

from phlox.matching.core import Core
from phlox.runtime.bus import Topic
from phlox.runtime.log import snapshots
from tests.support.exchange import virtual
from tests.upgrades.record import is_rich
from tests.upgrades.stored import FOLDER, PARTITIONS, Stored
from tests.verify.doctor import records_of

RELEASES = {path.name.removesuffix(".json.xz"): path for path in sorted(FOLDER.iterdir())}


@pytest.fixture(params=RELEASES)
def stored(request):
    return Stored.load(RELEASES[request.param])


def test_every_release_has_a_log_that_is_small_and_rich():
    assert "0.1.0" in RELEASES
    for path in RELEASES.values():
        assert path.stat().st_size < 300_000
        assert is_rich(Stored.load(path))


@pytest.mark.parametrize("start", ["the start", "a snapshot"])
@virtual
async def test_its_commands_give_its_events(stored, start):
    bus = stored.bus()
    for partition in range(PARTITIONS):
        snapshot = None if start == "the start" else await snapshots.newest(bus, partition)
        assert (snapshot is None) == (start == "the start")
        core = Core(partition, snapshot)
        commands = (await records_of(bus, Topic.COMMANDS, partition))[core.last_offset + 1 :]
        events = await records_of(bus, Topic.EVENTS, partition)
        logged = events[snapshot.cursor.offset if snapshot else 0 :]
        replayed = [sealed for record in commands for sealed in core.process(record)]
        assert len(logged) > 20
        for sealed, record in zip(replayed, logged, strict=True):
            assert (sealed.header, sealed.value) == (record.header, record.value)


@pytest.mark.parametrize(
    "topics",
    [tuple(Topic), (Topic.COMMANDS, Topic.EVENTS)],
    ids=["from its snapshots", "from its events"],
)
def test_the_services_start_on_its_log_and_give_its_answers(stored, topics):
    answers = stored.ask(topics)
    assert all(answers.values())
    assert answers["filled"] == stored.answers["filled"]
    for part in ("reference", "tops", "removals"):
        assert holds(answers[part], stored.answers[part]), part


def test_its_fix_session_binary_feeds_and_totals_go_on(stored):
    answers = stored.resume()
    assert all(answers.values())
    assert answers == {part: stored.answers[part] for part in answers}


def holds(now, then):
    """A later release may tell more."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("is_filled", [True, False], ids=["on its keys", "on none"])
def test_the_risk_monitor_keeps_its_redis_keys(stored, cluster, is_filled):
    async def mirrored():
        prefix = secrets.token_hex(4)
        async with Redis.from_url(cluster.redis_url, decode_responses=True, protocol=2) as redis:
            for key, fields in stored.redis.items() if is_filled else ():
                await redis.hset(f"{prefix}:{key}", mapping=fields)
            keys = await stored.mirror_into(redis, prefix)
            await redis.delete(*(f"{prefix}:{key}" for key in keys))
            return keys

    assert {key.split(":")[1] for key in stored.redis} == {"marks", "quoting", "triggers"}
    assert asyncio.run(mirrored()) == stored.redis
