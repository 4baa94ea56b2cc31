"""One member's flood, and what the others notice of it. Time is virtual, so no speed is judged."""

import asyncio
from dataclasses import replace

import pytest

from phlox.api.commands_pb2 import Command
from phlox.api.market_data_pb2 import StreamTopoRequest
from phlox.api.market_data_pb2_grpc import MarketDataServiceStub
from phlox.api.order_entry_pb2 import SessionRequest
from phlox.api.order_entry_pb2_grpc import OrderEntryServiceStub
from phlox.api.risk_pb2 import ListRemovalsRequest
from phlox.api.risk_pb2_grpc import RiskServiceStub
from phlox.lab.embedded import SETTINGS
from phlox.order_entry import gateway
from phlox.runtime import directory
from phlox.runtime.clock import now_ms, settle
from phlox.runtime.rpc.guard import bearer
from tests.support.calls import Market, bid, drain, fails, kinds
from tests.support.exchange import CALL, token, virtual


def limited(**limits):
    return Market(replace(SETTINGS, **limits))


def batches(tag, count, size, **terms):
    return [
        SessionRequest(commands=[bid(f"{tag}-{batch}-{n}", **terms) for n in range(size)])
        for batch in range(count)
    ]


async def resting(market):
    await settle()
    return (await market.shard.book(CALL)).bids


@virtual
async def test_a_flood_is_held_to_its_rate_over_all_its_streams_and_loses_nothing():
    async with limited(member_rate=100) as market:
        for tag in "ab":
            market.session("alice", *batches(tag, 25, 10))
        await asyncio.sleep(1.05)
        # A second's burst and a second's rate, and at most a batch that is still owed.
        assert 200 <= len(await resting(market)) <= 220

        began = now_ms()
        await market.bob.buy(CALL, 1, "1.00")
        assert now_ms() == began

        await asyncio.sleep(3.5)
        ids = [entry.id for entry in await resting(market) if entry.member == "alice"]
        for tag in "ab":
            sent = [each.new_order.id for some in batches(tag, 25, 10) for each in some.commands]
            assert [each for each in ids if each[0] == tag] == sent


@pytest.mark.parametrize("size", [0, 1], ids=["empty", "padded"])
@virtual
async def test_empty_and_large_requests_count_too(size):
    async with limited(member_rate=100) as market:
        waste = batches("a", 4 if size else 400, size, mnemonic="x" * 25_000)
        market.session("alice", *waste, *batches("b", 1, 1))
        await asyncio.sleep(2.5)
        assert not await resting(market)
        await asyncio.sleep(1)
        assert len(await resting(market)) == 1


@virtual
async def test_a_member_over_its_rate_is_refused_a_call_but_never_its_kill_switch():
    async with limited(member_rate=10) as market:
        market.session("alice", *batches("a", 1, 100))
        assert len(await resting(market)) == 100
        with fails("RESOURCE_EXHAUSTED", "alice is over its limit of 10 commands a second"):
            await market.submit("alice", bid("more"))
        assert len(await resting(market)) == 100
        await market.submit("alice", Command(kill_switch={"scope": {"orders": True}}))
        assert not await resting(market)


@virtual
async def test_a_flood_of_calls_is_refused_and_the_client_waits_it_out():
    async with limited(member_calls=5) as market:
        await asyncio.sleep(2)
        flood = [market.submit("alice", bid(str(number))) for number in range(20)]
        answers = await asyncio.gather(*flood, return_exceptions=True)
        refused = [each.details() for each in answers if isinstance(each, Exception)]
        assert 14 <= len(refused) <= 15
        assert all("5 calls a second" in each for each in refused)
        assert len(await resting(market)) == 20 - len(refused)
        assert kinds(await market.submit("bob", bid("b"))) == ["accepted"]
        await market.submit("alice", Command(kill_switch={"scope": {"orders": True}}))
        assert [entry.member for entry in await resting(market)] == ["bob"]
        await asyncio.gather(*(market.alice.reference() for _ in range(20)))


@virtual
async def test_queries_are_limited_too_but_not_staffs():
    async with limited(member_calls=5) as market:
        stub = RiskServiceStub(market.channel("risk"))

        async def flood(secret):
            for _ in range(20):
                await stub.ListRemovals(ListRemovalsRequest(), metadata=bearer(secret))

        await flood(market.access.staff_token)
        with fails("RESOURCE_EXHAUSTED", "5 calls a second"):
            await flood(token("alice"))


@virtual
async def test_a_member_has_only_so_many_streams():
    async with limited(member_streams=2) as market:
        stub = MarketDataServiceStub(market.channel("market-data"))

        def feed(member):
            return stub.StreamTopo(StreamTopoRequest(), metadata=bearer(token(member)))

        # Each member's client has a session already.
        for begin, free in (market.session, 1), (feed, 2):
            held = [begin("alice") for _ in range(free)]
            await settle()
            with fails("RESOURCE_EXHAUSTED", "and 2 to a member"):
                await drain(begin("alice"))
            await anext(begin("bob"))
            held[0].cancel()
            await settle()
            await anext(begin("alice"))


@virtual
async def test_a_session_that_has_yet_to_speak_counts_as_a_stream():
    async def silence():
        yield await asyncio.Future()

    async with limited(member_streams=2) as market:
        stub = OrderEntryServiceStub(market.channel("order-entry"))
        silent = stub.Session(silence(), metadata=bearer(token("alice")))
        await settle()
        with fails("RESOURCE_EXHAUSTED", "and 2 to a member"):
            await drain(market.session("alice"))
        silent.cancel()
        await settle()
        await anext(market.session("alice"))


@virtual
async def test_only_so_many_unknown_tokens_wait_and_members_do_not_notice(monkeypatch):
    monkeypatch.setattr(directory, "MOST_STRANGERS", 3)
    async with Market() as market:
        calls = [market.submit(name, bid("a")) for name in ["nobody"] * 5 + ["alice"]]
        *errors, reports = await asyncio.gather(*calls, return_exceptions=True)
        codes = [error.code().name for error in errors]
        assert codes == ["UNAUTHENTICATED"] * 3 + ["UNAVAILABLE"] * 2
        assert kinds(reports) == ["accepted"]
        with fails("UNAUTHENTICATED"):
            await market.submit("nobody", bid("a"))


@virtual
async def test_while_shards_are_behind_a_flood_gets_only_so_far_ahead(monkeypatch):
    monkeypatch.setattr(gateway, "MOST_UNANSWERED_PER_MEMBER", 20)
    async with Market() as market:
        async with market.without("matching"):
            for tag in "abcde":
                market.session("alice", *batches(tag, 4, 10))
            await settle()
            answer = market.bob.send(bid("b"))
            await settle()
        await answer
        members = [entry.member for entry in await resting(market)]
        assert (members.index("bob"), members.count("alice")) == (20, 200)


@virtual
async def test_a_stream_that_ends_gives_back_its_share(monkeypatch):
    monkeypatch.setattr(gateway, "MOST_UNANSWERED_PER_MEMBER", 20)
    async with Market() as market:
        async with market.without("matching"):
            lost = market.session("alice", *batches("a", 2, 10))
            await settle()
            lost.cancel()
        assert (await market.alice.buy(CALL, 1, "1.00")).status == "open"


def test_on_real_sockets_a_flood_waits_while_another_member_trades():
    async def check():
        async with limited(member_rate=1) as market:
            # The first request is taken on credit, which it would take 1,000 s to pay back.
            flood = [market.alice.send(bid(str(number))) for number in range(20_000)]
            await flood[0]
            assert (await market.bob.sell(CALL, 1, "1.00")).filled == 1
            assert market.alice.unanswered >= 19_000
            await market.alice.submit(Command(kill_switch={"scope": {"orders": True}}))
            assert not (await market.shard.book(CALL)).bids

    asyncio.run(check())
