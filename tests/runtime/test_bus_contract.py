"""What the services rely on, held against the bus in memory and against real Kafka."""

import asyncio
import itertools
from contextlib import aclosing, nullcontext
from dataclasses import replace

import pytest

from phlox.runtime.bus import Topic, kafka
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import BadInput, OutOfRange
from phlox.runtime.settings import Settings

PARTITIONS = 8
_unused_partitions = itertools.count()


@pytest.fixture(scope="module")
def kafka_settings(cluster):
    own = {"PHLOX_PREFIX": "bus-contract", "PHLOX_PARTITIONS": str(PARTITIONS)}
    settings = Settings.from_environment(cluster.environment() | own)
    asyncio.run(kafka.create_topics(settings))
    return settings


@pytest.fixture(params=["memory", pytest.param("kafka", marks=pytest.mark.cluster)])
def bus(request):
    """Connects when it is entered. `on_bus` does that."""
    if request.param == "memory":
        return nullcontext(MemoryBus(PARTITIONS))
    return kafka.connect(request.getfixturevalue("kafka_settings"))


def on_bus(test):
    """Runs an async test, which has the partition `empty` to itself."""
    empty = next(_unused_partitions)

    async def connected(connection):
        async with asyncio.timeout(60), connection as bus:
            await test(bus, empty)

    def run(bus):
        asyncio.run(connected(bus))

    return run


async def take(bus, topic, starts, count):
    records = []
    async with aclosing(bus.read(topic, starts)) as batches:
        while len(records) < count:
            records += await anext(batches)
    return records


@on_bus
async def test_records_come_back_whole_and_in_the_order_of_the_calls(bus, empty):
    written = [(b"", b""), (b"\0\xff", bytes(900_000))]
    written += [(b"h", b"%d" % number) for number in range(1_200)]
    began_ms = now_ms()
    landed = await asyncio.gather(*(bus.append(Topic.EVENTS, empty, *each) for each in written))

    records = await take(bus, Topic.EVENTS, {empty: 0}, len(written))
    assert bus.partitions == PARTITIONS
    assert [(record.header, record.value) for record in records] == written
    assert [(record.offset, record.time_ms) for record in records] == landed
    assert [each.offset for each in landed] == list(range(len(written)))
    assert all(began_ms <= each.time_ms <= now_ms() for each in landed)
    assert await bus.bounds(Topic.EVENTS, empty) == range(len(written))
    assert not await bus.bounds(Topic.COMMANDS, empty)


@on_bus
async def test_a_reader_at_the_end_waits_for_each_of_its_partitions(bus, empty):
    last = PARTITIONS - 1
    await bus.append(Topic.COMMANDS, empty, b"h", b"before")
    reading = asyncio.create_task(take(bus, Topic.COMMANDS, {empty: 1, last: 0}, 2))
    await asyncio.sleep(0.05)
    assert not reading.done()

    await bus.append(Topic.COMMANDS, empty, b"h", b"one")
    await bus.append(Topic.COMMANDS, last, b"h", b"two")
    found = {(record.partition, record.value) for record in await reading}
    assert found == {(empty, b"one"), (last, b"two")}


@on_bus
async def test_a_time_is_found_as_an_offset(bus, empty):
    first = await bus.append(Topic.SNAPSHOTS, empty, b"h", b"first")
    await asyncio.sleep(0.01)
    second = await bus.append(Topic.SNAPSHOTS, empty, b"h", b"second")
    times_ms = [-5, first.time_ms, first.time_ms + 1, second.time_ms, second.time_ms + 1]
    found = [await bus.offset_at(Topic.SNAPSHOTS, empty, each) for each in times_ms]
    assert found == [0, 0, 1, 1, 2]


@on_bus
async def test_trimming_keeps_offsets_and_no_reader_skips_in_silence(bus, empty):
    for number in range(5):
        await bus.append(Topic.EVENTS, empty, b"h", b"%d" % number)
    await bus.trim(Topic.EVENTS, empty, 3)
    await bus.trim(Topic.EVENTS, empty, 1)

    assert await bus.bounds(Topic.EVENTS, empty) == range(3, 5)
    assert [each.value for each in await take(bus, Topic.EVENTS, {empty: 3}, 2)] == [b"3", b"4"]
    for offset in (2, 6):
        with pytest.raises(OutOfRange):
            await take(bus, Topic.EVENTS, {empty: offset}, 1)


@on_bus
async def test_a_group_shares_the_partitions_out_and_takes_them_back(bus, empty):
    everything = frozenset(range(PARTITIONS))

    async def share_of(member, size):
        return await anext(share async for share in member if len(share) == size)

    async with aclosing(bus.membership("group")) as first:
        assert await share_of(first, PARTITIONS) == everything
        async with aclosing(bus.membership("group")) as second:
            # A member polls only while it is asked, and the hand-over needs both.
            taking = asyncio.create_task(share_of(second, PARTITIONS // 2))
            kept = await share_of(first, PARTITIONS // 2)
            regaining = asyncio.create_task(share_of(first, PARTITIONS))
            assert await taking == everything - kept
        assert await regaining == everything


@pytest.mark.cluster
def test_topics_can_be_set_up_again_but_not_with_other_partitions(kafka_settings):
    asyncio.run(kafka.create_topics(kafka_settings))
    with pytest.raises(BadInput, match="have 8 partitions, not the 3 of PHLOX_PARTITIONS"):
        asyncio.run(kafka.create_topics(replace(kafka_settings, partitions=3)))
