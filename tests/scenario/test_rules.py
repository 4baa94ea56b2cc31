"""Every scenario in tests/scenarios, as written and mirrored, on the embedded exchange."""

import re
from collections import defaultdict

import pytest

from phlox.lab.scenario import read_scenario, replay
from tests.support.scenarios import SCENARIOS, mirror, owes_both_sides, sides

TWIN = re.compile("-(buy|sell)$")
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


def test_a_scenario_that_opts_out_of_the_mirror_has_both_sides():
    texts = {name: path.read_text() for name, path in SCENARIOS.items()}
    written = defaultdict(set)
    for name, text in texts.items():
        written[TWIN.sub("", name)] |= sides(text)
    owing = [name for name, text in texts.items() if owes_both_sides(text)]
    assert [name for name in owing if written[TWIN.sub("", name)] != {"buy", "sell"}] == []


def test_a_mirror_reflects_stops_and_imbalances_but_not_settings_or_times():
    same = ["class XYZ trade-range=0.05", "stock XYZ 49.5 50", "wait 1.5s"]
    mirrored = {
        "order t firm buy 5 C50 market stop=1.05": "order t firm sell 5 C50 market stop=1.95",
        "expect imbalance C50 0@0.00 sell=3": "expect imbalance C50 0@0.00 buy=3",
        "pixl p firm buy 5 C50 contra=i:firm stop=1.15 nwt=1.10 limit=1.20": (
            "pixl p firm sell 5 C50 contra=i:firm stop=1.85 nwt=1.90 limit=1.80"
        ),
        "expect auction A C50 solicitation buy 500 stop=1.15": (
            "expect auction A C50 solicitation sell 500 stop=1.85"
        ),
        "expect non-firm C50 offer": "expect non-firm C50 bid",
    }
    assert mirror("\n".join([*same, *mirrored])).splitlines() == [*same, *mirrored.values()]


def test_a_scenario_opts_out_of_the_mirror_with_a_reason():
    assert mirror("# No mirror: percentages.\nstart") is None
    assert mirror("# No mirror:\nstart") == "\nstart"


def test_a_mirror_swaps_sides_and_reflects_prices():
    text = "quote A C50 5x1.00 1.10x7\norder t firm buy 5 C50 1.10\nexpect bbo C50 5x1.00 -"
    assert mirror(text).splitlines() == [
        "quote A C50 7x1.90 2.00x5",
        "order t firm sell 5 C50 1.90",
        "expect bbo C50 - 2.00x5",
    ]
