"""`phlox replay`: its events, its words and its exit status."""

import json
import re
from pathlib import Path

import pytest

from phlox.api.reference_pb2 import ClassSettings
from phlox.lab.scenario.statements import STATEMENTS
from phlox.lab.scenario.statements.classes import SETTINGS
from tests.support.scenarios import SCENARIOS

MANUAL = Path(__file__).parents[2] / "docs" / "scenarios.md"
PREAMBLE = """maker A
class XYZ
series C50 XYZ 2021-03-19 call 50
start
"""


def test_events_come_in_the_order_that_they_happened(events):
    fill = {"line": 6, "type": "fill", "instrument": "C50", "qty": 6, "price": "1.10"}
    fill["rule"] = "market-maker"
    bbo = {"type": "bbo", "instrument": "C50", "bid": "1.00", "bid_size": 10}
    assert events(PREAMBLE + "quote A C50 10x1.00 1.10x6\norder t firm buy 6 C50 1.10") == [
        {"line": 4, "type": "state", "instrument": "C50", "state": "open", "closing_only": False},
        {"line": 5, **bbo, "ask": "1.10", "ask_size": 6},
        {"line": 6, "type": "status", "id": "t", "status": "open"},
        {**fill, "id": "A", "side": "sell"},
        {**fill, "id": "t", "side": "buy"},
        {"line": 6, "type": "status", "id": "t", "status": "filled"},
        {"line": 6, **bbo, "ask": None, "ask_size": 0},
    ]


def test_a_routed_fill_belongs_to_the_wait(events):
    lines = "away X C50 - 1.05x9\norder t firm buy 5 C50 1.05 route=find\nwait 1s"
    fills = [each for each in events(PREAMBLE + lines) if each["type"] == "fill"]
    assert [(each["line"], each["qty"], each["venue"]) for each in fills] == [(7, 5, "X")]


@pytest.mark.parametrize(
    ("expectation", "actual"),
    [
        ("fills t 5@1.10", "4@1.10"),
        ("fills A none", "4@1.10"),
        ("rules A odd-lot=4", "market-maker=4"),
        ("status t dead", "filled"),
        ("reason t size", "none"),
        ("bbo C50 - -", "10x1.00 1.10x6"),
        ("exposure t 4@1.10", "none"),
        ("removed A XYZ volume-threshold", "none"),
    ],
)
def test_a_failed_expectation_is_told_and_the_scenario_goes_on(replay, expectation, actual):
    lines = f"quote A C50 10x1.00 1.10x10\norder t firm buy 4 C50 1.10\nexpect {expectation}\n"
    text = PREAMBLE + lines + "expect status t filled"
    status, out, _ = replay(text)
    assert status == 1
    assert re.search(rf"test\.scn, line 7: expected .+, but got {actual}\n", out)
    assert "Expectations met: 1 of 2" in out
    status, out, err = replay(text, "--json")
    verdicts = [each for each in map(json.loads, out.splitlines()) if each["type"] == "expect"]
    assert (status, [each["ok"] for each in verdicts]) == (1, [False, True])
    assert f"but got {actual}" in err


def test_bad_input_runs_nothing(replay):
    status, out, err = replay(PREAMBLE + "order t firm buy 1 C50 1.00\nstrategy S", "--json")
    assert (status, out) == (2, "")
    assert "test.scn, line 6: the first leg is missing" in err


def test_refusals_are_outcomes(events):
    lines = """order a firm buy 1 C50 -1.00
        cancel a
        limits A XYZ window=16s volume=1
        series OLD XYZ 2021-01-15 call 50
        class ABC route-timer=2s
        series C20 ABC 2021-03-19 call 20
        order b firm buy 1 C20 1.00
        quote A C20 1x1.00 -
    """
    told = [(e["line"], e["type"], e.get("id"), e["reason"]) for e in events(PREAMBLE + lines)[1:]]
    assert told == [
        (5, "status", "a", "increment"),
        (6, "refused", "a", "too-late"),
        (7, "refused", "A", "malformed"),
        (8, "refused", None, "wrong-date"),
        (9, "refused", None, "malformed"),
        (10, "refused", None, "unknown-series"),
        (11, "status", "b", "unknown-series"),
        (12, "refused", "A", "unknown-series"),
    ]


def test_a_member_that_repeats_an_id_trades_once(events):
    lines = """order a firm buy 1 C50 1.00 by=F
        order a firm buy 1 C50 1.00 by=F
        order a firm buy 2 C50 1.00 by=F
        expect bbo C50 1x1.00 -
        order s firm sell 1 C50 1.00 by=A
        expect status a filled
    """
    told = [each["type"] for each in events(PREAMBLE + lines) if each["line"] in (6, 7)]
    assert told == ["repeat", "refused"]


def test_any_word_is_a_name(events):
    maker, order = "Zoë&Co/" + "m" * 40, "注文" * 40
    told = events(f"""maker {maker}
        class berkshire.b lmm={maker}
        class Z00001
        series c berkshire.b 2021-03-19 call 50
        series C Z00001 2021-03-19 call 50
        start
        away nyse/arca C 5x1.00 -
        quote {maker} c - 1.10x10
        order {order} firm buy 2 c 1.10 by=@staff
        order own maker buy 1 c 1.10 by={maker}
        order r firm sell 1 C 1.00 route=find
        wait 1s
        expect bbo C - -
    """)
    fills = [(e["id"], e["instrument"], e.get("venue")) for e in told if e["type"] == "fill"]
    assert fills == [(maker, "c", None), (order, "c", None), ("r", "C", "nyse/arca")]
    removal = next(each for each in told if each["type"] == "quote-removed")
    assert f"{maker} would have traded with itself" in removal["detail"]


def test_names_cannot_drive_the_terminal(replay):
    _, out, _ = replay(PREAMBLE + "order a\x9b2J\u202e firm buy 1 C50 1.00")
    assert r"a\x9b2J\u202e is accepted" in out


def test_a_class_waits_only_for_a_start_that_is_to_come(replay):
    status, out, _ = replay("""start
        class XYZ
        series C50 XYZ 2021-03-19 call 50
        order b firm buy 1 C50 1.00
        order s firm sell 1 C50 1.00
        expect status b open
        start
        expect status b filled
        class ABC
        series C20 ABC 2021-03-19 call 20
        order b2 firm buy 1 C20 1.00
        order s2 firm sell 1 C20 1.00
        expect status b2 filled
        series P50 XYZ 2021-03-19 put 50
        order b3 firm buy 1 P50 1.00
        expect bbo P50 1x1.00 -
    """)
    assert (status, out.splitlines()[-1]) == (0, "Expectations met: 4 of 4")


def test_hundreds_of_members_each_hear_their_late_fill(events):
    resting = "".join(f"order o{n} customer sell 1 C50 1.10\n" for n in range(300))
    told = events(PREAMBLE + resting + "wait 2s\norder t firm buy 300 C50 1.10")
    sellers = [each["id"] for each in told if each["type"] == "fill" and each["side"] == "sell"]
    assert sellers == [f"o{n}" for n in range(300)]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("allocation/b-sixty-percent", "Section 10(a)(1)(B): L gets 60% of the 21"),
        ("allocation/b-sixty-percent", "21 x 60% = 12.6, rounded down to 12"),
        ("allocation/b-size-share-is-greater", "50 x 90/100 = 45."),
        ("allocation/b-no-more-than-its-size", "50 x 60% = 30, capped at its size of 10"),
        ("allocation/c-at-least-one-contract", "2 x 40% = 0.8, raised to the minimum"),
        ("allocation/f-odd-lots-take-turns", "8 x 10/30 = 2.66..., rounded down to 2"),
        ("routing/dnr-no-trade-through", "would lock or cross the away offer of 1.07"),
        ("thresholds/a-percentage", "Calls bought offset calls sold"),
    ],
)
def test_explain_gives_the_rule_and_its_arithmetic(replay, events, name, words):
    text = SCENARIOS[name].read_text()
    assert words in " ".join(replay(text, "--explain")[1].split())
    assert words not in " ".join(replay(text)[1].split())
    assert any(words in each.get("explanation", "") for each in events(text, "--explain"))


def test_every_setting_of_a_class_has_an_option():
    assert {field for field, _ in SETTINGS.values()} == set(ClassSettings.DESCRIPTOR.fields_by_name)


def test_the_manual_shows_real_output_and_every_statement(replay):
    manual = MANUAL.read_text()
    blocks = re.findall(r"```text\n(.*?)```", manual, re.DOTALL)
    for scenario, output in zip(blocks[::2], blocks[1::2], strict=True):
        assert output in replay(scenario, "--explain")[1]
    assert [option for option in SETTINGS if f"`{option}=" not in manual] == []
    assert [keyword for keyword in STATEMENTS if f"| `{keyword}" not in manual] == []
