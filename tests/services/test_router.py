"""The router, against the simulated away markets."""

import asyncio

import pytest

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote
from phlox.lab.away import AwayControl
from phlox.runtime.clock import settle
from tests.support.calls import Market, fails
from tests.support.exchange import CALL, token, virtual

OFFER = Quote(CALL, 0, 0, "1.05", 10)
# Longer than any Route Timer.
AWHILE_SECONDS = 1.5


async def offer(market, **conduct):
    await market.away.quote("AWAY", [OFFER], Conduct(**conduct))
    await settle()


async def find(market, quantity):
    order = await market.alice.buy(CALL, quantity, "1.05", routing="find")
    await asyncio.sleep(AWHILE_SECONDS)
    return order


async def abbo(market, symbol=CALL):
    await settle()
    top = (await market.shard.book(symbol)).abbo
    return top.ask, top.ask_size


@pytest.mark.parametrize(
    ("conduct", "quantity", "fills", "leaves"),
    [
        ({}, 4, [4], 0),
        ({}, 15, [10], 5),
        ({"piece_size": 4}, 10, [4, 4, 2], 0),
        ({"piece_size": 2, "delay_ms": 100}, 4, [2, 2], 0),
        ({"fade_percent": 40}, 10, [6], 4),
        ({"refusal_percent": 100}, 10, [], 10),
    ],
    ids=str,
)
@virtual
async def test_what_a_venue_does_not_fill_comes_back(conduct, quantity, fills, leaves):
    async with Market() as market:
        await offer(market, **conduct)
        order = await find(market, quantity)
        found = [(fill.quantity, fill.price, fill.venue) for fill in order.fills]
        assert found == [(size, 10_500, "AWAY") for size in fills]
        state = await market.alice.query(order.id, CALL)
        assert (state.leaves, state.away) == (leaves, 0)
        assert sum(entry.size for entry in (await market.shard.book(CALL)).bids) == leaves


@virtual
async def test_a_slow_route_is_listed_for_staff_and_is_filled_once():
    async with Market() as market, market.access.router() as router:
        await offer(market, piece_size=2, delay_ms=7_000)
        order = await find(market, 6)
        [route] = await router.routes()
        assert (route.sent.venue, route.sent.symbol, route.sent.quantity) == ("AWAY", CALL, 6)
        async with market.access.router(token("alice")) as own:
            with fails("PERMISSION_DENIED"):
                await own.routes()

        assert [fill.quantity async for fill in market.alice.fills(order)] == [2, 2, 2]
        assert await router.routes() == []
        assert await abbo(market) == (10_500, 4)


@virtual
async def test_a_cancel_waits_for_the_venues_final_answer():
    async with Market() as market:
        await offer(market, fade_percent=50, delay_ms=3_000)
        order = await find(market, 10)
        await market.alice.cancel(order)
        assert order.status == "cancel-pending"
        await market.alice.done(order)
        assert (order.status, order.filled) == ("cancelled", 5)


@virtual
async def test_a_restarted_router_repeats_a_route_and_does_not_double_it():
    async with Market() as market:
        await offer(market, piece_size=2, delay_ms=1_000)
        order = await find(market, 6)
        assert order.filled < 6
        async with market.without("router"):
            await asyncio.sleep(5)
        assert [fill.quantity async for fill in market.alice.fills(order)] == [2, 2, 2]
        assert await abbo(market) == (10_500, 4)


@virtual
async def test_a_member_can_ask_for_the_away_quotes_of_a_class():
    async with Market() as market, market.access.router(token("bob")) as router:
        await market.away.quote("B", [OFFER._replace(ask="1.06")])
        await market.away.quote("A", [OFFER])
        await settle()
        found = [(each.venue, list(each.asks)) for each in await router.away_quotes("XYZ")]
        assert found == [("A", [10_500]), ("B", [10_600])]
        assert await router.away_quotes("ABC") == []


@virtual
async def test_a_quote_that_comes_before_the_listing_counts_from_the_listing():
    new = "NEW210319C00010000"
    async with Market() as market:
        await market.away.quote("AWAY", [OFFER._replace(symbol=new)])
        await settle()
        await market.staff.set_class("NEW")
        await market.staff.list_series([new])
        assert await abbo(market, new) == (10_500, 10)


@virtual
async def test_unreachable_markets_hold_no_order_back_and_count_again_on_their_return():
    async with Market() as market:
        await offer(market)
        await market.bob.sell(CALL, 1, "1.10")
        async with market.without("away-markets"):
            assert await abbo(market) == (0, 0)
            assert (await market.alice.buy(CALL, 1, "1.10")).status == "filled"
        await asyncio.sleep(1)
        await offer(market)
        assert await abbo(market) == (10_500, 10)


@virtual
async def test_contracts_stay_away_while_their_venue_is_unreachable():
    async with Market() as market:
        await offer(market, delay_ms=3_000)
        order = await find(market, 5)
        async with market.without("away-markets"):
            await asyncio.sleep(60)
            assert (await market.alice.query(order.id, CALL)).away == 5
        await asyncio.sleep(1)
        state = await market.alice.query(order.id, CALL)
        assert (state.filled, state.leaves, state.away) == (0, 5, 0)


@virtual
async def test_the_simulated_markets_refuse_nonsense_and_other_tokens():
    async with Market() as market:
        for venue, conduct in [
            ("no name", None),
            ("A", Conduct(fade_percent=101)),
            ("A", Conduct(delay_ms=60_001)),
        ]:
            with fails("INVALID_ARGUMENT"):
                await market.away.quote(venue, [OFFER], conduct)
        address = market.of("away-markets")[0].address
        async with AwayControl(address, token("bob"), network=market.network) as away:
            with fails("UNAUTHENTICATED"):
                await away.quote("A", [OFFER])
        assert await abbo(market) == (0, 0)


@virtual
async def test_a_quote_that_no_venue_stands_by_goes_when_the_router_returns():
    async with Market() as market:
        await offer(market)
        async with market.without("router"):
            [away] = market.of("away-markets")
            await market.kill(away)
            await market.start(away)
            assert await abbo(market) == (10_500, 10)
        assert await abbo(market) == (0, 0)


@virtual
async def test_a_quote_that_still_stands_outlasts_the_router():
    async with Market() as market:
        await offer(market)
        async with market.without("router"):
            pass
        assert await abbo(market) == (10_500, 10)
