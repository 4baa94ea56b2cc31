"""Who hears what of an auction (Options 3, Sections 13(b)(1) and 23; Rule 1081(ii)(A))."""

import asyncio

import pytest

from phlox.api.feeds_pb2 import PixlNotice, SolicitationNotice
from phlox.api.reports_pb2 import AuctionNotice
from phlox.api.terms_pb2 import SIDE_BUY
from phlox.client import Auction
from phlox.runtime.clock import now_ms, settle
from phlox.runtime.tasks import in_background
from tests.services.test_feed_contents import (
    FEEDS,
    about_call,
    first_responses,
    snapshots,
    subscribe,
)
from tests.support.calls import kinds
from tests.support.exchange import CALL, virtual
from tests.support.faults import FaultyMarket
from tests.support.protections import bodies, member, two_sided


async def quoted(market):
    """Returns each feed's unread responses, which go on arriving."""
    await market.maker.quote(two_sided(CALL))
    unread = {name: [] for name in FEEDS}

    async def follow(name, feed):
        async for response in feed:
            unread[name].append(response)

    for name, feed in (await subscribe(market)).items():
        await market.enter(in_background(follow(name, feed)))
    return unread


async def news(unread):
    """No time passes, so an auction is still running afterwards."""
    await settle()
    found = {name: about_call(responses) for name, responses in unread.items()}
    for responses in unread.values():
        responses.clear()
    return found


def number_of(reports):
    return bodies(reports, "auction_began")[0].auction


@pytest.mark.parametrize("kind", ["pixl", "solicitation"])
@virtual
async def test_a_notice_has_just_its_fields_and_is_in_no_snapshot(kind):
    async with FaultyMarket(snapshot_bytes=1_000) as market:
        feeds = await quoted(market)
        (alice, own), (_, stream) = await market.listen("alice"), await market.listen("maker")
        begin = alice.pixl if kind == "pixl" else alice.solicit
        start_ms = now_ms()
        await begin("buy", CALL, 500, "1.05")
        told = {"symbol": CALL, "auction": number_of(own), "side": SIDE_BUY, "size": 500}
        notice = (
            PixlNotice(**told)
            if kind == "pixl"
            else SolicitationNotice(**told, stop_price=10_500, start_time_ms=start_ms)
        )
        shown = await news(feeds)
        for name in FEEDS:
            wanted = [] if (name, kind) == ("topo", "solicitation") else [notice]
            assert [getattr(each, each.WhichOneof("kind")) for each in shown[name]] == wanted
        assert [(each.request, each.answer, each.auction_notice) for each in stream] == [
            (0, False, AuctionNotice(**{kind: notice}))
        ]
        for snapshot in await first_responses(market), await snapshots(market):
            assert {each for name in FEEDS for each in kinds(snapshot[name])} == {
                *("series", "top", "quote")
            }
        assert "auction_ended" not in kinds(own)


@virtual
async def test_only_a_member_with_an_assigned_badge_hears_on_its_stream_and_only_once():
    async with FaultyMarket() as market:
        elsewhere = member("elsewhere", "E")
        elsewhere.makers[0].assignments[:] = ["ABC"]
        for each in elsewhere, member("twice", "T1", "T2"):
            await market.staff.set_member(each)
        heard = {name: (await market.listen(name))[1] for name in ("bob", "elsewhere", "twice")}
        for begin in market.alice.pixl, market.alice.solicit:
            await market.alice.done((await begin("buy", CALL, 500, "1.05")).agency)
        await settle()
        assert {name: kinds(reports) for name, reports in heard.items()} == {
            "bob": [],
            "elsewhere": [],
            "twice": ["auction_notice"] * 2,
        }


@pytest.mark.parametrize("kind", ["pixl", "solicitation"])
@virtual
async def test_a_response_reaches_nobody_else(kind):
    async with FaultyMarket() as market:
        feeds = await quoted(market)
        (alice, own), (_, stream) = await market.listen("alice"), await market.listen("maker")
        cross = await (alice.pixl if kind == "pixl" else alice.solicit)("buy", CALL, 500, "1.05")
        await news(feeds)
        before = kinds(own), kinds(stream), await first_responses(market)
        auction = Auction(kind, CALL, number_of(own), "buy", 500)
        first = await market.bob.respond(auction, 100, "1.03", capacity="customer")
        await market.bob.cancel(await market.bob.replace(first, 200, "1.02"))
        await market.bob.respond(auction, 500, "1.04", capacity="firm", id="hidden")
        if kind == "pixl":
            await alice.improve(cross, stop_price="1.05")
            before[0].append("done")
        assert await news(feeds) == {name: [] for name in FEEDS}
        assert (kinds(own), kinds(stream), await first_responses(market)) == before
        await alice.done(cross.agency)
        shown = await news(feeds)
        assert [kinds(shown[name]) for name in FEEDS] == [["trade"], [], ["trade"]]
        assert not [each for each in (*own, *stream) if "hidden" in str(each) or "bob" in str(each)]


@virtual
async def test_nobody_else_can_tell_a_surrender():
    async def seen_by_others(surrender):
        async with FaultyMarket() as market:
            feeds = await quoted(market)
            maker, stream = await market.listen("maker")
            cross = await market.alice.pixl("buy", CALL, 20, "1.05", surrender=surrender)
            await maker.respond(Auction("pixl", CALL, 0, "buy", 20), 20, "1.05", id="r")
            seen = (
                await news(feeds),
                [(kind, bodies(stream, kind)) for kind in kinds(stream)],
            )
            await asyncio.sleep(1)
            return seen, cross.contra.filled

    (plain, share), (surrendered, none) = [await seen_by_others(each) for each in (False, True)]
    assert plain == surrendered
    assert (share, none) == (10, 0)
