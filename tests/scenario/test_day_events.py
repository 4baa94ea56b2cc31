"""What a replay tells of openings, pauses, stops and protections, and how its days pass."""

from pathlib import Path

import pytest

from phlox.api.terms_pb2 import Reason
from phlox.client.words import REASON
from phlox.lab.scenario.why.reasons import REASONS

WHOLE_DAY = Path(__file__).with_name("whole-day.scn").read_text()
UNOPENED = """maker L
class XYZ lmm=L trade-range=0.05
series C50 XYZ 2021-03-19 call 50
quote L C50 10x1.00 1.20x10
"""
OPEN = UNOPENED + "start\n"
FORCED = f"""{UNOPENED}order b customer buy 30 C50 market
order s customer sell 6 C50 1.10
open XYZ
wait 1s
"""
EXHAUSTED = OPEN + "order f firm sell 5 C50 1.22\norder t firm buy 20 C50 1.24\n"
THIN = OPEN + "order f firm sell 1 C50 1.10\norder t firm buy 5 C50 1.19\n"
STOPPED = OPEN + "order st customer sell 1 C50 market stop=1.15\nreplace st s2 2 market\n"
ELECTED = STOPPED + "order f firm sell 1 C50 1.15\n"
ROUTED = f"""{UNOPENED}away X C50 5x1.00 1.10x5
order b customer buy 5 C50 1.10 route=find
open XYZ
wait 1s
"""


def of_type(told, type, *names):
    return [tuple(each.get(name) for name in names) for each in told if each["type"] == type]


def test_an_opening_has_its_messages_its_price_and_a_fill_for_each_party(events):
    told = events(FORCED)
    assert of_type(told, "state", "line", "state") == [(7, "opening"), (8, "open")]
    assert of_type(told, "imbalance", "side", "qty", "matched", "price") == [
        ("buy", 14, 16, price) for price in ("1.20", "1.45", "1.45", "1.45")
    ]
    assert of_type(told, "opening", "instrument", "qty", "price") == [("C50", 16, "1.45")]
    assert of_type(told, "fill", "id", "qty") == [("b", 6), ("s", 6), ("b", 10), ("L", 10)]
    assert of_type(told, "trade", "qty", "condition") == [(6, "opening"), (10, "opening")]


def test_a_pause_names_its_kind_and_the_side_that_is_not_firm(events):
    told = [each for each in events(EXHAUSTED + "wait 1s") if each["line"] >= 7]
    assert of_type(told, "repriced", "price", "pause") == [
        ("1.20", "quote-exhaust"),
        ("1.24", None),
    ]
    assert of_type(told, "bbo", "line", "non_firm") == [(7, "offer"), (8, None)]


def test_a_replacement_keeps_its_stop_price(events):
    assert of_type(events(ELECTED), "elected", "line", "id", "stop") == [(8, "s2", "1.15")]


def test_a_clearing_firm_hears_of_each_removal_and_its_end(events):
    assert of_type(events(WHOLE_DAY), "clearing-notice", "id", "member", "reason", "reentered") == [
        ("C", "F", "kill-switch", False),
        ("C", "F", "kill-switch", True),
        ("C", "L", "multi-trigger", False),
        ("C", "L", "multi-trigger", True),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (FORCED, "C50 opens at 1.45, where 16 trade The Opening Price"),
        (FORCED, "b buys 16 C50 at 1.45 in the opening Public Customer priority"),
        (FORCED, "this is the last message"),
        (ROUTED, "b routes 5 to X at 1.10 Options 3, Section 8(k)"),
        (EXHAUSTED, "t pauses at 1.20 Quote Exhaust"),
        (EXHAUSTED + "wait 1s", "t is re-priced to 1.24 Its pause is over"),
        (EXHAUSTED + "halt XYZ", "t is re-priced to 1.24 Trading has stopped"),
        (THIN, "t pauses at 1.15 Acceptable Trade Range"),
        (STOPPED, "until the series trades or is offered at or below 1.15"),
        (ELECTED, "s2 is elected, and is now a Market Order"),
        (OPEN + "order x firm buy 1 C50 2.00", "is taken for a mistake"),
        (WHOLE_DAY, "or of its whole Group, in every class"),
    ],
    ids=lambda value: value[-25:],
)
def test_explain_says_why(replay, text, words):
    assert words in " ".join(replay(text, "--explain")[1].split())


def test_each_reason_that_a_scenario_can_meet_is_explained():
    unexplained = {REASON.word(each) for each in Reason.values() if each and each not in REASONS}
    assert unexplained == {"unknown-order", "stale", "wrong-date", "requested", "limit"}


@pytest.mark.parametrize(
    ("text", "expectation", "actual"),
    [
        (FORCED, "imbalance C50 16@1.45 sell=14", "16@1.45 buy=14"),
        (FORCED, "imbalance C50 16@1.45 buy=14 count=3", "16@1.45 buy=14 count=4"),
        (FORCED, "imbalance C50 none", "16@1.45 buy=14"),
        (FORCED, "trades C50 16@1.45", "16@1.45:opening"),
        (FORCED, "state C50 open closing-only", "open"),
        (FORCED, "feed depth s never", "none"),
        (FORCED, "reason b through-opening-price Section 9", 'through-opening-price saying "Opt'),
        (EXHAUSTED, "non-firm C50 none", "offer"),
        (EXHAUSTED, "feed orders t 10@1.20 aon", "10@1.20"),
        (STOPPED, "elected s2 yes", "no"),
        (ROUTED, "routes b none", "X=5@1.10"),
        (OPEN + "close\nopen XYZ\n", "refused none", "not-open"),
        (OPEN + "close\nopen XYZ\nnext-day\n", "refused not-open", "none"),
        (WHOLE_DAY, "notices C none", "kill-switch=F reentry=F"),
        (WHOLE_DAY, "reentries M none", "XYZ"),
    ],
    ids=lambda value: value[-25:],
)
def test_an_expectation_can_fail(replay, text, expectation, actual):
    status, out, _ = replay(f"{text}expect {expectation}")
    assert (status, out.count("FAILED")) == (1, 1)
    assert f"but got {actual}" in out


def test_the_day_after_friday_is_monday(events):
    series = "series FRI XYZ 2021-02-05 call 50\nseries SUN XYZ 2021-02-07 call 50\n"
    series += "series MON XYZ 2021-02-08 call 50\n"
    told = events(UNOPENED + series + "next-day\n" * 6)
    delistings = [each for each in told if each.get("state") == "delisted"]
    assert of_type(delistings, "state", "line", "instrument") == [
        (12, "FRI"),
        (12, "SUN"),
        (13, "MON"),
    ]


def test_a_member_goes_on_trading_on_the_next_day(replay):
    status, out, _ = replay(f"""{OPEN}order g firm buy 5 C50 1.05 tif=gtc
        next-day
        expect bbo C50 - -
        start
        replace g g2 5 1.10
        quote L C50 - 1.10x2
        expect fills g2 2@1.10
    """)
    assert (status, out.splitlines()[-1]) == (0, "Expectations met: 2 of 2")


@pytest.mark.parametrize(
    ("before", "after", "state"),
    [
        ("", "", "open"),
        ("", "open ABC", "pre-open"),
        ("", "halt ABC\nopen ABC", "open"),
        ("", "next-day\nstart", "open"),
        ("next-day", "", "pre-open"),
    ],
)
def test_a_late_class_opens_unless_a_line_is_there_to_open_it(replay, before, after, state):
    late = f"class ABC\nseries C20 ABC 2021-03-19 call 20\nexpect state C20 {state}"
    assert replay(f"{OPEN}{before}\n{late}\n{after}")[0] == 0


def test_a_timer_that_is_running_lets_no_time_pass(replay):
    status, out, _ = replay("""maker A
        class XYZ
        series C50 XYZ 2021-03-19 call 50
        heartbeat A sqf timeout=99s quotes
        quote A C50 10x1.00 1.20x10
        open XYZ
        wait 98s
        heartbeat A sqf timeout=99s quotes
        wait 21999ms
        expect state C50 opening
        wait 1ms
        expect bbo C50 10x1.00 1.20x10
    """)
    assert (status, out.splitlines()[-1]) == (0, "Expectations met: 2 of 2")
