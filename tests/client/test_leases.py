"""Purge or cancel on disconnect (Options 3, Section 18)."""

import asyncio

import pytest

from phlox.client import LeaseLost, Unknown
from phlox.client.words import REASON
from phlox.lab.simulation.broker import State
from phlox.runtime.clock import settle
from phlox.runtime.errors import PhloxError
from tests.support.calls import kinds, rejected
from tests.support.exchange import CALL, OTHER, token, virtual
from tests.support.faults import FaultyMarket, awhile
from tests.support.protections import bodies, member, refusals


async def rest(client):
    """A quote in one partition, and an order in the other."""
    assert await refusals(client, CALL) == []
    return await client.buy(OTHER, 1, "1.00", capacity="firm")


async def left(market):
    await settle()
    return [len(await market.resting(symbol)) for symbol in (CALL, OTHER)]


@pytest.mark.parametrize(
    ("options", "seconds", "remaining"),
    [
        ({"timeout_ms": 1_000}, 1, [0, 0]),
        ({"timeout_ms": 100, "orders": False}, 0.1, [0, 1]),
        ({"orders": False}, 15, [0, 1]),
        ({"quotes": False}, 30, [2, 0]),
    ],
    ids=str,
)
@virtual
async def test_the_interest_stays_while_the_client_lives_and_goes_when_it_dies(
    options, seconds, remaining
):
    async with FaultyMarket() as market:
        client, reports = await market.listen("maker")
        before = asyncio.all_tasks()
        await client.cancel_on_disconnect(**options)
        await settle()
        [heartbeats] = asyncio.all_tasks() - before
        await rest(client)
        await asyncio.sleep(3.01 * seconds)
        assert kinds(reports) == ["quotes_accepted", "accepted"]

        heartbeats.cancel()
        await asyncio.sleep(0.95 * seconds)
        assert await left(market) == [2, 1]
        await asyncio.sleep(0.1 * seconds)
        assert await left(market) == remaining
        removals = bodies(reports, "purged") + bodies(reports, "cancelled")
        assert {REASON.word(each.reason) for each in removals} == {"disconnected"}


@virtual
async def test_the_shards_remove_it_without_order_entry_and_the_lease_then_goes_on():
    async with FaultyMarket() as market:
        await market.maker.cancel_on_disconnect(1_000)
        for _ in range(2):
            order = await rest(market.maker)
            await awhile()
            assert await left(market) == [2, 1]
            async with market.without("order-entry"):
                await asyncio.sleep(1.1)
                assert await left(market) == [0, 0]
            assert (await market.maker.done(order)).status == "cancelled"


@pytest.mark.parametrize("state", [State.CRASHED, State.FROZEN, State.CUT_OFF])
@pytest.mark.parametrize("survivor", range(3))
@virtual
async def test_nothing_is_removed_while_one_replica_works(state, survivor):
    async with FaultyMarket() as market:
        await market.add("order-entry")
        await market.add("order-entry")
        client, _ = await market.listen("maker")
        await client.cancel_on_disconnect(100, orders=False)
        await rest(client)
        for number, process in enumerate(market.of("order-entry")):
            if number != survivor and state is State.CRASHED:
                await market.crash(process)
            elif number != survivor:
                market.link(process).set_state(state)
        await asyncio.sleep(2)
        assert await left(market) == [2, 1]


@virtual
async def test_heartbeats_that_no_shard_answers_still_count():
    async with FaultyMarket() as market:
        await market.maker.cancel_on_disconnect(1_000)
        await rest(market.maker)
        async with market.without("matching"):
            await asyncio.sleep(5)
        await asyncio.sleep(2)
        assert await left(market) == [2, 1]


@pytest.mark.parametrize(("keep", "remaining"), [(False, [0, 0]), (True, [2, 1])])
@virtual
async def test_a_clean_close_ends_the_lease(keep, remaining):
    async with FaultyMarket() as market:
        async with market.access.client(token("maker")) as client:
            lease = await client.cancel_on_disconnect(1_000, keep_on_close=keep)
            await rest(client)
        assert (lease.is_held, await left(market)) == (False, remaining)
        await awhile()
        assert await left(market) == remaining


@virtual
async def test_leaving_by_an_exception_keeps_nothing():
    async with FaultyMarket() as market:
        client = await market.access.client(token("maker")).__aenter__()
        await client.cancel_on_disconnect(keep_on_close=True)
        await rest(client)
        await client.__aexit__(ValueError, ValueError(), None)
        assert await left(market) == [0, 0]


@virtual
async def test_a_lease_can_be_ended_while_the_client_goes_on():
    async with FaultyMarket() as market:
        quotes = await market.maker.cancel_on_disconnect(1_000, orders=False, badges="M")
        orders = await market.maker.cancel_on_disconnect(1_000, quotes=False)
        await rest(market.maker)
        await quotes.end(keep=True)
        await quotes.end()
        await orders.end()
        await awhile()
        assert await left(market) == [2, 0]


@virtual
async def test_an_end_that_nobody_hears_is_unknown_and_does_not_hold_up_the_close():
    async with FaultyMarket() as market:
        first, _ = [await market.maker.cancel_on_disconnect(1_000) for _ in range(2)]
        await market.kill(market.the("order-entry"))
        with pytest.raises(Unknown, match="in 1 s"):
            await first.end(keep=True)
        async with asyncio.timeout(2):
            await market.maker.close()


@pytest.mark.parametrize(
    ("options", "reason", "text"),
    [
        ({"timeout_ms": 999}, "malformed", "from 1,000 to 30,000 ms, not 999"),
        ({"timeout_ms": 99, "orders": False}, "malformed", "from 100 to 99,999 ms"),
        ({"quotes": False, "orders": False}, "malformed", "neither"),
        ({"badges": ["OTHER"]}, "not-permitted", "no badge"),
    ],
)
@virtual
async def test_a_refused_lease_is_raised_and_changes_nothing(options, reason, text):
    async with FaultyMarket() as market:
        with rejected(reason, text):
            await market.maker.cancel_on_disconnect(**options)
        await rest(market.maker)
        await asyncio.sleep(31)
        assert await left(market) == [2, 1]


@virtual
async def test_a_refused_heartbeat_stops_the_client():
    async with FaultyMarket() as market:
        await market.staff.set_member(member("alice", mnemonics=["DESK"]))
        lease = await market.alice.cancel_on_disconnect(1_000, mnemonics="DESK")
        order = await market.alice.buy(CALL, 1, "1.00")
        await market.staff.set_member(member("alice"))
        with pytest.raises(LeaseLost, match="alice has no mnemonic"):
            await market.alice.done(order)
        with pytest.raises(LeaseLost):
            await market.alice.buy(CALL, 1, "1.00")
        assert not lease.is_held


@virtual
async def test_a_lease_needs_a_connected_client():
    async with FaultyMarket() as market:
        with pytest.raises(PhloxError, match="use it with `async with`"):
            await market.access.client(token("maker")).cancel_on_disconnect()
