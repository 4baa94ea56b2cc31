"""The load on virtual time, and its record."""

import asyncio
from dataclasses import replace

import pytest

from phlox.api.away_markets_pb2 import Conduct
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.lab.away.dealer import DEALER
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.load import History, Plan, run_load
from phlox.lab.load.actions import EVENTS, MOST_RESTING_IN_A_CLASS, TRAFFIC
from phlox.lab.load.entries import Kind
from phlox.lab.load.symbols import canonical, root_of
from phlox.lab.verify import verify
from phlox.runtime.clock import run_virtual
from phlox.runtime.errors import BadInput
from tests.support.exchange import CALL, PUT, START_MS, open_market, virtual

PLAN = Plan(rate=50, seconds=2, seed=1, classes=2, members=4)
EVENTFUL = {**TRAFFIC, **{name: (4 * weight, action) for name, (weight, action) in EVENTS.items()}}
EVENTFUL["lease"] = 30, EVENTS["lease"][1]


def load(plan=PLAN, **options):
    async def run():
        async with Embedded(replace(SETTINGS, staff_token="s" * 16), seed=1) as exchange:
            return await run_load(exchange.access, plan, **options)

    return run_virtual(run(), START_MS)


@pytest.mark.parametrize(
    ("written", "on_the_feed", "flip"),
    [
        (f"-2*{PUT} +1*{CALL}", f"+1*{CALL} -2*{PUT}", 1),
        (f"+1*{CALL} -100*stock", f"+100*stock -1*{CALL}", -1),
        (f"+1*{PUT} -1*XYZ210319P00055000", f"+1*XYZ210319P00055000 -1*{PUT}", -1),
        (f"+1*{CALL} -1*XYZ210416P00050000", f"+1*XYZ210416P00050000 -1*{CALL}", -1),
        (CALL, CALL, 1),
    ],
)
def test_a_strategy_is_read_however_it_is_written(written, on_the_feed, flip):
    assert (canonical(written), root_of(written)) == ((on_the_feed, flip), "XYZ")


def test_a_seed_gives_the_same_run_again():
    assert load().entries == load().entries != load(replace(PLAN, seed=2)).entries


def test_the_traffic_reaches_every_command_and_report_and_its_book_stays_small():
    history = load(replace(PLAN, rate=200, seconds=6), traffic=EVENTFUL)
    commands = [Command.FromString(entry.data) for entry in history.of(Kind.SENT)]
    reports = [Report.FromString(entry.data) for entry in history.of(Kind.REPORT)]
    members_commands = {f.name for f in Command.DESCRIPTOR.oneofs[0].fields if f.number < 100}
    assert {each.WhichOneof("kind") for each in commands} == members_commands - {"sync"}
    assert {each.WhichOneof("kind") for each in reports} == {
        field.name for field in Report.DESCRIPTOR.oneofs[0].fields
    }
    assert {each.new_order.capacity for each in commands} == set(range(7))
    sent = history.of(Kind.SENT)
    last = [each for entry, each in zip(sent, commands, strict=True) if entry.time_us >= 5_995_000]
    assert (
        0 < sum(each.HasField("cancel_order") for each in last) <= 2 * MOST_RESTING_IN_A_CLASS + 8
    )
    assert sum(each.HasField("rejected") for each in reports) < len(commands) / 5


@virtual
async def test_it_leaves_the_broker_dealer_prompt_and_willing():
    async with Embedded(seed=1) as exchange:
        traffic = {"stock leg": TRAFFIC["stock leg"]}
        await run_load(exchange.access, replace(PLAN, rate=2, seconds=4), traffic=traffic)
        venues = exchange.of("away-markets")[0].service
        assert venues.stock
        assert venues._venues[DEALER].conduct == Conduct()


@virtual
async def test_it_keeps_the_trading_date_and_covers_every_partition():
    async with Embedded(replace(SETTINGS, partitions=3)) as exchange:
        await open_market(exchange.access)
        history = await run_load(exchange.access, PLAN)
        async with exchange.access.staff() as staff:
            assert (await staff.reference()).trading_date == 20210201
    assert list(history.longest_pause_by_partition_ms) == [0, 1, 2]


@pytest.mark.parametrize("program", ["matching", "order-entry"])
@virtual
async def test_an_outage_shows_as_a_pause_and_loses_nothing(program):
    async with Embedded(seed=1) as exchange:
        started, progress, [process] = asyncio.Event(), [], exchange.of(program)
        plan = replace(PLAN, seconds=4)
        loading = asyncio.create_task(
            run_load(exchange.access, plan, on_start=started.set, on_progress=progress.append)
        )
        await started.wait()
        await asyncio.sleep(1)
        await exchange.kill(process)
        await asyncio.sleep(2)
        await exchange.start(process)
        history = await loading
        assert (await verify(history, exchange.bus, exchange.access)).violations == []
    assert 1_900 <= history.longest_pause_ms <= 2_500
    steps = history.timeline(500)
    assert steps[3].sent > 20
    assert steps[3].answered == 0
    assert steps[3].p99_ms > steps[3].p50_ms > 1_000
    assert sum(step.answered for step in steps) == history.acknowledged == history.sent
    assert progress[1].answered < progress[1].sent


@virtual
async def test_an_exchange_that_never_returns_is_recorded_as_a_failure():
    async with Embedded(seed=1) as exchange:
        started, plan = asyncio.Event(), replace(PLAN, patience_seconds=3)
        loading = asyncio.create_task(run_load(exchange.access, plan, on_start=started.set))
        await started.wait()
        await asyncio.sleep(1)
        for process in exchange.processes:
            await exchange.kill(process)
        history = await loading
        verdict = await verify(history, exchange.bus)
    assert 0 < history.acknowledged < history.sent
    assert history.longest_pause_ms > 3_000
    assert (verdict.lost, set(verdict.found)) == (0, {"load", "answers"})


@virtual
async def test_order_entry_is_enough_and_what_is_left_out_is_said():
    async with Embedded(seed=1) as exchange:
        addresses = {"order-entry": exchange.access.addresses["order-entry"]}
        access = replace(exchange.access, addresses=addresses, away_token="")
        verdict = await verify(await run_load(access, PLAN), exchange.bus, access)
    assert verdict.ok
    for name in ("PHLOX_MARKET_DATA", "PHLOX_AWAY_TOKEN", "PHLOX_RISK"):
        assert any(name in note for note in verdict.notes)


def test_the_file_is_usable_while_it_is_written_and_wherever_it_is_cut(tmp_path):
    path, sizes = tmp_path / "run", []
    history = load(path=path, on_progress=lambda _: sizes.append(History.load(path).sent))
    assert 0 < sizes[0] < history.sent
    assert History.load(path).entries == history.entries
    whole = path.read_bytes()
    history.save(path)
    assert path.read_bytes() == whole
    for cut in range(len(whole) // 2, len(whole) // 2 + 200, 7):
        path.write_bytes(whole[:cut])
        entries = History.load(path).entries
        assert entries == history.entries[: len(entries)]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda whole: b"", "is not a record"),
        (lambda whole: whole.replace(b"history 1", b"history 2", 1), "cannot read"),
        (lambda whole: whole[:30], "holds no run"),
        (lambda whole: whole[:29] + b"\xff" + whole[30:], "byte 16 is damaged"),
        (lambda whole: whole.replace(b"started_ms", b"started_us"), "is damaged"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, cause):
    path = tmp_path / "run"
    load(replace(PLAN, seconds=0.1), path=path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(BadInput, match=cause):
        History.load(path)


@pytest.mark.parametrize(
    "wrong",
    [{"rate": 0}, {"rate": float("nan")}, {"members": 1}, {"tag": "a b"}, {"seconds": 900_000}],
)
def test_a_plan_beyond_the_limits_is_refused(wrong):
    with pytest.raises(BadInput):
        replace(PLAN, **wrong)
