"""A scenario's log, for a report with no Kafka."""

from dataclasses import replace

from phlox.lab.embedded import SETTINGS, START_MS, Embedded
from phlox.lab.scenario.reader import Scenario
from phlox.lab.scenario.runner import Result, run_scenario
from phlox.lab.scenario.stage import SEED
from phlox.runtime.bus import Bus
from phlox.runtime.clock import run_virtual

_NEVER_TRIMMED = replace(SETTINGS, partitions=1, retention_seconds=10**9)


def log_of(scenario: Scenario) -> tuple[Bus, Result]:
    async def run() -> tuple[Bus, Result]:
        async with Embedded(_NEVER_TRIMMED, seed=SEED) as exchange:
            return exchange.bus, await run_scenario(scenario, exchange.access)

    return run_virtual(run(), START_MS)
