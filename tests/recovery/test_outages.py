"""Redis, Kafka and shards go away, and come back."""

import asyncio

import pytest

from phlox.client import Quote, Unknown
from phlox.client.words import REASON
from phlox.lab.simulation.broker import Fate, State
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.tasks import in_background
from tests.support.calls import bid, fails, kinds
from tests.support.exchange import CALL, OTHER, virtual
from tests.support.faults import FaultyMarket, awhile

QUOTES = [Quote(CALL, 10, "1.00", "1.10", 10)]


async def trip(market):
    await market.maker.set_thresholds("XYZ", 1_000, volume=3)
    await market.maker.quote(QUOTES)
    assert (await market.alice.buy(CALL, 5, "1.10")).filled == 5


async def removed(market):
    async with market.access.risk(timeout=2) as risk:
        return [(each.badge, each.underlying) for each in await risk.removals()]


@pytest.mark.parametrize("trouble", ["is_down", "refuses_writes"])
@virtual
async def test_without_redis_trading_and_purges_go_on_and_the_state_returns(trouble):
    async with FaultyMarket() as market:
        setattr(market.store, trouble, True)
        await trip(market)
        assert await market.resting() == []
        [refusal] = await market.maker.quote(QUOTES)
        assert REASON.word(refusal.reason) == "reentry-required"
        await market.trade(1)
        with pytest.raises(Unknown, match="Redis"):
            await removed(market)

        setattr(market.store, trouble, False)
        assert await removed(market) == [("M", "XYZ")]


@virtual
async def test_a_flushed_redis_is_filled_again_without_being_asked():
    async with FaultyMarket() as market:
        await trip(market)
        await awhile()
        [held] = await market.store.read(["quoting:M"])
        market.store.flush()
        await awhile()
        assert await market.store.read(["quoting:M"]) == [held]


@virtual
async def test_a_flushed_redis_gives_no_false_answer_and_no_removal_that_has_ended():
    async with FaultyMarket() as market:
        await trip(market)
        await awhile()
        market.store.flush()
        assert await removed(market) == [("M", "XYZ")]
        await market.maker.reenter("XYZ")
        market.store.flush()
        await market.restart("risk")
        assert await removed(market) == []
        assert await market.maker.quote(QUOTES) == []


@virtual
async def test_with_kafka_down_answers_are_unavailable_or_unknown_and_then_all_resumes():
    async with FaultyMarket() as market:
        client, reports = await market.listen("alice")
        market.bus.set_down(True)
        with fails("UNAVAILABLE", "the outcome is unknown"):
            await market.submit("bob", bid("unary"))
        # This replica knows no such class, and cannot learn whether there is one by now.
        with fails("UNAVAILABLE"):
            await market.submit("bob", bid("unlisted", symbol="NEW210319C00050000"))
        with pytest.raises(Unknown):
            await removed(market)
        with pytest.raises(Unknown):
            await market.bob.buy(OTHER, 1, "1.00")
        waiting = client.send(bid("patient"))
        await market.crash(market.the("matching"))
        await market.start(market.the("matching"))
        await awhile()
        assert reports == []

        market.bus.set_down(False)
        assert (await waiting).HasField("accepted")
        await awhile()
        assert kinds(reports) == ["accepted"]
        assert await market.resting() == [("patient", 1)]


@virtual
async def test_an_order_that_landed_unacknowledged_is_unknown_and_acts_once_when_sent_again():
    async with FaultyMarket() as market:
        market.bus.fates[Topic.COMMANDS].append(Fate.LANDS_UNACKNOWLEDGED)
        with fails("UNAVAILABLE", "safe to send the same command again"):
            await market.submit("alice", bid("once"))
        await awhile()
        assert kinds(await market.submit("alice", bid("once"))) == ["order_state"]
        assert await market.resting() == [("once", 1)]


@pytest.mark.parametrize("state", [State.FROZEN, State.CUT_OFF])
@virtual
async def test_a_shard_that_was_replaced_and_wakes_does_no_harm(state):
    async with FaultyMarket() as market:
        client, reports = await market.listen("alice")
        stale = market.the("matching")
        await market.add("matching")
        await awhile()
        market.link(stale).set_state(state)
        for id in "abc":
            await client.ask(bid(id))
        market.link(stale).set_state(State.UP)
        await awhile()
        await client.ask(bid("d"))
        assert [report.accepted.id for report in reports] == list("abcd")
        assert [each.service.shard.divergence for each in market.of("matching")] == ["", ""]


@virtual
async def test_with_two_lanes_a_crash_holds_no_answer_back():
    async with FaultyMarket() as market:
        await market.add("matching", lane="b")
        await market.ready()
        await market.crash(market.the("matching"))
        before_ms = now_ms()
        await market.trade(3)
        assert now_ms() == before_ms


@virtual
async def test_adding_and_removing_a_shard_under_load_moves_partitions_and_loses_nothing():
    async with FaultyMarket(snapshot_bytes=5_000) as market:
        client, reports = await market.listen("alice")
        sent = []

        async def load():
            while True:
                for symbol in (CALL, OTHER):
                    sent.append(f"o{len(sent)}")
                    client.send(bid(sent[-1], symbol=symbol))
                await asyncio.sleep(0.25)

        async with in_background(load()):
            first, second = market.the("matching"), await market.add("matching")
            await awhile()
            assert [list(each.service.shard.partitions) for each in (first, second)] == [[0], [1]]
            await market.remove(first)
            await awhile()
            assert sorted(second.service.shard.partitions) == [0, 1]
        await awhile()
        assert sorted(report.accepted.id for report in reports) == sorted(sent)
        async with market.access.shard(second.address) as shard:
            assert [entry.id for entry in (await shard.book(CALL)).bids] == sent[::2]
            assert [entry.id for entry in (await shard.book(OTHER)).bids] == sent[1::2]
