"""SoupBinTCP replays what has left memory, from the log."""

import asyncio
from collections import Counter
from contextlib import aclosing, asynccontextmanager
from dataclasses import replace

import pytest

from phlox.client.soup import NoSession, SoupReceiver
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.market_data.channels import Channels, backlog, history
from phlox.market_data.transport import FeedServers, soup
from phlox.runtime.bus import Topic
from phlox.runtime.clock import run_virtual
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.tasks import in_background
from phlox.runtime.wire.channels import DEPTH, ChannelId
from phlox.runtime.wire.passwords import hash_password
from tests.feed_messages.logs import held
from tests.feed_messages.test_numbers import FORGETFUL, bid, running
from tests.feeds.rig import until
from tests.support.exchange import START_MS, open_market, virtual

PASSWORDS = "ONE", "TWO", "THREE"
FEEDS = FeedSettings(0, tuple(map(hash_password, PASSWORDS)), replay_bytes=200)
CRAMPED = replace(SETTINGS, snapshot_bytes=4_000, feeds=FEEDS)
CHANNEL = ChannelId(DEPTH, 0)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(backlog, "BLOCK_MESSAGES", 4)


def depth_of(channels):
    return next(each for each in channels.all if each.id == CHANNEL)


async def sent_by(channels):
    name = depth_of(channels).session.name
    return [told for (session, _), told in (await held(channels)).items() if session == name]


def a_day(settings):
    """A log with checkpoints, and Depth as an instance that forgot nothing sent it."""

    async def run():
        async with (
            Embedded(settings) as exchange,
            running(exchange.bus, replace(settings, feeds=FeedSettings())) as live,
        ):
            await open_market(exchange.access)
            await bid(exchange, 60)
            return exchange.bus, await sent_by(live)

    return run_virtual(run(), START_MS)


@asynccontextmanager
async def restarted(bus):
    """Gives a function that reads Depth by Soup."""
    channels = Channels(bus, CRAMPED)
    servers = FeedServers(channels.all, FEEDS, "127.0.0.1")

    async def read(first, last, password="ONE"):
        address, told = f"127.0.0.1:{servers.soup_port}", []
        async with aclosing(aiter(SoupReceiver(address, CHANNEL, password, first=first))) as feed:
            async for message in feed:
                told.append(message.data)
                if message.sequence == last:
                    break
        return told

    async with asyncio.timeout(60), in_background(channels.run()), in_background(servers.run()):
        await until(lambda: channels.caught_up and servers.is_listening)
        assert not await depth_of(channels).session.read(1, 1)
        yield read


def test_a_restarted_instance_with_little_memory_replays_what_was_sent_live():
    bus, sent = a_day(CRAMPED)

    async def run():
        async with restarted(bus) as read:
            for first in (1, 2, len(sent) // 2, len(sent)):
                assert await read(first, len(sent)) == sent[first - 1 :]

    asyncio.run(run())


def test_a_login_for_a_message_beyond_retention_is_rejected():
    bus, sent = a_day(FORGETFUL)

    async def run():
        assert (await bus.bounds(Topic.EVENTS, 0)).start > 0
        async with restarted(bus) as read:
            with pytest.raises(NoSession, match="from message 1: "):
                await read(1, len(sent))
            assert await read(len(sent) - 15, len(sent)) == sent[-16:]

    asyncio.run(run())


@pytest.mark.parametrize(("passwords", "most"), [(PASSWORDS[:1], 2), (PASSWORDS, 4)])
def test_replays_beyond_the_limits_wait_their_turn(monkeypatch, passwords, most):
    bus, sent = a_day(CRAMPED)
    counts, translate, gate = Counter(), history._translate, asyncio.Event()

    async def gated(*arguments):
        counts["begun"] += 1
        await gate.wait()
        async with aclosing(translate(*arguments)) as batches:
            async for batch in batches:
                yield batch

    async def run():
        async with restarted(bus) as read:
            readers = asyncio.gather(*(read(1, len(sent), each) for each in passwords * 3))
            await until(lambda: counts["waiting"] == len(passwords) * 3 and counts["begun"] >= most)
            await asyncio.sleep(0.05)
            assert counts["begun"] == most
            gate.set()
            assert await readers == [sent] * len(passwords) * 3

    def stream(*arguments, original=soup.SoupServer._stream):
        counts["waiting"] += 1
        return original(*arguments)

    monkeypatch.setattr(history, "_translate", gated)
    monkeypatch.setattr(soup.SoupServer, "_stream", stream)
    asyncio.run(run())


@virtual
async def test_every_number_is_recalled_while_two_instances_write_and_trim_checkpoints():
    roomy = replace(CRAMPED, snapshot_bytes=3_000, feeds=FeedSettings())
    async with (
        Embedded(CRAMPED) as exchange,
        running(exchange.bus, roomy) as live,
        running(exchange.bus, CRAMPED) as cramped,
    ):
        await open_market(exchange.access)
        await bid(exchange, 30)
        for number, told in enumerate(await sent_by(live), 1):
            async with aclosing(await depth_of(cramped).recall(number)) as replay:
                assert (await anext(replay))[0] == told
        assert number > 60
