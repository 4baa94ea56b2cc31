"""Many runs on as few clusters as they need. No cluster outlives its runs."""

import asyncio
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from phlox.lab.chaos.catalogue import FAULTS
from phlox.lab.chaos.outcome import Outcome, Tally
from phlox.lab.chaos.relay import Relay
from phlox.lab.chaos.rig import PATIENCE_SECONDS, Rig
from phlox.lab.chaos.trial import Trial, run_trial
from phlox.lab.cluster import Layout, LocalCluster, free_base_port, interrupts
from phlox.lab.cluster.layout import LANES
from phlox.lab.cluster.tools import check_tools
from phlox.lab.load import Plan, run_load
from phlox.runtime.bus import kafka
from phlox.runtime.errors import PhloxError, check_range
from phlox.runtime.settings import Settings

MOST_RUNS = 1_000
MOST_SECONDS = 3_600
MOST_RATE = 20_000
# Small, so that every recovery starts from a snapshot.
_SNAPSHOT_BYTES = 50_000
# Short, since those recoveries are.
_DRAIN_SECONDS = 1
# A new broker's first answers are slow, and that is no fault's pause. It is not judged.
_WARM_UP = Plan(rate=200, seconds=3, seed=0, tag="warm-up")

Tell = Callable[[str], None]


@dataclass(frozen=True)
class Campaign:
    """Without `seconds`, each fault has the length that it needs."""

    faults: list[str]
    lanes: int = 1
    seconds: float | None = None
    rate: int = 30
    runs: int = 1
    seed: int = 1

    def __post_init__(self) -> None:
        for option, value, least, most in (
            ("--lanes", self.lanes, 1, len(LANES)),
            ("--seconds", self.seconds, 1, MOST_SECONDS),
            ("--rate", self.rate, 10, MOST_RATE),
            ("--runs", self.runs, 1, MOST_RUNS),
            ("--seed", self.seed, 0, 2**62),
        ):
            if value is not None:
                check_range(option, value, least, most)
        # A load that is too large is refused now, before a cluster starts.
        self.trials()

    def trials(self) -> list[Trial]:
        """Those that can share a cluster come together."""
        faults = sorted(self.faults, key=lambda name: FAULTS[name].brokers)
        runs = [(name, run) for name in faults for run in range(1, self.runs + 1)]
        return [
            Trial(name, run, self._plan(name, run, number))
            for number, (name, run) in enumerate(runs)
        ]

    def _plan(self, fault: str, run: int, number: int) -> Plan:
        seconds = self.seconds or FAULTS[fault].seconds
        seed, tag = self.seed + run - 1, f"chaos{number}"
        return Plan(self.rate, seconds, seed, tag=tag, patience_seconds=PATIENCE_SECONDS)


def run_campaign(campaign: Campaign, outcomes: list[Outcome], tell: Tell) -> list[Path]:
    """Adds to `outcomes` as runs end. Returns the directories kept for the runs that failed.

    A failed run is its cluster's last, so that the logs end with it and the next starts clean.
    """
    check_tools()
    waiting, kept = campaign.trials(), []
    with interrupts.raised():
        while waiting:
            brokers = FAULTS[waiting[0].fault].brokers
            trials = [trial for trial in waiting if FAULTS[trial.fault].brokers == brokers]
            before = len(outcomes)
            with _temporary(_layout(campaign.lanes, brokers), tell) as cluster:
                asyncio.run(_run_trials(cluster, trials, outcomes, tell))
            del waiting[: len(outcomes) - before]
            if outcomes[-1].ok:
                shutil.rmtree(cluster.directory)
            else:
                kept.append(cluster.directory)
                tell(f"Its logs and its history are kept in {cluster.directory}")
    return kept


def _layout(lanes: int, brokers: int) -> Layout:
    return Layout(
        brokers=brokers,
        lanes=lanes,
        order_entry_replicas=2,
        relayed=True,
        base_port=free_base_port(),
        environment={
            "PHLOX_SNAPSHOT_BYTES": str(_SNAPSHOT_BYTES),
            "PHLOX_DRAIN_SECONDS": str(_DRAIN_SECONDS),
        },
    )


@contextmanager
def _temporary(layout: Layout, tell: Tell) -> Iterator[LocalCluster]:
    cluster = LocalCluster(tempfile.mkdtemp(prefix="phlox-chaos-"), layout)
    try:
        try:
            tell(f"Starting a cluster in {cluster.directory}")
            cluster.up(lambda step: tell(f"  {step}"))
            yield cluster
        finally:
            cluster.kill()
    except PhloxError as error:
        raise PhloxError(f"{error}\nThe logs are kept in {cluster.directory}") from None
    except (KeyboardInterrupt, BrokenPipeError):
        shutil.rmtree(cluster.directory)
        raise


async def _run_trials(
    cluster: LocalCluster, trials: list[Trial], outcomes: list[Outcome], tell: Tell
) -> None:
    async with kafka.connect(Settings.from_environment(cluster.environment())) as bus:
        with Relay(node.slot.relay_ports for node in cluster.nodes("kafka")) as relay:
            rig = Rig(cluster, bus, relay, lambda text: tell(f"  {text}"))
            tell("Warming up")
            await run_load(rig.access, _WARM_UP)
            for fault in dict.fromkeys(trial.fault for trial in trials):
                async with FAULTS[fault].arrange(rig):
                    await rig.steady()
                    for trial in (trial for trial in trials if trial.fault == fault):
                        tell(f"{fault}, run {trial.run}: {trial.plan.seconds:g} s of load")
                        outcomes.append(await run_trial(rig, trial))
                        for note in outcomes[-1].notes:
                            tell(f"  note: {note}")
                        tell(f"  {Tally.of(outcomes[-1:]).verdict()}")
                        if not outcomes[-1].ok:
                            return
