"""A strategy through order entry, the feeds and a shard's book."""

import asyncio
from contextlib import aclosing

import pytest

from phlox.client import Depth, Orders, strategy
from phlox.client.words import TRADE_CONDITION, TRADING_STATE
from phlox.runtime.clock import settle
from tests.support.calls import fails, kinds, rejected, snapshot_of, until_heartbeat
from tests.support.exchange import CALL, OTHER, PUT, virtual
from tests.support.spreads import HIGH, REVERSED, VERTICAL, SpreadMarket


@virtual
async def test_two_spellings_trade_with_each_other_and_print_their_legs():
    async with SpreadMarket() as market, aclosing(market.feeds.topo()) as topo:
        await until_heartbeat(topo)
        first = await market.alice.buy(VERTICAL, 3, "1.00", capacity="firm", id="v")
        second = await market.bob.buy(REVERSED, 3, "-1.00", capacity="firm")
        await market.alice.done(first)
        assert (first.fills[0].price, second.fills[0].price) == (10_000, -10_000)
        messages = [m for each in await until_heartbeat(topo) for m in each.messages]
        prints = [m.trade for m in messages if m.HasField("trade")]
        assert [(each.symbol, each.number, each.price) for each in prints] == [
            (leg.symbol, leg.trade, leg.price) for leg in first.fills[0].legs
        ]
        assert {TRADE_CONDITION.word(each.condition) for each in prints} == {"complex"}
        again = await market.alice.buy(VERTICAL, 3, "1.00", capacity="firm", id="v")
        assert (again.status, await market.resting(VERTICAL)) == ("filled", [])


@virtual
async def test_the_first_option_leg_names_the_partition():
    async with SpreadMarket() as market:
        order = await market.alice.buy(f"+100*stock -1*{OTHER}", 1, "18.00", capacity="firm")
        assert await market.resting(order.symbol) == [(order.id, 1)]
        await market.alice.cancel(order)
        assert order.status == "cancelled"


@pytest.mark.parametrize(
    ("symbol", "reason", "text"),
    [
        (f"+1*{CALL} -4*{HIGH}", "strategy", "conforming ratio"),
        (f"+1*{CALL}  -1*{HIGH}", "strategy", "is not a leg"),
        (f"+1*{CALL}", "strategy", "2 to 6 legs"),
        (f"+1*{CALL} -1*{OTHER}", "unknown-series", OTHER),
    ],
)
@virtual
async def test_wrong_legs_are_refused_with_the_cause(symbol, reason, text):
    async with SpreadMarket() as market:
        with rejected(reason, text):
            await market.alice.buy(symbol, 1, "1.00")
        assert (await market.feeds.order_books()).strategies == {}


@virtual
async def test_a_snapshot_has_what_the_updates_told_and_keeps_to_its_classes():
    followed = Orders()
    async with SpreadMarket() as market, aclosing(market.feeds.orders(["XYZ"])) as feed:
        responses = await until_heartbeat(feed)
        elsewhere = f"+100*stock -1*{OTHER}"
        await market.bob.buy(elsewhere, 1, "18.00", capacity="firm")
        await market.staff.set_class("XYZ1", underlying="XYZ")
        await market.staff.list_series(["XYZ1210319C00050000"])
        await market.bob.buy("+100*stock -1*XYZ1210319C00050000", 1, "18.00", capacity="firm")
        await market.alice.sell(REVERSED, 5, "-1.02")
        await asyncio.sleep(1)
        for response in responses + await until_heartbeat(feed):
            followed.take(response)
        await market.restart("market-data")
        for books in followed, await market.feeds.order_books(["XYZ"]):
            assert books.strategies == {VERTICAL: "open"}
            assert sorted(books.symbols) == [CALL, HIGH, PUT]
            assert (books.bids(VERTICAL), books.asks(VERTICAL)) == ([(10_200, 5)], [])
            assert (books.bids(CALL), books.asks(HIGH)) == ([(20_200, 5)], [(10_800, 5)])
            assert [each.legging for each in books.resting(CALL)] == [True]
        assert list((await market.feeds.order_books(["ABC"])).strategies) == [elsewhere]
        snapshot = await snapshot_of(market.feeds.orders())
        assert "complex_notice" not in kinds(m for each in snapshot for m in each.messages)
        depth = Depth()
        for response in await snapshot_of(market.feeds.depth()):
            depth.take(response)
        assert (depth.bids(CALL), depth.resting(VERTICAL)) == ([(20_200, 5), (20_000, 10)], [])


@virtual
async def test_a_strategy_leaves_the_feed_with_its_leg():
    books = Orders()
    async with SpreadMarket() as market, aclosing(market.feeds.orders()) as feed:
        order = await market.alice.buy(VERTICAL, 5, "1.02", capacity="firm")
        await settle()
        for step, states in (
            (lambda: market.staff.halt("XYZ", symbols=[HIGH]), {VERTICAL: "halted"}),
            (lambda: market.staff.delist_series([HIGH]), {}),
        ):
            await step()
            await settle()
            for response in await until_heartbeat(feed):
                books.take(response)
            assert books.strategies == (await market.feeds.order_books()).strategies == states
            assert books.resting(CALL) == []
        assert (order.status, books.resting(VERTICAL)) == ("cancelled", [])


@virtual
async def test_a_strategys_book_is_canonical_and_outlasts_its_shard():
    async with SpreadMarket() as market:
        await market.alice.buy(REVERSED, 5, "-1.05", capacity="firm", id="r")
        await market.restart("matching")
        book = await market.shard.book(REVERSED)
        assert TRADING_STATE.word(book.state) == "open"
        assert (book.pbbo.symbol, book.pbbo.bid, book.pbbo.ask) == (VERTICAL, 9_000, 11_000)
        assert [(each.id, each.price, each.size) for each in book.asks] == [("r", 10_500, 5)]
        assert await market.resting(strategy((1, CALL), (1, HIGH))) == []
        with fails("FAILED_PRECONDITION"):
            await market.shard.book(strategy((1, CALL), (1, "XYZ210319C00099000")))
