"""A crash between a stock leg and its option legs loses nothing, and doubles nothing."""

import asyncio

import pytest

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote
from phlox.lab.away.dealer import DEALER
from phlox.lab.simulation.broker import Fate, State
from phlox.runtime.bus import Topic
from phlox.runtime.clock import settle
from tests.support.calls import kinds
from tests.support.exchange import CALL, virtual
from tests.support.faults import FaultyMarket, awhile

BUY_WRITE = f"+100*stock -1*{CALL}"
DELAY_SECONDS = 1


async def match(market, refusal_percent=0):
    """Returns with the stock leg at the broker-dealer, which has yet to answer."""
    conduct = Conduct(delay_ms=1_000 * DELAY_SECONDS, refusal_percent=refusal_percent)
    await market.away.quote(DEALER, [], conduct)
    await market.staff.quote_underlying("XYZ", "49.99", "50.01")
    await market.maker.quote([Quote(CALL, 10, "1.00", "1.10", 10)])
    orders = [
        await market.alice.buy(BUY_WRITE, 3, "48.95", capacity="firm"),
        await market.bob.sell(BUY_WRITE, 3, "48.95", capacity="firm", short_sale="short"),
    ]
    await settle()
    assert len(dealt(market)) == 1
    assert await prints(market) == []
    return orders


def dealt(market):
    """By the broker-dealer's own record: the shares of each stock leg, or zero if it refused."""
    return [
        sum(cross.shares for cross in request.sent.crosses) * answer.executed
        for request, _, answer in market.the("away-markets").service.stock.values()
    ]


async def prints(market):
    topo = [message for events in await market.chain() for message in events.body.topo]
    return [(each.trade.symbol, each.trade.quantity) for each in topo if each.HasField("trade")]


async def check_outcome(market, orders, is_executed):
    await awhile()
    assert dealt(market) == [300 * is_executed]
    assert await prints(market) == [(CALL, 3)] * is_executed
    assert [(each.status, each.filled) for each in orders] == [
        ("filled", 3) if is_executed else ("cancelled", 0)
    ] * 2
    ending = "filled" if is_executed else "cancelled"
    for member in ("alice", "bob"):
        reports = await market.logged_reports(member)
        assert [each for each in kinds(reports) if each != "done"] == [
            "accepted",
            "stock_pending",
            ending,
        ]
    notices = [each for events in await market.chain() for each in events.body.notices]
    assert [each for each in kinds(notices) if "stock" in each] == ["stock_sent", "stock_ended"]


@pytest.mark.parametrize("programs", [["router"], ["matching"], ["router", "matching"]])
@pytest.mark.parametrize("is_executed", [True, False])
@pytest.mark.parametrize("snapshot_bytes", [100, 1_000_000])
@virtual
async def test_a_crash_while_the_dealer_has_the_stock_leg(programs, is_executed, snapshot_bytes):
    async with FaultyMarket(snapshot_bytes=snapshot_bytes) as market:
        orders = await match(market, refusal_percent=0 if is_executed else 100)
        for program in programs:
            await market.crash(market.the(program))
        await asyncio.sleep(2 * DELAY_SECONDS)
        assert await prints(market) == []
        for program in programs:
            await market.start(market.the(program))
        await check_outcome(market, orders, is_executed)


@pytest.mark.parametrize("fate", [Fate.LOST, Fate.LANDS_UNACKNOWLEDGED, Fate.LANDS_TWICE])
@virtual
async def test_the_router_dies_as_it_writes_the_answer_and_two_take_over(fate):
    async with FaultyMarket() as market:
        orders = await match(market)
        # It hears of no end, so the next routers ask again.
        shard = market.link(market.the("matching"))
        shard.set_state(State.FROZEN)
        market.bus.fates[Topic.COMMANDS].append(fate)
        await asyncio.sleep(DELAY_SECONDS + 0.01)
        assert not market.bus.fates[Topic.COMMANDS]
        await market.crash(market.the("router"))
        await market.start(market.the("router"))
        await market.add("router")
        await asyncio.sleep(DELAY_SECONDS)
        shard.set_state(State.UP)
        await check_outcome(market, orders, True)


@pytest.mark.parametrize("fate", [Fate.LOST, Fate.LANDS_UNACKNOWLEDGED])
@virtual
async def test_the_shard_dies_as_it_publishes_the_option_legs(fate):
    async with FaultyMarket() as market:
        orders = await match(market)
        await asyncio.sleep(DELAY_SECONDS - 0.01)
        market.bus.fates[Topic.EVENTS].append(fate)
        await asyncio.sleep(0.02)
        assert not market.bus.fates[Topic.EVENTS]
        await market.crash(market.the("matching"))
        await market.start(market.the("matching"))
        await check_outcome(market, orders, True)
