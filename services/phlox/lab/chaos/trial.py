"""One run: load the cluster, inject a fault, let it heal, and have the checker judge."""

import asyncio
from dataclasses import dataclass

from phlox.lab.access import Access
from phlox.lab.chaos.catalogue import FAULTS
from phlox.lab.chaos.outcome import Mark, Outcome, Phase, Point
from phlox.lab.chaos.rig import Rig
from phlox.lab.load import History, Plan, run_load
from phlox.lab.verify import verify
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import stop, together

# The fault comes after this much load, or after a third of it if that is less.
_CALM_SECONDS = 1.5
_LEAST_STEP_MS = 250
_MOST_POINTS = 600


@dataclass(frozen=True)
class Trial:
    fault: str
    run: int
    plan: Plan


async def run_trial(rig: Rig, trial: Trial) -> Outcome:
    await rig.trim()
    rig.begin(trial.plan.seed)
    started, injected = asyncio.Event(), asyncio.Event()
    holds_load = FAULTS[trial.fault].holds_load

    def goes_on() -> bool:
        return holds_load and not injected.is_set()

    load = asyncio.create_task(
        run_load(rig.access, trial.plan, on_start=started.set, goes_on=goes_on)
    )
    load.add_done_callback(lambda _: rig.load_over.set())
    try:
        await together(started.wait(), asyncio.shield(load))
        troubles = await _inject(rig, trial, injected)
        history = await load
    finally:
        await stop(load)
    verdict = await verify(history, rig.bus, Access.of_cluster(rig.cluster))
    marks = [mark._replace(at_ms=mark.at_ms - history.started_ms) for mark in rig.marks]
    outcome = Outcome(
        fault=trial.fault,
        run=trial.run,
        seed=trial.plan.seed,
        brokers=rig.cluster.layout.brokers,
        acknowledged=verdict.acknowledged,
        lost=verdict.lost,
        duplicated=verdict.duplicated,
        violations=len(troubles) + verdict.found.total(),
        findings=troubles + verdict.violations,
        notes=([] if holds_load else _too_late(marks, trial.plan)) + verdict.notes,
        longest_pause_ms=round(history.longest_pause_ms),
        marks=marks,
        points=_points(history, trial.plan),
    )
    if not outcome.ok:
        history.save(rig.cluster.directory / "history")
    return outcome


async def _inject(rig: Rig, trial: Trial, injected: asyncio.Event) -> list[str]:
    """Says so if the fault hit nothing, or if the cluster did not become whole again."""
    try:
        await rig.watch_load(min(_CALM_SECONDS, trial.plan.seconds / 3))
        await FAULTS[trial.fault].inject(rig)
        injected.set()
        await rig.load_over.wait()
        await rig.steady()
    except PhloxError as error:
        injected.set()
        await rig.revive()
        return [str(error)]
    return []


def _too_late(marks: list[Mark], plan: Plan) -> list[str]:
    return [
        f"the load had already ended, so give more --seconds: {mark.text}"
        for mark in marks
        if mark.phase is Phase.FAULT and mark.at_ms > plan.seconds * 1_000
    ]


def _points(history: History, plan: Plan) -> list[Point]:
    step_ms = max(_LEAST_STEP_MS, round(plan.seconds * 1_000 / _MOST_POINTS))
    steps = 1_000 / step_ms
    return [
        Point(s.start_ms + step_ms // 2, s.sent * steps, s.answered * steps, s.p50_ms, s.p99_ms)
        for s in history.timeline(step_ms)
    ]
