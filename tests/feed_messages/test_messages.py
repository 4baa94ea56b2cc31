"""The very messages that a few short stories give."""

import pytest

from phlox.api import feeds_pb2 as feeds
from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import EventRecord
from phlox.market_data.translation.tables import Tables
from phlox.market_data.translation.translator import Translator
from phlox.runtime.wire.channels import (
    DEPTH,
    ORDERS_COMPLEX,
    ORDERS_SIMPLE,
    TOPO_QUOTES,
    TOPO_TRADES,
)
from tests.feed_messages.logs import decoded, scenario_commands, translate
from tests.support.exchange import START_MS

MARKET = "maker A\nclass XYZ\nseries C50 XYZ 2021-03-19 call 50\n"
_LEFT_OUT = ("seconds", "nanos", "root", "expiry", "strike", "call_put", "legs")
_ROUTINE = ("clock", "system_event", "base_reference", "directory", "trading_state", "open_state")


@pytest.fixture
def play(tmp_path):
    def play(story):
        path = tmp_path / "story.scn"
        path.write_text(MARKET + story.replace(";", "\n"))
        # The first session ends when the first day starts.
        batches = translate(scenario_commands(path))
        return batches[[each.is_last for each in batches].index(True) + 1 :]

    return play


def lines(batches, group, without=_ROUTINE):
    """Each message's letter and fields, in the order of its layout, with _ for a space."""
    return [
        " ".join(
            [layout.letter]
            + [str(value).strip() or "_" for name, value in told.items() if name not in _LEFT_OUT]
        )
        for layout, told in decoded(batches, group)
        if layout.name not in without
    ]


def test_a_day_opens_halts_and_closes_and_the_next_begins_with_what_rests(play):
    batches = play("""
        quote A C50 10x1.20 1.40x10; order c customer buy 5 C50 1.30
        order m professional buy 5 C50 market; order g firm sell 12 C50 1.30 tif=gtc
        open XYZ; wait 200s; halt XYZ; close; next-day""")
    listing = "R 1 21 3 19 1 XYZ N Y P"
    assert lines(batches, DEPTH, without=["clock"]) == [
        *["S O", "L 0", "S S", listing, "H 1 T", "O 1 N"],
        *["j 1 2 1 12000 10 14000 10", "a 3 B 1 13000 5 2", "a 4 S 1 13000 12 4", "S Q"],
        *["C 4 1 1 N 13000 5", "C 3 1 2 N 13000 5", "C 4 1 2 N 13000 5", "Q 1 1 1 O 13000 10"],
        *["O 1 Y", "H 1 H", "O 1 N", "H 1 T", "Y 1 2", "S N", "S E", "S C"],
        *["S O", "L 0", listing, "S S", "H 1 T", "O 1 N", "a 1 S 1 13000 2 4"],
    ]
    assert lines(batches, TOPO_TRADES) == ["R 1 1 I 13000 10"]
    assert lines(batches, ORDERS_SIMPLE)[1] == "O 1 3 B 5 5 O M _ 0 N D P O"
    assert lines(batches, ORDERS_SIMPLE).count("O 1 4 S 12 2 O L _ 13000 N G F O") == 2


def test_quotes_take_the_shortest_form_that_holds_what_changed(play):
    batches = play("""
        start; quote A C50 10x1.00 1.20x10; quote A C50 10x1.05 1.20x10
        quote A C50 20x1.05 1.25x70000; quote A C50 - 1.25x10
        quote A C50 10x327.65 327.70x10; purge A XYZ""")
    assert lines(batches, TOPO_QUOTES) == [
        "q 1 _ 10000 10 12000 10",
        "b 1 _ 10500 10",
        "Q 1 _ 10500 20 12500 70000",
        "q 1 _ 0 0 12500 10",
        "Q 1 _ 3276500 10 3277000 10",
        "q 1 _ 0 0 0 0",
    ]
    assert lines(batches, DEPTH) == [
        "j 1 2 1 10000 10 12000 10",
        "u 1 3 10500 10",
        "K 3 4 2 5 10500 20 12500 70000",
        *["D 4", "u 5 6 12500 10"],
        *["U 6 8 3277000 10", "j 7 0 1 3276500 10 0 0"],
        "Y 7 8",
    ]


def test_orders_are_executed_replaced_and_exposed_and_a_stop_is_not_told(play):
    batches = play("""
        start; order a customer buy 10 C50 1.00 tif=gtc; order b firm buy 10 C50 1.00 position=close
        order n customer buy 50 C50 0.90 aon; order h firm sell 1 C50 0.50 stop=0.60
        order s firm sell 14 C50 1.00 tif=ioc; replace b r 20 1.01; cancel r
        away X C50 10x0.80 1.05x10; order d firm buy 5 C50 1.10; order t firm sell 2 C50 1.05""")
    assert lines(batches, DEPTH) == [
        *["a 1 B 1 10000 10 1", "a 2 B 1 10000 10 2", "a 3 X 1 9000 50 3"],
        *["E 1 10 1 1", "E 2 4 1 2", "v 2 4 10100 16 6", "D 4"],
        *["a 5 B 1 10400 5 7", "I 7 I 0 B 1 10500 5 F"],
        *["C 5 3 3 Y 10500 2", "I 7 I 0 B 1 10500 3 F"],
    ]
    assert lines(batches, TOPO_TRADES) == ["R 1 1 I 10000 14", "R 1 3 I 10500 2"]
    assert lines(batches, ORDERS_SIMPLE) == [
        "O 1 1 B 10 10 O L _ 10000 N G C O",
        "O 1 2 B 10 10 O L _ 10000 N D F C",
        "O 1 3 B 50 50 O L _ 9000 Y D C O",
        "O 1 1 B 10 0 F L _ 10000 N G C O",
        "O 1 2 B 10 6 O L _ 10000 N D F C",
        "O 1 2 B 10 0 C L _ 10000 N D F C",
        "O 1 6 B 20 16 O L _ 10100 N D F C",
        "O 1 6 B 20 0 C L _ 10100 N D F C",
        *["O 1 7 B 5 5 O L _ 10400 N D F O", "A 1 0 I 10500 B 0 5 F"],
        *["O 1 7 B 5 3 O L _ 10400 N D F O", "A 1 0 I 10500 B 0 3 F"],
    ]


def test_an_auction_shows_only_its_masked_notice_and_its_prints(play):
    batches = play("""
        start; quote A C50 100x1.00 1.20x100
        pixl p customer buy 100 C50 contra=i:firm stop=1.15; respond r firm sell 30 C50 1.10
        wait 100ms; solicit a customer sell 500 C50 contra=s:firm stop=1.15; wait 500ms""")
    assert lines(batches, ORDERS_SIMPLE) == ["A 1 2 P 0 B 100 0 _", "A 1 0 S 11500 * 500 0 _"]
    prints = ["P P 1 1 1 11000 30", "P P 1 2 2 11500 70", "P O 1 3 3 11500 500"]
    assert lines(batches, DEPTH)[1:] == prints
    prints = ["R 1 1 a 11000 30", "R 1 2 a 11500 70", "R 1 3 a 11500 500"]
    assert lines(batches, TOPO_TRADES) == prints


def test_a_complex_order_is_masked_in_its_cola_and_then_legs(play):
    batches = play("""
        series C55 XYZ 2021-03-19 call 55; strategy V +1*C50 -1*C55; start
        quote A C50 100x2.60 2.70x100; quote A C55 100x0.65 0.75x100
        order k customer buy 5 V 2.00 position=open,close; wait 2s; order t firm sell 2 C50 2.65
        solicit a customer sell 500 V contra=s:firm stop=2.02""")
    assert lines(batches, ORDERS_COMPLEX) == [
        *["R 1 1 XYZ A", "I 1 T", "Q 1 Y", "C 1 3 C 20000 B D 5"],
        "X 1 3 * 5 5 O * 0 * N D C XYZ ['O', 'C']",
        "X 1 3 B 5 5 R L 20000 D N D C XYZ ['O', 'C']",
        "X 1 3 B 5 3 O L 20000 D N D C XYZ ['O', 'C']",
        "C 1 7 S 20200 * D 500",
    ]
    assert lines(batches, DEPTH)[2:] == [
        *["a 5 M 1 26500 5 4", "a 6 N 2 7000 5 5"],
        *["E 5 2 1 1", "E 3 2 2 2", "Z [5, 6]"],
    ]
    assert lines(batches, ORDERS_SIMPLE)[0] == "O 1 4 B 5 5 O L I 26500 N D _ _"


def test_a_stock_leg_has_only_a_side_and_a_ratio(play):
    batches = play("""
        strategy BW +100*stock -1*C50; start; stock XYZ 50.00 50.10
        order s firm sell 10 BW 47.50 no-auction position=close""")
    order = decoded(batches, ORDERS_COMPLEX)[-1].fields
    assert (order["limit"], order["debit_credit"], order["positions"]) == (475_000, "C", [" ", "C"])
    assert [list(leg.values()) for leg in order["legs"]] == [
        [0, "", 0, 0, " ", "B", 100],
        [1, "XYZ", 21 * 512 + 3 * 32 + 19, 500_000, "C", "S", 1],
    ]


def listing(symbol, underlying, time_ms=START_MS):
    record = EventRecord(time_ms=time_ms)
    record.notices.add().class_set.option_class.symbol = symbol[:-15]
    status = feeds.SeriesStatus(symbol=symbol, underlying=underlying, state="TRADING_STATE_OPEN")
    record.topo.add(series=status)
    return record


def test_what_does_not_fit_a_field_is_blank_or_capped():
    symbol = "GOOGL1210319C00050000"
    record = listing(symbol, "A-VERY-LONG-UNDERLYING")
    record.topo.add(top=feeds.Top(symbol=symbol, bid=10_050, bid_size=2**40))
    order = feeds.BookOrder(symbol=symbol, ref=2**32 + 7, side=terms.SIDE_BUY, price=100, size=1)
    record.orders.add(order=order)
    batches = Translator(Tables(299, 300)).take(record, b"")

    def first(group, name):
        return next(told for layout, told in decoded(batches, group) if layout.name == name)

    entry = first(TOPO_QUOTES, "directory")
    assert [entry[key] for key in ("option", "root", "underlying", "source")] == [
        300,
        "GOOGL1",
        "",
        0,
    ]
    assert lines(batches, TOPO_QUOTES) == [f"B 300 _ 10050 {2**32 - 1}"]
    told = first(ORDERS_SIMPLE, "simple_order")
    assert (told["option"], told["root"], told["order"]) == (300, "", 7)


@pytest.mark.parametrize(("days", "hour"), [(0, 10), (150, 11)])
def test_the_clock_is_new_yorks_and_is_told_once_a_second(days, hour):
    translator, start_ms = Translator(Tables(0, 1)), START_MS + days * 86_400_000
    batches = [
        batch
        for strike, ms in enumerate((250, 999, 1_001))
        for batch in translator.take(listing(f"X210319C0005000{strike}", "X", start_ms + ms), b"")
    ]
    times = [
        told["seconds"] - hour * 3_600 if layout.letter == "T" else told["nanos"]
        for layout, told in decoded(batches, TOPO_TRADES)
        if layout.letter in "TD"
    ]
    assert times == [0, 250_000_000, 999_000_000, 1, 1_000_000]
    assert decoded(batches, ORDERS_SIMPLE)[-1].fields["seconds"] == hour * 3_600 + 1
