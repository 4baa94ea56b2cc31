"""Reports and feeds across replicas, slow readers, and more commands than can be taken."""

import asyncio
from contextlib import aclosing

import pytest

from phlox.api.market_data_pb2 import StreamDepthRequest
from phlox.api.market_data_pb2_grpc import MarketDataServiceStub
from phlox.api.order_entry_pb2 import SessionRequest
from phlox.lab.simulation.broker import State
from phlox.order_entry import session
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.log import commands, subscription
from phlox.runtime.rpc.guard import bearer
from phlox.runtime.tasks import in_background
from tests.support.calls import bid, drain, fails
from tests.support.exchange import CALL, token, virtual
from tests.support.faults import FaultyMarket, awhile


async def crash_in_turn(market, program):
    market.network.delay_seconds = 0.02
    while True:
        for process in market.of(program):
            await market.crash(process)
            await asyncio.sleep(0.7)
            await market.start(process)
            await asyncio.sleep(0.3)


def news(reports):
    return [each for each in reports if each.WhichOneof("kind") in ("accepted", "filled")]


@virtual
async def test_a_client_moves_among_replicas_with_each_report_once_and_in_order():
    async with FaultyMarket() as market:
        await market.add("order-entry")
        await market.ready()
        (alice, reports), (bob, _) = await market.listen("alice"), await market.listen("bob")
        async with in_background(crash_in_turn(market, "order-entry")):
            for number in range(100):
                alice.send(bid(f"a{number}"))
                bob.send(bob.new_order("sell", CALL, 1, "1.00"))
                await asyncio.sleep(0.05)
        await awhile()
        assert len(reports) == 200
        assert reports == news(await market.logged_reports("alice"))
        accepted = [report.accepted.id for report in reports if report.HasField("accepted")]
        assert accepted == [f"a{number}" for number in range(100)]


@pytest.mark.parametrize("name", ["topo", "orders", "depth"])
@virtual
async def test_a_feed_moves_among_replicas_with_each_message_once_and_in_order(name):
    async with FaultyMarket() as market:
        await market.add("market-data")
        await market.ready()
        feeds, seen = await market.enter(market.access.market_data()), []
        before = len(await market.chain())

        async def watch():
            async with aclosing(getattr(feeds, name)()) as feed:
                async for response in feed:
                    if not response.header.snapshot:
                        seen.extend(response.messages)

        async with in_background(watch()):
            await asyncio.sleep(1)
            async with in_background(crash_in_turn(market, "market-data")):
                await market.trade(40, pause_seconds=0.1)
            await awhile()
        chain = (await market.chain())[before:]
        assert len(seen) >= 80
        assert seen == [message for events in chain for message in getattr(events.body, name)]


@pytest.mark.parametrize("program", ["order-entry", "market-data"])
@virtual
async def test_a_listener_leaves_a_replica_that_is_cut_off_from_kafka(program):
    async with FaultyMarket() as market:
        stranded, seen = market.the(program), []
        second = await market.add(program)
        await market.ready()
        await market.kill(second)
        _, reports = await market.listen("alice")
        feeds = await market.enter(market.access.market_data())

        async def watch():
            async with aclosing(feeds.orders()) as feed:
                async for response in feed:
                    if not response.header.snapshot:
                        seen.extend(response.messages)

        async with in_background(watch()):
            await asyncio.sleep(1)
            await market.start(second)
            market.link(stranded).set_state(State.CUT_OFF)
            order = bid("unheard", trading_date=20210201)
            value = commands.encode_submission("alice", [order])
            await market.bus.append(Topic.COMMANDS, 0, commands.HEADER, value)
            await awhile()
        assert (len(reports), len(seen)) == (1, 1)


@pytest.mark.parametrize("stream", ["reports", "feed"])
@virtual
async def test_a_slow_subscriber_is_cut_off_with_a_reason_and_slows_nobody(monkeypatch, stream):
    monkeypatch.setattr(subscription, "MOST_BEHIND_BYTES", 20_000)
    async with FaultyMarket() as market:
        if stream == "reports":
            slow = market.session("alice", SessionRequest())
        else:
            stub = MarketDataServiceStub(market.channel("market-data"))
            slow = stub.StreamDepth(StreamDepthRequest(), metadata=bearer(token("bob")))
        _, reports = await market.listen("alice")
        before_ms = now_ms()
        await market.trade(60)
        await market.alice.buy(CALL, 3, "1.00")
        assert (await market.feeds.tops())[CALL].bid_size == 3
        assert (now_ms(), len(reports)) == (before_ms, 121)
        with fails("RESOURCE_EXHAUSTED", "reads too slowly"):
            await drain(slow)


@virtual
async def test_a_stream_is_held_back_while_no_shard_answers_and_nothing_is_lost(monkeypatch):
    monkeypatch.setattr(session, "MOST_UNANSWERED", 20)
    async with FaultyMarket() as market:
        before = len(await market.records(Topic.COMMANDS))
        async with market.without("matching"):
            answers = []
            for number in range(100):
                answers.append(market.alice.send(bid(f"a{number}")))
                await asyncio.sleep(0.01)
            assert len(await market.records(Topic.COMMANDS)) - before == 20
        accepted = [answer.accepted.id for answer in await asyncio.gather(*answers)]
        assert accepted == [f"a{number}" for number in range(100)]


@virtual
async def test_calls_are_refused_while_too_much_waits_for_kafka(monkeypatch):
    monkeypatch.setattr(commands, "MOST_WAITING_BYTES", 500)
    async with FaultyMarket() as market:
        link = market.link(market.the("order-entry"))
        link.set_state(State.FROZEN)
        answers = [market.alice.send(bid(f"a{number}")) for number in range(20)]
        await asyncio.sleep(1)
        with fails("RESOURCE_EXHAUSTED", "too many commands"):
            await market.submit("bob", bid("refused"))
        link.set_state(State.UP)
        await asyncio.gather(*answers)
        assert await market.resting() == [(f"a{number}", 1) for number in range(20)]
