"""The Multi-Trigger across partitions (Options 3, Section 15(c)(2)(C) and (F)), whatever fails."""

import asyncio
from contextlib import asynccontextmanager

import pytest
from prometheus_client import REGISTRY

from phlox.api.log_pb2 import CommandRecord
from phlox.client.words import REASON
from phlox.lab.simulation.broker import Fate, State
from phlox.risk.multi_trigger import STORE_SECONDS
from phlox.risk.purges import RESEND_SECONDS, SENDER
from phlox.risk.store import Entry
from phlox.risk.windows import Target
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms, settle
from tests.support.calls import rejected
from tests.support.exchange import CALL, OTHER, token, virtual
from tests.support.faults import FaultyMarket, awhile
from tests.support.protections import (
    bodies,
    member,
    notices,
    refusals,
    trip,
    two_sided,
    with_clearing_firm,
)

# In a third partition, where no threshold is ever tripped.
QUIET = "QQQ210319C00020000"
REMOVED, REENTERED = ("multi-trigger", False), ("multi-trigger", True)


@asynccontextmanager
async def watched(**changes):
    """M is removed by two triggers within a second, and has a quote in QUIET."""
    async with FaultyMarket(partitions=3, **changes) as market:
        await market.staff.set_class("QQQ", partition=2)
        await market.staff.list_series([QUIET])
        await market.staff.open_as_it_stands("QQQ")
        market.firm_reports = await with_clearing_firm(market)
        await market.maker.set_multi_trigger(1_000, 2)
        assert await market.maker.quote(two_sided(QUIET)) == []
        yield market


async def trigger(market, *symbols):
    for symbol in symbols:
        await trip(market.maker, market.alice, symbol)
        await settle()


async def is_purged(market):
    await settle()
    return await market.resting(QUIET) == []


async def purges(market, partition):
    records = await market.records(Topic.COMMANDS, partition)
    return [
        command.multi_trigger_purge
        for record in records
        for submission in CommandRecord.FromString(record.value).submissions
        for command in submission.commands
        if submission.sender == SENDER
    ]


async def listed(market, name=""):
    async with market.access.risk(token(name) if name else "") as risk:
        return [(each.badge, each.group) for each in await risk.removals() if not each.underlying]


def counted(source):
    return REGISTRY.get_sample_value("phlox_multi_triggers_total", {"source": source}) or 0


@pytest.mark.parametrize("symbols", [(CALL, OTHER), (OTHER, OTHER)])
@virtual
async def test_triggers_are_added_up_in_the_store_and_purge_every_partition_at_once(symbols):
    async with watched() as market, market.access.risk() as risk:
        began, before = now_ms(), (counted("redis"), counted("log"))
        await trigger(market, symbols[0])
        assert not await is_purged(market)
        await trigger(market, symbols[1])
        assert await is_purged(market)
        assert (now_ms(), counted("redis"), counted("log")) == (began, before[0] + 1, before[1])

        removal = (await risk.removals())[0]
        assert (REASON.word(removal.reason), removal.time_ms) == ("multi-trigger", began)
        assert "M reached 2 triggers within 1000 ms" in removal.text
        await awhile()
        sent = [[each.notifies for each in await purges(market, p)] for p in range(3)]
        assert sent == [[True], [False], [False]]
        assert REGISTRY.get_sample_value("phlox_unconfirmed_purges") == 0


@pytest.mark.parametrize(("apart_ms", "reached"), [(999, True), (1_000, False)])
@virtual
async def test_a_period_does_not_include_its_end(apart_ms, reached):
    async with watched() as market:
        await trigger(market, CALL)
        await asyncio.sleep(apart_ms / 1_000)
        await trigger(market, OTHER)
        assert await is_purged(market) == reached


@virtual
async def test_only_staff_let_the_maker_in_and_everybody_is_told_once():
    async with watched() as market:
        _, reports = await market.listen("maker")
        await trigger(market, CALL, OTHER)
        with rejected("multi-trigger", "re-entry by staff"):
            await market.maker.reenter("XYZ")
        assert await refusals(market.maker, CALL, QUIET) == ["multi-trigger"] * 2
        assert await listed(market, "maker") == [("M", "")]
        assert await listed(market, "alice") == []
        purged = [each for each in bodies(reports, "purged") if each.underlying == "QQQ"]
        assert [REASON.word(each.reason) for each in purged] == ["multi-trigger"]

        reports.clear()
        await market.staff.reenter(badge="M")
        assert await notices(market.firm_reports) == [REMOVED, REENTERED]
        told = sorted(each.underlying for each in bodies(reports, "reentered"))
        assert told == ["ABC", "QQQ", "XYZ"]
        assert await listed(market) == []
        assert await refusals(market.maker, CALL, OTHER, QUIET) == []


@virtual
async def test_the_count_begins_again_after_re_entry_and_after_a_new_setting():
    async with watched() as market:
        await trigger(market, CALL, OTHER)
        await market.staff.reenter(badge="M")
        assert await refusals(market.maker, QUIET) == []
        await trigger(market, OTHER)
        await market.maker.set_multi_trigger(2_000, 2)
        await trigger(market, CALL)
        assert not await is_purged(market)
        await trigger(market, OTHER)
        assert await is_purged(market)


@virtual
async def test_a_re_entry_with_nothing_removed_leaves_the_count():
    async with watched() as market:
        await trigger(market, CALL)
        await market.staff.reenter(badge="M")
        await trigger(market, OTHER)
        assert await is_purged(market)


@virtual
async def test_a_group_is_counted_and_removed_across_members():
    async with watched() as market:
        await market.staff.set_member(member("maker", "M", group="G"))
        await market.staff.set_member(member("ally", "A", group="G"))
        await market.staff.set_member(member("rival", "R"))
        (ally, _), (rival, _) = await market.listen("ally"), await market.listen("rival")
        await ally.set_multi_trigger(1_000, 2, group="G")
        with rejected("not-permitted"):
            await rival.set_multi_trigger(1_000, 9, group="G")
        await trigger(market, CALL)
        await trip(rival, market.alice, OTHER)
        assert not await is_purged(market)

        await trip(ally, market.alice, OTHER)
        assert await is_purged(market)
        assert await listed(market) == [("A", "G"), ("M", "G")]
        assert await listed(market, "ally") == [("A", "G")]
        await market.staff.reenter(group="G")
        assert await listed(market) == []


@pytest.mark.parametrize("trouble", ["is_down", "refuses_writes", "flushed", "foreign"])
@virtual
async def test_no_trouble_in_redis_between_the_triggers_delays_the_purge(trouble):
    async with watched() as market:
        began = now_ms()
        await trigger(market, CALL)
        if trouble == "flushed":
            market.store.flush()
        elif trouble == "foreign":
            await market.store.write(0, 0, 0, [Entry(Target("M").key, "0", 99, "{}")])
        else:
            setattr(market.store, trouble, True)
        await trigger(market, OTHER)
        assert await is_purged(market)
        assert now_ms() == began


@virtual
async def test_a_hung_redis_is_not_waited_for(monkeypatch):
    async with watched() as market:
        await trigger(market, CALL)
        before = counted("log")
        monkeypatch.setattr(market.store, "write", lambda *_: asyncio.Event().wait())
        await trigger(market, OTHER)
        await asyncio.sleep(STORE_SECONDS + 0.001)
        assert await is_purged(market)
        assert counted("log") == before + 1


@virtual
async def test_what_another_exchange_left_in_redis_purges_nobody():
    async with watched() as market:
        stale = '{"badge": "M", "epoch": "7", "removed": true}'
        await market.store.write(0, 0, 0, [Entry(Target("M").key, "1", 99, stale)])
        await trigger(market, CALL)
        await awhile()
        assert not await is_purged(market)


@pytest.mark.parametrize("landing", [0, 1, 2])
@virtual
async def test_the_monitor_dies_between_redis_and_the_last_purge(landing):
    async with watched() as market:
        await trigger(market, CALL)
        link = market.link(market.the("risk"))
        link.set_state(State.FROZEN)
        await trigger(market, OTHER)
        market.bus.fates[Topic.COMMANDS] += [Fate.LANDS] * landing + [Fate.LOST] * (3 - landing)
        link.set_state(State.UP)
        await settle()
        await market.crash(market.the("risk"))
        stored = await market.store.read([Target("M").key])
        assert sum("trigger_times_ms" in each or "removed" in each for each in stored) == 2
        await awhile()
        assert not await is_purged(market)

        await market.restart("risk")
        assert await is_purged(market)
        assert await notices(market.firm_reports) == [REMOVED]


@pytest.mark.parametrize("fate", [Fate.LOST, Fate.LANDS_DAMAGED, Fate.LANDS_LATE, Fate.LANDS_TWICE])
@virtual
async def test_a_purge_is_sent_until_it_is_confirmed_and_acts_once(fate):
    async with watched() as market:
        async with market.without("risk"):
            await trigger(market, CALL, OTHER)
            market.bus.fates[Topic.COMMANDS] += [fate] * 3
            # A flipped byte might give another valid purge.
            market.bus.damaged = lambda value: value[:-1]
        await asyncio.sleep(2 * RESEND_SECONDS)
        assert await is_purged(market)
        assert await notices(market.firm_reports) == [REMOVED]


@pytest.mark.parametrize("snapshot_bytes", [2**20, 1_000])
@virtual
async def test_a_rebuild_after_re_entry_sends_no_purge(snapshot_bytes):
    async with watched(snapshot_bytes=snapshot_bytes) as market:
        await trigger(market, CALL, OTHER)
        await market.staff.reenter(badge="M")
        assert await refusals(market.maker, QUIET) == []
        await trigger(market, CALL)
        await market.trade(20)
        market.store.flush()
        await market.restart("risk")
        assert not await is_purged(market)
        assert [len(await purges(market, partition)) for partition in range(3)] == [1, 1, 1]

        # The trigger from before the rebuild still counts.
        await trigger(market, OTHER)
        assert await is_purged(market)


@virtual
async def test_a_replica_that_wakes_after_re_entry_does_no_harm():
    async with watched() as market:
        slow = market.link(await market.add("risk"))
        await trigger(market, CALL)
        slow.delay_seconds = 5
        await trigger(market, OTHER)
        await market.staff.reenter(badge="M")
        assert await refusals(market.maker, CALL, OTHER, QUIET) == []
        [purge] = await purges(market, 0)
        for partition in range(3):
            await market.append(partition, SENDER, multi_trigger_purge=purge)
        await awhile()
        assert not await is_purged(market)
        assert await notices(market.firm_reports) == [REMOVED, REENTERED]


@virtual
async def test_a_query_waits_for_a_purge_that_is_due_but_not_for_an_absent_shard():
    async with watched() as market:
        market.link(market.the("matching")).delay_seconds = 0.1
        for symbol in CALL, OTHER:
            await trip(market.maker, market.alice, symbol)
        assert await listed(market) == [("M", "")]
        assert await market.resting(QUIET) == []

        await market.staff.reenter(badge="M")
        async with market.without("risk"):
            await trigger(market, CALL, OTHER)
            await market.kill(market.the("matching"))
        assert await listed(market) == []
        await market.restart("matching")
        await awhile()
        assert await listed(market) == [("M", "")]


@virtual
async def test_two_replicas_purge_and_notify_once():
    async with watched() as market:
        await market.add("risk")
        await market.ready()
        _, reports = await market.listen("maker")
        await trigger(market, CALL, OTHER)
        await awhile()
        assert len(await purges(market, 2)) == 2
        assert [each.underlying for each in bodies(reports, "purged")].count("QQQ") == 1
        assert await notices(market.firm_reports) == [REMOVED]
