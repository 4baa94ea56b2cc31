"""A venue that times out or answers late, also across a halt and the close (Options 5, 4)."""

import asyncio
from datetime import date

import pytest

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote
from phlox.router.venues import ROUTE_SECONDS
from phlox.runtime.clock import settle
from tests.support.calls import kinds
from tests.support.exchange import CALL, virtual
from tests.support.faults import FaultyMarket

LATE_SECONDS = 2 * ROUTE_SECONDS + 2


async def route(market, **terms):
    """Ten contracts go to a venue, which fills six after the router has timed out twice."""
    conduct = Conduct(fade_percent=40, delay_ms=LATE_SECONDS * 1_000)
    await market.away.quote("AWAY", [Quote(CALL, 0, 0, "1.05", 10)], conduct)
    await settle()
    order = await market.alice.buy(CALL, 10, "1.05", **{"routing": "find"} | terms)
    await asyncio.sleep(1)
    assert (await market.alice.query(order.id, CALL)).away == 10
    return order


async def outcome(market, order):
    await asyncio.sleep(LATE_SECONDS)
    async with market.access.router() as router:
        assert await router.routes() == []
    assert len(market.the("away-markets").service.routes) == 1
    assert [(fill.quantity, fill.venue) for fill in order.fills] == [(6, "AWAY")]
    return order.status, sum(size for _, size in await market.resting())


@pytest.mark.parametrize("routing", ["find", "srch"])
@virtual
async def test_contracts_stay_away_through_timeouts_and_trade_once(routing):
    async with FaultyMarket() as market:
        order = await route(market, routing=routing)
        await asyncio.sleep(ROUTE_SECONDS + 1)
        unmatched = await market.bob.sell(CALL, 10, "1.05", time_in_force="ioc")
        assert (unmatched.filled, order.filled) == (0, 0)
        assert await outcome(market, order) == ("open", 4)


@pytest.mark.parametrize(
    ("capacity", "expected"), [("customer", ("open", 5)), ("firm", ("cancelled", 1))]
)
@virtual
async def test_an_answer_in_a_halt_is_reported_and_what_returns_does_not_trade(capacity, expected):
    async with FaultyMarket() as market:
        order = await route(market, capacity=capacity)
        await market.staff.halt("XYZ")
        crossing = await market.bob.sell(CALL, 1, "1.00")
        assert await outcome(market, order) == expected
        assert crossing.filled == 0


@pytest.mark.parametrize("next_day", [False, True])
@pytest.mark.parametrize(
    ("time_in_force", "meanwhile", "expected"),
    [("day", "cancel-pending", ("cancelled", 0)), ("gtc", "open", ("open", 4))],
)
@virtual
async def test_an_answer_after_the_close_is_reported(time_in_force, meanwhile, expected, next_day):
    async with FaultyMarket() as market:
        order = await route(market, time_in_force=time_in_force)
        await market.staff.close_trading()
        if next_day:
            await market.staff.start_day(date(2021, 2, 2))
        await market.restart("router")
        await market.alice.query(order.id, CALL)
        assert order.status == meanwhile
        assert await outcome(market, order) == expected


@virtual
async def test_a_venue_that_is_out_of_reach_until_after_the_close_keeps_the_order_pending():
    async with FaultyMarket() as market:
        _, reports = await market.listen("alice")
        order = await route(market)
        async with market.without("away-markets"):
            await market.staff.close_trading()
            await asyncio.sleep(LATE_SECONDS)
            assert not order.is_done
        await market.alice.done(order)
        await settle()
        assert (order.status, order.filled) == ("cancelled", 0)
        assert kinds(reports)[-2:] == ["returned", "cancelled"]
