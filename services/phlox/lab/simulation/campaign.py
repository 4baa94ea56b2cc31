"""Many seeds, in as many processes as are asked for, and what they add up to."""

import signal
from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass, field
from hashlib import sha256
from multiprocessing import get_context, resource_tracker
from multiprocessing.pool import Pool

from phlox.lab.cluster import interrupts
from phlox.lab.simulation.findings import reachable
from phlox.lab.simulation.moments import MOMENTS
from phlox.lab.simulation.run import Outcome, run_seed

# Of the failing seeds, this many are kept in full.
MOST_FAILURES = 100


def run_seeds(seeds: range, jobs: int) -> Generator[Outcome, None, None]:
    """In the order of the seeds, whatever the number of jobs."""
    jobs = min(jobs, len(seeds))
    if jobs == 1:
        yield from map(run_seed, seeds)
        return
    with interrupts.raised(), _workers(jobs) as pool:
        yield from pool.imap(run_seed, seeds)


def _workers(jobs: int) -> Pool:
    """They inherit a blocked SIGINT, so only this process hears a Ctrl-C, even as they start."""
    # Starting the tracker unblocks it.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        return get_context("spawn").Pool(jobs)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@dataclass
class Summary:
    seeds: int = 0
    acknowledged: int = 0
    violations: int = 0
    faults: Counter[str] = field(default_factory=Counter)
    crashes: Counter[str] = field(default_factory=lambda: Counter(dict.fromkeys(MOMENTS, 0)))
    failures: list[Outcome] = field(default_factory=list)
    reached: set[str] = field(default_factory=set)
    digest: str = ""

    def add(self, outcome: Outcome) -> None:
        self.seeds += 1
        self.acknowledged += outcome.acknowledged
        self.violations += len(outcome.violations)
        self.faults += outcome.faults
        self.crashes.update(outcome.crashes)
        self.reached |= outcome.reached
        joined = sha256((self.digest + outcome.digest).encode()).hexdigest()[: len(outcome.digest)]
        self.digest = joined if self.digest else outcome.digest
        if outcome.violations and len(self.failures) < MOST_FAILURES:
            self.failures.append(outcome)

    def unreached(self) -> dict[str, list[str]]:
        return {
            group: [name for name in names if name not in self.reached]
            for group, names in reachable().items()
        }
