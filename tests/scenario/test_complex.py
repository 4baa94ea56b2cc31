"""What `phlox replay` tells of Complex Orders, and that its expectations of them can fail."""

from pathlib import Path

import pytest

from tests.scenario.opposite import opposite

DAY = Path(__file__).with_name("complex-day.scn").read_text()
MARKET = """maker A
maker B
class XYZ lmm=A
series C50 XYZ 2021-03-19 call 50
series C55 XYZ 2021-03-19 call 55
strategy V +1*C50 -1*C55
strategy SAME +1*C50 -1*C55
strategy W +1*C55 -1*C50
strategy BW -1*C50 +100*stock
start
stock XYZ 51.00 51.10
quote A C50 100x2.60 2.70x100
quote B C55 100x0.65 0.75x100
"""
RESTING = "order k firm buy 5 V 2.00 position=open,close\n"
COLA = "order k customer buy 10 V 2.00\n"
STOCK = "order b firm buy 2 BW 48.40\norder s firm sell 2 BW 48.40 short\n"
PIXL = "pixl p customer buy 50 V contra=i:firm stop=2.03\n"


def trades(told):
    keys = ("type", "id", "instrument", "side", "qty", "price")
    return [tuple(map(each.get, keys)) for each in told if each["type"] in ("fill", "leg")]


@pytest.mark.parametrize("text", [DAY, opposite(DAY)], ids=["as written", "opposite"])
def test_a_day_of_complex_orders_passes(events, text):
    kinds = {each["type"] for each in events(text)}
    assert kinds >= {"fill", "leg", "legging", "stock-pending", "auction-notice", "auction-price"}


def test_each_order_fills_under_its_own_name_with_its_legs_as_written(events):
    told = events(MARKET + "order s firm sell 3 SAME 1.95\norder k firm sell 3 W -1.95")
    assert trades(told) == [
        ("fill", "s", "SAME", "sell", 3, "1.95"),
        ("leg", "s", "C50", "sell", 3, "2.65"),
        ("leg", "s", "C55", "buy", 3, "0.70"),
        ("fill", "k", "W", "sell", 3, "-1.95"),
        ("leg", "k", "C55", "sell", 3, "0.70"),
        ("leg", "k", "C50", "buy", 3, "2.65"),
    ]


def test_a_leg_that_trades_with_several_quotes_is_one_line(events):
    told = events(MARKET + "quote B C50 100x2.60 2.70x100\norder k firm buy 10 V 2.05")
    assert trades(told) == [
        ("fill", "A", "C50", "sell", 6, "2.70"),
        ("fill", "B", "C50", "sell", 4, "2.70"),
        ("fill", "B", "C55", "buy", 10, "0.65"),
        ("fill", "k", "V", "buy", 10, "2.05"),
        ("leg", "k", "C50", "buy", 10, "2.70"),
        ("leg", "k", "C55", "sell", 10, "0.65"),
    ]


def test_a_stock_leg_is_in_shares_and_waits_for_a_slow_broker_dealer(events):
    told = events(MARKET + "broker-dealer delay=2s\n" + STOCK + "wait 1999ms\nwait 1ms")
    last = MARKET.count("\n") + 5
    assert ("leg", "s", "stock", "sell", 200, "51.05") in trades(told)
    assert {each["line"] for each in told if each["type"] == "stock-pending"} == {last - 2}
    assert {each["line"] for each in told if each["type"] == "leg"} == {last}


@pytest.mark.parametrize(
    "legs",
    [
        "+1*C50",
        "+1*C50 -4*C55",
        "+2*C50 -2*C55",
        "+1*C50 -1*C50",
        "+0*C50 -1*C55",
        "+1*C50 -1*OTHER",
        "+1*C50 -1*C55 " + " ".join(f"+1*P{strike}" for strike in range(1, 6)),
    ],
)
def test_legs_that_are_no_strategy_are_an_outcome(events, legs):
    puts = "".join(f"series P{strike} XYZ 2021-03-19 put {strike}\n" for strike in range(1, 6))
    told = events(f"""{MARKET}{puts}class ABC
        series OTHER ABC 2021-03-19 call 50
        strategy S {legs}
        order k firm buy 1 S 1.00
        pixl p customer buy 1 S contra=i:firm stop=1.00
        expect state S none
        expect bbo S - -
    """)
    refused = [(e["id"], e["status"], e["reason"]) for e in told if e["type"] == "status"]
    assert refused == [(id, "rejected", "strategy") for id in "kpi"]


@pytest.mark.parametrize(
    ("text", "expectation", "actual"),
    [
        ("order k firm sell 5 W \N{MINUS SIGN}$2.05", "fills k 5@2.05", "5@-2.05"),
        (STOCK, "legs b STOCK none", "200@51.05"),
        (STOCK, "legs b C55 2@2.65", "none"),
        ("broker-dealer refuse\n" + STOCK, "reason b none", "stock-leg"),
        ("broker-dealer refuse\nbroker-dealer\n" + STOCK, "status b dead", "filled"),
        ("venue DEALER refuse\n" + STOCK, "status b dead", "filled"),
        ("order k firm buy 2 BW 48.40 short-exempt", "reason k none", "malformed"),
        (
            "pixl p firm sell 2 BW contra=i:firm stop=48.40 contra-short",
            "status p open",
            "rejected",
        ),
        ("sweep k A buy 2 BW 48.40 short", "reason k none", "malformed"),
        (RESTING, "bbo W - -", "100x-2.05 -1.85x100"),
        ("quote A C50 7x0.75 0.80x9", "bbo V - -", "7x0.00 0.15x9"),
        (RESTING, "legging C55 - -", "- 0.70x5"),
        (RESTING, "legging C50 - - depth", "5x2.65 -"),
        ("amend XYZ off=legging\n" + RESTING, "legging C50 5x2.65 -", "- -"),
        ("amend XYZ off=complex\n" + RESTING, "reason k none", "order-type-off"),
        (RESTING.replace(" V 2.00", " W -2.00"), "positions k close,open", "open close"),
        ("order k firm buy 5 V 0", "feed orders k 5@market", "5@0.00"),
        ("halt XYZ\norder k customer buy 5 W market", "feed orders k 5@0", "5@market"),
        (RESTING, "hidden k", "shown on orders"),
        (RESTING + "halt XYZ C55", "state W open", "halted"),
        ("", "state V open", "none"),
        (COLA, "auction A W cola buy 10 price=2.00", "cola sell 10 price=-2.00"),
        (COLA.replace("\n", " no-auction"), "auction orders V cola buy 10", "none"),
        (PIXL, "auction orders V coop - 0", "pixl buy 50"),
        (
            "solicit p customer sell 500 W contra=i:firm stop=-1.95",
            "auction B V none",
            "solicitation buy 500 stop=1.95",
        ),
    ],
)
def test_an_expectation_fails_with_what_happened(replay, text, expectation, actual):
    status, out, _ = replay(f"{MARKET}{text}\nexpect {expectation}")
    assert status == 1
    assert out.splitlines()[-1].endswith(f"but got {actual}")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("order k firm buy 5 V 2.05", "k buys 5 V at 2.05 in the leg markets Options 3"),
        ("order k firm buy 5 V 2.05", "leg: k sells 5 C55 at 0.65 to B Market Maker size"),
        (RESTING + "order s firm sell 2 C50 2.60", "s sells 2 C50 at 2.65 to k's Legging Order"),
        (RESTING + "quote B C50 - 2.65x2", "B sells 2 C50 at 2.65 to k's Legging Order"),
        (RESTING + "cancel k", "the Legging Order to sell C55 at 0.70 is removed"),
        (RESTING + "order s firm buy 2 W -2.00", "from k, which buys V at 2.00 Remaining interest"),
        (
            COLA + "sweep a A sell 10 V 1.95\nrespond b maker sell 10 V 1.95 by=B\nwait 1s",
            "Section 14(e)(vi): a gets 60% of the 10 left",
        ),
        (
            "halt XYZ C50\norder b firm buy 5 V 1.96\norder s firm sell 5 V 1.94\n"
            "quote A C50 100x2.60 2.70x100\nopen XYZ\nwait 1s",
            "Section 14(d)(ii)(C): b has nobody to share with",
        ),
        (PIXL + "respond r maker buy 20 W -2.01 by=A\nwait 1s", "Here r responds with 20. That"),
        (PIXL + "quote B C55 30x0.70 0.75x100\nwait 1s", "Here the leg markets have 30."),
        (PIXL + "order o firm buy 1 V 2.04", "all of p trades at the stop price"),
        (
            "broker-dealer delay=2s\nsolicit p firm buy 500 BW contra=i:firm stop=48.40\nwait 1s",
            "all 500 are matched, and trade only if the stock leg does",
        ),
        ("broker-dealer delay=2s\n" + STOCK + "cancel b", "2 that await the broker-dealer"),
    ],
)
def test_explain_tells_who_traded_and_by_which_rule(replay, text, words):
    assert words in " ".join(replay(MARKET + text, "--explain")[1].split())


def test_a_pixl_auction_improves_to_a_net_price_of_zero(events):
    told = events(f"""{MARKET}quote B C55 100x2.60 2.70x100
        pixl p customer buy 5 V contra=i:firm stop=0.02
        improve p stop=0
        wait 1s
        expect fills p 5@0
    """)
    assert [each["stop"] for each in told if "stop" in each] == ["0.02", "0.00", "0.00"]
