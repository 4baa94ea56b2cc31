"""Scenarios again, through real processes, Kafka and Redis, on the real clock."""

import asyncio
from fnmatch import fnmatch
from pathlib import Path

import pytest

from phlox.lab.access import Access
from phlox.lab.scenario import read_scenario, run_scenario
from tests.support.scenarios import SCENARIOS

OWN = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.scn"))}
PATHS = SCENARIOS | OWN
TAGS = {name: f"S{number:03X}" for number, name in enumerate(PATHS)}

# The Route Timer becomes 1 s and a threshold's 3 s become 15 s: the most that the rules allow.
STRETCH = 5
STRETCHES = {
    "conformance/orders-multi-trigger": 3,
    "conformance/orders-quote-exhaust": 10,
    "complex-day": 10,
}

# A line of these must be done before a timer ends, so they do not compete for processors.
TIMED = [
    "complex-day",
    "conformance/orders-quote-exhaust",
    "conformance/book-find-order",
    "routing/find-book-first",
    "routing/find-cancelled-while-away",
    "routing/find-matched-while-exposed",
    "routing/find-partly-filled",
    "routing/find-refused",
    "routing/find-two-venues-then-rests",
]
AUCTIONS = [
    "auction-day",
    "conformance/complex-live-auction",
    *(name for name in PATHS if fnmatch(name, "conformance/auction-*")),
]
# Others tell one millisecond from the next, or change the date, which the cluster's tests share.
_PATTERNS = (
    "whole-day",
    "floor-day",
    "conformance/*",
    "allocation/*",
    "increments/*",
    "orders/delisting",
    "orders/replace-counts-what-traded",
    "quotes/locking-an-away-market",
    "routing/dnr-follows-the-away-market",
    "thresholds/[adef]-*",
)
UNTIMED = [
    name
    for pattern in _PATTERNS
    for name in PATHS
    if fnmatch(name, pattern) and name not in TIMED + AUCTIONS
]


async def run_all(cluster, names, at_once):
    room = asyncio.Semaphore(at_once)

    async def run(name):
        scenario, access = read_scenario(PATHS[name]), Access.of_cluster(cluster)
        stretch = STRETCHES.get(name, STRETCH)
        async with room:
            return await run_scenario(scenario, access, tag=TAGS[name], stretch=stretch)

    return await asyncio.gather(*map(run, names))


@pytest.mark.parametrize(("names", "at_once"), [(UNTIMED, 6), (TIMED, 2)], ids=["untimed", "timed"])
def test_scenarios_pass_on_the_cluster(cluster, names, at_once):
    results = asyncio.run(run_all(cluster, names, at_once))
    assert [failure for result in results for failure in result.failures] == []
    assert results
    assert all(result.checks for result in results)


@pytest.mark.parametrize("name", AUCTIONS)
def test_auctions_pass_on_the_cluster(cluster, name, tmp_path):
    """One at a time, with periods of a second."""
    path, periods = tmp_path / "slow.scn", "pixl-period=1s solicitation-period=1s cola-timer=1s"
    path.write_text(PATHS[name].read_text().replace("class XYZ\n", f"class XYZ {periods}\n"))
    run = run_scenario(read_scenario(path), Access.of_cluster(cluster), tag=TAGS[name])
    result = asyncio.run(run)
    assert result.failures == []
    assert result.checks
