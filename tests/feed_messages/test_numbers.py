"""Every instance gives a message the same number, whenever it starts."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import replace

from phlox.lab.embedded import SETTINGS, Embedded
from phlox.market_data.channels import Channels, backlog, checkpoints
from phlox.runtime.bus import Topic
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import settle
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.log import chunks
from phlox.runtime.tasks import in_background
from tests.feed_messages.logs import held, trade
from tests.support.exchange import CALL, open_market, token, virtual

FORGETFUL = replace(SETTINGS, snapshot_bytes=4_000, retention_seconds=1)


class SlowBus:
    """Its appends take a while, so that two instances each write an origin."""

    def __init__(self, bus, seconds):
        self._bus, self._seconds = bus, seconds

    def __getattr__(self, name):
        return getattr(self._bus, name)

    async def append(self, *record):
        await asyncio.sleep(self._seconds)
        return await self._bus.append(*record)


@asynccontextmanager
async def running(bus, settings):
    channels = Channels(bus, settings)
    async with in_background(channels.run()):
        await settle()
        yield channels


async def bid(exchange, count):
    async with exchange.access.client(token("alice")) as alice:
        for _ in range(count):
            await alice.cancel(await alice.buy(CALL, 1, "1.00"))
            await asyncio.sleep(0.1)
    await settle()


async def agree(*instances):
    """On their sessions and their next numbers. Returns how many messages both hold, all alike."""
    one, other = (
        [(each.session.name, each.session.next_sequence) for each in instance.all]
        for instance in instances
    )
    assert one == other
    one, other = [await held(instance) for instance in instances]
    shared = sorted(one.keys() & other.keys())
    assert [one[key] for key in shared] == [other[key] for key in shared]
    return len(shared)


@virtual
async def test_one_that_restarts_after_trimming_agrees_with_one_that_ran_on():
    async with Embedded(FORGETFUL, seed=1) as exchange, running(exchange.bus, FORGETFUL) as steady:
        bus, compared = exchange.bus, 0
        trading = asyncio.create_task(trade(exchange.access, seed=5, seconds=6))
        while not trading.done():
            await asyncio.sleep(0.7)
            async with running(bus, FORGETFUL) as restarted:
                await asyncio.sleep(0.2)
                await settle()
                compared += await agree(steady, restarted)
        await trading
        assert compared > 1_000
        for topic in (Topic.EVENTS, Topic.FEEDS):
            assert (await bus.bounds(topic, 0)).start > 0


@virtual
async def test_a_restart_has_the_session_from_its_first_message():
    settings = replace(SETTINGS, snapshot_bytes=4_000)
    async with Embedded(settings) as exchange:
        async with running(exchange.bus, settings) as first:
            await open_market(exchange.access)
            await bid(exchange, 40)
            before = await held(first)
        assert len(await checkpoints.Shelf(exchange.bus, 0).find()) > 2
        async with running(exchange.bus, settings) as second:
            assert await held(second) == before


@virtual
async def test_two_that_are_switched_on_late_from_different_snapshots_agree():
    async with Embedded(FORGETFUL) as exchange:
        await open_market(exchange.access)
        await bid(exchange, 30)
        async with running(SlowBus(exchange.bus, 0.8), FORGETFUL) as slow:
            await bid(exchange, 7)
            async with running(exchange.bus, FORGETFUL) as quick:
                await bid(exchange, 10)
                assert await agree(slow, quick) > 40


@virtual
async def test_after_an_absence_beyond_retention_a_new_session_restates_the_market():
    async with Embedded(FORGETFUL) as exchange:
        async with running(exchange.bus, FORGETFUL) as first:
            await open_market(exchange.access)
            await bid(exchange, 1)
            old = first.all[0].session.name
        await bid(exchange, 60)
        async with running(exchange.bus, FORGETFUL) as second:
            session = second.all[0].session
            assert session.name != old
            assert b"".join(each[:1] for each in await session.read(1, 5)) == b"TSDDS"


@virtual
async def test_a_checkpoint_is_due_by_age_before_the_log_is_trimmed():
    seldom = replace(FORGETFUL, snapshot_bytes=2**30)
    async with Embedded(FORGETFUL) as exchange, running(exchange.bus, seldom) as first:
        await open_market(exchange.access)
        await bid(exchange, 60)
        assert (await exchange.bus.bounds(Topic.EVENTS, 0)).start > 0
        async with running(exchange.bus, seldom) as second:
            assert await agree(first, second)


@virtual
async def test_a_checkpoint_counts_only_if_it_is_whole_and_sound(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 128)
    bus, copy = MemoryBus(2), MemoryBus(2)
    async with running(bus, SETTINGS):
        first, *rest = await anext(bus.read(Topic.FEEDS, {0: 0}))
    await copy.append(Topic.FEEDS, 0, b"junk", b"")
    await copy.append(Topic.FEEDS, 0, first.header, first.value[:-1])
    for record in reversed(rest):
        await copy.append(Topic.FEEDS, 0, record.header, record.value)
    assert rest
    shelf, original = checkpoints.Shelf(copy, 0), checkpoints.Shelf(bus, 0)
    assert await shelf.find() == []
    await copy.append(Topic.FEEDS, 0, first.header, first.value)
    [found] = await shelf.find()
    assert await shelf.open(found) == await original.open((await original.find())[0])


@virtual
async def test_the_busiest_channels_forget_their_oldest_messages(monkeypatch):
    monkeypatch.setattr(backlog, "BLOCK_MESSAGES", 8)
    async with (
        Embedded() as exchange,
        running(exchange.bus, SETTINGS) as roomy,
        running(exchange.bus, replace(SETTINGS, feeds=FeedSettings(replay_bytes=2_000))) as cramped,
    ):
        await open_market(exchange.access)
        await bid(exchange, 40)
        everything, kept = await held(roomy), await held(cramped)
        assert await agree(roomy, cramped) == len(kept) < len(everything)
        assert sum(each.session.size for each in cramped.all) <= 2_000
        whole = {name[:5] for name, number in kept if number == 1}
        assert {each.id.name for each in cramped.all} - whole == {"TQ000", "OO000", "DM000"}


@virtual
async def test_a_session_ends_when_the_next_day_starts():
    async with Embedded() as exchange, running(exchange.bus, SETTINGS) as channels:
        old = channels.all[0].session
        waiting = asyncio.create_task(old.wait(10**6))
        await open_market(exchange.access)
        await waiting
        assert old.ended
        assert not channels.all[0].session.ended
        [last] = await old.read(old.next_sequence - 1, 10)
        assert channels.all[0].id.group.format.decode(last).fields["event"] == "C"
