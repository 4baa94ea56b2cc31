"""The traders against a whole exchange: on virtual time, and once on the real cluster."""

import asyncio
from collections import Counter
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from phlox.client.words import REASON, RULE
from phlox.lab.access import Access
from phlox.lab.chains import read_chain
from phlox.lab.demo import Demo
from phlox.lab.embedded import Embedded
from phlox.lab.programs import PROGRAMS
from phlox.lab.traders import Floor, Tally, list_chain
from phlox.lab.traders.members import register_simulated
from phlox.lab.traders.order_trader import MOST_RESTING
from phlox.lab.traders.service import Traders
from phlox.runtime.clock import run_virtual
from phlox.runtime.errors import BadInput
from phlox.runtime.tasks import in_background, together
from tests.support.exchange import START_MS, TODAY, token, virtual

CHAIN = read_chain(Path(__file__).with_name("dmo.dat"))


@asynccontextmanager
async def trading(access, on_report, chain=CHAIN):
    market = await list_chain(access, chain)
    async with (
        Floor(access, market, seed=1, on_report=on_report) as floor,
        in_background(floor.trade()),
    ):
        yield floor


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.05)


async def resting(exchange):
    async with exchange.access.shard(exchange.of("matching")[0].address) as shard:
        books = [await shard.book(option.contract.symbol) for option in CHAIN.options]
    return [entry for book in books for entry in (*book.bids, *book.asks)]


@virtual
async def test_the_traders_use_every_mechanism():
    reports = []
    async with (
        Embedded(seed=1) as exchange,
        trading(exchange.access, reports.append) as floor,
    ):
        await asyncio.sleep(30)
        assert all(len(client.open_orders) <= MOST_RESTING for client in floor.clients)

    def all_of(kind):
        return [getattr(report, kind) for report in reports if report.HasField(kind)]

    assert {RULE.word(fill.rule) for fill in all_of("filled")} >= {
        *("public-customer", "lead-market-maker", "directed", "small-order", "market-maker"),
        *("remaining-interest", "routed"),
    }
    assert {REASON.word(each.reason) for each in all_of("cancelled")} >= {
        *("requested", "replaced", "immediate-or-cancel")
    }
    assert {each.text for each in all_of("returned")} >= {"refused", "no more size"}
    assert {REASON.word(each.reason) for each in all_of("rejected")} <= {
        *("too-late", "contracts-away", "reentry-required")
    }
    # One re-entry of each is from its start.
    assert max(Counter(each.badge for each in all_of("reentered")).values()) > 1


def test_a_seed_decides_a_run():
    async def run(seed):
        demo = Demo(seed=seed)
        await demo.run(lambda: asyncio.sleep(3))
        return demo.summary, list(demo.tape.sales)

    first, again, other = (run_virtual(run(seed), START_MS) for seed in (1, 1, 2))
    assert first == again != other
    assert first[0].routed > 0


@pytest.mark.parametrize("program", PROGRAMS)
@virtual
async def test_trading_goes_on_after_a_service_was_down(program):
    tally = Tally()
    async with Embedded(seed=1) as exchange, trading(exchange.access, tally.take):
        await asyncio.sleep(1)
        process = exchange.of(program)[0]
        await exchange.kill(process)
        # Longer than a call waits, where that makes one fail.
        await asyncio.sleep(31 if program == "away-markets" else 2)
        await exchange.start(process)
        await asyncio.sleep(1)
        before = replace(tally)
        await until(lambda: tally.routed > before.routed + 3)
        assert tally.orders > before.orders
        assert tally.quotes > before.quotes


@virtual
async def test_the_service_leaves_nothing_resting_and_starts_again():
    async with Embedded(seed=1) as exchange:
        for _ in range(2):
            traders = Traders(exchange.access, CHAIN, token("you"))
            assert not traders.is_ready()
            async with in_background(traders.run()):
                await until(traders.is_ready)
                await asyncio.sleep(3)
                assert {bool(entry.id) for entry in await resting(exchange)} == {True, False}
            await asyncio.sleep(2)
            assert await resting(exchange) == []
        async with exchange.access.client(token("you")) as you:
            assert (await you.reference()).members[0].makers[0].badge == "YOU"


@virtual
async def test_the_built_in_class_moves_on_to_a_later_day():
    async with Embedded(seed=1) as exchange:
        async with exchange.access.staff() as staff:
            await staff.start_day(date(2020, 12, 1))
        assert (await list_chain(exchange.access, None)).trading_date == TODAY


@virtual
async def test_an_undated_chain_trades_today_or_on_its_first_expiry():
    undated = replace(CHAIN, trading_date=None)
    async with Embedded() as exchange:
        assert (await list_chain(exchange.access, undated)).trading_date == TODAY
    await asyncio.sleep(100 * 86_400)
    async with Embedded() as exchange:
        assert (await list_chain(exchange.access, undated)).trading_date == date(2021, 2, 19)


@virtual
async def test_an_old_chain_lists_what_has_not_expired(caplog):
    async with Embedded() as exchange, exchange.access.staff() as staff:
        await staff.start_day(date(2021, 3, 1))
        await list_chain(exchange.access, CHAIN)
        assert sorted(await staff.series()) == ["DMO210319C00100000", "DMO210319P00100000"]
        assert "6 series expired before the trading date, 2021-03-01" in caplog.text
        await staff.start_day(date(2021, 4, 1))
        with pytest.raises(BadInput, match="phlox cluster down --wipe"):
            await list_chain(exchange.access, CHAIN)


@virtual
async def test_each_root_is_a_class(tmp_path):
    path = tmp_path / "roots.txt"
    path.write_text("SPX210319C03800000\nSPXW210205C03800000\nSPXW210205P03800000\n")
    filled = set()
    async with (
        Embedded(seed=1) as exchange,
        trading(exchange.access, lambda each: filled.add(each.filled.symbol), read_chain(path)),
    ):
        await asyncio.sleep(3)
    assert filled >= set(path.read_text().split())


@virtual
async def test_a_simulated_members_token_is_of_one_exchange():
    async with Embedded(seed=1) as one, Embedded(seed=1) as other:
        tokens = [await register_simulated(each.access, "sim") for each in (one, one, other)]
    assert tokens[0] == tokens[1] != tokens[2]


def test_the_traders_trade_and_route_on_the_cluster(cluster):
    venues = set()

    def take(report):
        if report.HasField("filled"):
            venues.add(report.filled.venue)

    async def run():
        access = Access.of_cluster(cluster)
        market = await list_chain(access, CHAIN)
        assert market.trading_date == TODAY
        async with Floor(access, market, seed=1, on_report=take) as floor:
            await together(floor.trade(), until(lambda: len(venues) == 3))
            await floor.withdraw()

    asyncio.run(run())
    assert venues == {"", "EAST", "WEST"}
