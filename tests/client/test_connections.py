"""The client when the exchange is absent, refuses it, or goes away and comes back."""

import asyncio
import socket
from datetime import date

import pytest

from phlox.client import Client, MarketData, Risk, Router, Shard, Staff, Unknown
from phlox.runtime.clock import settle
from phlox.runtime.errors import PhloxError
from tests.support.calls import Market, bid, fails, kinds
from tests.support.exchange import CALL, token, virtual


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (Client, lambda client: client.__aenter__()),
        (Staff, lambda staff: staff.sync()),
        (MarketData, lambda feeds: anext(feeds.topo())),
        (Risk, lambda risk: risk.removals()),
        (Router, lambda router: router.routes()),
        (Shard, lambda shard: shard.status()),
    ],
)
def test_an_absent_exchange_is_named_with_the_cause(kind, call):
    async def attempt(address):
        caller = kind(address, token("alice"), timeout=0.3)
        with pytest.raises(Unknown, match=rf"^no answer from {address} in 0.3 s"):
            await call(caller)
        await caller.close()
        assert asyncio.all_tasks() == {asyncio.current_task()}

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        asyncio.run(attempt(f"127.0.0.1:{closed.getsockname()[1]}"))


@pytest.mark.parametrize(
    ("addresses", "given", "text"),
    [(" , ", "t" * 16, "no address"), ("127.0.0.1:1", "t" * 16 + "\n", "a token is 16 to 256")],
)
def test_a_malformed_address_or_token_is_refused_at_once(addresses, given, text):
    with pytest.raises(ValueError, match=text):
        Client(addresses, given)


@virtual
async def test_a_wrong_token_fails_without_waiting():
    async with Market() as market:
        began = asyncio.get_running_loop().time()
        with fails("UNAUTHENTICATED", "no member has this token"):
            await market.enter(market.access.client(token("nobody")))
        assert asyncio.get_running_loop().time() == began


@virtual
async def test_a_client_must_be_entered_and_closing_ends_every_wait():
    async with Market() as market:
        with pytest.raises(PhloxError, match="use it with `async with`"):
            await market.access.client(token("bob")).buy(CALL, 1, "1.00")
        order = await market.alice.buy(CALL, 1, "1.00")
        waiting = asyncio.create_task(market.alice.done(order))
        unanswered = market.alice.send(bid("a"))
        await market.alice.close()
        for ended in waiting, unanswered, market.alice.cancel(order):
            with pytest.raises(Unknown, match="the client is closed"):
                await ended


@virtual
async def test_a_closed_client_opens_no_new_connection():
    async with Market() as market:
        await market.staff.close()
        with pytest.raises(Unknown, match="the client is closed"):
            await market.staff.sync()


@pytest.mark.parametrize("next_day", [False, True])
@virtual
async def test_a_retry_after_unknown_returns_the_order_that_has_since_filled(next_day):
    async with Market() as market:
        await market.bob.sell(CALL, 5, "1.00")
        async with market.without("matching"):
            with pytest.raises(Unknown):
                await market.alice.buy(CALL, 1, "1.00", id="a")
        await market.alice.reach(await market.staff.sync())
        if next_day:
            await market.staff.start_day(date(2021, 2, 2))
            await settle()
            assert market.alice.trading_date == 20210202
        order = await market.alice.buy(CALL, 1, "1.00", id="a")
        assert (order.status, [fill.quantity for fill in order.fills]) == ("filled", [1])
        assert not (await market.shard.book(CALL)).bids


@virtual
async def test_after_unknown_the_same_order_can_be_sent_again():
    async with Market() as market:
        async with market.without("matching"):
            with pytest.raises(Unknown, match="in 30 s"):
                await market.alice.buy(CALL, 1, "1.00", id="a")
        assert (await market.alice.buy(CALL, 1, "1.00", id="a")).status == "open"
        assert len((await market.shard.book(CALL)).bids) == 1


@virtual
async def test_a_lost_connection_loses_and_doubles_no_report():
    async with Market() as market:
        heard = []
        alice = await market.enter(market.access.client(token("alice"), on_report=heard.append))
        async with market.without("matching"):
            answers = [alice.send(bid(str(number))) for number in range(20)]
            await settle()
            market.network.sever(market.of("order-entry")[0].address)
            await asyncio.sleep(1)
        assert kinds(await asyncio.gather(*answers)) == ["accepted"] * 20
        await alice.reach(await market.staff.sync())
        assert [report.accepted.id for report in heard] == [str(number) for number in range(20)]


@virtual
async def test_a_client_moves_to_a_replica_that_answers_and_hears_what_it_missed():
    async with Market() as market:
        second = await market.add("order-entry")
        await market.kill(second)
        alice = await market.enter(market.access.client(token("alice")))
        order = await alice.buy(CALL, 1, "1.00")
        await market.start(second)
        await market.ready()
        await market.kill(market.of("order-entry")[0])
        async with Client(second.address, token("bob"), network=market.network) as bob:
            await bob.sell(CALL, 1, "1.00")
        assert not order.fills
        assert [fill.quantity async for fill in alice.fills(order)] == [1]


@virtual
async def test_an_error_in_a_listener_reaches_the_caller():
    async with Market() as market:
        alice = await market.enter(market.access.client(token("alice"), on_report=lambda _: 1 / 0))
        order = await alice.buy(CALL, 1, "1.00")
        with pytest.raises(ZeroDivisionError):
            await alice.done(order)
