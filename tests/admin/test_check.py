"""`phlox admin check`, and the addresses by which it finds every shard."""

import socket
from dataclasses import replace

import pytest

from phlox.lab.access import Access
from phlox.lab.addresses import read_addresses
from phlox.lab.bench.scale.costs import metrics_addresses
from phlox.runtime.errors import PhloxError
from tests.admin.test_actions import Desk, market
from tests.support.exchange import virtual


@virtual
async def test_a_whole_exchange_passes_and_a_missing_lane_does_not():
    async with market() as desk:
        assert await desk("check") == {"partitions": 2, "lanes": ["a"], "shards": 1, "failures": []}
        assert not desk.outcome.failed
        assert (await desk("check --lanes 2"))["failures"] == [
            "Shards of 1 lanes answered, not of 2"
        ]
        assert desk.outcome.failed
        await desk.exchange.add("matching", lane="b")
        assert (await Desk(desk.exchange)("check --lanes 2"))["failures"] == []


@virtual
async def test_a_partition_that_no_listed_shard_has_is_named():
    async with market() as desk:
        await desk.exchange.add("matching")
        await desk.exchange.ready()
        [failure] = (await desk("check"))["failures"]
        assert failure.startswith("Lane a does not match partitions ")


@virtual
async def test_a_dead_shard_is_no_fault_once_another_has_its_partitions():
    async with market() as desk:
        second = await desk.exchange.add("matching")
        await desk.exchange.ready()
        desk = Desk(desk.exchange)
        await desk.exchange.kill(second)
        found = await desk("check")
        assert (found["shards"], found["failures"]) == (1, [])


@pytest.mark.parametrize("program", ["market-data", "risk", "router"])
@virtual
async def test_a_service_that_is_down_or_unnamed_fails_it(program):
    async with market() as desk:
        await desk.exchange.kill(*desk.exchange.of(program))
        assert "no answer from" in "".join((await desk("check"))["failures"])
        desk.access = replace(desk.access, addresses={**desk.access.addresses, program: []})
        assert "must give the address" in "".join((await desk("check"))["failures"])


@pytest.fixture
def names(monkeypatch):
    known = {"pods": ["127.0.0.3", "::1", "127.0.0.2", "127.0.0.3"], "six": ["::1"]}

    def look_up(host, *_, **__):
        if host not in known:
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
        families = {True: socket.AF_INET6, False: socket.AF_INET}
        return [(families[":" in each], 0, 0, "", (each, 0)) for each in known[host]]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)


def test_each_stands_for_every_address_of_a_name_once(names):
    pods = ["127.0.0.2:1", "127.0.0.3:1"]
    assert read_addresses("one:2, each:pods:1 each:six:3,each:4") == [
        *("one:2", *pods, "[::1]:3", "each:4")
    ]
    given = {"PHLOX_STAFF_TOKEN": "t" * 16, "PHLOX_MATCHING": "each:pods:1"}
    assert Access.from_environment(given).at("matching") == pods
    assert metrics_addresses(["risk=each:pods:1"]) == {"risk_us": pods}


def test_a_name_without_addresses_is_an_error(names):
    with pytest.raises(PhloxError, match="'gone' has no address"):
        read_addresses("each:gone:1")
