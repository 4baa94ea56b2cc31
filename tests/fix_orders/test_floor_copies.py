"""Floor trades on drop copy."""

import pytest

from phlox.client import Hedge, Voice, strategy
from phlox.order_entry.fix.message import Version
from tests.fix_orders.terminal import Terminal
from tests.fix_orders.test_order_lives import FaultyMarket, expect
from tests.support.exchange import CALL, PUT, token, virtual


async def copies(market, version=Version.FIX_44):
    async with market.access.staff() as staff:
        await staff.add_member("alice", token("alice"), floor_broker=True)
    return [await Terminal.of(market, name, version, True) for name in ("alice", "maker")]


@pytest.mark.parametrize(
    ("version", "fill", "broken"),
    [(Version.FIX_44, "150=F", "150=H"), (Version.FIX_42, "150=2|20=0", "150=2|20=1")],
)
@virtual
async def test_both_sides_hear_of_a_tied_hedge_and_of_its_cancel(version, fill, broken):
    async with FaultyMarket() as market:
        broker, crowd = await copies(market, version)
        hedge = Hedge(25_000, "50.00", delta=50)
        ticket = await market.alice.ticket("buy", CALL, 500, "1.10", "7", id="c", hedge=hedge)
        voice = Voice("M", ask="1.10", ask_size=500)
        trade = await market.alice.floor_trade(ticket, "1.10", crowd=[voice])
        assert (trade.is_executed, ticket.status) == (True, "filled")
        assert await market.alice.floor_trade(ticket, "1.10", crowd=[voice], id=trade.id) == trade
        last = "39=2|32=500|31=1.10|20026=1"
        expect(await broker.news(), "150=0|11=c|38=500", f"{fill}|11=c|54=1|{last}|20025=CROWD")
        expect(await crowd.news(), f"{fill}|11=|54=2|{last}|20004=M")
        await market.maker.cancel_floor_trade(trade.id, CALL, broker="alice")
        expect(await broker.news(), f"{broken}|11=c|{last}|20020=TIED_HEDGE")
        expect(await crowd.news(), f"{broken}|11=|54=2|{last}")


@virtual
async def test_the_crowd_hears_of_each_leg():
    async with FaultyMarket() as market:
        _, crowd = await copies(market)
        ticket = await market.alice.ticket("buy", strategy((1, CALL), (1, PUT)), 5, "2.00", "7")
        await market.alice.floor_trade(ticket, "2.00", crowd=[Voice("M", ask="2.00", ask_size=5)])
        expect(await crowd.news(), "442=3|32=5|31=2.00", "442=2|54=2|14=5", "442=2|54=2|14=5")
