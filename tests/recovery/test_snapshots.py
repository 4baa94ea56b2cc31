"""Which snapshot a recovery takes, how much of the log it reads, and what trimming keeps."""

import asyncio
from random import Random

import pytest

from phlox.api.snapshot_pb2 import Snapshot
from phlox.api.terms_pb2 import Cursor
from phlox.client import Quote
from phlox.lab.simulation.broker import Broker, Fate, Link, State
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import OutOfRange, Unavailable
from phlox.runtime.log import snapshots
from phlox.runtime.log.chunks import CHUNK_BYTES
from tests.support.calls import fails
from tests.support.exchange import CALL, PUT, token, virtual
from tests.support.faults import FaultyMarket, awhile

READERS = ["order-entry", "market-data", "risk", "router"]


def snapshot(offset, filling=0):
    """Of three chunks."""
    engine = bytes([filling]) * (2 * CHUNK_BYTES)
    return Snapshot(command_offset=offset, cursor=Cursor(offset=offset), engine=engine)


async def shelf(*offsets):
    """A log of 100 commands and events, with whole snapshots at these offsets."""
    broker = Broker(1, Random(0))
    for _ in range(100):
        await broker.append(Topic.COMMANDS, 0, b"", b"")
        await broker.append(Topic.EVENTS, 0, b"", b"")
    for offset in offsets:
        await snapshots.write(broker, snapshot(offset), writer=1)
    return broker


async def starts(bus):
    return [(await bus.bounds(topic, 0)).start for topic in (Topic.COMMANDS, Topic.EVENTS)]


@pytest.mark.parametrize("chunk", range(3))
@virtual
async def test_a_damaged_snapshot_is_passed_over(chunk):
    broker = await shelf(10)
    broker.fates[Topic.SNAPSHOTS].extend([Fate.LANDS] * chunk + [Fate.LANDS_DAMAGED])
    await snapshots.write(Link(broker, 1), snapshot(20), writer=1)
    assert await snapshots.newest(broker, 0) == snapshot(10)


@virtual
async def test_a_half_written_snapshot_is_passed_over_though_its_chunks_come_twice():
    broker = await shelf(10)
    broker.fates[Topic.SNAPSHOTS].extend([Fate.LANDS_TWICE, Fate.LANDS_TWICE, Fate.LOST])
    with pytest.raises(Unavailable):
        await snapshots.write(Link(broker, 1), snapshot(20), writer=1)
    await awhile()
    assert await snapshots.newest(broker, 0) == snapshot(10)


@virtual
async def test_two_writers_chunks_do_not_mix():
    broker = await shelf(10)
    # Between them the two have written every chunk, and neither has written all.
    broker.fates[Topic.SNAPSHOTS].extend([Fate.LANDS_DAMAGED, Fate.LANDS, Fate.LANDS])
    broker.fates[Topic.SNAPSHOTS].extend([Fate.LANDS_DAMAGED])
    link = Link(broker, 1)
    await asyncio.gather(*(snapshots.write(link, snapshot(20, each), each) for each in (1, 2)))
    assert await snapshots.newest(broker, 0) == snapshot(10)

    await asyncio.gather(*(snapshots.write(link, snapshot(30, each), each) for each in (1, 2)))
    assert await snapshots.newest(broker, 0) in (snapshot(30, 1), snapshot(30, 2))


@virtual
async def test_a_stale_snapshot_that_is_written_last_is_not_the_newest():
    assert await snapshots.newest(await shelf(10, 30, 20), 0) == snapshot(30)


@virtual
async def test_trimming_keeps_what_the_second_newest_whole_snapshot_needs():
    broker = await shelf(10, 20, 30)
    broker.fates[Topic.SNAPSHOTS].append(Fate.LANDS_DAMAGED)
    await snapshots.write(Link(broker, 1), snapshot(40), writer=1)
    await snapshots.trim(broker, 0, now_ms() + 1)
    assert await starts(broker) == [20, 20]
    assert await snapshots.oldest(broker, 0) == snapshot(20)


@pytest.mark.parametrize(("offsets", "age_ms"), [((10,), 1), ((10, 10), 1), ((10, 20, 30), 0)])
@virtual
async def test_nothing_is_trimmed_without_two_snapshots_older_than_the_retention(offsets, age_ms):
    broker = await shelf(*offsets)
    await snapshots.trim(broker, 0, now_ms() + age_ms)
    assert await starts(broker) == [0, 0]


@pytest.mark.parametrize("program", ["matching", *READERS])
@virtual
async def test_recovery_reads_only_the_log_after_the_snapshot(program):
    async with FaultyMarket(snapshot_bytes=5_000) as market:
        await market.alice.buy(PUT, 7, "0.50", id="early")
        await market.trade(40)
        await awhile()
        newest = await snapshots.newest(market.bus, 0)
        assert newest.command_offset > 60

        reads = market.link(await market.restart(program)).reads
        begun = {(topic, offset) for topic, partition, offset in reads if partition == 0}
        wanted = {(Topic.EVENTS, newest.cursor.offset)}
        if program == "matching":
            wanted.add((Topic.COMMANDS, newest.command_offset))
        assert {each for each in begun if each[0] not in (Topic.SNAPSHOTS, Topic.TOTALS)} == wanted
        assert (await market.feeds.tops())[PUT].bid_size == 7
        assert (await market.bob.sell(PUT, 9, "0.50")).filled == 7


@virtual
async def test_every_service_recovers_from_a_trimmed_log_whose_newest_snapshot_is_damaged():
    async with FaultyMarket(snapshot_bytes=1_000, retention_seconds=3) as market:
        await market.maker.set_thresholds("XYZ", 1_000, volume=3)
        await market.maker.quote([Quote(PUT, 10, "1.00", "1.10", 10)])
        await market.alice.buy(PUT, 12, "1.10")
        await market.trade(30, pause_seconds=1)
        market.bus.fates[Topic.SNAPSHOTS].extend([Fate.LANDS_DAMAGED] * 100)
        await market.trade(20, pause_seconds=1)
        assert len(market.bus.fates[Topic.SNAPSHOTS]) < 100
        assert min(await starts(market.bus)) > 20
        digest = await market.shard.digest(0)

        await market.restart("matching")
        assert await market.shard.digest(0) == digest
        market.store.flush()
        for program in READERS:
            await market.restart(program)
        assert (await market.feeds.tops())[PUT].bid_size == 2
        async with market.access.risk() as risk:
            assert [each.badge for each in await risk.removals()] == ["M"]


@virtual
async def test_a_shard_that_wakes_to_a_trimmed_log_recovers_from_the_other_lanes_snapshot():
    async with FaultyMarket(snapshot_bytes=1_000, retention_seconds=3) as market:
        lane = await market.add("matching", lane="b")
        await market.ready()
        market.link(lane).set_state(State.FROZEN)
        await market.trade(30, pause_seconds=1)
        assert (await starts(market.bus))[0] > lane.service.shard.partitions[0].core.last_offset + 2
        market.link(lane).set_state(State.UP)
        await awhile()
        await market.kill(market.the("matching"))
        await market.trade(1)


@pytest.mark.parametrize("program", ["matching", *READERS])
@pytest.mark.parametrize("topic", [Topic.COMMANDS, Topic.EVENTS])
@virtual
async def test_a_log_that_does_not_reach_back_stops_the_service_and_says_why(program, topic):
    async def restart():
        async with FaultyMarket() as market:
            await market.trade(2)
            await market.bus.trim(topic, 0, 3)
            await market.restart(program)
            await awhile()

    with pytest.raises(OutOfRange, match=r"no longer reaches back far enough.*retention\.ms=-1"):
        await restart()


@virtual
async def test_a_cursor_that_the_log_has_left_behind_is_refused():
    async with FaultyMarket(snapshot_bytes=1_000, retention_seconds=3) as market:
        cursors = market.alice.cursors
        await market.trade(30, CALL, pause_seconds=1)
        with fails("OUT_OF_RANGE", "no longer reaches back"):
            async with market.access.client(token("alice"), cursors=cursors) as late:
                await late.buy(CALL, 1, "1.00")
