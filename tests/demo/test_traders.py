"""The traders against a whole exchange: on virtual time, and once on the real cluster."""

import asyncio
from collections import Counter
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import date, time
from pathlib import Path

import pytest

from phlox.client import Quote
from phlox.client.words import REASON, RULE
from phlox.lab.access import Access
from phlox.lab.admin.classes import ClassChange, change_class
from phlox.lab.admin.status import read_status
from phlox.lab.chains import read_chain
from phlox.lab.demo import Demo
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.programs import PROGRAMS
from phlox.lab.traders import Population, Tally, list_chain, register_user
from phlox.lab.traders.members import register_simulated
from phlox.lab.traders.order_trader import MOST_RESTING
from phlox.lab.traders.service import Traders
from phlox.runtime.clock import run_virtual, settle
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Hours
from phlox.runtime.tasks import in_background, together
from tests.support.exchange import START_MS, TODAY, token, virtual

CHAIN = read_chain(Path(__file__).with_name("dmo.dat"))


@asynccontextmanager
async def trading(access, on_report, chain=CHAIN):
    market = await list_chain(access, chain)
    async with (
        Population(access, market, seed=1, on_report=on_report) as population,
        in_background(population.trade()),
    ):
        yield population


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
        trading(exchange.access, reports.append) as population,
    ):
        await asyncio.sleep(30)
        assert all(len(client.open_orders) <= MOST_RESTING for client in population.clients)

    def all_of(kind):
        return [getattr(report, kind) for report in reports if report.HasField(kind)]

    assert {RULE.word(fill.rule) for fill in all_of("filled")} >= {
        *("public-customer", "lead-market-maker", "directed", "small-order", "market-maker"),
        *("remaining-interest", "routed"),
        *("initiator-share", "initiator-match", "initiator-remainder", "cross"),
        *("firm-guarantee", "crowd"),
    }
    assert {REASON.word(each.reason) for each in all_of("cancelled")} >= {
        *("requested", "replaced", "immediate-or-cancel")
    }
    assert {each.text for each in all_of("returned")} >= {"refused", "no more size"}
    assert {REASON.word(each.reason) for each in all_of("rejected")} <= {
        *("too-late", "contracts-away", "reentry-required", "stop-electable", "not-open"),
        *("auction-price", "auction-running", "floor-priority", "trade-through"),
    }
    assert {
        REASON.word(each.reason) for block in all_of("quotes_accepted") for each in block.refusals
    } <= {"reentry-required"}
    assert all_of("elected")
    # Market Orders, and Sweeps.
    assert any(not each.price for each in all_of("accepted"))
    assert any(fill.id and fill.badge == "SIM-LMM" for fill in all_of("filled"))
    # One re-entry of each is from its start.
    assert max(Counter(each.badge for each in all_of("reentered")).values()) > 1


async def states(access):
    return (await read_status(access, 5))["classes"][0]["states"]


async def trades_again(tally):
    before = tally.routed
    await until(lambda: tally.routed > before)


@virtual
async def test_the_traders_go_through_a_halt_a_close_and_the_next_day():
    tally = Tally()
    async with (
        Embedded(seed=1) as exchange,
        exchange.access.staff() as staff,
        trading(exchange.access, tally.take),
    ):
        for stop, series in (
            ([staff.halt], 8),
            ([staff.close_trading, lambda: staff.start_day(date(2021, 3, 1))], 2),
        ):
            for step in stop:
                await asyncio.sleep(1)
                await step()
            await asyncio.sleep(2)
            await staff.open()
            await asyncio.sleep(2)
            assert await states(exchange.access) == {"open": series}
            await trades_again(tally)


@virtual
async def test_a_plain_market_order_fills_when_an_away_market_is_better():
    symbol = "DMO210219C00100000"
    async with Embedded(seed=1) as exchange, trading(exchange.access, None):
        await register_user(exchange.access, token("you"))
        await asyncio.sleep(1)
        async with exchange.access.client(token("you")) as you, exchange.access.away() as away:
            waited = 0
            for _ in range(10):
                async with exchange.access.market_data() as feeds:
                    top = (await feeds.tops())[symbol]
                await away.quote("NORTH", [Quote(symbol, ask=top.ask - 500, ask_size=1)])
                await settle()
                order = await you.buy(symbol, 1, "market")
                waited += not order.is_done
                assert (await asyncio.wait_for(you.done(order), 2)).status == "filled"
            assert waited


@virtual
async def test_the_makers_keep_to_a_class_as_staff_change_it():
    refused = []

    def take(report):
        refused.extend(REASON.word(each.reason) for each in report.quotes_accepted.refusals)

    async with (
        Embedded(seed=1) as exchange,
        exchange.access.staff() as staff,
        trading(exchange.access, take),
    ):
        change = ClassChange(increments="nickel", settings={"quote_width": "0.10"})
        await change_class(staff, "DMO", change)
        await asyncio.sleep(1.5)
        refused.clear()
        await asyncio.sleep(2)
        assert set(refused) <= {"reentry-required"}
        assert any(not entry.id for entry in await resting(exchange))


@pytest.mark.parametrize(("step", "state"), [("halt", "halted"), ("close_trading", "closed")])
@virtual
async def test_a_restart_undoes_nothing_that_staff_did(step, state):
    async with Embedded(seed=1) as exchange, exchange.access.staff() as staff:
        await list_chain(exchange.access, CHAIN)
        await change_class(staff, "DMO", ClassChange(mini=True))
        await getattr(staff, step)("DMO")
        async with trading(exchange.access, None):
            await asyncio.sleep(1)
        assert await states(exchange.access) == {state: 8}
        assert (await staff.reference()).classes[0].option_class.mini


@virtual
async def test_on_a_schedule_the_traders_wait_for_its_opening():
    # The clock begins at 10:00.
    settings = replace(SETTINGS, schedule=True, hours=Hours(open=time(10, 0, 3)))
    async with Embedded(settings, seed=1) as exchange:
        traders = Traders(exchange.access, CHAIN, scheduled=True)
        async with in_background(traders.run()):
            await asyncio.sleep(2.5)
            assert await states(exchange.access) == {"pre-open": 8}
            await asyncio.sleep(2.5)
            assert await states(exchange.access) == {"open": 8}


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
        async with Population(access, market, seed=1, on_report=take) as population:
            await together(population.trade(), until(lambda: "" in venues and len(venues) > 1))
            await population.withdraw()

    asyncio.run(run())
    assert {""} < venues <= {"", "EAST", "WEST"}
