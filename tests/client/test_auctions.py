"""Each auction and cross of the client, through the services, on virtual time."""

import asyncio
from contextlib import aclosing
from datetime import datetime, timedelta

import pytest

from phlox.api.commands_pb2 import Command, ImproveCross
from phlox.client import Auction, Quote, Unknown
from phlox.client.words import REASON
from phlox.order_entry.trading_days import new_york_now
from phlox.runtime.clock import settle
from phlox.runtime.tasks import in_background
from tests.support.calls import kinds, rejected
from tests.support.exchange import CALL, OTHER, PUT, virtual
from tests.support.faults import FaultyMarket
from tests.support.protections import bodies, two_sided


class Quoted(FaultyMarket):
    """CALL and PUT are 1.00 to 1.10."""

    async def __aenter__(self):
        await super().__aenter__()
        await self.maker.quote(two_sided(CALL, PUT))
        return self

    async def announced(self, beginning):
        """The cross, and its notice as the Market Maker hears it."""
        async with aclosing(self.maker.auctions()) as auctions:
            notice = asyncio.ensure_future(anext(auctions))
            await settle()
            return await beginning, await notice

    def sever(self):
        self.network.sever(self.the("order-entry").address)


async def fills(client, order):
    async with asyncio.timeout(5):
        found = [(fill.quantity, fill.price) async for fill in client.fills(order)]
        assert await client.done(order) is order
    return found


@pytest.mark.parametrize(
    ("side", "stop", "best"), [("buy", 10_800, 10_600), ("sell", 10_200, 10_400)]
)
@virtual
async def test_every_party_and_response_follows_its_own_fills(side, stop, best):
    async with Quoted() as market:
        alice, maker, bob = market.alice, market.maker, market.bob
        cross, auction = await market.announced(alice.pixl(side, CALL, 20, stop))
        assert auction == Auction("pixl", CALL, auction.number, side, 20)
        assert (cross.agency.status, cross.contra.status) == ("open", "open")
        first = await maker.respond(auction, 10, best, sweep=True)
        second = await bob.respond(auction, 20, stop, capacity="firm")
        assert await fills(alice, cross.agency) == [(10, best), (5, stop), (5, stop)]
        assert await fills(alice, cross.contra) == [(5, stop)]
        assert await fills(maker, first) == [(10, best)]
        assert await fills(bob, second) == [(5, stop)]
        assert (cross.agency.status, first.status) == ("filled", "filled")
        assert (cross.contra.reason, second.reason) == ("auction-ended", "auction-ended")
        assert alice.open_orders == maker.open_orders == bob.open_orders == []


@pytest.mark.parametrize(
    ("terms", "improved", "wanted"),
    [
        ({"stop_price": "1.08"}, {}, [(12, 10_800)]),
        ({"stop_price": "1.08", "surrender": True}, {}, [(12, 10_800)]),
        ({"stop_price": "1.08"}, {"stop_price": "1.07"}, [(12, 10_700)]),
        ({"auto_match": True, "limit": "1.09"}, {}, [(8, 10_500), (4, 10_900)]),
        ({"stop_price": "1.08", "not_worse_than": "1.06"}, {}, [(12, 10_800)]),
        (
            {"stop_price": "1.08", "not_worse_than": "1.06"},
            {"not_worse_than": "1.05"},
            [(8, 10_500), (4, 10_800)],
        ),
        (
            {"stop_price": "1.08", "not_worse_than": "1.06"},
            {"auto_match": True},
            [(8, 10_500), (4, 10_800)],
        ),
    ],
)
@virtual
async def test_the_terms_of_a_pixl_and_their_improvement(terms, improved, wanted):
    async with Quoted() as market:
        cross, auction = await market.announced(market.alice.pixl("buy", CALL, 20, **terms))
        await market.maker.respond(auction, 8, "1.05")
        if improved:
            await market.alice.improve(cross, **improved)
        assert await fills(market.alice, cross.contra) == wanted
        with rejected("no-auction"):
            await market.alice.improve(cross, stop_price="1.01")


@virtual
async def test_two_improvements_under_one_request_number_both_act():
    async with Quoted() as market:
        cross = await market.alice.pixl("buy", CALL, 20, "1.08")
        for price in (10_700, 10_600):
            improve = ImproveCross(id=cross.agency.id, symbol=CALL, stop_price=price)
            await market.alice.submit(Command(request=7, improve_cross=improve))
        assert await fills(market.alice, cross.agency) == [(20, 10_600)]


@virtual
async def test_only_a_pixl_iso_is_stopped_through_an_away_market():
    async with Quoted() as market:
        await market.away.quote("EAST", [Quote(CALL, ask="1.05", ask_size=5)])
        await asyncio.sleep(1)
        with rejected("auction-price"):
            await market.alice.pixl("buy", CALL, 20, "1.08")
        cross = await market.alice.pixl("buy", CALL, 20, "1.08", iso=True)
        assert await fills(market.alice, cross.agency) == [(20, 10_800)]


@virtual
async def test_a_customer_on_the_contra_side_is_the_one_auctioned():
    async with Quoted() as market:
        parties = {"agency": {"capacity": "firm"}, "contra": {"capacity": "customer"}}
        cross, auction = await market.announced(
            market.alice.pixl("buy", CALL, 20, "1.05", **parties)
        )
        assert auction.side == "sell"
        await market.maker.respond(auction, 5, "1.06")
        assert await fills(market.alice, cross.contra) == [(5, 10_600), (15, 10_500)]
        assert await fills(market.alice, cross.agency) == [(15, 10_500)]


@pytest.mark.parametrize(("offered", "price", "contra"), [(499, 10_500, 500), (500, 10_400, 0)])
@virtual
async def test_a_solicitation_is_broken_up_only_by_its_whole_size(offered, price, contra):
    async with Quoted() as market:
        cross, auction = await market.announced(market.alice.solicit("buy", CALL, 500, "1.05"))
        assert (auction.mechanism, auction.stop_price) == ("solicitation", 10_500)
        response = await market.maker.respond(auction, offered, "1.04")
        assert await fills(market.alice, cross.agency) == [(500, price)]
        assert (await market.alice.done(cross.contra)).filled == contra
        assert (await market.maker.done(response)).filled == 500 - contra


@virtual
async def test_crosses_come_back_done():
    async with Quoted() as market:
        alice, contras = market.alice, [{"quantity": 600}, {"quantity": 400, "id": "mine"}]
        cross = await alice.qcc("sell", CALL, 1_000, "1.05", contras=contras)
        orders = [cross.agency, *cross.contras]
        assert [(each.status, each.filled) for each in orders] == [
            ("filled", size) for size in (1_000, 600, 400)
        ]
        assert (cross.contras[1].id, await fills(alice, orders[2])) == ("mine", [(400, 10_500)])
        cross = await alice.qcc("sell", CALL, 1_000, "1.20")
        assert (cross.agency.reason, cross.contra.reason) == ("auction-price", "auction-price")
        assert "Section 12" in cross.agency.text
        cross = await alice.customer_cross("buy", CALL, 7, "1.05")
        assert (cross.agency.status, cross.contra.status) == ("filled", "filled")
        assert alice.open_orders == []


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda client, **ids: client.pixl("buy", CALL, 5, "1.20", **ids), "auction-price"),
        (lambda client, **ids: client.pixl("buy", CALL, 5, **ids), "malformed"),
        (lambda client, **ids: client.solicit("buy", CALL, 499, "1.05", **ids), "size"),
        (
            lambda client, **ids: client.customer_cross("buy", CALL, 5, "1.20", **ids),
            "auction-price",
        ),
        (
            lambda client, agency, contra: client.qcc(
                "buy", CALL, 999, "1.05", agency=agency, contras=[contra]
            ),
            "size",
        ),
    ],
)
@virtual
async def test_a_rejection_is_of_both_orders(call, reason):
    async with Quoted() as market:
        alice, heard = await market.listen("alice")
        with rejected(reason):
            await call(alice, agency={"id": "a"}, contra={"id": "c"})
        await settle()
        told = [(each.id, REASON.word(each.reason)) for each in bodies(heard, "rejected")]
        assert told == [("a", reason), ("c", reason)]
        assert alice.open_orders == []


@virtual
async def test_a_refused_cross_leaves_no_order_behind_and_harms_none():
    async with Quoted() as market:
        alice = market.alice
        here, there = [await alice.buy(symbol, 1, "0.90") for symbol in (CALL, OTHER)]
        with rejected("unknown-series"):
            await alice.pixl("buy", "NONE210319C00050000", 5, "1.05")
        for taken in here, there:
            contras = [{"quantity": 500}, {"quantity": 500, "id": taken.id}]
            with rejected("duplicate-id"):
                await alice.qcc("buy", CALL, 1_000, "1.05", contras=contras)
        with pytest.raises(TypeError, match="no term routing"):
            await alice.pixl("buy", CALL, 5, "1.05", agency={"routing": "find"})
        with pytest.raises(ValueError, match="capacity 'firm'"):
            await alice.customer_cross("buy", CALL, 5, "1.05", contra={"capacity": "firm"})
        assert alice.open_orders == [here, there]
        assert (here.status, there.status) == ("open", "open")


@virtual
async def test_a_response_is_replaced_or_cancelled_but_a_party_is_not():
    async with Quoted() as market:
        alice, maker = market.alice, market.maker
        cross, auction = await market.announced(alice.pixl("buy", CALL, 20, "1.08"))
        for party in cross.agency, cross.contra:
            with rejected("auction-running"):
                await alice.cancel(party)
        withdrawn, first = [await maker.respond(auction, 5, price) for price in ("1.02", "1.07")]
        await maker.cancel(withdrawn)
        with rejected("auction-price"):
            await maker.replace(first, 5, "1.09")
        second = await maker.replace(first, 8, "1.06")
        assert await fills(maker, second) == [(8, 10_600)]
        assert await fills(maker, first) == await fills(maker, withdrawn) == []
        assert (first.reason, withdrawn.reason) == ("replaced", "requested")
        with rejected("too-late"):
            await maker.cancel(second)


@virtual
async def test_a_responders_loop_outlives_late_and_refused_responses():
    async with Quoted() as market:
        plans, responses = [(0.2, "1.05"), (0, "1.09"), (0, "1.20"), (0, "1.05")], []

        async def answer():
            async for auction in market.maker.auctions():
                delay, price = plans[len(responses)]
                await asyncio.sleep(delay)
                responses.append(await market.maker.respond(auction, 5, price))

        async with in_background(answer()):
            alice = market.alice
            for begin in alice.pixl, alice.pixl, alice.solicit, alice.pixl:
                await asyncio.sleep(1)
                await begin("buy", CALL, 500, "1.08")
            await asyncio.sleep(1)
        assert [(each.status, each.reason) for each in responses] == [
            ("rejected", "no-auction"),
            ("cancelled", "auction-price"),
            ("rejected", "auction-price"),
            ("filled", ""),
        ]
        assert [await fills(market.maker, each) for each in responses[:3]] == [[], [], []]
        assert market.maker.open_orders == []


@virtual
async def test_a_late_response_joins_no_later_auction_and_a_mistake_is_raised():
    async with Quoted() as market:
        cross, old = await market.announced(market.alice.pixl("buy", CALL, 5, "1.08"))
        await market.alice.done(cross.agency)
        _, new = await market.announced(market.alice.pixl("buy", CALL, 5, "1.08"))
        assert (await market.maker.respond(old, 5, "1.05")).reason == "no-auction"
        with rejected("increment"):
            await market.maker.respond(new, 5, "1.055")
        with rejected("not-permitted"):
            await market.bob.respond(new, 5, "1.05")


@virtual
async def test_anyone_responds_from_the_feeds():
    async with (
        Quoted() as market,
        market.feeds.live_tops(["XYZ"]) as tops,
        aclosing(market.feeds.auctions(["XYZ"])) as auctions,
    ):
        assert tops[CALL].ask == 11_000
        notice = asyncio.ensure_future(anext(auctions))
        await market.maker.quote([Quote(CALL, 10, "1.00", "1.08", 10)])
        await settle()
        await market.alice.pixl("buy", CALL, 5, auto_match=True)
        response = await market.bob.respond(await notice, 2, tops[CALL].ask - 100, capacity="firm")
        assert await fills(market.bob, response) == [(2, 10_700)]


@virtual
async def test_a_broken_connection_doubles_no_cross_and_no_response():
    async with Quoted() as market:
        alice, heard = await market.listen("alice")
        async with market.without("matching"):
            beginning = asyncio.create_task(alice.solicit("buy", CALL, 500, "1.05"))
            # Zero is whichever auction is running.
            auction = Auction("solicitation", CALL, 0, "buy", 500)
            await settle()
            responding = asyncio.create_task(market.maker.respond(auction, 500, "1.04"))
            await settle()
            market.sever()
            await asyncio.sleep(0.3)
        cross, response = await beginning, await responding
        assert await fills(alice, cross.agency) == [(500, 10_400)]
        assert await fills(alice, cross.contra) == []
        assert await fills(market.maker, response) == [(500, 10_400)]
        await alice.reach(await market.staff.sync())
        assert kinds(heard) == [
            *("accepted", "accepted", "auction_began", "auction_ended", "filled", "cancelled")
        ]


@pytest.mark.parametrize("id", ["a", "a" * 64])
@virtual
async def test_after_unknown_the_agency_orders_id_is_enough_to_send_it_again(id):
    async with Quoted() as market:
        async with market.without("matching"):
            with pytest.raises(Unknown):
                await market.alice.pixl("buy", CALL, 5, "1.08", agency={"id": id})
        await asyncio.sleep(1)
        restarted, _ = await market.listen("alice")
        for alice in market.alice, restarted:
            cross = await alice.pixl("buy", CALL, 5, "1.08", agency={"id": id})
            assert (cross.agency.status, cross.contra.status) == ("filled", "filled")
            assert alice.open_orders == []
        assert len(bodies(await market.logged_reports("alice"), "auction_began")) == 1


@virtual
async def test_staff_plan_the_close_and_withdraw_the_plan():
    async with Quoted() as market:
        await market.staff.plan_close(new_york_now() + timedelta(seconds=1))
        with rejected("near-close"):
            await market.alice.pixl("buy", CALL, 5, "1.08")
        await market.staff.plan_close(None)
        assert (await market.alice.pixl("buy", CALL, 5, "1.08")).agency.status == "open"
        with pytest.raises(ValueError, match="needs a time zone"):
            await market.staff.plan_close(datetime(2021, 2, 1, 16))
