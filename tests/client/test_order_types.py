"""The client's words for each order type, protection and act of staff."""

import asyncio
from datetime import date

import pytest

from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Quote
from phlox.client.words import LIQUIDITY, PRODUCT, REASON
from phlox.runtime.clock import settle
from tests.support.calls import Market, rejected
from tests.support.exchange import CALL, OTHER, PUT, token, virtual
from tests.support.protections import bodies, member, refusals, two_sided


async def listen(market, name):
    reports = []
    return await market.enter(market.access.client(token(name), on_report=reports.append)), reports


@virtual
async def test_a_market_order_needs_an_offer():
    async with Market() as market:
        with rejected("no-offer"):
            await market.alice.buy(CALL, 1, "market")
        await market.maker.quote(two_sided(CALL))
        order = await market.alice.buy(CALL, 3, "market")
        assert (order.status, order.fills[0].price) == ("filled", 11_000)
        with rejected("not-permitted"):
            await market.alice.buy(CALL, 1, "market", capacity="firm")


@virtual
async def test_a_stop_can_be_replaced_and_tells_when_it_is_elected():
    async with Market() as market:
        alice, reports = await listen(market, "alice")
        await market.maker.quote(two_sided(CALL))
        stop = await alice.buy(CALL, 2, "market", stop_price="1.02")
        stop = await alice.replace(stop, 3, "market", stop_price="1.05")
        await market.bob.buy(CALL, 1, "1.04")
        assert (await alice.query(stop.id, CALL)).filled == 0
        await market.bob.buy(CALL, 1, "1.05")
        assert (await alice.done(stop)).filled == 3
        assert [each.id for each in bodies(reports, "elected")] == [stop.id]


@virtual
async def test_all_or_none_and_iso():
    async with Market() as market:
        await market.away.quote("AWAY", [Quote(PUT, 0, 0, "1.05", 10)])
        await market.maker.quote(two_sided(CALL, PUT))
        await settle()
        assert (await market.alice.buy(CALL, 11, "1.10", all_or_none=True)).filled == 0
        assert (await market.alice.buy(PUT, 1, "1.10", time_in_force="ioc")).filled == 0
        assert (await market.alice.buy(PUT, 1, "1.10", iso=True)).filled == 1


@pytest.mark.parametrize(("cancels", "status"), [(False, "open"), (True, "cancelled")])
@virtual
async def test_an_order_can_be_cancelled_at_the_edge_of_its_trade_range(cancels, status):
    async with Market() as market:
        await market.bob.sell(CALL, 1, "1.00")
        await market.bob.sell(CALL, 1, "1.90")
        order = await market.alice.buy(CALL, 2, "1.90", cancels_at_trade_range=cancels)
        assert (order.filled, order.status) == (1, status)


@virtual
async def test_the_day_from_before_the_open_to_the_next():
    async with Market() as market:
        await market.staff.set_class("XYZ", lead_market_maker="M")
        await market.staff.start_day(date(2021, 2, 2))
        await settle()
        await market.maker.quote(two_sided(CALL))
        sweep = await market.maker.sweep("sell", CALL, 5, "1.05", opening=True)
        opening = await market.alice.buy(CALL, 2, "1.05", time_in_force="opg")
        day = await market.alice.buy(CALL, 1, "0.90")
        lasting = await market.alice.buy(CALL, 1, "0.90", time_in_force="gtc")
        await market.staff.open()
        await asyncio.sleep(1)
        assert [LIQUIDITY.word(fill.liquidity) for fill in opening.fills] == ["opening"]
        assert (sweep.status, sweep.filled) == ("cancelled", 2)

        await market.staff.close_trading("XYZ")
        with rejected("not-open"):
            await market.alice.buy(CALL, 1, "0.90")
        assert (await market.alice.buy(OTHER, 1, "0.90")).status == "open"
        await market.staff.start_day(date(2021, 2, 3))
        await settle()
        assert (day.status, market.alice.open_orders) == ("cancelled", [lasting])
        await market.alice.cancel(lasting)
        assert lasting.status == "cancelled"


@virtual
async def test_a_sweep_is_immediate_or_cancel_and_only_for_a_market_maker():
    async with Market() as market:
        await market.alice.sell(CALL, 2, "1.00")
        sweep = await market.maker.sweep("buy", CALL, 5, "1.00", id="s", badge="M", iso=True)
        assert (sweep.id, sweep.status, sweep.filled) == ("s", "cancelled", 2)
        with rejected("not-permitted"):
            await market.bob.sweep("buy", CALL, 5, "1.00")


@virtual
async def test_a_kill_switch_returns_once_its_reports_are_in():
    async with Market() as market:
        await market.staff.set_member(member("maker", "M", mnemonics=["A", "B"]))
        maker, reports = await listen(market, "maker")
        await maker.quote(two_sided(CALL, OTHER))
        orders = [await maker.buy(OTHER, 1, "0.90", mnemonic=name) for name in "AB"]
        await maker.kill_switch(quotes=False, mnemonics="A")
        assert [order.status for order in orders] == ["cancelled", "open"]
        assert bodies(reports, "purged") == []

        await maker.kill_switch()
        assert [REASON.word(each.reason) for each in bodies(reports, "purged")] == [
            "kill-switch"
        ] * 2
        with rejected("kill-switch", "Section 17"):
            await maker.buy(CALL, 1, "0.90")
        await market.staff.release_kill_switch("maker")
        assert await refusals(maker, CALL, OTHER) == []


@virtual
async def test_a_refused_broadcast_is_raised():
    async with Market() as market:
        for reason, call in (
            ("malformed", market.maker.set_multi_trigger(0, 2)),
            ("limit", market.maker.set_multi_trigger(1_000, 101)),
            ("not-permitted", market.alice.set_multi_trigger(1_000, 2, badge="M")),
            ("not-permitted", market.alice.kill_switch(badges="M")),
            ("malformed", market.staff.reenter(badge="absent")),
            ("malformed", market.staff.reenter(badge="M", group="G")),
            ("malformed", market.staff.release_kill_switch("absent")),
            ("malformed", market.staff.halt(symbols=CALL)),
        ):
            with rejected(reason):
                await call


@virtual
async def test_a_closing_only_series_takes_only_closing_orders():
    async with Market() as market:
        await market.staff.set_closing_only("XYZ", symbols=CALL)
        with rejected("closing-only", "1010"):
            await market.alice.buy(CALL, 1, "1.00")
        await market.alice.buy(CALL, 1, "1.00", position="close")
        await market.alice.buy(PUT, 1, "1.00")
        await market.staff.set_closing_only("XYZ", False)
        assert (await market.alice.buy(CALL, 1, "1.00")).status == "open"


@virtual
async def test_the_underlyings_quote_lets_a_quote_in_the_money_be_wider():
    async with Market() as market:
        wide = [Quote(CALL, 1, "10.00", "16.00", 1)]
        assert [REASON.word(each.reason) for each in await market.maker.quote(wide)] == [
            "quote-width"
        ]
        await market.staff.quote_underlying("XYZ", "60.00", "66.00")
        assert await market.maker.quote(wide) == []


@virtual
async def test_staff_set_a_classs_product_order_types_and_settings():
    async with Market() as market:
        await market.staff.set_class(
            "ABC",
            product="etf",
            closes_late=True,
            switched_off="gtc",
            settings=ClassSettings(largest_order=10_000),
        )
        terms = (await market.alice.reference()).classes[0].option_class
        assert (PRODUCT.word(terms.product), terms.closes_late) == ("etf", True)
        with rejected("order-type-off"):
            await market.alice.buy(OTHER, 1, "1.00", time_in_force="gtc")
        with rejected("size", "10,000"):
            await market.alice.buy(OTHER, 10_001, "1.00")
        with rejected("malformed"):
            await market.staff.set_class("IDX", product="index", mini=True)
        assert await market.staff.set_class("ABC7", underlying="ABC", mini=True) == 1
