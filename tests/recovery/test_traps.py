"""Each of these loses or doubles a trade in the obvious implementation.

The traps of snapshots are in test_snapshots.py.
"""

import asyncio
from datetime import timedelta

import pytest
from prometheus_client import REGISTRY

from phlox.api.away_markets_pb2 import Conduct
from phlox.api.commands_pb2 import CancelOrder, Command
from phlox.client import Quote
from phlox.client.words import REASON
from phlox.lab.simulation.broker import Fate, State
from phlox.router.venues import ROUTE_SECONDS
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms, settle
from phlox.runtime.log.commands import HEADER, encode_submission
from tests.support.calls import bid, kinds
from tests.support.exchange import CALL, TODAY, virtual
from tests.support.faults import FaultyMarket, awhile


async def land(market, member, command):
    """As a record does whose writer gave it up long ago. Returns why it was rejected."""
    await market.bus.append(Topic.COMMANDS, 0, HEADER, encode_submission(member, [command]))
    await settle()
    answer = [report for report in await market.logged_reports(member) if report.answer][-1]
    return REASON.word(answer.rejected.reason)


async def faulty_lane(market):
    """A second lane whose engine is an hour ahead, and so computes other records."""
    lane = await market.add("matching", lane="b")
    await market.ready()
    lane.service.shard.partitions[0].core.engine.advance(now_ms() + 3_600_000)
    return lane


async def route(market, quantity, **conduct):
    await market.away.quote("AWAY", [Quote(CALL, 10, "0.95", "1.05", 10)], Conduct(**conduct))
    await settle()
    return await market.alice.buy(CALL, quantity, "1.05", routing="find")


def venue_fills(market):
    routes = market.the("away-markets").service.routes
    return [outcome.fills[-1].cumulative for _, _, outcome in routes.values()]


@virtual
async def test_two_lanes_cut_the_same_events_into_the_same_records():
    async with FaultyMarket() as market:
        lanes = [market.the("matching"), await market.add("matching", lane="b")]
        await market.ready()
        before = len(await market.records(Topic.EVENTS))
        # One lane reads the commands singly, and the other in batches of chance.
        market.link(lanes[1]).delay_seconds = 0.05
        market.bus.fates[Topic.EVENTS].append(Fate.LOST)
        for number in range(30):
            market.alice.send(bid(f"a{number}"))
            await asyncio.sleep(0.01)
        await awhile()

        written = [record[-2:] for record in (await market.records(Topic.EVENTS))[before:]]
        assert len(written) > len(set(written)) == 30
        assert [lane.service.shard.divergence for lane in lanes] == ["", ""]


@virtual
async def test_a_lane_that_computes_something_else_raises_the_alarm_and_writes_no_more(caplog):
    async with FaultyMarket(snapshot_bytes=1_000) as market:
        lane = await faulty_lane(market)
        market.link(lane).delay_seconds = 0.05
        await market.trade(1, pause_seconds=1)
        assert "the log has the digest" in lane.service.shard.divergence
        assert "this lane has diverged" in caplog.text
        assert REGISTRY.get_sample_value("phlox_lane_diverged") == 1
        assert not lane.service.is_ready()

        await market.kill(market.the("matching"))
        written = [await market.records(topic) for topic in (Topic.EVENTS, Topic.SNAPSHOTS)]
        market.alice.send(bid("unmatched"))
        await awhile()
        assert [await market.records(topic) for topic in (Topic.EVENTS, Topic.SNAPSHOTS)] == written


@virtual
async def test_a_reader_does_not_splice_two_diverged_lanes():
    async with FaultyMarket() as market:
        lane = await faulty_lane(market)
        _, reports = await market.listen("alice")
        # The faulty lane writes records whose numbers fit, and the first of them comes second.
        market.link(lane).set_state(State.FROZEN)
        await market.trade(1)
        [*_, command] = await market.records(Topic.COMMANDS)
        core = lane.service.shard.partitions[0].core
        value = encode_submission("alice", [bid("forged", trading_date=20210201)])
        for record in (await market.records(Topic.COMMANDS))[core.last_offset + 1 :]:
            for sealed in core.process(record):
                await market.bus.append(Topic.EVENTS, 0, sealed.header, sealed.value)
        assert core.sequence == (await market.chain())[-1].position.sequence
        for sealed in core.process(command._replace(offset=command.offset + 1, value=value)):
            await market.bus.append(Topic.EVENTS, 0, sealed.header, sealed.value)
        await market.kill(lane)

        await market.trade(1, pause_seconds=1)
        assert kinds(reports) == ["accepted", "filled"] * 2
        assert "forged" not in {report.accepted.id for report in reports}


@pytest.mark.parametrize("fate", [Fate.LOST, Fate.LANDS_LATE, Fate.LANDS_UNACKNOWLEDGED])
@virtual
async def test_record_n_times_out_and_n_plus_one_lands(fate):
    async with FaultyMarket() as market:
        _, reports = await market.listen("alice")
        market.bus.fates[Topic.EVENTS].append(fate)
        for id in "abc":
            value = encode_submission("alice", [bid(id, trading_date=20210201)])
            await market.bus.append(Topic.COMMANDS, 0, HEADER, value)
        await awhile()
        assert [report.accepted.id for report in reports] == ["a", "b", "c"]
        if fate is not Fate.LANDS_UNACKNOWLEDGED:
            assert len(await market.records(Topic.EVENTS)) > len(await market.chain())


@virtual
async def test_a_routes_second_partial_fill_is_no_repeat_and_a_repeat_is_no_fill():
    async with FaultyMarket() as market:
        order = await route(market, 6, piece_size=2, delay_ms=1_000)
        market.bus.fates[Topic.COMMANDS].extend([Fate.LANDS_TWICE] * 10)
        await awhile()
        assert [fill.quantity for fill in order.fills] == [2, 2, 2]
        assert venue_fills(market) == [6]


@virtual
async def test_contracts_stay_away_until_a_fill_that_follows_a_timeout():
    async with FaultyMarket() as market:
        order = await route(market, 6, delay_ms=3_000 * ROUTE_SECONDS)
        await asyncio.sleep(2 * ROUTE_SECONDS)
        assert (await market.bob.sell(CALL, 6, "1.00", time_in_force="ioc")).filled == 0
        await awhile()
        assert [(fill.quantity, fill.venue) for fill in order.fills] == [(6, "AWAY")]
        assert venue_fills(market) == [6]


@pytest.mark.parametrize("after_seconds", [0, 0.5, 1.1, 1.7, 2.3, 3.1])
@virtual
async def test_a_restarted_router_never_routes_the_same_contracts_twice(after_seconds):
    async with FaultyMarket(snapshot_bytes=1_000) as market:
        order = await route(market, 6, piece_size=2, delay_ms=1_000)
        await asyncio.sleep(after_seconds)
        market.bus.fates[Topic.COMMANDS].append(Fate.LOST)
        await market.restart("router")
        await market.add("router")
        await awhile()
        await market.restart("router")
        await awhile()
        assert order.filled == 6
        assert venue_fills(market) == [6]


@virtual
async def test_a_timed_out_order_that_lands_after_its_cancel_does_not_rest():
    async with FaultyMarket() as market:
        await market.alice.ask(Command(cancel_order=CancelOrder(id="late", symbol=CALL)))
        assert await land(market, "alice", bid("late", trading_date=20210201)) == "too-late"
        assert await market.resting() == []


@virtual
async def test_a_timed_out_order_that_lands_on_the_next_day_does_not_rest():
    async with FaultyMarket() as market:
        order = market.alice.new_order("buy", CALL, 1, "1.00")
        await market.staff.start_day(TODAY + timedelta(1))
        await market.staff.open_as_it_stands()
        assert await land(market, "alice", order) == "wrong-date"
        assert await market.resting() == []


@virtual
async def test_a_delayed_quote_that_lands_after_a_purge_and_re_entry_does_not_rest():
    async with FaultyMarket() as market:
        quotes = [Quote(CALL, 10, "1.00", "1.10", 10)]
        await market.maker.set_thresholds("XYZ", 1_000, volume=3)
        await market.maker.quote(quotes)
        [delayed] = market.maker.quote_blocks(quotes)
        await market.alice.buy(CALL, 5, "1.10")
        await market.maker.reenter("XYZ")
        assert await land(market, "maker", delayed) == "stale"
        assert await market.resting() == []


@pytest.mark.parametrize("snapshot_bytes", [1_000, 2**20], ids=["snapshot", "no snapshot"])
@virtual
async def test_a_truncated_command_log_that_reuses_offsets_stops_the_shard(snapshot_bytes):
    async with FaultyMarket(snapshot_bytes=snapshot_bytes) as market:
        await market.trade(5, pause_seconds=1)
        shard = market.the("matching")
        await market.kill(shard)
        # A leader that lacked the last records has taken others, even the same, in their place.
        records = market.bus._logs[Topic.COMMANDS][0].records
        records[-8:] = [record._replace(epoch=1) for record in records[-8:]]
        written = await market.records(Topic.EVENTS)
        await market.start(shard)
        market.alice.send(bid("unmatched"))
        await awhile()
        cause = "truncated the log" if snapshot_bytes == 1_000 else "the log has the digest"
        assert cause in shard.service.shard.divergence
        assert await market.records(Topic.EVENTS) == written


@virtual
async def test_a_brokers_clock_that_jumps_ahead_raises_the_alarm_and_no_flood_of_ticks(caplog):
    async with FaultyMarket() as market:
        market.bus.clock_ahead_ms = 60_000
        await market.trade(1)
        market.bus.clock_ahead_ms = 0
        assert "the log's time is ahead" in caplog.text
        assert REGISTRY.get_sample_value("phlox_clock_skew_seconds", {"partition": "0"}) == 60

        order = await route(market, 4)
        before = len(await market.records(Topic.COMMANDS))
        await asyncio.sleep(55)
        assert order.filled == 0
        assert len(await market.records(Topic.COMMANDS)) - before <= 1
        await awhile()
        assert order.filled == 4
