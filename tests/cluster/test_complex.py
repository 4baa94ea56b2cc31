"""Complex Orders on real Kafka: what a new subscriber sees, and a crash while the stock is out."""

import asyncio
from contextlib import AsyncExitStack

import pytest

from phlox.api.away_markets_pb2 import Conduct
from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Quote
from phlox.lab.access import Access
from phlox.lab.away.dealer import DEALER
from tests.cluster.test_auctions import ATTEMPTS, fills, owner_of_partition_0, restart
from tests.support.calls import kinds
from tests.support.exchange import token
from tests.support.two_shards import PATIENCE_SECONDS, open_floor

DEALER_MS = 2_000


def run(test):
    async def with_a_stack():
        async with asyncio.timeout(3 * PATIENCE_SECONDS), AsyncExitStack() as stack:
            await test(stack)

    asyncio.run(with_a_stack())


def legs(order):
    return [(leg.symbol, leg.quantity, leg.price) for fill in order.fills for leg in fill.legs]


def test_complex_flow_and_the_snapshot_of_a_new_subscriber(cluster):
    async def test(stack):
        floor = await open_floor(stack, Access.of_cluster(cluster))
        root, low, maker, taker = f"{floor.badge}0", floor.symbols[0], floor.maker, floor.taker
        high = low.replace("C00050000", "C00055000")
        spread, other_way = f"+1*{low} -1*{high}", f"+1*{high} -1*{low}"
        await floor.staff.set_class(root, settings=ClassSettings(cola_timer_ms=1), partition=0)
        await floor.staff.list_series(high)
        await floor.staff.open_as_it_stands(root)
        await maker.quote([Quote(low, 10, "2.00", "2.20", 10), Quote(high, 10, "1.00", "1.20", 10)])

        # It bids 1.10 for the spread. An order meets it on the CBOOK, and one meets a leg.
        resting = await taker.sell(other_way, 10, "-1.10", capacity="firm")
        assert fills(await maker.sell(spread, 2, "1.10", capacity="firm")) == [(2, 11_000)]
        assert fills(await maker.sell(low, 3, "2.10", capacity="firm")) == [(3, 21_000)]
        # After its COLA, a Public Customer's order trades with the legs.
        auctioned = await taker.buy(f"+1*{low} -2*{high}", 1, "0.20")
        await taker.done(auctioned)
        assert sorted(legs(auctioned)) == [(low, 1, 22_000), (high, 2, 10_000)]
        assert fills(resting) == [(2, -11_000), (3, -11_000)]

        feeds = await stack.enter_async_context(floor.access.market_data())
        # Its Legging Orders are made anew after an interval.
        while not (books := await feeds.order_books([root])).resting(low):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
        assert books.strategies == {spread: "open", f"+1*{low} -2*{high}": "open"}
        assert (books.bids(spread), books.asks(spread)) == ([(11_000, 5)], [])
        assert (books.bids(low), books.asks(high)) == ([(21_000, 5)], [(11_000, 5)])
        assert [each.legging for each in books.resting(low) + books.resting(high)] == [True] * 2

    run(test)


@pytest.mark.parametrize("program", ["router", "matching"])
def test_a_kill_between_the_stock_leg_and_the_option_legs(cluster, program):
    async def test(stack):
        access, reports = Access.of_cluster(cluster), []
        floor = await open_floor(stack, access)
        root, call = f"{floor.badge}0", floor.symbols[0]
        buy_write = f"+100*stock -1*{call}"
        buyer = access.client(
            token(f"{floor.badge}-taker"), on_report=reports.append, timeout=PATIENCE_SECONDS
        )
        await stack.enter_async_context(buyer)
        away = await stack.enter_async_context(access.away())
        await away.quote(DEALER, [], Conduct(delay_ms=DEALER_MS))
        stack.push_async_callback(away.quote, DEALER, [], Conduct())
        await floor.staff.quote_underlying(root, "50.00", "50.00")
        await floor.maker.quote([Quote(call, 10, "1.00", "1.10", 10)])
        [node] = cluster.nodes("router")
        if program == "matching":
            node = await owner_of_partition_0(cluster, access)

        # A busy machine may let the answer come first. That trade then proves nothing.
        for _ in range(ATTEMPTS):
            reports.clear()
            sale = await floor.maker.sell(buy_write, 3, "48.95", capacity="firm")
            purchase = await buyer.buy(buy_write, 3, "48.95", capacity="firm")
            # Time for the router to hand it to the broker-dealer.
            await asyncio.sleep(DEALER_MS / 4_000)
            node.kill()
            is_between = purchase.stock_pending == 3
            await restart(node)
            await buyer.done(purchase)
            if is_between:
                break
        assert is_between, "no kill came before the broker-dealer's answer"

        router = await stack.enter_async_context(access.router(timeout=PATIENCE_SECONDS))
        assert await router.stock_legs() == []
        await buyer.sync()
        await floor.maker.sync()
        told = [kind for kind in kinds(reports) if kind not in ("done", "order_state")]
        assert told == ["accepted", "stock_pending", "filled"]
        for order in (sale, purchase):
            assert (order.status, legs(order)) == (
                "filled",
                [(call, 3, 10_500), ("stock", 300, 500_000)],
            )

    run(test)
