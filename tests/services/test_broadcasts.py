"""Who may send each command, and those that go to every partition: repeats, and partial ones."""

import asyncio
from datetime import date

import pytest

from phlox.api import commands_pb2 as c
from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import SessionRequest
from phlox.api.terms_pb2 import SIDE_BUY, TRADE_CONDITION_LATE
from phlox.client.words import REASON, TRADING_STATE
from phlox.lab.simulation.broker import Fate
from phlox.runtime.bus import Topic
from phlox.runtime.clock import settle
from tests.support.calls import fails, kinds, rejected, snapshot_of
from tests.support.exchange import CALL, OTHER, PUT, token, virtual
from tests.support.faults import FaultyMarket
from tests.support.protections import bodies, notices, refusals, trip, with_clearing_firm

ALL = c.Scope(quotes=True, orders=True)
MEMBERS = {
    "sweep": c.Sweep(id="s", symbol=OTHER, side=SIDE_BUY, quantity=1, price=10_000),
    "set_multi_trigger": c.SetMultiTrigger(period_ms=1_000, triggers=2),
    "kill_switch": c.KillSwitch(scope=ALL),
    "renew_lease": c.RenewLease(lease="a", scope=ALL),
    "end_lease": c.EndLease(lease="a"),
}
STAFFS = {
    "open_class": c.OpenClass(),
    "halt": c.Halt(),
    "close": c.Close(),
    "underlying_quote": c.UnderlyingQuote(underlying="ABC", bid=10_000, ask=20_000),
    "set_closing_only": c.SetClosingOnly(class_symbol="ABC"),
    "report_trade": c.ReportTrade(
        symbol=OTHER, price=10_000, quantity=1, condition=TRADE_CONDITION_LATE
    ),
    "staff_reenter": c.StaffReenter(badge="R"),
    "release_kill_switch": c.ReleaseKillSwitch(member="maker"),
}
IN_ONE_PARTITION = {"sweep", "underlying_quote", "set_closing_only", "report_trade"}


def reason(report):
    return REASON.word(report.rejected.reason)


async def states(market):
    await settle()
    responses = await snapshot_of(market.feeds.topo())
    listed = bodies([each for response in responses for each in response.messages], "series")
    return [TRADING_STATE.word(each.state) for each in listed if each.symbol != PUT]


async def half_send(market, sender, command, landing):
    """The first records meet these fates, and the sender is told that the outcome is unknown."""
    market.bus.fates[Topic.COMMANDS] += landing
    with fails("UNAVAILABLE", "safe to send the same command again"):
        await market.submit(sender, command)
    await settle()


@virtual
async def test_each_command_is_for_one_role_and_reaches_its_partitions():
    async with FaultyMarket() as market:
        # So that staff's re-entry has something to end.
        await market.staff.add_member("rival", token("rival"), badges="R")
        for partition in 0, 1:
            await market.append(partition, "@risk", multi_trigger_purge={"badge": "R"})
        for own, other, commands in (
            (market.maker, market.staff, MEMBERS),
            (market.staff, market.maker, STAFFS),
        ):
            for name, body in commands.items():
                [refusal] = (await other.submit(Command(**{name: body}))).reports
                assert (name, reason(refusal), refusal.sequence) == (name, "not-permitted", 0)
                response = await own.submit(Command(**{name: body}))
                assert (name, reason(response.reports[0])) == (name, "")
                reached = [cursor.partition for cursor in response.cursors]
                assert (name, reached) == (name, [1] if name in IN_ONE_PARTITION else [0, 1])


@virtual
async def test_nobody_may_send_the_risk_monitors_purge():
    async with FaultyMarket() as market:
        for caller in market.staff, market.maker:
            response = await caller.submit(Command(multi_trigger_purge={"badge": "M"}))
            assert reason(response.reports[0]) == "not-permitted"
        assert await refusals(market.maker, CALL, OTHER) == []


@pytest.mark.parametrize("name", [name for name in MEMBERS if name not in IN_ONE_PARTITION])
@virtual
async def test_a_stream_takes_no_broadcast(name):
    async with FaultyMarket() as market:
        stream = market.session("maker", SessionRequest(commands=[{name: MEMBERS[name]}]))
        [answer] = await anext(each.reports async for each in stream if each.reports)
        assert answer.rejected.text == "only Submit takes this command"


@virtual
async def test_a_class_that_is_not_listed_is_refused_before_the_log():
    async with FaultyMarket() as market:
        staff, absent = market.staff, "NO210319C00050000"
        for call in (
            staff.open("NO"),
            staff.halt("NO"),
            staff.close_trading("NO"),
            staff.quote_underlying("NO", "1.00", "2.00"),
            staff.set_closing_only(""),
            staff.report_trade(absent, 1, "1.00"),
            market.maker.sweep("buy", absent, 1, "1.00"),
        ):
            with rejected("unknown-series"):
                await call


@pytest.mark.parametrize("name", ["open_class", "halt", "close"])
@virtual
async def test_yesterdays_command_does_nothing_today(name):
    async with FaultyMarket() as market:
        undated = Command(**{name: {}})
        await market.staff.submit(undated)
        await market.staff.start_day(date(2021, 2, 2))
        assert kinds((await market.staff.submit(undated)).reports) == ["done"]
        dated = await market.staff.submit(Command(**{name: {"trading_date": 20210201}}))
        assert reason(dated.reports[0]) == "wrong-date"
        assert await states(market) == ["pre-open", "pre-open"]


@virtual
async def test_a_sweep_is_dated_and_acts_once():
    async with FaultyMarket() as market:
        await market.alice.sell(OTHER, 5, "1.00")
        sweep = Command(sweep=MEMBERS["sweep"])
        assert kinds(await market.submit("maker", sweep)) == ["accepted", "filled"]
        assert kinds(await market.submit("maker", sweep)) == ["order_state"]
        sweep.sweep.id, sweep.sweep.trading_date = "t", 20210129
        assert reason((await market.submit("maker", sweep))[0]) == "wrong-date"


@virtual
async def test_a_repeated_halt_does_not_undo_the_reopening():
    async with FaultyMarket() as market:
        halt = Command(halt={})
        await market.staff.submit(halt)
        assert await states(market) == ["halted", "halted"]
        await market.staff.open_as_it_stands("ABC")
        await market.staff.submit(halt)
        assert await states(market) == ["halted", "open"]


@virtual
async def test_a_close_that_reached_one_partition_is_finished_by_the_clients_repeat():
    async with FaultyMarket() as market:
        market.bus.fates[Topic.COMMANDS] += [Fate.LANDS, Fate.LOST]
        closing = asyncio.create_task(market.staff.close_trading())
        await settle()
        assert not closing.done()
        await closing
        assert await states(market) == ["closed", "closed"]


@pytest.mark.parametrize("landing", [(Fate.LANDS, Fate.LOST), (Fate.LOST, Fate.LANDS)], ids=str)
@pytest.mark.parametrize("notifies", [False, True])
@virtual
async def test_a_kill_switch_and_its_release_each_tell_the_clearing_firm_once(landing, notifies):
    async with FaultyMarket() as market:
        firm = await with_clearing_firm(market)
        kill = Command(request=7, kill_switch=c.KillSwitch(scope=ALL, notifies=notifies))
        await half_send(market, "maker", kill, landing)
        assert await refusals(market.maker, CALL, OTHER) == ["kill-switch"]
        assert kinds(await market.submit("maker", kill))[0] == "done"
        assert await refusals(market.maker, CALL, OTHER) == ["kill-switch"] * 2

        market.bus.fates[Topic.COMMANDS] += landing
        release = c.ReleaseKillSwitch(member="maker", notifies=notifies)
        await market.staff.submit(Command(release_kill_switch=release))
        await market.submit("maker", kill)
        assert await refusals(market.maker, CALL, OTHER) == []
        assert await notices(firm) == [("kill-switch", False), ("kill-switch", True)]


@pytest.mark.parametrize("landing", [[Fate.LANDS_UNACKNOWLEDGED], [Fate.LANDS, Fate.LOST]], ids=str)
@virtual
async def test_a_re_entry_that_is_repeated_has_one_epoch_and_tells_everybody_once(landing):
    async with FaultyMarket() as market, market.access.risk() as risk:
        firm = await with_clearing_firm(market)
        await market.maker.set_multi_trigger(1_000, 2)
        for symbol in CALL, OTHER:
            await trip(market.maker, market.alice, symbol)
        await settle()
        _, reports = await market.listen("maker")

        market.bus.fates[Topic.COMMANDS] += landing
        reenter = Command(staff_reenter=c.StaffReenter(badge="M", epoch=99))
        sending = asyncio.create_task(market.staff.submit(reenter))
        await settle()
        assert await refusals(market.maker, CALL, OTHER) == ["multi-trigger"]
        assert [each.underlying for each in await risk.removals()] == ["", "ABC"]
        assert (await sending).reports[0].done.version == 1
        assert await risk.removals() == []
        assert sorted(each.underlying for each in bodies(reports, "reentered")) == ["ABC", "XYZ"]

        for symbol in CALL, OTHER:
            await trip(market.maker, market.alice, symbol)
        await settle()
        await market.staff.submit(reenter)
        assert await refusals(market.maker, CALL, OTHER) == ["multi-trigger"] * 2
        assert [reentered for _, reentered in await notices(firm)] == [False, True, False]


@virtual
async def test_a_repeated_multi_trigger_setting_does_not_begin_the_count_again():
    async with FaultyMarket() as market:
        setting = Command(request=7, set_multi_trigger=MEMBERS["set_multi_trigger"])
        await half_send(market, "maker", setting, [Fate.LANDS, Fate.LOST])
        await trip(market.maker, market.alice, CALL)
        await market.submit("maker", setting)
        await trip(market.maker, market.alice, OTHER)
        await settle()
        assert await refusals(market.maker, CALL, OTHER) == ["multi-trigger"] * 2


@virtual
async def test_a_heartbeat_that_lands_after_the_end_does_not_revive_the_lease():
    async with FaultyMarket() as market:
        renewal = c.RenewLease(lease="a", timeout_ms=1_000, scope=ALL)
        await market.submit("alice", Command(renew_lease=renewal))
        order = await market.alice.buy(CALL, 1, "1.00")
        await market.submit("alice", Command(end_lease={"lease": "a", "keeps_interest": True}))
        await market.append(0, "alice", renew_lease=renewal)
        await asyncio.sleep(2)
        assert order.status == "open"
