"""A release that changes matching takes over at one point in the log, or the alarm is raised."""

import asyncio
from dataclasses import replace

import pytest
from prometheus_client import REGISTRY

from phlox.api.commands_pb2 import AdoptRules, Command
from phlox.api.terms_pb2 import CAPACITY_FIRM, SIDE_BUY, SIDE_SELL
from phlox.lab import programs
from phlox.lab.admin.rules import adopt_rules, read_rules
from phlox.lab.load import Plan, run_load
from phlox.lab.verify import verify
from phlox.matching import metrics
from phlox.matching.service import Matching
from phlox.order_entry import admission
from phlox.runtime.bus import Topic
from phlox.runtime.errors import BadInput
from phlox.runtime.log.commands import HEADER, encode_submission
from tests.admin.test_actions import Desk
from tests.support.calls import bid, rejected
from tests.support.exchange import CALL, virtual
from tests.support.faults import FaultyMarket, awhile
from tests.upgrades.next_release import build_release

PRO_RATA, BY_TIME = [5, 5], [10, 0]


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    return {
        "next": build_release(folder, "phlox_next", "self._desk._journal.rules >= 2"),
        "careless": build_release(folder, "phlox_careless", "True"),
    }


@pytest.fixture(autouse=True)
def by_host(releases, monkeypatch):
    """A shard runs the release that its host is named for."""

    def matching(bus, settings, random):
        return releases.get(settings.host, Matching)(bus, settings, random)

    monkeypatch.setattr(programs, "Matching", matching)
    yield
    metrics.RULES_UNKNOWN.set(0)
    metrics.DIVERGED.set(0)


@pytest.fixture
def next_order_entry(monkeypatch):
    monkeypatch.setattr(admission, "check_known", lambda version: None)


async def add_shard(market, release, lane):
    process = await market.add("matching", host=release, lane=lane)
    await awhile()
    return process


async def upgrade(market):
    old = market.the("matching")
    new = await add_shard(market, "next", "a")
    await market.remove(old)
    await awhile()
    return new


async def allocation(market):
    """How ten contracts are shared between two firms' bids of ten."""
    bids = [await market.alice.buy(CALL, 10, "1.00", capacity="firm") for _ in range(2)]
    await market.bob.sell(CALL, 10, "1.00")
    await asyncio.sleep(1)
    filled = [order.filled for order in bids]
    await market.bob.sell(CALL, 10, "1.00")
    return filled


async def digest(market, process, partition=0):
    async with market.access.shard(process.address) as shard:
        return await shard.digest(partition)


def has_stopped(process):
    return not process.service.is_ready() and REGISTRY.get_sample_value("phlox_rules_unknown") == 1


@virtual
async def test_both_releases_agree_under_load_until_the_new_rules_are_adopted():
    async with FaultyMarket() as market:
        old, new = market.the("matching"), await add_shard(market, "next", "b")
        history = await run_load(market.access, Plan(50, 2, seed=1, classes=2, members=4))
        verdict = await verify(history, market.bus, market.access)
        assert (verdict.violations, verdict.checked["shard digests"]) == ([], 4)
        assert await allocation(market) == PRO_RATA
        await awhile()
        assert await digest(market, old) == await digest(market, new)


@pytest.mark.parametrize("snapshot_bytes", [1_000, 2**30], ids=["snapshot", "whole log"])
@virtual
async def test_the_new_rule_applies_from_the_command_and_history_stays(
    next_order_entry, snapshot_bytes
):
    async with FaultyMarket(snapshot_bytes=snapshot_bytes) as market:
        assert await allocation(market) == PRO_RATA
        new = await upgrade(market)
        assert await allocation(market) == PRO_RATA
        desk = Desk(market)
        [shard] = (await desk("rules --adopt 2"))["shards"]
        assert (shard["in_force"], shard["knows"]) == ([2, 2], 2)
        assert "Version 2 of the rules is in force" in desk.text
        await desk("rules --adopt 2")
        with rejected("not-permitted", "no way back"):
            await market.staff.adopt_rules(1)
        for _ in range(10):
            assert await allocation(market) == BY_TIME

        late = await add_shard(market, "next", "b")
        assert await digest(market, late) == await digest(market, new)
        await market.remove(new)
        assert await allocation(market) == BY_TIME


@virtual
async def test_the_switch_may_fall_inside_a_record():
    def order(member, id, side):
        command = bid(id, side=side, quantity=10, trading_date=20210201)
        command.new_order.capacity = CAPACITY_FIRM
        return encode_submission(member, [command])

    async with FaultyMarket() as market:
        await upgrade(market)
        record = [
            *(order("alice", id, SIDE_BUY) for id in "ab"),
            order("bob", "before", SIDE_SELL),
            encode_submission("@staff", [Command(adopt_rules=AdoptRules(version=2))]),
            order("alice", "c", SIDE_BUY),
            order("bob", "after", SIDE_SELL),
        ]
        await market.bus.append(Topic.COMMANDS, 0, HEADER, b"".join(record))
        await awhile()
        fills = [each.filled for each in await market.logged_reports("alice")]
        shares = [(fill.id, fill.quantity) for fill in fills if fill.quantity]
        assert shares == [("a", 5), ("b", 5), ("a", 5), ("b", 5)]


@virtual
async def test_an_old_shard_stops_before_the_command_and_a_new_one_takes_its_place(
    next_order_entry, caplog
):
    async with FaultyMarket() as market:
        old = market.the("matching")
        await market.trade(1)
        offset, written = len(await market.records(Topic.COMMANDS)), await market.chain()
        adopting = asyncio.create_task(market.staff.adopt_rules(2))
        await asyncio.sleep(2)
        assert has_stopped(old)
        assert old.service.shard.partitions[0].core.last_offset == offset - 1
        assert len(await market.records(Topic.EVENTS)) == len(written)
        [cause] = [each.cause for each in caplog.records if each.levelname == "CRITICAL"]
        assert "command record" in cause
        assert "needs version 2 of the rules, and this release's newest is 1" in cause

        await add_shard(market, "next", "a")
        await adopting
        assert await allocation(market) == BY_TIME


@virtual
async def test_an_old_shard_stops_at_a_snapshot_under_newer_rules(next_order_entry, caplog):
    async with FaultyMarket(snapshot_bytes=1_000) as market:
        await upgrade(market)
        await market.staff.adopt_rules(2)
        await market.trade(20, pause_seconds=1)
        old = await market.add("matching", lane="b")
        await awhile()
        assert has_stopped(old)
        [cause] = [each.cause for each in caplog.records if each.levelname == "CRITICAL"]
        assert "its snapshot: it needs version 2" in cause


@virtual
async def test_a_change_that_no_version_guards_raises_the_alarm():
    async with FaultyMarket() as market:
        careless = await add_shard(market, "careless", "b")
        market.link(careless).delay_seconds = 0.05
        assert careless.service.is_ready()
        assert await allocation(market) == PRO_RATA
        await awhile()
        assert "the log has the digest" in careless.service.shard.divergence
        assert REGISTRY.get_sample_value("phlox_lane_diverged") == 1
        assert market.the("matching").service.is_ready()


@virtual
async def test_no_version_is_adopted_while_there_is_doubt_of_a_shard(next_order_entry):
    async def refused(access, version, cause):
        with pytest.raises(BadInput, match=cause):
            await adopt_rules(access, market.staff, version, 2)

    async with FaultyMarket() as market:
        old, new = market.the("matching"), await add_shard(market, "next", "a")
        await refused(market.access, 2, f"{old.address} knows only up to version 1")
        await refused(market.access, 22, f"{new.address} knows only up to version 2")
        await refused(market.access, -1, "begin at 1")
        addresses = {**market.access.addresses, "matching": [new.address]}
        await refused(replace(market.access, addresses=addresses), 2, "must list every shard")
        await market.kill(old)
        await awhile()
        await refused(market.access, 2, f"{old.address} does not answer")
        assert (await read_rules(market.access, 2))["shards"][0]["in_force"] == [1, 1]
