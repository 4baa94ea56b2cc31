"""Every scenario in tests/scenarios, as written and mirrored, on the embedded exchange."""

import pytest

from phlox.lab.scenario import read_scenario, replay
from tests.support.scenarios import SCENARIOS, mirror

MIRRORED = {name: text for name, path in SCENARIOS.items() if (text := mirror(path.read_text()))}


def assert_passes(path):
    result = replay(read_scenario(path))
    assert result.failures == []
    assert result.checks > 0


@pytest.mark.parametrize("name", SCENARIOS)
def test_as_written(name):
    assert_passes(SCENARIOS[name])


@pytest.mark.parametrize("name", MIRRORED)
def test_mirrored(name, tmp_path):
    path = tmp_path / "mirrored.scn"
    path.write_text(MIRRORED[name])
    assert_passes(path)


def test_a_mirror_swaps_sides_and_reflects_prices():
    text = "quote A C50 5x1.00 1.10x7\norder t firm buy 5 C50 1.10\nexpect bbo C50 5x1.00 -"
    assert mirror(text).splitlines() == [
        "quote A C50 7x1.90 2.00x5",
        "order t firm sell 5 C50 1.90",
        "expect bbo C50 - 2.00x5",
    ]
