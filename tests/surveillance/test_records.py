"""The audit trail, the trades for clearing, and how rows are printed."""

import csv
from collections import Counter
from dataclasses import replace

import pytest

from phlox.api.terms_pb2 import TRADE_CONDITION_LATE, TRADE_CONDITION_OUT_OF_SEQUENCE
from phlox.cli.main import main
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.load import Plan, run_load
from phlox.lab.surveillance import clearing
from phlox.lab.surveillance.inquiry import Inquiry
from phlox.lab.surveillance.replay import watch
from phlox.runtime.bus import Topic
from phlox.runtime.log.chain import Chain, Position
from tests.support.exchange import CALL, virtual
from tests.support.faults import FaultyMarket, awhile
from tests.verify.doctor import records_of

C55 = "XYZ210319C00055000"
REPORTED_BY_STAFF = (TRADE_CONDITION_LATE, TRADE_CONDITION_OUT_OF_SEQUENCE)
SPREAD = "strategy V +1*C50 -1*C55\n"


def test_the_trail_follows_an_order_and_its_replacement_with_the_market_of_each_moment(report):
    log = """
        away CBOE C50 10x0.95 1.25x10
        order o customer buy 10 C50 1.05 by=us
        order o2 customer buy 1 C50 1.01 by=us
        wait 2s
        away CBOE C50 10x0.90 1.30x10
        order s firm sell 4 C50 1.05 by=them
        replace o new 10 1.06
        cancel new
    """
    rows = report(log, "trail us o", "event id quantity rule bid_size bid away_ask")
    assert rows == [
        ("sent new order", "o", 10, "", 100, "1.00", "1.25"),
        ("accepted", "o", 10, "", 100, "1.00", "1.25"),
        ("filled", "o", 4, "public-customer", 10, "1.05", "1.30"),
        ("sent replace order", "o", 10, "", 6, "1.05", "1.30"),
        ("accepted", "new", 10, "", 6, "1.05", "1.30"),
        ("cancelled", "o", 6, "", 6, "1.05", "1.30"),
        ("sent cancel order", "new", None, "", 6, "1.06", "1.30"),
        ("cancelled", "new", 6, "", 6, "1.06", "1.30"),
    ]
    assert report(log, "trail them o", "event") == []


def test_the_trail_of_a_spread_has_each_legs_market_and_a_timers_own_time(report):
    log = SPREAD + "pixl p customer buy 2 V contra=i:firm stop=0.60 by=us\nwait 1s"
    rows = report(log, "trail us p", "time event symbol side bid")
    assert [row[1] for row in rows if row[1] != "leg"] == [
        *("sent cross", "accepted", "auction began", "auction ended", "filled")
    ]
    assert rows[-2:] == [
        ("2021-02-01T15:00:00.100Z", "leg", CALL, "buy", "1.00"),
        ("2021-02-01T15:00:00.100Z", "leg", C55, "sell", "0.40"),
    ]


def test_trades_pair_buyer_and_seller(report):
    log = f"""
        {SPREAD}
        member bank
        member us clearing=bank
        order o customer buy 3 C50 1.15 by=us position=close account=jones
        replace o o2 3 1.20
        order v professional buy 2 V 0.80 by=us no-auction position=open,close
        away CBOE C50 10x0.95 1.10x10
        order r customer buy 4 C50 1.10 by=us route=find
        order unfilled customer buy 1 C50 1.01 by=us
        wait 2s
        next-day
        start
        order x firm buy 1 C55 0.50 by=us
        order y firm sell 1 C55 0.50 by=bank
    """
    columns = "symbol quantity price condition venue buy_id buy_position buy_clearing sell_member"
    assert report(log, "trades --days 2021-02-01", f"{columns} sell_position buy_account") == [
        (CALL, 3, "1.20", "", "", "o2", "close", "bank", "A", "", "jones"),
        (CALL, 2, "1.20", "complex-with-legs", "", "v", "open", "bank", "A", "", ""),
        (C55, 2, "0.40", "complex-with-legs", "", "", "", "A", "us", "close", ""),
        (CALL, 4, "1.10", "routed", "CBOE", "r", "open", "bank", "", "", ""),
    ]
    assert report(log, "trades --days 2021-02-02..2021-03-01", "sell_id") == [("y",)]


FLOOR = """
    member FB floor-broker
    member BANK
    maker M kind=floor
    amend XYZ flex-response=200ms
    flex F XYZ 2024-06-12 call 51.25 european
    ticket t customer buy 500 C50 1.10 hedge=25000@50.00 delta=50 firm=BANK clearing=123
    crowd M 500x1.00 1.10x500
    cross x t 1.10
    break x by=M
    series C90 XYZ 2021-03-19 call 90
    cabinet s firm sell 10 C90
    cabinet b customer buy 10 C90 account=smith
    flex-request r customer buy 100 F
    flex-quote q maker sell 100 F 4.00 by=M
    wait 200ms
    flex-accept r 4.00
    expect fills r 100@4.00
"""


def test_the_floors_trades_are_cleared_and_a_broken_one_comes_again(report):
    columns = (
        "status trade condition buy_member buy_clearing buy_position sell_member sell_position"
    )
    assert report(FLOOR, "trades", columns) == [
        ("traded", "0:1", "tied-hedge", "BANK", "123", "open", "M", "open"),
        ("broken", "0:1", "tied-hedge", "BANK", "123", "open", "M", "open"),
        ("traded", "0:2", "cabinet", "FB", "FB", "close", "FB", "close"),
        ("traded", "0:3", "flex", "FB", "FB", "open", "M", "open"),
    ]


def test_a_cabinet_order_is_cleared_with_its_account(report):
    assert ("cabinet", "smith", "") in report(FLOOR, "trades", "condition buy_account sell_account")


def test_a_trade_that_is_broken_after_its_series_is_delisted_comes_again(report):
    log = FLOOR.replace("break x", "delist C50\nbreak x")
    assert report(log, "trades", "status trade")[:2] == [("traded", "0:1"), ("broken", "0:1")]


def test_the_trail_of_a_ticket_and_of_a_flex_request(report):
    events, rules, details = zip(*report(FLOOR, "trail FB t", "event rule detail"), strict=True)
    assert events == (
        *("sent floor ticket", "accepted", "ticket recorded", "sent floor cross"),
        *("floor executed", "filled", "fill broken"),
    )
    assert "ticket.clearing_number=123" in details[2]
    assert rules[5] == "crowd"
    assert report(FLOOR, "trail FB r", "event") == [
        *(("sent flex request",), ("accepted",), ("sent flex decision",), ("filled",))
    ]


@virtual
async def test_under_mixed_traffic_every_print_with_fills_is_one_row_with_two_sides():
    async with Embedded(replace(SETTINGS, snapshot_bytes=2**30), seed=1) as exchange:
        await run_load(exchange.access, Plan(rate=150, seconds=6, seed=1, classes=2, members=4))
    printed = Counter()
    for partition in range(2):
        records = await records_of(exchange.bus, Topic.EVENTS, partition)
        for events in filter(None, map(Chain(Position()).take, records)):
            trades = [each.trade for each in events.body.topo if each.HasField("trade")]
            trades = [each for each in trades if each.condition not in REPORTED_BY_STAFF]
            printed.update((f"{partition}:{t.number}", t.symbol, t.quantity) for t in trades)
    rows = await trades_in(Inquiry(exchange.bus))
    here = [row for row in rows if row["trade"] and row["status"] == "traded"]
    assert Counter((row["trade"], row["symbol"], row["quantity"]) for row in here) == printed
    assert all(row["buy_member"] and row["sell_member"] for row in here)
    assert len({row["condition"] for row in rows}) > 4


async def trades_in(inquiry):
    rows = watch(inquiry, clearing.Clearing)
    return [dict(zip(clearing.COLUMNS, row, strict=True)) async for row in rows]


@virtual
async def test_a_trimmed_log_says_so_and_still_knows_the_terms_of_older_orders():
    async with FaultyMarket(snapshot_bytes=1_000, retention_seconds=3) as market:
        await market.alice.buy(CALL, 1, "0.50", position="close", account="jones")
        await market.trade(20, pause_seconds=1)
        await market.bob.sell(CALL, 1, "0.50")
        await awhile()
        inquiry = Inquiry(market.bus, range(20210201, 20210202))
        rows = await trades_in(inquiry)
        later = Inquiry(market.bus, range(20210202, 20210203))
        assert await trades_in(later) == []
    assert len(rows) < 21
    assert (rows[-1]["buy_position"], rows[-1]["buy_account"]) == ("close", "jones")
    assert "partition 0 reaches back only to 2021-02-01T15:00:" in inquiry.notes[0]
    assert inquiry.is_incomplete
    assert not later.is_incomplete


def test_text_stays_text_and_numbers_stay_numbers(run):
    log = """
        strategy W +1*C55 -1*C50
        order o customer buy 1 C50 1.20 by=us account==SUM(A1),"x\u202e
        order w customer buy 1 W -0.70 by=us no-auction
    """
    [trade] = csv.DictReader(run(log, "trades", "--csv").splitlines())
    assert trade["buy_account"] == "'=SUM(A1),\"x\\u202e"
    sent, *_ = csv.DictReader(run(log, "trail", "us", "w", "--csv").splitlines())
    assert (sent["symbol"][:4], sent["price"]) == ("'+1*", "-0.70")
    table = run(log, "trades")
    assert "x\\u202e" in table
    assert "venue" not in table
    assert run("", "trades") == "Nothing found.\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("trades --days 2021-02-30", "is not a day such as"),
        ("trades --days 2021-02-02..2021-02-01", "is not a day such as"),
        ("professionals --month 2021-13", "is not a month"),
        ("appointments --quarter 2021-Q5", "is not a quarter"),
        ("early-ends --times -1", "is not a whole number"),
    ],
)
def test_bad_arguments(words, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["report", *words.split()])
    assert cause in capsys.readouterr().err


def test_with_no_cluster_it_says_how_to_get_one(tmp_path, capsys):
    assert main(["report", "trades", "--dir", str(tmp_path)]) == 2
    assert "phlox cluster up" in capsys.readouterr().err
