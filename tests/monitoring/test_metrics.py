"""The metrics tell the truth in trading, in recovery, at rest and when stuck."""

import asyncio
from contextlib import aclosing

import pytest
from prometheus_client import REGISTRY

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote
from phlox.lab.simulation.broker import Fate, State
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms, settle
from phlox.runtime.metrics import QUIET_SECONDS
from tests.support.calls import bid, rejected
from tests.support.exchange import CALL, PUT, virtual
from tests.support.faults import FaultyMarket, awhile


def shown(name, **labels):
    return REGISTRY.get_sample_value(f"phlox_{name}", labels)


def of_xyz(name, **labels):
    return shown(name, partition="0", **labels)


def watched(**changes):
    """An embedded exchange opens no port for its metrics, but keeps them as if it did."""
    return FaultyMarket(metrics_port=9100, **changes)


def partitions_of_shards():
    return {
        sample.labels["partition"]
        for family in REGISTRY.collect()
        for sample in family.samples
        if "partition" in sample.labels and family.name != "phlox_partition_followed"
    }


@virtual
async def test_orders_quotes_trades_and_purges_count_from_zero():
    async with watched() as market:
        names = ["orders_total", "quotes_total", "trades_total", "traded_contracts_total"]
        assert [of_xyz(name) for name in names] == [0, 0, 0, 0]
        assert of_xyz("purges_total", reason="volume_threshold") == 0

        await market.maker.set_thresholds("XYZ", 1_000, volume=3)
        await market.maker.quote([Quote(each, 5, "1.00", "1.10", 5) for each in (CALL, PUT)])
        await market.alice.buy(CALL, 4, "1.10")
        assert [of_xyz(name) for name in names] == [1, 2, 1, 4]
        assert of_xyz("purges_total", reason="volume_threshold") == 1
        assert shown("trades_total", partition="1") == 0


@virtual
async def test_a_repeated_order_is_two_commands_and_one_order():
    async with watched() as market:
        before = of_xyz("commands_total")
        for _ in range(2):
            await market.submit("alice", bid("same"))
        assert (of_xyz("commands_total") - before, of_xyz("orders_total")) == (2, 1)


@virtual
async def test_a_rejection_is_counted_once_by_whoever_made_it():
    async with watched() as market:
        before = shown("entry_rejections_total", reason="unknown_series")
        assert of_xyz("rejections_total", reason="increment") == 0
        with rejected("increment"):
            await market.alice.buy(CALL, 1, "1.0001")
        await market.maker.quote([Quote(CALL, 5, "1.0001", "1.10", 5)])
        with rejected("unknown-series"):
            await market.alice.buy("NOPE210319C00050000", 1, "1.00")
        await market.submit("alice", bid("lost", symbol="NOPE210319C00050000"))

        assert of_xyz("rejections_total", reason="increment") == 2
        assert shown("entry_rejections_total", reason="unknown_series") == before + 2
        assert of_xyz("rejections_total", reason="unknown_series") == 0


@pytest.mark.parametrize("method", ["Submit", "Session"])
@virtual
async def test_an_answer_is_timed_from_receipt(method):
    def timed():
        return [shown(f"answer_seconds_{part}", method=method) for part in ("count", "sum")]

    async with watched() as market:
        count, seconds = timed()
        link = market.link(market.the("matching"))
        link.set_state(State.FROZEN)
        asyncio.get_running_loop().call_later(0.3, link.set_state, State.UP)
        if method == "Submit":
            await market.submit("alice", bid("slow"))
        else:
            await market.alice.buy(CALL, 1, "1.00")
        assert timed() == [count + 1, pytest.approx(seconds + 0.3)]


@virtual
async def test_replay_is_neither_traffic_nor_lag():
    async with watched() as market:
        await market.trade(5)
        await asyncio.sleep(60)
        names = ["replayed_commands_total", "command_delay_seconds_count"]
        replayed, delays = map(shown, names)
        matched = of_xyz("commands_total") + shown("commands_total", partition="1")

        await market.restart("matching")
        assert list(map(shown, names)) == [replayed + matched, delays]
        assert (of_xyz("trades_total"), of_xyz("command_lag_seconds")) == (0, 0)
        await market.trade(1)
        assert of_xyz("trades_total") == 1

        taken = shown("event_records_total", outcome="taken")
        await market.restart("market-data")
        assert shown("event_records_total", outcome="taken") == taken


@virtual
async def test_a_shard_that_cannot_recover_shows_that_and_no_lag():
    async with watched() as market:
        shard = market.the("matching")
        await market.kill(shard)
        await market.start(shard)
        market.link(shard).delay_seconds = 5
        await settle()
        assert (of_xyz("partition_ready", lane="a"), of_xyz("command_lag_seconds")) == (0, None)
        began_ms = now_ms()
        await market.ready()
        assert of_xyz("partition_ready", lane="a") == 1
        assert 0 < of_xyz("recovery_seconds") <= (now_ms() - began_ms) / 1_000


@virtual
async def test_lag_falls_to_zero_at_rest():
    async with watched() as market:
        link = market.link(market.the("matching"))
        link.set_state(State.FROZEN)
        asyncio.get_running_loop().call_later(3, link.set_state, State.UP)
        await market.alice.buy(CALL, 1, "1.00")
        assert of_xyz("command_lag_seconds") == 3
        await asyncio.sleep(2 * QUIET_SECONDS + 0.1)
        for _ in range(20):
            assert (of_xyz("command_lag_seconds"), shown("event_lag_seconds")) == (0, 0)
            await asyncio.sleep(1)


@pytest.mark.parametrize("state", [State.FROZEN, State.CUT_OFF])
@virtual
async def test_lag_grows_in_a_process_that_has_lost_kafka(state):
    async with watched() as market:
        # In one process, the reader that started last is the one that shows.
        links = [market.link(market.the("matching")), market.link(await market.restart("risk"))]
        for link in links:
            link.set_state(state)
        await asyncio.sleep(30)
        assert min(of_xyz("command_lag_seconds"), shown("event_lag_seconds")) >= 30
        for link in links:
            link.set_state(State.UP)
        await awhile()
        assert of_xyz("command_lag_seconds") == 0 == shown("event_lag_seconds")


@virtual
async def test_lag_grows_in_a_shard_that_reaches_kafka_but_cannot_go_on(monkeypatch):
    monkeypatch.setattr("phlox.matching.publisher.MOST_UNCONFIRMED", 1)
    async with watched() as market:
        market.bus.fates[Topic.EVENTS].extend([Fate.LOST] * 1_000)
        for id in "ab":
            market.alice.send(bid(id))
            await settle()
        await awhile()
        assert of_xyz("command_lag_seconds") >= 15
        assert shown("command_lag_seconds", partition="1") == 0
        market.bus.fates[Topic.EVENTS].clear()
        await awhile()
        assert of_xyz("command_lag_seconds") == 0


@virtual
async def test_a_partition_that_is_given_away_leaves_no_series():
    async with watched() as market:
        assert partitions_of_shards() == {"0", "1"}
        async with aclosing(market.bus.membership("matching.a")) as newcomer:
            assert await anext(newcomer) == {1}
            await awhile()
            assert partitions_of_shards() == {"0"}
        await awhile()
        assert partitions_of_shards() == {"0", "1"}


@virtual
async def test_snapshots_that_fail_are_overdue_and_a_loaded_one_keeps_its_age():
    async with watched(snapshot_bytes=20_000) as market:
        assert of_xyz("snapshot_timestamp_seconds") == 0
        market.bus.fates[Topic.SNAPSHOTS].extend([Fate.LOST] * 1_000)
        await market.trade(80)
        assert of_xyz("snapshot_due_ratio") > 3
        assert of_xyz("snapshot_timestamp_seconds") == 0

        market.bus.fates[Topic.SNAPSHOTS].clear()
        await market.trade(30, pause_seconds=0.1)
        assert of_xyz("snapshot_due_ratio") <= 1
        written = of_xyz("snapshot_timestamp_seconds")
        await asyncio.sleep(100)
        await market.restart("matching")
        assert of_xyz("snapshot_timestamp_seconds") == pytest.approx(written, abs=1)
        assert now_ms() / 1_000 - written == pytest.approx(100, abs=5)


@virtual
async def test_skew_wears_off_with_no_command():
    async with watched() as market:
        market.bus.clock_ahead_ms = 60_000
        await market.trade(1)
        await asyncio.sleep(45)
        assert of_xyz("clock_skew_seconds") == 15


@virtual
async def test_a_route_shows_its_wait_and_then_its_time():
    async with watched() as market:
        before = shown("away_answer_seconds_sum", kind="route")
        quotes = [Quote(CALL, 10, "0.95", "1.05", 10)]
        await market.away.quote("AWAY", quotes, Conduct(delay_ms=3_000))
        await settle()
        await market.alice.buy(CALL, 4, "1.05", routing="find")
        await asyncio.sleep(2.5)
        assert 1 < shown("away_wait_seconds", kind="route") <= 2.5
        await awhile()
        assert shown("away_wait_seconds", kind="route") == 0
        assert shown("away_answer_seconds_sum", kind="route") == pytest.approx(before + 3)
