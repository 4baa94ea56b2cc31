"""The checker on a running exchange: shards, other traffic, and a trimmed log."""

import asyncio
from dataclasses import replace

import pytest

from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.load import Plan, run_load
from phlox.lab.verify import verify
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.errors import BadInput
from tests.support.exchange import virtual

SHORT = Plan(rate=100, seconds=1, seed=1, classes=2, members=4)


@virtual
async def test_a_shard_whose_state_has_drifted_is_named():
    async with Embedded(seed=1) as exchange:
        second = await exchange.add("matching", lane="b")
        history = await run_load(exchange.access, SHORT)
        verdict = await verify(history, exchange.bus, exchange.access)
        assert (verdict.violations, verdict.checked["shard digests"]) == ([], 4)

        second.service.shard.partitions[1].core.engine.parts.routes.last_number += 1
        [violation] = (await verify(history, exchange.bus, exchange.access)).violations
        assert violation.startswith(f"shards: the shard at {second.address} differs")

        await exchange.kill(second)
        verdict = await verify(history, exchange.bus, exchange.access)
        assert verdict.ok
        assert any("did not give its digests" in note for note in verdict.notes)


@virtual
async def test_runs_beside_and_after_each_other_are_judged_apart():
    async with Embedded(seed=1) as exchange:
        access = exchange.access
        histories = await asyncio.gather(
            run_load(access, SHORT), run_load(access, replace(SHORT, tag="other", seconds=2))
        )
        for history in [*histories, await run_load(access, SHORT)]:
            verdict = await verify(history, exchange.bus, access)
            assert (verdict.violations, verdict.notes) == ([], [])
            assert verdict.checked["trades"] > 0


@virtual
async def test_what_a_trimmed_log_cannot_show_is_said():
    settings = replace(SETTINGS, snapshot_bytes=5_000, retention_seconds=1)
    async with Embedded(settings, seed=1) as exchange:
        history = await run_load(exchange.access, replace(SHORT, rate=20, seconds=40))
        verdict = await verify(history, exchange.bus, exchange.access)
    assert verdict.violations == []
    assert sum("is trimmed past the run's start" in note for note in verdict.notes) == 2
    assert 0 < verdict.checked["reports"] < verdict.acknowledged


@virtual
async def test_another_exchange_is_told_apart():
    async with Embedded(seed=1) as exchange:
        history = await run_load(exchange.access, SHORT)
    with pytest.raises(BadInput, match="2 partitions, and this log has 3"):
        await verify(history, MemoryBus(3))
    assert "another exchange's" in (await verify(history, MemoryBus(2))).violations[0]
