"""The router's stock legs, against the simulated broker-dealer."""

import asyncio

import pytest

from phlox.api.away_markets_pb2 import CrossStockRequest
from phlox.api.away_markets_pb2_grpc import AwayMarketsServiceStub
from phlox.api.commands_pb2 import StockResult, UnderlyingQuote
from phlox.api.log_pb2 import StockCross, StockSent
from phlox.client.words import SHORT_SALE
from phlox.runtime.rpc.guard import bearer
from tests.support.calls import fails
from tests.support.exchange import CALL, token, virtual
from tests.support.faults import awhile
from tests.support.spreads import SpreadMarket


async def prints(market):
    records = await market.chain()
    return [m.trade for each in records for m in each.body.topo if m.HasField("trade")]


def crossing(market, away_token=""):
    stub = AwayMarketsServiceStub(market.channel("away-markets"))

    async def cross(id, price, mark=None, restricted=False):
        stock = UnderlyingQuote(underlying="XYZ", bid=500_000, ask=501_000, restricted=restricted)
        each = StockCross(shares=100, price=price, short_sale=mark and SHORT_SALE.value(mark))
        request = CrossStockRequest(id=id, sent=StockSent(number=1, stock=stock, crosses=[each]))
        metadata = bearer(away_token or market.access.away_token)
        answer = await stub.CrossStock(request, metadata=metadata)
        return answer.executed or answer.text

    return cross


@virtual
async def test_nothing_prints_until_the_dealer_answers():
    async with SpreadMarket() as market, market.access.router() as router:
        await market.dealer(delay_ms=7_000)
        buy, sell = await market.match_buy_write()
        assert [(each.stock_pending, each.leaves) for each in (buy, sell)] == [(3, 3)] * 2
        [stock] = await router.stock_legs()
        [cross] = stock.sent.crosses
        assert (cross.buyer, cross.seller, cross.shares) == ("alice", "bob", 300)
        assert await prints(market) == []
        await market.bob.cancel(sell)
        assert (sell.status, sell.stock_pending) == ("cancel-pending", 3)
        await awhile()
        assert [(each.status, each.stock_pending) for each in (buy, sell)] == [("filled", 0)] * 2
        option, shares = buy.fills[0].legs
        assert (option.symbol, shares.symbol, shares.price) == (CALL, "stock", cross.price)
        assert shares.price - option.price == 480_000
        assert [each.number for each in await prints(market)] == [option.trade]
        assert await router.stock_legs() == []


@virtual
async def test_a_refusal_cancels_both_orders_and_no_option_leg_stands():
    async with SpreadMarket() as market:
        await market.dealer(refusal_percent=100)
        for order in await market.match_buy_write():
            assert (order.reason, order.filled, order.stock_pending) == ("stock-leg", 0, 0)
            assert order.text.endswith("refused")
        assert await prints(market) == []


@pytest.mark.parametrize("program", ["router", "matching", "order-entry"])
@virtual
async def test_a_crash_between_the_stock_and_the_options_loses_and_doubles_nothing(program):
    async with SpreadMarket() as market:
        await market.dealer(delay_ms=2_000)
        buy, sell = await market.match_buy_write()
        # A second id would be refused.
        await market.dealer(refusal_percent=100)
        async with market.without(program):
            await asyncio.sleep(5)
        await awhile()
        for executed in True, False:
            await market.append(0, "@router", stock_result=StockResult(number=1, executed=executed))
        await awhile()
        assert [(each.status, len(each.fills)) for each in (buy, sell)] == [("filled", 1)] * 2
        assert [each.quantity for each in await prints(market)] == [3]


@virtual
async def test_units_wait_while_the_dealer_is_unreachable():
    async with SpreadMarket() as market:
        async with market.without("away-markets"):
            buy, _ = await market.match_buy_write()
            await awhile()
            assert buy.stock_pending == 3
        assert (await market.alice.done(buy)).status == "filled"


@pytest.mark.parametrize(
    ("mark", "price", "outcome"),
    [("short", "47.90", "short-sale"), ("short", "47.91", ""), ("exempt", "47.90", "")],
)
@virtual
async def test_under_the_price_test_a_short_sale_is_above_the_bid(mark, price, outcome):
    async with SpreadMarket() as market:
        await market.staff.quote_underlying("XYZ", "50.00", "50.10", restricted=True)
        _, sell = await market.match_buy_write(price, short_sale=mark)
        assert (sell.reason, sell.filled) == (outcome, 0 if outcome else 3)
        if mark == "short" and not outcome:
            assert sell.fills[0].legs[-1].price == 500_100


@virtual
async def test_the_dealer_answers_an_id_once_and_tests_the_price_itself():
    async with SpreadMarket() as market:
        cross = crossing(market)
        assert await cross("a", 500_000, "short") is True
        assert await cross("b", 500_000, "short", True) == "a short sale is not above the bid"
        assert await cross("c", 500_100, "short", True) is True
        assert await cross("d", 500_000, "exempt", True) is True
        await market.dealer(refusal_percent=100)
        assert await cross("a", 500_000, "short") is True
        assert await cross("a", 500_100, "short") == "the id names another order"
        assert await cross("e", 500_000) == "refused"
        with fails("UNAUTHENTICATED"):
            await crossing(market, token("bob"))("f", 500_000)
