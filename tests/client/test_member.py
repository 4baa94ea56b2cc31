"""What a member does through the client."""

import asyncio
from contextlib import aclosing
from datetime import date
from decimal import Decimal

import pytest

from phlox.api.terms_pb2 import CAPACITY_MAKER, STATUS_FILLED
from phlox.client import Quote
from phlox.client.words import REASON
from phlox.runtime.clock import settle
from tests.support.calls import Market, kinds, rejected
from tests.support.exchange import CALL, OTHER, token, virtual


@virtual
async def test_an_order_follows_its_fills_to_the_end():
    async with Market() as market:
        await market.bob.sell(CALL, 2, "1.00")
        order = await market.alice.buy(CALL, 5, "1.05")
        assert (order.status, order.filled, order.leaves) == ("open", 2, 3)
        assert market.alice.open_orders == [order]

        later = asyncio.create_task(market.bob.sell(CALL, 9, "1.05"))
        fills = [(fill.quantity, fill.price) async for fill in market.alice.fills(order)]
        assert fills == [(2, 10_000), (3, 10_500)]
        assert (order.status, market.alice.open_orders) == ("filled", [])
        assert (await market.alice.query(order.id, CALL)).status == STATUS_FILLED
        assert (await later).leaves == 6


@virtual
async def test_prices_are_dollars_as_text_or_decimals_and_units_as_integers():
    async with Market() as market:
        for price in "1.10", Decimal("1.1"), 11_000:
            await market.alice.buy(CALL, 1, price)
        assert [entry.price for entry in (await market.shard.book(CALL)).bids] == [11_000] * 3


@virtual
async def test_an_orders_terms_reach_the_book():
    async with Market() as market:
        await market.maker.sell(CALL, 1, "1.10", id="mine", capacity="maker", badge="M")
        [entry] = (await market.shard.book(CALL)).asks
        assert (entry.id, entry.capacity, entry.badge) == ("mine", CAPACITY_MAKER, "M")
        order = await market.alice.buy(CALL, 3, "1.10", time_in_force="ioc")
        assert (order.status, order.filled, order.leaves) == ("cancelled", 1, 0)


@pytest.mark.parametrize(
    ("changes", "error", "text"),
    [
        ({"side": "short"}, ValueError, "'short' is not a side: use buy, sell"),
        ({"capacity": "vip"}, ValueError, "'vip' is not a capacity"),
        ({"tif": "ioc"}, TypeError, "an order has no term tif"),
        ({"price": "1.00001"}, ValueError, "1.00001"),
        ({"price": 1.1}, ValueError, "float"),
        ({"quantity": -1}, ValueError, "-1"),
    ],
)
@virtual
async def test_an_order_that_cannot_be_stated_is_not_sent(changes, error, text):
    async with Market() as market:
        usual = {"side": "buy", "symbol": CALL, "quantity": 1, "price": "1.00"}
        with pytest.raises(error, match=text):
            await market.alice.order(**usual | changes)
        assert (market.alice.unanswered, market.alice.open_orders) == (0, [])


@virtual
async def test_a_rejected_order_is_not_left_open():
    async with Market() as market:
        for reason, symbol, id in [
            ("increment", CALL, "a"),
            ("unknown-series", "NONE", "b"),
            ("malformed", CALL, "x" * 65),
        ]:
            with rejected(reason):
                await market.alice.buy(symbol, 1, "1.001", id=id)
        assert market.alice.open_orders == []


@virtual
async def test_an_id_that_is_used_again_leaves_the_first_order_as_it_was():
    async with Market() as market:
        first = await market.alice.buy(CALL, 5, "1.00", id="a")
        assert await market.alice.buy(CALL, 5, "1.00", id="a") is first
        for symbol in CALL, OTHER:
            with rejected("duplicate-id"):
                await market.alice.buy(symbol, 1, "1.00", id="a")
        assert (market.alice.open_orders, first.status, first.leaves) == ([first], "open", 5)


@virtual
async def test_replace_and_cancel():
    async with Market() as market:
        first = await market.alice.buy(CALL, 5, "1.00")
        await market.bob.sell(CALL, 2, "1.00")
        with rejected("increment"):
            await market.alice.replace(first, 8, "1.001")
        assert market.alice.open_orders == [first]

        second = await market.alice.replace(first, 8, "1.01", id="second")
        assert (first.status, second.id, second.leaves) == ("cancelled", "second", 6)
        await market.alice.cancel(second)
        assert (second.status, second.filled, market.alice.open_orders) == ("cancelled", 2, [])


@virtual
async def test_a_cancel_after_the_last_fill_is_too_late():
    async with Market() as market:
        order = await market.alice.buy(CALL, 1, "1.00")
        await market.bob.sell(CALL, 1, "1.00")
        with rejected("too-late"):
            await market.alice.cancel(order)
        assert order.status == "filled"


@virtual
async def test_any_number_of_quotes_go_in_blocks_and_refusals_come_back():
    listed = [f"XYZ210416C{strike:05}000" for strike in range(1, 451)]
    quotes = [Quote(symbol, 1, "1.00", "1.10", 1) for symbol in [*listed, OTHER, "NONE"]]
    quotes[7] = quotes[7]._replace(bid="1.001")
    async with Market() as market:
        await market.staff.list_series(listed)
        blocks = market.maker.quote_blocks(quotes)
        assert [len(each.quote_block.symbols) for each in blocks] == [200, 200, 50, 1, 1]
        refusals = await market.maker.quote(quotes)
        assert [(each.symbol, REASON.word(each.reason)) for each in refusals] == [
            (listed[7], "increment"),
            ("NONE", "unknown-series"),
        ]
        assert (await market.shard.book(listed[-1])).pbbo.ask == 11_000


@virtual
async def test_purge_thresholds_and_re_entry():
    quotes = [Quote(CALL, 10, "1.00", "1.10", 10)]
    async with Market() as market:
        maker = market.maker
        await maker.quote(quotes)
        await maker.purge("XYZ")
        assert not (await market.shard.book(CALL)).asks

        await maker.set_thresholds("XYZ", 1_000, volume=3)
        await maker.quote(quotes)
        await market.alice.buy(CALL, 5, "1.10")
        [refusal] = await maker.quote(quotes)
        assert REASON.word(refusal.reason) == "reentry-required"
        await maker.reenter("XYZ")
        assert await maker.quote(quotes) == []
        with rejected("not-permitted"):
            await market.alice.purge("XYZ")


@virtual
async def test_reports_begin_with_the_iteration():
    async with Market() as market:
        await market.alice.buy(CALL, 1, "1.00")
        async with aclosing(market.alice.reports()) as reports:
            first = asyncio.ensure_future(anext(reports))
            await settle()
            await market.bob.sell(CALL, 1, "1.00")
            await market.alice.buy(CALL, 1, "1.00")
            assert kinds([await first, await anext(reports)]) == ["filled", "accepted"]


@virtual
async def test_a_new_client_resumes_at_cursors_or_from_the_start():
    async with Market() as market:
        await market.alice.buy(CALL, 1, "1.00")
        cursors = market.alice.cursors
        await market.bob.sell(CALL, 1, "1.00")
        end = await market.staff.sync()
        for start, wanted in [
            ({}, []),
            ({"cursors": cursors}, ["filled"]),
            ({"from_start": True}, ["accepted", "filled"]),
        ]:
            heard = []
            async with market.access.client(token("alice"), on_report=heard.append, **start) as own:
                await own.reach(end)
            assert kinds(heard) == wanted


@virtual
async def test_one_command_object_sent_twice_is_answered_twice():
    async with Market() as market:
        command = market.alice.new_order("buy", CALL, 1, "1.00")
        async with asyncio.timeout(10):
            answers = await asyncio.gather(market.alice.send(command), market.alice.send(command))
        assert (kinds(answers), market.alice.unanswered) == (["accepted", "order_state"], 0)


@virtual
async def test_a_connected_client_trades_on_the_next_day():
    async with Market() as market:
        yesterdays = await market.alice.buy(CALL, 1, "1.00")
        await market.staff.start_day(date(2021, 2, 2))
        await market.staff.open_as_it_stands()
        assert (await market.alice.done(yesterdays)).status == "cancelled"
        assert market.bob.trading_date == 20210202
        assert (await market.bob.buy(CALL, 1, "1.00")).status == "open"


@virtual
async def test_an_order_that_trades_while_another_client_takes_it_up_stays_open():
    async with Market() as market:
        order = await market.alice.buy(CALL, 5, "1.00")
        second = await market.enter(market.access.client(token("alice")))
        async with market.without("matching"):
            market.bob.send(market.bob.new_order("sell", CALL, 2, "1.00"))
            await settle()
            following = asyncio.create_task(second.follow(order.id, CALL))
            await settle()
        followed = await following
        assert (followed.status, followed.quantity, followed.filled) == ("open", 5, 2)
        await market.bob.sell(CALL, 3, "1.00")
        assert (await second.done(followed)).filled == 5

        with rejected("unknown-series"):
            await second.follow("x", "NONE210319C00050000")
        assert second.open_orders == []
