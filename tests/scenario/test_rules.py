"""Every scenario in tests/scenarios, as written and mirrored, on the embedded exchange."""

import re
from collections import defaultdict

import pytest

from phlox.lab.scenario import read_scenario, replay
from tests.scenario.opposite import has_strategy, opposite
from tests.support.scenarios import SCENARIOS, mirror, owes_both_sides, sides

TWIN = re.compile("-(buy|sell)$")
TEXTS = {name: path.read_text() for name, path in SCENARIOS.items()}
SIMPLE = {name: text for name, text in TEXTS.items() if not has_strategy(text)}
MIRRORED = {name: mirrored for name, text in SIMPLE.items() if (mirrored := mirror(text))}
MIRRORED |= {name: opposite(text) for name, text in TEXTS.items() if name not in SIMPLE}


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
    written = defaultdict(set)
    for name, text in SIMPLE.items():
        written[TWIN.sub("", name)] |= sides(text)
    owing = [name for name, text in SIMPLE.items() if owes_both_sides(text)]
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


def test_an_opposite_turns_what_is_in_a_strategy_and_leaves_its_legs():
    turned = {
        "strategy V +1*C50 -2*C55": "strategy V -1*C50 +2*C55",
        "order k firm buy 5 V 1.05": "order k firm sell 5 V -1.05",
        "replace k l 6 -0.50": "replace k l 6 0.50",
        "pixl p firm buy 5 V contra=i:firm stop=1": "pixl p firm sell 5 V contra=i:firm stop=-1",
        "expect fills i 5@1.05 1@0": "expect fills i 5@-1.05 1@0",
        "expect bbo V 5x1.00 -": "expect bbo V - -1.00x5",
    }
    same = ["order t firm buy 5 C50 1.05", "expect fills t 5@1.05", "expect legs k C50 5@2.00"]
    assert opposite("\n".join([*turned, *same])).splitlines() == [*turned.values(), *same]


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
