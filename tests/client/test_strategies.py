"""Complex Orders through the client, on virtual time."""

import asyncio

import pytest

from phlox.client import canonical_form, legs_of, strategy
from phlox.client.words import POSITION, SIDE
from tests.support.calls import rejected, snapshot_of
from tests.support.exchange import CALL, PUT, virtual
from tests.support.spreads import BUY_WRITE, HIGH, QUOTES, REVERSED, VERTICAL, SpreadMarket


def test_a_symbol_keeps_the_legs_as_they_were_written():
    assert f"-1*{CALL} +100*stock" == BUY_WRITE
    assert legs_of(REVERSED) == [(1, HIGH), (-1, CALL)]
    assert canonical_form(BUY_WRITE) == (f"+100*stock -1*{CALL}", 1)
    assert canonical_form(REVERSED) == (VERTICAL, -1)


@pytest.mark.parametrize(
    ("legs", "cause"),
    [
        ([(1, CALL)], "2 to 6 legs"),
        ([(1, CALL), (-1, CALL)], "is in two legs"),
        ([(1, CALL), (0, PUT)], "is not a leg"),
        ([(1, CALL), (0.5, PUT)], "a whole ratio and a symbol"),
        ([(CALL, 1), (PUT, 1)], "a whole ratio and a symbol"),
        ([CALL, PUT], "a whole ratio and a symbol"),
        ([(1, CALL), (1, "XYZ")], "not an OSI symbol"),
    ],
)
def test_what_is_no_strategy_is_named(legs, cause):
    with pytest.raises(ValueError, match=cause):
        strategy(*legs)


@virtual
async def test_a_credit_is_a_negative_price_and_fills_have_their_legs():
    async with SpreadMarket() as market:
        order = await market.alice.buy(REVERSED, 4, "-0.90", no_auction=True)
        [fill] = order.fills
        assert (order.status, fill.symbol, fill.price) == ("filled", REVERSED, -9_000)
        assert {(leg.symbol, SIDE.word(leg.side), leg.price) for leg in fill.legs} == {
            *((HIGH, "buy", 11_000), (CALL, "sell", 20_000))
        }


@pytest.mark.parametrize("stream", ["maker", "feeds"])
@virtual
async def test_a_cola_is_told_in_canonical_form_and_answered_on_either_side(stream):
    async with SpreadMarket() as market:
        beginning = market.alice.buy(REVERSED, 5, "-0.95")
        order, cola = await market.notice_of(beginning, getattr(market, stream).auctions())
        assert cola[:2] + cola[3:6] == ("cola", VERTICAL, "sell", 5, None)
        assert cola.price == 9_500
        other = await market.maker.respond(cola, 8, "1.00", sweep=True)
        same = await market.bob.respond(cola, 3, "1.00", side="sell", capacity="firm")
        await market.alice.done(order)
        assert [(fill.quantity, fill.price) for fill in order.fills] == [(5, -10_000)]
        assert (await market.maker.done(other)).filled == 8
        assert (await market.bob.done(same)).filled == 3
        late = await market.maker.respond(cola, 1, "1.00")
        assert (late.status, late.reason) == ("rejected", "no-auction")


@virtual
async def test_a_coop_follows_a_halt():
    async with SpreadMarket() as market:
        order = await market.alice.buy(VERTICAL, 5, "1.00", capacity="firm")
        await market.staff.halt("XYZ")
        await market.maker.quote(QUOTES)
        _, coop = await market.notice_of(market.staff.open(), market.maker.auctions())
        assert (coop.mechanism, coop.side, coop.size, coop.price) == ("coop", "buy", 5, 10_000)
        await market.maker.respond(coop, 5, "1.00", sweep=True)
        assert (await market.alice.done(order)).status == "filled"


@pytest.mark.parametrize(
    ("call", "mechanism", "told"), [("pixl", "pixl", None), ("solicit", "solicitation", 480_000)]
)
@virtual
async def test_a_complex_auction_takes_short_sale_marks(call, mechanism, told):
    async with SpreadMarket() as market, market.access.router() as router:
        await market.dealer(delay_ms=2_000)
        begin = getattr(market.alice, call)
        beginning = begin("buy", BUY_WRITE, 500, "48.00", contra={"short_sale": "exempt"})
        cross, auction = await market.notice_of(beginning, market.maker.auctions())
        assert (auction.mechanism, auction.stop_price, auction.price) == (mechanism, told, None)
        await market.maker.respond(auction, 100, "47.99", short_sale="short")
        await asyncio.sleep(1)
        [stock] = await router.stock_legs()
        marks = {(each.seller, each.short_sale) for each in stock.sent.crosses}
        # A Solicitation is all or none, so a part does not displace its contra order.
        assert marks == ({("alice", 2), ("maker", 1)} if call == "pixl" else {("alice", 2)})
        assert cross.agency.stock_pending == 500
        assert (await market.alice.done(cross.agency)).filled == 500


@virtual
async def test_each_leg_has_its_position_and_only_a_sale_of_stock_a_mark():
    async with SpreadMarket() as market:
        terms = {"capacity": "firm", "leg_positions": ["close", "open"]}
        await market.alice.buy(REVERSED, 1, "-1.05", **terms)
        messages = [m for each in await snapshot_of(market.feeds.orders()) for m in each.messages]
        [order] = [m.complex_order for m in messages if m.HasField("complex_order")]
        assert list(map(POSITION.word, order.leg_positions)) == ["open", "close"]
        with rejected("malformed", "sells stock"):
            await market.maker.sweep("buy", BUY_WRITE, 1, "48.00", short_sale="short")
        with pytest.raises(ValueError, match="use short, exempt"):
            await market.alice.sell(BUY_WRITE, 1, "48.00", short_sale="yes")


@virtual
async def test_zero_is_not_the_market_in_a_replacement_or_on_the_feed():
    form, _ = canonical_form(BUY_WRITE)
    async with SpreadMarket() as market:
        order = await market.alice.buy(BUY_WRITE, 1, "47.00", no_auction=True)
        for price, levels in ("market", []), ("market", []), ("0", [(0, 2)]):
            order = await market.alice.replace(order, 2, price)
            books = await market.feeds.order_books()
            assert order.market == books.resting(form)[0].market == (price == "market")
            assert books.bids(form) == levels
