"""The three feeds (Options 3, Section 23)."""

import asyncio
from contextlib import suppress
from random import Random

import pytest

from phlox.api.market_data_pb2 import StreamDepthRequest
from phlox.api.market_data_pb2_grpc import MarketDataServiceStub
from phlox.api.terms_pb2 import CAPACITY_FIRM
from phlox.client import Depth, MarketData, Quote, Rejected, Resting, Tops
from phlox.lab.embedded import Embedded
from phlox.market_data.feed import SNAPSHOT_PART
from phlox.runtime.clock import settle
from phlox.runtime.errors import BadInput
from phlox.runtime.log import subscription
from phlox.runtime.rpc.guard import bearer
from tests.support.calls import Market, drain, fails, kinds, snapshot_of, until_heartbeat
from tests.support.exchange import CALL, OTHER, PUT, token, virtual

FEEDS = ["topo", "orders", "depth"]


def messages(responses):
    return [message for response in responses for message in response.messages]


def bodies(responses):
    return [getattr(each, each.WhichOneof("kind")) for each in messages(responses)]


def symbols(responses):
    return {body.symbol for body in bodies(responses)}


def view(kind, responses):
    taken = kind()
    for response in responses:
        taken.take(response)
    return taken


async def news(feed):
    """All that has happened so far. A heartbeat that fell due may come before it."""
    await settle()
    return await until_heartbeat(feed) + await until_heartbeat(feed)


@pytest.mark.parametrize(
    ("name", "resting", "changes"),
    [
        ("topo", ["top"], ["top", "trade"]),
        ("orders", ["order"], ["order"]),
        ("depth", ["order", "quote"], ["order", "trade"]),
    ],
)
@virtual
async def test_a_feed_is_a_snapshot_and_then_numbered_updates(name, resting, changes):
    async with Market() as market:
        await market.alice.buy(CALL, 5, "1.00")
        await market.maker.quote([Quote(CALL, 1, "0.90", "1.10", 1)])
        feed = getattr(market.feeds, name)()
        first, second = await until_heartbeat(feed)
        assert [each.header.partition for each in (first, second)] == [0, 1]
        assert all(each.header.snapshot and each.header.reset for each in (first, second))
        assert sorted(kinds(first.messages)) == sorted([*resting, "series", "series"])
        assert {message.sequence for message in first.messages} == {0}

        await market.bob.sell(CALL, 2, "1.00")
        await market.bob.sell(CALL, 1, "1.00")
        updates, count = await news(feed), first.header.count
        assert [sorted(kinds(update.messages)) for update in updates] == [changes, changes]
        for update in updates:
            count += len(update.messages)
            assert (update.header.count, update.header.snapshot) == (count, False)
        numbers = [first.header.cursors[0].sequence, *(m.sequence for m in messages(updates))]
        assert numbers == sorted(set(numbers))


@virtual
async def test_orders_tells_the_capacity_and_no_feed_names_a_member_or_an_id():
    async with Market() as market:
        await market.alice.buy(CALL, 5, "1.00", capacity="firm", id="private")
        found = {name: await snapshot_of(getattr(market.feeds, name)()) for name in FEEDS}
        [order] = [each.order for each in messages(found["orders"]) if each.HasField("order")]
        assert (order.capacity, order.size, order.price) == (CAPACITY_FIRM, 5, 10_000)
        assert "alice" not in str(found)
        assert "private" not in str(found)


@pytest.mark.parametrize("name", FEEDS)
@virtual
async def test_a_subscription_gets_only_its_classes(name):
    neighbour = "XY210319C00050000"
    async with Market() as market:
        feed = getattr(market.feeds, name)(["XY", "ABC"])
        assert symbols(await until_heartbeat(feed)) == {OTHER}
        await market.staff.set_class("XY", partition=0)
        await market.staff.list_series([neighbour])
        await market.alice.buy(CALL, 1, "1.00")
        await market.alice.buy(OTHER, 1, "1.00")
        assert symbols(await news(feed)) == {neighbour, OTHER}


@virtual
async def test_a_subscription_needs_a_token_and_well_formed_classes():
    async with Market() as market, market.access.market_data(token("nobody")) as stranger:
        with fails("UNAUTHENTICATED"):
            await anext(stranger.topo())
        with fails("INVALID_ARGUMENT", "is not a class such as AAPL"):
            await anext(market.feeds.topo([CALL]))


@virtual
async def test_a_large_snapshot_comes_in_parts_and_misses_no_change_meanwhile():
    listed = [f"XYZ210416C{strike:05}000" for strike in range(1, 2 * SNAPSHOT_PART + 1)]
    async with Market() as market:
        await market.staff.list_series(listed)
        feed = market.feeds.depth("XYZ")
        parts = [await anext(feed)]
        await market.alice.buy(CALL, 1, "1.00")
        parts += await news(feed)

        headers = [part.header for part in parts if part.header.partition == 0]
        assert [(each.snapshot, each.reset, len(each.cursors)) for each in headers] == [
            (True, True, 0),
            (True, False, 0),
            (True, False, 1),
            (False, False, 1),
        ]
        depth = view(Depth, parts)
        assert sorted(depth.symbols) == sorted([CALL, PUT, *listed])
        assert depth.bids(CALL) == [(10_000, 1)]


@virtual
async def test_an_instance_may_serve_some_partitions():
    async with Market() as market:
        process = await market.add("market-data", serves=(1,))
        await market.ready()
        async with MarketData(process.address, token("bob"), network=market.network) as feeds:
            assert symbols(await snapshot_of(feeds.topo())) == {OTHER}
            with fails("INVALID_ARGUMENT", "partition 0 is not served here"):
                await anext(feeds.topo(cursors=await market.staff.sync()))


@virtual
async def test_an_instance_cannot_serve_a_partition_that_does_not_exist():
    with pytest.raises(BadInput, match="PHLOX_SERVES: the partitions are 0 to 1"):
        async with Embedded() as exchange:
            await exchange.add("market-data", serves=(2,))


@virtual
async def test_cursors_resume_a_feed_without_a_snapshot():
    async with Market() as market:
        await market.alice.buy(CALL, 1, "1.00")
        cursors = await market.staff.sync()
        await market.alice.buy(CALL, 2, "1.00")
        assert [each.size for each in bodies(await news(market.feeds.depth((), cursors)))] == [2]


@virtual
async def test_a_feed_goes_on_without_a_gap_when_the_service_restarts():
    async with Market() as market:
        feed = market.feeds.depth()
        await until_heartbeat(feed)
        async with market.without("market-data"):
            await market.alice.buy(CALL, 7, "1.00")
        assert [each.size for each in bodies(await news(feed))] == [7]


@virtual
async def test_a_slow_subscriber_is_cut_off_and_the_client_resumes_it(monkeypatch):
    monkeypatch.setattr(subscription, "MOST_BEHIND_BYTES", 10_000)
    async with Market() as market:
        stub = MarketDataServiceStub(market.channel("market-data"))
        bare = stub.StreamDepth(StreamDepthRequest(), metadata=bearer(token("bob")))
        feed = market.feeds.depth()
        await until_heartbeat(feed)
        for size in range(1, 101):
            await market.alice.buy(CALL, size, "1.00")
        with fails("RESOURCE_EXHAUSTED", "reads too slowly"):
            await drain(bare)
        assert [each.size for each in bodies(await news(feed))] == list(range(1, 101))


@virtual
async def test_a_delisted_series_leaves_the_views_and_later_snapshots():
    async with Market() as market:
        await market.alice.buy(CALL, 1, "1.00")
        feed = market.feeds.topo()
        seen = await until_heartbeat(feed)
        await market.staff.delist_series([CALL])
        tops = view(Tops, seen + await news(feed))
        assert (sorted(tops.symbols), tops[CALL].bid_size) == ([OTHER, PUT], 0)
        assert symbols(await snapshot_of(market.feeds.topo())) == {OTHER, PUT}


async def trade_at_random(market, random):
    symbol, price = random.choice([CALL, PUT, OTHER]), random.randrange(95, 106) * 100
    member, size = random.choice([market.alice, market.bob]), random.randrange(1, 20)
    quote = Quote(symbol, random.randrange(9), price - 200, price + 200, random.randrange(9))
    match random.randrange(8):
        case 0:
            await market.maker.quote([quote])
        case 1:
            await market.away.quote("AWAY", [quote])
        case 2 if member.open_orders:
            await member.cancel(random.choice(member.open_orders))
        case 3 if member.open_orders:
            await member.replace(random.choice(member.open_orders), size, price)
        case _:
            side, routing = random.choice(["buy", "sell"]), random.choice(["dnr", "find"])
            await member.order(side, symbol, size, price, routing=routing)
    await asyncio.sleep(0.03)


async def collect(feed, responses):
    async for response in feed:
        responses.append(response)


@pytest.mark.parametrize("seed", range(2))
@virtual
async def test_the_book_from_updates_or_from_a_snapshot_equals_the_shards(seed):
    random, depths, tops = Random(seed), [], []
    async with Market() as market:
        readers = [
            asyncio.create_task(collect(market.feeds.depth(), depths)),
            asyncio.create_task(collect(market.feeds.topo(), tops)),
        ]
        for _ in range(300):
            with suppress(Rejected):
                await trade_at_random(market, random)
        await asyncio.sleep(10)
        assert not any(reader.done() for reader in readers)
        assert "trade" in kinds(messages(depths))

        fresh = await snapshot_of(market.feeds.depth()), await snapshot_of(market.feeds.topo())
        for symbol in CALL, PUT, OTHER:
            book = await market.shard.book(symbol)
            resting = sorted(
                Resting(entry.ref, is_bid, entry.shown, entry.size)
                for is_bid, side in ((True, book.bids), (False, book.asks))
                for entry in side
            )
            for depth, topo in (depths, tops), fresh:
                assert view(Depth, depth).resting(symbol) == resting
                assert view(Tops, topo)[symbol] == book.pbbo
