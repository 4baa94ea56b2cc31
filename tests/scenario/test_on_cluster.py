"""The scenarios again, through real processes, Kafka and Redis, on the real clock."""

import asyncio

import pytest

from phlox.lab.access import Access
from phlox.lab.scenario import read_scenario, run_scenario
from tests.support.scenarios import SCENARIOS

# The Route Timer becomes 1 s and a threshold's 3 s become 15 s: the most that the rules allow.
STRETCH = 5
LEFT_OUT = {
    "routing/find-route-timer": "it tells 199 ms from 200 ms",
    "thresholds/b-rolling-periods": "it tells 999 ms from 1,001 ms",
}
TAGS = {name: f"S{number:03}" for number, name in enumerate(SCENARIOS) if name not in LEFT_OUT}
# A line of these must be done before a Route Timer ends, so they do not compete for processors.
TIMED = [name for name in TAGS if "route=find" in SCENARIOS[name].read_text()]
UNTIMED = [name for name in TAGS if name not in TIMED]


async def run_all(cluster, names, at_once):
    room = asyncio.Semaphore(at_once)

    async def run(name):
        scenario, access = read_scenario(SCENARIOS[name]), Access.of_cluster(cluster)
        async with room:
            return await run_scenario(scenario, access, tag=TAGS[name], stretch=STRETCH)

    return await asyncio.gather(*map(run, names))


@pytest.mark.parametrize(("names", "at_once"), [(UNTIMED, 6), (TIMED, 2)], ids=["untimed", "timed"])
def test_scenarios_pass_on_the_cluster(cluster, names, at_once):
    results = asyncio.run(run_all(cluster, names, at_once))
    assert [failure for result in results for failure in result.failures] == []
    assert results
    assert all(result.checks for result in results)
