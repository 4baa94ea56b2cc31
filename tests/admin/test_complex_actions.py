"""What staff see and decide of Complex Orders, on virtual time."""

import asyncio
import re

import pytest

from phlox.runtime.errors import BadInput
from tests.admin.test_actions import Desk
from tests.support.calls import rejected
from tests.support.exchange import CALL, OTHER, virtual
from tests.support.spreads import BUY_WRITE, HIGH, REVERSED, VERTICAL, SpreadMarket

NUMBERS = {"coop_delay_ms": 5, "coop_timer_ms": 0, "cola_timer_ms": 3_000}
NUMBERS |= {"legging_interval_ms": 50, "complex_range_percent": 7}
AMOUNTS = {"complex_range_amount": "0.00", "vertical_buffer": "0.05", "time_spread_buffer": "0.15"}
AMOUNTS |= {"butterfly_buffer": "0.20", "box_buffer": "1.00"}


@virtual
async def test_the_settings_are_taken_and_bounded():
    async with SpreadMarket() as market:
        do, wanted = Desk(market), NUMBERS | AMOUNTS
        options = " ".join(f"--set {name}={value}" for name, value in wanted.items())
        assert (await do(f"change-class XYZ {options}"))["settings"].items() >= wanted.items()
        order = await market.alice.buy(VERTICAL, 1, "1.10")
        await asyncio.sleep(2.9)
        assert order.status == "open"
        await asyncio.sleep(0.2)
        assert order.status == "filled"
        with pytest.raises(BadInput, match=r"cola_timer_ms .* from 1 to 5,000"):
            await do("change-class XYZ --set cola_timer_ms=5001")


@virtual
async def test_legging_orders_and_complex_orders_are_switched_off():
    async with SpreadMarket() as market:
        do = Desk(market)
        await market.alice.buy(VERTICAL, 5, "1.02", capacity="firm", id="v")
        assert [each["legging"] for each in (await do(f"book {CALL}"))["bids"]] == [True, False]
        assert re.search(r"buy +5 +2\.02 .* v \(Legging Order\)", do.text)
        await do("change-class XYZ --switch-off legging")
        await asyncio.sleep(1)
        assert [each["legging"] for each in (await do(f"book {CALL}"))["bids"]] == [False]
        facts = await do("change-class XYZ --switch-off complex")
        assert facts["switched_off"] == ["complex", "legging"]
        with rejected("order-type-off", "a Complex Order"):
            await market.alice.buy(VERTICAL, 1, "1.00")


@virtual
async def test_a_strategys_book_tells_zero_from_the_market():
    async with SpreadMarket() as market:
        do = Desk(market)
        await market.alice.sell(REVERSED, 5, "0", capacity="firm")
        await market.alice.buy(BUY_WRITE, 2, "market", no_auction=True)
        book = await do(f"book '-1*{CALL} +1*{HIGH}'")
        assert (book["strategy"], book["bids"][0]["price"]) == (VERTICAL, "0.00")
        assert re.search(r"cPBBO +bid 10 at 0\.90 +ask 10 at 1\.10\ncNBBO", do.text)
        assert (await do(f"book '{BUY_WRITE}'"))["bids"][0]["price"] is None
        assert await do("strategies XYZ") == [
            {"strategy": VERTICAL, "state": "open", "orders": 1},
            {"strategy": f"+100*stock -1*{CALL}", "state": "open", "orders": 1},
        ]
        assert await do("strategies ABC") == []


@pytest.mark.parametrize(
    ("symbol", "cause"),
    [
        (f"+1*{CALL}", "2 to 6 legs"),
        (f"+1*{CALL} -1*XYZ210319C00099000", "XYZ210319C00099000' is not listed"),
        (f"+1*{CALL} -1*{OTHER}", "in one class"),
        (f"+1*{CALL} -4*{HIGH}", "conforming ratio"),
    ],
)
@virtual
async def test_what_is_no_strategy_is_named(symbol, cause):
    async with SpreadMarket() as market:
        with pytest.raises(BadInput, match=cause):
            await Desk(market)(f"book '{symbol}'")


@virtual
async def test_status_shows_open_stock_legs():
    async with SpreadMarket() as market:
        do = Desk(market)
        await market.dealer(delay_ms=2_000)
        buy, _ = await market.match_buy_write(short_sale="short")
        [leg] = (await do("status"))["stock_legs"]
        assert re.search(rf"0-1 +XYZ +300 +{leg['price']} +alice +bob +short", do.text)
        await market.alice.done(buy)
        assert (await do("status"))["stock_legs"] == []
        await market.kill(market.the("router"))
        assert (await do("status --timeout 1"))["stock_legs"] is None
        assert ("Stock legs are not shown" in do.text, do.outcome.failed) == (True, True)
