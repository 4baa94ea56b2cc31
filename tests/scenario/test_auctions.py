"""Auctions in `phlox replay`: their events, their refusals, the close, and their explanations."""

import pytest

from tests.support.scenarios import mirror

PREAMBLE = """maker A
maker B
class XYZ
series C50 XYZ 2021-03-19 call 50
start
quote A C50 100x1.00 1.20x100
"""
PIXL = "pixl p customer buy 100 C50 contra=i:firm"
SOLICIT = "solicit p customer buy 500 C50 contra=i:firm stop=1.15"


def scenario(lines):
    return PREAMBLE + lines.replace("; ", "\n")


def test_an_auction_has_events_from_its_beginning_to_each_price(events):
    lines = f"{PIXL} stop=1.16; improve i stop=1.15; respond r firm sell 30 C50 1.12; wait 100ms"
    auction = {"id": "p", "contra": "i", "instrument": "C50", "mechanism": "pixl"}
    notice = {"instrument": "C50", "mechanism": "pixl", "side": "buy", "qty": 100}
    price = {"line": 10, "type": "auction-price", "id": "p", "instrument": "C50"}
    told = events(scenario(lines))
    assert [each for each in told if each["type"].startswith("auction")] == [
        {"line": 7, "type": "auction-began", **auction, "stop": "1.16"},
        {"line": 7, "type": "auction-notice", **notice},
        {"line": 8, "type": "auction-improved", **auction, "stop": "1.15"},
        {"line": 10, "type": "auction-ended", **auction, "stop": "1.15", "ending": "period"},
        {**price, "price": "1.12", "qty": 30, "left": 70},
        {**price, "price": "1.15", "qty": 70, "left": 0},
    ]
    fills = [(e["id"], e["side"], e["qty"], e["price"]) for e in told if e["type"] == "fill"]
    assert fills == [
        ("r", "sell", 30, "1.12"),
        ("p", "buy", 30, "1.12"),
        ("i", "sell", 70, "1.15"),
        ("p", "buy", 70, "1.15"),
    ]


OUTCOMES = [
    "pixl p customer buy 100 C50 contra=i:maker stop=1.15; expect status i rejected",
    "pixl p maker buy 100 C50 contra=i:firm stop=1.15; expect status p rejected",
    "pixl p customer buy 100 C50 contra=i:maker stop=1.15 by=B; expect status i open",
    f"{PIXL} stop=1.15 contra-badge=B; expect reason i malformed badge",
    f"{PIXL}; expect status i rejected; expect fills i none; expect auction B C50 none",
    f"{PIXL} stop=1.15 nwt=1.10 surrender; expect status p rejected",
    f"{PIXL} stop=1.15 limit=1.14; expect reason p auction-price limit",
    f"away X C50 - 1.10x5; {PIXL} stop=1.15 iso; expect status p open",
    f"{PIXL} nwt=market auto-match; respond r firm sell 50 C50 1.10; wait 1s"
    "; expect fills i 50@1.10",
    f"{PIXL} nwt=1.15; improve p nwt=market; respond r firm sell 50 C50 1.10; wait 1s"
    "; expect fills i 50@1.10",
    "pixl p customer buy 9 C50 contra=i:customer stop=1.15; expect fills i 9@1.15"
    "; expect ended p none",
    "pixl p firm buy 9 C50 contra=i:customer stop=1.15; wait 1s; expect ended p period",
    "respond r firm sell 1 C50 1.10; expect reason r no-auction",
    f"{PIXL} stop=1.15; respond r firm buy 1 C50 1.10; expect status r rejected",
    f"{PIXL} stop=1.15; respond r firm sell 101 C50 1.10; expect status r dead",
    f"{PIXL} stop=1.15; cancel p; replace i j 5 1.10; expect status j rejected"
    "; expect status p open; expect status i open",
    f"{PIXL} stop=1.15; respond r maker sell 5 C50 1.10 by=A; replace r s 7 1.11; wait 1s"
    "; expect fills s 7@1.11; expect fills A none; expect hidden s",
    f"{PIXL} stop=1.15; respond r maker sell 5 C50 1.10 by=A"
    "; respond s maker sell 5 C50 1.10 by=A as-order; purge A XYZ"
    "; expect status r cancelled; expect status s open",
    "order o firm buy 1 C50 1.00; improve o stop=1.10; expect refused no-auction",
    "qcc q firm buy 1000 C50 1.10 contra=k:firm:600,l:maker:400 contra-badge=B"
    "; expect fills l 400@1.10",
    "closing-only on XYZ; qcc q firm buy 1000 C50 1.10 contra=k:firm position=close"
    "; expect status k rejected"
    "; qcc r firm buy 1000 C50 1.10 contra=l:firm position=close contra-position=close"
    "; expect status l filled",
    f"amend XYZ off=solicitation; {SOLICIT}; expect reason i order-type-off",
]


@pytest.mark.parametrize("lines", OUTCOMES)
def test_what_the_exchange_makes_of_a_line_is_an_outcome(events, lines):
    for text in (scenario(lines), mirror(scenario(lines))):
        assert events(text, "--explain")[-1]["ok"]


@pytest.mark.parametrize(
    ("before", "last_chance_ms"),
    [
        ("wait 0s", 21_597_999),
        ("wait 1h; next-day; start", 21_597_999),
        ("amend XYZ product=etf closes-late", 22_497_999),
        ("amend XYZ last-auction=5s; plan-close 1min", 54_999),
    ],
)
def test_no_auction_begins_just_before_the_planned_close(events, before, last_chance_ms):
    lines = (
        f"series P XYZ 2021-03-19 put 50; {before}; wait {last_chance_ms}ms; {PIXL} stop=1.15"
        "; wait 1ms; pixl q customer buy 5 P contra=j:firm stop=1.15; expect reason q near-close"
        "; wait 99ms; expect status p filled"
    )
    assert events(scenario(lines))[-1]["ok"]


@pytest.mark.parametrize(
    ("expectation", "actual"),
    [
        ("auction orders C50 solicitation buy 500", "solicitation buy 500 stop=1.15"),
        ("auction B C50 none", "solicitation buy 500 stop=1.15"),
        ("auction topo C50 solicitation buy 500 stop=1.15", "none"),
        ("ended p period", "none"),
        ("hidden o", "shown on orders and depth"),
    ],
)
def test_a_wrong_expectation_of_an_auction_fails(replay, expectation, actual):
    status, out, _ = replay(
        scenario(f"order o firm buy 1 C50 1.00; {SOLICIT}; expect {expectation}")
    )
    assert status == 1
    assert out.endswith(f"but got {actual}\n")


EXPLANATIONS = {
    f"{PIXL} stop=1.20; respond c customer sell 9 C50 1.20; respond r firm sell 5 C50 1.20": [
        "Here c responds with 9, r responds with 5, A quotes 100. This is the stop price",
        "against two or more competitors at the final price, i gets 40% of the 91 left",
        "91 x 40% = 36.4, rounded down to 36.",
    ],
    f"{PIXL} nwt=1.12; respond r firm sell 5 C50 1.10; respond s firm sell 9 C50 1.12"
    "; respond t firm sell 60 C50 1.15": [
        "at 1.10: 5 of the 100 left Here r responds with 5. That is beyond i's Not Worse Than",
        "at 1.12: 18 of the 95 left Here s responds with 9. Even matched by i, that is not enough",
        "so this is the final price",
        "against one competitor at the final price, i gets 50% of the 77",
    ],
    f"{PIXL} stop=1.15 surrender; respond r firm sell 60 C50 1.15": [
        "i has surrendered its share",
        "nobody else takes the last 40, so i does",
    ],
    f"{PIXL} stop=1.15; respond r firm sell 5 C50 1.09; replace r s 8 1.10"
    "; order o firm buy 1 C50 1.11": [
        "the order that rests to buy at 1.11, so interest at or through that price trades one cent",
        "at 1.12: 8 of the 100 left Here s responds with 8 (moved from 1.10).",
    ],
    f"{PIXL} stop=1.15; respond r firm sell 5 C50 1.10; order o firm buy 1 C50 1.16": [
        "The best bid is now above 1.15, so it ends early.",
        "through that price trades at the stop price",
    ],
    f"{PIXL} stop=1.15; halt XYZ": ["all of p trades with i at the stop price of 1.15"],
    f"{SOLICIT}; respond r firm sell 499 C50 1.10": [
        "responses better than 1.15 come to 499",
        "so p and i cross there",
    ],
    f"{SOLICIT}; respond r firm sell 400 C50 1.10; order o firm sell 100 C50 1.14": [
        "there is enough at prices better than 1.15 for all 500",
        "at 1.14: 100 of the 100 left Here o rests with 100.",
    ],
    f"{SOLICIT}; order o customer sell 1 C50 1.15": ["so both are cancelled"],
    f"{SOLICIT}; respond r firm sell 500 C50 1.10; order o firm buy 1 C50 1.11": [
        "so the best price moves to 1.12"
    ],
    f"{SOLICIT}; respond r firm sell 500 C50 1.10; order o customer buy 1 C50 1.14": [
        "No price betters both a Public Customer and the stop, so nothing trades."
    ],
    "qcc q firm buy 1000 C50 1.20 contra=k:firm": ["Section 12: it trades at once"],
    "pixl p customer buy 9 C50 contra=i:customer stop=1.15": ["two Public Customers cross"],
}


@pytest.mark.parametrize("lines", EXPLANATIONS)
def test_explain_walks_through_an_auction(replay, lines):
    status, out, _ = replay(scenario(f"{lines}; wait 1s"), "--explain")
    assert status == 0
    assert [words for words in EXPLANATIONS[lines] if words not in " ".join(out.split())] == []


def test_explain_tells_a_sale_from_its_own_side(replay):
    lines = f"{PIXL} stop=1.15; respond r firm sell 5 C50 1.10; order o firm buy 1 C50 1.16"
    told = " ".join(replay(mirror(scenario(lines)), "--explain")[1].split())
    assert "The best offer is now below 1.85" in told
    assert "the order that rests to sell at 1.84" in told
