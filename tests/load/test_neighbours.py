"""The load beside others' trading, and after itself."""

import asyncio

import pytest

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import EventRecord
from phlox.api.reports_pb2 import Report
from phlox.lab.embedded import Embedded
from phlox.lab.load import Plan, run_load
from phlox.lab.load.actions import EVENTS, TRADING
from phlox.lab.load.entries import Kind
from phlox.lab.verify import verify
from phlox.runtime.bus import Topic
from phlox.runtime.tasks import stop
from tests.support.exchange import virtual
from tests.verify.doctor import records_of

PLAN = Plan(rate=60, seconds=5, seed=1, classes=2, members=4)
RESTLESS = {**TRADING, **{name: (20, action) for name, (_, action) in EVENTS.items()}}
CALM = {name: TRADING[name] for name in ("resting order", "GTC order", "quote block")}
THEIRS = "XYZ300118C00050000"


async def refusals_of_a_calm_run(exchange):
    history = await run_load(exchange.access, Plan(200, 0.5, 2, 2, 4), traffic=CALM)
    assert (await verify(history, exchange.bus)).violations == []
    reports = [Report.FromString(entry.data) for entry in history.of(Kind.REPORT)]
    assert any(each.HasField("quotes_accepted") for each in reports)
    reasons = {each.rejected.reason for each in reports if each.HasField("rejected")}
    # Its own Market Makers answer these, in the usual traffic.
    return reasons - {terms.REASON_REENTRY_REQUIRED, terms.REASON_TOO_LATE}


@virtual
async def test_it_touches_nothing_of_others_and_leaves_its_own_open():
    async with Embedded(seed=1) as exchange, exchange.access.staff() as staff:
        await run_load(exchange.access, Plan(10, 0.1, 1, 2, 4), traffic=CALM)
        await staff.add_member("theirs", "t" * 16, badges=["theirs.mm"])
        await staff.set_class("XYZ")
        await staff.list_series([THEIRS])
        await staff.open_as_it_stands("XYZ")
        async with exchange.access.client("t" * 16) as client:
            await client.buy(THEIRS, 1, "1.00")
        before = [len(await exchange.bus.bounds(Topic.EVENTS, each)) for each in range(2)]
        await run_load(exchange.access, PLAN, traffic=RESTLESS)
        states = {}
        for partition, start in enumerate(before):
            for record in (await records_of(exchange.bus, Topic.EVENTS, partition))[start:]:
                assert b"XYZ" not in record.value
                # Their Market Maker is assigned everywhere, so it hears of each auction.
                reports = EventRecord.FromString(record.value).reports
                theirs = [each for each in reports if each.member == "theirs"]
                assert record.value.count(b"theirs") == len(theirs)
                assert all(r.HasField("auction_notice") for each in theirs for r in each.reports)
                for notice in EventRecord.FromString(record.value).notices:
                    assert not notice.HasField("day_started")
                    states[notice.series.symbol] = notice.series
        listed = [each for symbol, each in states.items() if symbol and not each.delisted]
        assert {(each.state, each.closing_only) for each in listed} == {
            (terms.TRADING_STATE_OPEN, False)
        }


@pytest.mark.parametrize(
    "episode", ["halt", "closing only", "change of a class", "kill switch", "Multi-Trigger"]
)
@virtual
async def test_a_run_mends_what_a_killed_one_left(episode):
    async with Embedded(seed=1) as exchange:
        started, traffic = asyncio.Event(), {episode: EVENTS[episode]}
        loading = asyncio.create_task(
            run_load(exchange.access, PLAN, on_start=started.set, traffic=traffic)
        )
        await started.wait()
        await asyncio.sleep(0.05)
        await stop(loading)
        assert await refusals_of_a_calm_run(exchange) == set()
