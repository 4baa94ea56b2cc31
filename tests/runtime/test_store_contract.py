"""What the risk monitor relies on, held against the store in memory and against real Redis."""

import asyncio
import secrets
import socket
from contextlib import nullcontext

import pytest

from phlox.api.log_pb2 import MultiTriggerStatus
from phlox.risk import redis_store
from phlox.risk.store import Entry, MemoryStore
from phlox.risk.windows import Target, epoch_to_purge, stored_window
from phlox.runtime.errors import BadInput, Unavailable
from phlox.runtime.settings import Settings


@pytest.fixture(params=["memory", pytest.param("redis", marks=pytest.mark.cluster)])
def store(request):
    """Connects when it is entered. `on_store` does that."""
    if request.param == "memory":
        return nullcontext(MemoryStore())
    url = request.getfixturevalue("cluster").redis_url
    return redis_store.connect(Settings(redis_url=url, prefix=secrets.token_hex(4)))


def on_store(test):
    async def connected(connection):
        async with connection as store:
            await test(store)

    def run(store):
        asyncio.run(connected(store))

    return run


@on_store
async def test_reading_gives_every_field_of_the_keys_asked_for(store):
    entries = [Entry("a", "x", 1, "7 é {b}\n"), Entry("a", "y", 0, ""), Entry("b", "x", 1, "other")]
    assert await store.write(0, 0, 3, entries)
    assert sorted(await store.read(["a", "absent"])) == ["", "7 é {b}\n"]
    assert await store.read([]) == []


@on_store
async def test_only_a_higher_version_replaces_an_entry(store):
    seen = []
    for version, value in [(9, "first"), (9, "same"), (2, "older"), (10, "newer")]:
        await store.write(0, 0, 1, [Entry("a", "x", version, value)])
        seen += await store.read(["a"])
    assert seen == ["first", "first", "first", "newer"]


@on_store
async def test_a_write_that_would_leave_a_gap_writes_nothing(store):
    assert await store.write(0, 0, 5, [])
    assert not await store.write(0, 6, 9, [Entry("a", "x", 1, "lost")])
    assert not await store.write(0, 9, 9, [])
    assert await store.read(["a"]) == []


@on_store
async def test_each_partition_has_a_mark_that_never_falls(store):
    await store.write(0, 0, 10, [])
    await store.write(0, 0, 9, [])
    assert await store.write(0, 10, 10, [])
    assert not await store.write(1, 1, 10, [])


@on_store
async def test_many_entries_go_in_one_write(store):
    await store.write(0, 0, 1, [Entry("a", str(n), 1, str(n)) for n in range(5_000)])
    assert sorted(map(int, await store.read(["a"]))) == list(range(5_000))


def status(version, *times_ms):
    terms = {"group": "G", "period_ms": 1_000, "triggers": 3, "epoch": 4}
    return MultiTriggerStatus(**terms, version=version, trigger_times_ms=times_ms)


@on_store
async def test_a_window_adds_up_partitions_and_counts_a_repeated_write_once(store):
    known = {0: status(2, 5_000), 1: status(7, 5_500)}
    for _ in range(2):
        assert epoch_to_purge(await stored_window(store, Target(group="G"), known)) is None
    known[0] = status(3, 5_000, 5_999)
    assert epoch_to_purge(await stored_window(store, Target(group="G"), known)) == 4
    assert await stored_window(store, Target(badge="G"), {}) == []
    assert not await store.write(0, 1, 1, [])


@on_store
async def test_a_replica_that_is_behind_neither_changes_a_window_nor_counts_from_it(store):
    ahead = {0: status(3, 5_000, 5_999)}
    await stored_window(store, Target(group="G"), ahead)
    assert await stored_window(store, Target(group="G"), {0: status(2, 5_000)}) is None
    assert "5999" in str(await store.read([Target(group="G").key]))


async def read_from(url):
    async with redis_store.connect(Settings(redis_url=url)) as store:
        await store.read(["a"])


def test_an_absent_redis_is_unavailable():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(Unavailable, match="Redis"):
            asyncio.run(read_from(f"redis://127.0.0.1:{closed.getsockname()[1]}"))


def test_a_malformed_url_names_its_setting():
    with pytest.raises(BadInput, match="PHLOX_REDIS_URL"):
        asyncio.run(read_from("no scheme"))
