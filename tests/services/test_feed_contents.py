"""What each feed shows and hides (Options 3, Sections 23 and 7(b)(5)), live and in a snapshot."""

import asyncio
from contextlib import aclosing

import pytest

from phlox.api.terms_pb2 import SIDE_BUY
from phlox.client import Depth
from phlox.client.streaming import Cursors
from phlox.client.words import TIME_IN_FORCE, TRADE_CONDITION, TRADING_STATE
from phlox.runtime.bus import Topic
from phlox.runtime.clock import settle
from tests.support.calls import kinds, snapshot_of, until_heartbeat
from tests.support.exchange import CALL, PUT, virtual
from tests.support.faults import FaultyMarket
from tests.support.protections import bodies, two_sided

FEEDS = ["topo", "orders", "depth"]


def about_call(responses):
    found = [message for response in responses for message in response.messages]
    return [each for each in found if getattr(each, each.WhichOneof("kind")).symbol == CALL]


async def subscribe(market):
    feeds = {name: getattr(market.feeds, name)() for name in FEEDS}
    for feed in feeds.values():
        await until_heartbeat(feed)
    return feeds


async def news(market, feeds):
    """Each feed's messages since it was last read."""
    ends = await market.staff.sync()
    found = {}
    for name, feed in feeds.items():
        responses, cursors = [], Cursors()
        while not cursors.have_reached(ends):
            responses.append(await anext(feed))
            cursors.update(responses[-1].header.cursors)
        found[name] = about_call(responses)
    return found


async def snapshots(market):
    """What a late subscriber gets. An instance that starts from a shard's snapshot must agree."""
    for _ in range(20):
        await market.alice.cancel(await market.alice.buy(PUT, 1, "1.00"))
    await settle()
    found = await first_responses(market)
    link = market.link(await market.restart("market-data"))
    assert any(topic is Topic.EVENTS and offset for topic, _, offset in link.reads)
    again = await first_responses(market)
    for name in FEEDS:
        assert sorted(map(str, again[name])) == sorted(map(str, found[name]))
    return found


async def first_responses(market):
    """It reads no further than partition 0's snapshot, so no time passes."""
    found = {}
    for name in FEEDS:
        async with aclosing(getattr(market.feeds, name)(["XYZ"])) as feed:
            found[name] = about_call([await anext(feed)])
    return found


def often_snapshotting():
    return FaultyMarket(snapshot_bytes=1_000)


@virtual
async def test_all_or_none_is_in_orders_and_depth_but_not_in_topo():
    async with often_snapshotting() as market:
        feeds = await subscribe(market)
        await market.alice.buy(CALL, 5, "1.00", all_or_none=True, time_in_force="gtc")
        for shown in await news(market, feeds), await snapshots(market):
            assert bodies(shown["topo"], "top") == []
            [order], [deep] = bodies(shown["orders"], "order"), bodies(shown["depth"], "order")
            assert (order.all_or_none, TIME_IN_FORCE.word(order.time_in_force)) == (True, "gtc")
            assert (deep.all_or_none, deep.price, deep.size) == (True, 10_000, 5)

        depth = Depth()
        for response in await snapshot_of(market.feeds.depth()):
            depth.take(response)
        assert [each.all_or_none for each in depth.resting(CALL)] == [True]
        assert depth.bids(CALL) == []


@virtual
async def test_a_stop_is_on_no_feed_until_it_is_elected():
    async with often_snapshotting() as market:
        feeds = await subscribe(market)
        await market.alice.buy(CALL, 5, "1.10", stop_price="1.05")
        assert await news(market, feeds) == {name: [] for name in FEEDS}
        assert [kinds(each) for each in (await snapshots(market)).values()] == [["series"]] * 3

        await market.bob.buy(CALL, 1, "1.05")
        shown = await snapshots(market)
        assert [(top.bid, top.bid_size) for top in bodies(shown["topo"], "top")] == [(11_000, 5)]
        for name in "orders", "depth":
            assert sorted(order.size for order in bodies(shown[name], "order")) == [1, 5]


@virtual
async def test_an_opening_sweep_is_on_no_feed():
    async with often_snapshotting() as market:
        await market.staff.halt("XYZ")
        await market.maker.quote(two_sided(CALL))
        feeds = await subscribe(market)
        assert (await market.maker.sweep("buy", CALL, 5, "1.05", opening=True)).status == "open"
        assert await news(market, feeds) == {name: [] for name in FEEDS}
        shown = await snapshots(market)
        assert "order" not in kinds(shown["orders"] + shown["depth"])


@virtual
async def test_the_other_side_is_not_firm_during_quote_exhaust():
    async with often_snapshotting() as market:
        await market.maker.quote(two_sided(CALL))
        await market.bob.sell(CALL, 10, "1.20")
        feeds = await subscribe(market)
        await market.alice.buy(CALL, 15, "1.20")
        [paused] = bodies((await snapshots(market))["topo"], "top")
        assert (paused.bid, paused.bid_non_firm, paused.ask_non_firm) == (11_000, False, True)

        await asyncio.sleep(1)
        tops = bodies((await news(market, feeds))["topo"], "top")
        assert [top.ask_non_firm for top in tops] == [True, False]
        assert bodies((await snapshots(market))["topo"], "top") == tops[-1:]


@virtual
async def test_an_imbalance_is_in_orders_and_depth_and_in_no_snapshot():
    async with often_snapshotting() as market:
        await market.staff.halt("XYZ")
        await market.maker.quote(two_sided(CALL))
        await market.alice.buy(CALL, 30, "market")
        feeds = await subscribe(market)
        await market.staff.open("XYZ")
        await asyncio.sleep(0.15)
        shown = await snapshots(market)
        assert "imbalance" not in kinds(shown["orders"] + shown["depth"])
        [waiting] = bodies(shown["orders"], "order")
        assert (waiting.market, waiting.price, waiting.size) == (True, 0, 30)

        await asyncio.sleep(2)
        told = await news(market, feeds)
        imbalances = bodies(told["orders"], "imbalance")
        assert imbalances == bodies(told["depth"], "imbalance")
        last = imbalances[-1]
        assert (len(imbalances), last.side, last.reopening) == (4, SIDE_BUY, True)
        assert (last.matched_size, last.imbalance_size) == (10, 20)
        [trade] = bodies(told["topo"], "trade")
        assert TRADE_CONDITION.word(trade.condition) == "reopening"


@virtual
async def test_every_feed_tells_the_state_and_a_halt_empties_topo():
    async with often_snapshotting() as market:
        await market.maker.quote(two_sided(CALL))
        await market.staff.halt("XYZ", symbols=CALL)
        await market.staff.set_closing_only("XYZ", symbols=CALL)
        shown = await snapshots(market)
        for name in FEEDS:
            [series] = bodies(shown[name], "series")
            assert (TRADING_STATE.word(series.state), series.closing_only) == ("halted", True)
        assert kinds(shown["topo"]) == ["series"]


@pytest.mark.parametrize("condition", ["late", "out-of-sequence"])
@virtual
async def test_a_reported_trade_is_marked_in_topo_and_depth(condition):
    async with FaultyMarket() as market:
        feeds = await subscribe(market)
        await market.staff.report_trade(CALL, 3, "1.05", condition)
        told = await news(market, feeds)
        assert [kinds(each) for each in told.values()] == [["trade"], [], ["trade"]]
        assert TRADE_CONDITION.word(told["topo"][0].trade.condition) == condition
