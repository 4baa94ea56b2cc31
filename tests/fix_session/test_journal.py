"""The journal: fencing, checkpoints and trimming."""

import asyncio
import secrets
from contextlib import asynccontextmanager
from random import Random

import pytest

from phlox.lab.simulation.broker import Broker, Fate, Link
from phlox.order_entry.fix import journal, ledger
from phlox.order_entry.fix.journal import Journal, Superseded
from phlox.order_entry.fix.ledger import Kind
from phlox.runtime.bus import Topic, kafka
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.errors import Unavailable
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import in_background
from tests.support.exchange import virtual

HOUR = 3_600


@asynccontextmanager
async def replica(bus):
    following = Journal(bus, Random())
    async with in_background(following.run()):
        while not following.caught_up:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        yield following


async def write(claim, **rows):
    claim.state.application.update(rows)
    await claim.commit()


async def recovered(bus, name):
    async with replica(bus) as fresh:
        return dict((await fresh.claim(name)).state.application)


def test_on_kafka_the_later_claim_wins_and_a_state_of_many_records_comes_back(cluster):
    name, large = f"test {secrets.token_hex()}", secrets.token_hex(2**20)

    async def run():
        async with (
            kafka.connect(Settings(kafka=cluster.kafka_bootstrap)) as bus,
            replica(bus) as first,
            replica(bus) as second,
        ):
            old = await first.claim(name)
            await write(old, large=large)
            new = await second.claim(name)
            # As a replica would that had not yet read the new claim.
            await first.append(name, Kind.CHECKPOINT, old.epoch, 2, b"")
            with pytest.raises(Superseded):
                await write(old, said="old")
            await write(new, said="new")
            assert await recovered(bus, name) == {"large": large, "said": "new"}

    asyncio.run(run())


@virtual
async def test_checkpoints_bound_what_a_logon_reads(monkeypatch):
    monkeypatch.setattr(journal, "CHECKPOINT_BYTES", 500)
    monkeypatch.setattr(ledger, "CHUNK_BYTES", 16)
    bus = MemoryBus(1)
    async with replica(bus) as only:
        claim = await only.claim("a")
        for number in range(200):
            await write(claim, n=str(number))
            assert len(only.ledger.accounts["a"].steps) < 20
        # Half of a checkpoint, from a replica that then died.
        await bus.append(Topic.FIX, 0, *next(ledger.records("a", 1, claim.epoch, 201, b"x" * 32)))
    assert await recovered(bus, "a") == {"n": "199"}


@virtual
async def test_a_record_that_lands_twice_counts_once():
    broker = Broker(1, Random(1))
    async with replica(Link(broker, 1)) as only:
        claim = await only.claim("a")
        await write(claim, n="1")
        broker.fates[Topic.FIX].append(Fate.LANDS_TWICE)
        await write(claim, n="2")
        await write(claim, n="3")
        await asyncio.sleep(5)
    assert await recovered(broker, "a") == {"n": "3"}


@virtual
async def test_an_idle_session_holds_back_no_trim_and_is_forgotten_after_a_week():
    bus = MemoryBus(1)
    async with replica(bus) as first, replica(bus) as second:
        await write(await first.claim("idle"), kept="yes")
        busy = await second.claim("busy")
        for number in range(240):
            await write(busy, n=str(number))
            await asyncio.sleep(300)
        assert len(await bus.bounds(Topic.FIX, 0)) < 50
        assert await recovered(bus, "idle") == {"kept": "yes"}
        assert await recovered(bus, "busy") == {"n": "239"}
        await asyncio.sleep(7.5 * 24 * HOUR)
        assert first.sessions() == []
        assert len(await bus.bounds(Topic.FIX, 0)) == 0


@virtual
async def test_junk_is_passed_over_but_a_newer_format_is_not():
    bus = MemoryBus(1)
    async with replica(bus) as only:
        claim = await only.claim("a")
        await bus.append(Topic.FIX, 0, b"PF\x01" + b"\xff" * 40, b"junk")
        await write(claim, n="1")
        await bus.append(Topic.FIX, 0, b"PF\x02" + bytes(40), b"")
        with pytest.raises(Unavailable, match="newer release"):
            await only.claim("a")
