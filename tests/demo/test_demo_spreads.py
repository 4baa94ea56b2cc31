"""The simulated traders' Complex Orders, and what the demo shows of them, on virtual time."""

import asyncio
import io
import re

import pytest

from phlox.client import strategy
from phlox.lab.demo import Demo
from phlox.lab.demo.auctions import Deals
from phlox.lab.demo.spreads import ComplexFlow, shown
from phlox.lab.demo.view import View
from phlox.runtime.tasks import in_background, together
from tests.demo.test_demo_command import frame_of, terminal
from tests.support.exchange import CALL, PUT, token, virtual
from tests.support.spreads import BUY_WRITE, HIGH, REVERSED, VERTICAL, SpreadMarket


@virtual
async def test_the_demo_trades_every_kind_and_answers_a_users_cola():
    screen, demo, frames, filled = io.StringIO(), Demo(seed=1), [], []

    async def trade():
        buy_write = strategy((-1, demo.market.near[0].symbol), stock=100)
        async with demo.access.client(demo.token) as you:
            for _ in range(30):
                order = await you.buy(buy_write, 1, "market")
                await asyncio.sleep(0.6)
                filled.append(order.filled)
                if not order.is_done:
                    await you.cancel(order)
                frames.append(frame_of(screen))

    await demo.run(lambda: together(View(demo, terminal(screen)).show(), trade()))
    # Where orders have made the call very narrow, the Sweeps can be outside the cPBBO.
    assert sum(filled) >= 27
    recent, summary = demo.flow.recent, demo.summary
    assert {shown(each.symbol, "buy", 0)[0].split()[0] for each in recent} == {
        *("vertical", "straddle", "calendar", "butterfly", "buy-write")
    }
    assert {each.how for each in recent} >= {"in a COLA", "with the legs", "by Legging Order"}
    assert any(each.symbol.startswith(("+", "-")) for each in demo.deals.latest(100))
    assert summary.complex_orders > summary.complex_trades > summary.stock_legs >= sum(filled)
    assert summary.colas > 30
    assert summary.legging_orders > 0
    screens = "\n".join(frames)
    assert re.search(r"Spread +buy 1 buy-write 50 +at 4\d\.\d\d +in a COLA", screens)
    assert re.search(r"[1-9]\d* spreads rest, [1-9]\d* Legging Orders", screens)
    assert "…" not in screens


@virtual
async def test_a_trade_counts_once_and_a_cola_is_no_cross():
    flow, deals = ComplexFlow(), Deals()

    def take(report):
        flow.take(report, is_paired=deals.is_paired(report.filled))
        deals.take(report)

    async with SpreadMarket() as market, in_background(flow.follow(market.feeds)):
        alice = await market.enter(market.access.client(token("alice"), on_report=take))
        await alice.done(await alice.buy(VERTICAL, 1, "1.10"))
        await alice.done((await alice.customer_cross("buy", BUY_WRITE, 2, "48.00")).agency)
        await alice.buy(VERTICAL, 5, "1.02", capacity="firm")
        await alice.sell(VERTICAL, 3, "1.02", capacity="firm")
        await asyncio.sleep(1)
    assert [(each.size, each.how) for each in flow.recent] == [
        *((3, "on the CBOOK"), (1, "with the legs"))
    ]
    assert (flow.orders, flow.trades, flow.colas, flow.stock_legs, deals.crosses) == (5, 3, 1, 1, 1)
    assert (flow.resting, len(flow.legging)) == (1, 2)


@pytest.mark.parametrize(
    ("symbol", "wanted"),
    [
        (CALL, (CALL, "buy", 100)),
        (REVERSED, ("vertical 50/55 C", "sell", -100)),
        (strategy((1, PUT), (1, CALL)), ("straddle 50", "buy", 100)),
        (strategy((1, PUT), (1, HIGH)), ("2 legs", "buy", 100)),
        (strategy((1, PUT), stock=100), ("2 legs", "buy", 100)),
    ],
)
def test_a_spread_is_shown_by_its_usual_name(symbol, wanted):
    assert shown(symbol, "buy", 100) == wanted
