"""Reading a scenario: what is accepted, and what each mistake is told."""

import pytest

from phlox.lab.scenario import read_scenario, replay
from phlox.runtime.errors import BadInput

PREAMBLE = """maker A
class XYZ
class ABD
series C50 XYZ 2021-03-19 call 50
strategy V +1*C50 -100*stock
start
order a firm buy 1 C50 1.00
"""

MISTAKES = {
    "ordr b firm buy 1 C50 1.00": "'ordr' is not a statement. Did you mean 'order'?",
    "expect": "'expect' is not a statement",
    "expect fill a none": "Did you mean 'expect fills'?",
    "start now": "'now' is one word too many",
    "order b firm buy 1 C50": "the price is missing. Write: order ID",
    "order b friend buy 1 C50 1.00": "'friend' is not a capacity",
    "order b firm buy -1 C50 1.00": "'-1' is not a whole number",
    "order b firm buy 1.5 C50 1.00": "'1.5' is not a whole number",
    "order b firm buy 4294967296 C50 1.00": "above the limit",
    "order b firm buy 1 c50 1.00": "has the series or strategy 'c50'. Did you mean 'C50'?",
    "order b firm buy 1 C50 1,10": "'1,10' is not an amount of dollars",
    "order b firm buy 1 C50 nan": "'nan' is not an amount of dollars",
    "order b firm buy 1 C50 1.00001": "more than four decimals",
    "order b firm buy 1 C50 1.00 tif=soon": "'soon' is not a time in force",
    "order b firm buy 1 C50 1.00 tif=day TIF=ioc": "tif is given twice",
    "order b firm buy 1 C50 1.00 by=": "by needs a value",
    "order b firm buy 1 C50 1.00 fast": "'fast' is not an option",
    "order b firm buy 1 C50 1.00 directed=B": "no earlier line has the maker 'B'",
    "order b maker buy 1 C50 1.00": "needs by=MAKER",
    "order b maker buy 1 C50 1.00 by=B": "no earlier line has the maker 'B'",
    "order a firm buy 1 C50 1.00": "'a' already names an order",
    "order A firm buy 1 C50 1.00": "'A' already names a maker",
    "maker a": "'a' already names an order",
    "maker B cancels-locking=no": "takes no value",
    "cancel b": "no earlier line has the order 'b'",
    "class XYZ": "'XYZ' already names a class",
    "class ABC lmm=L": "no earlier line has the maker 'L'",
    "series D XYZ 2021-02-30 call 50": "'2021-02-30' is not a date",
    "series D XYZ 2021-03-19 call 0": "a strike is from",
    "series D XYZ 2021-03-19 call 50.00": "'C50' already names this series",
    "quote A C50 1.00x10 1.10x10": "'1.00' is not a whole number",
    "quote A C50 10x1.00 1.10": "'1.10' is not an offer",
    "limits A XYZ volume=5": "the window is missing",
    "venue X fade=101": "at most 100%",
    "venue X delay=61s": "at most 60s",
    "wait 5": "'5' is not a time",
    "wait 1 5s": "'1 5s' is not a time",
    "wait 0.5ms": "not a whole number of milliseconds",
    "wait 25h": "longer than the limit",
    "expect fills a 5": "'5' is not a quantity and price",
    "expect fills a none 5@1.00": "'none' is not a quantity and price",
    "expect rules a luck=1": "'luck' is not a rule",
    "expect status A open": "no earlier line has the order 'A'",
    "strategy W": "the first leg is missing. Write: strategy NAME",
    "strategy W C50 -1*stock": "'C50' is not a leg such as +1*C50",
    "strategy W +1.5*C50 -1*stock": "'+1.5*C50' is not a leg",
    "strategy W +1*C50 -1*C55": "no earlier line has the series 'C55'",
    "strategy W +1*C50 -1*V": "'V' is a strategy, and this needs a series",
    "strategy C50 +1*C50 -1*stock": "'C50' already names a series",
    "series V XYZ 2021-03-19 put 50": "'V' already names a strategy",
    "quote A V 10x1.00 1.10x10": "'V' is a strategy, and this needs a series",
    "order b firm sell 1 V 1.00 SHORT short-exempt": "give short or short-exempt, and not both",
    "pixl p firm buy 1 V contra=i:firm contra-short contra-short-exempt": "give contra-short or",
    "order b firm buy 1 V 1.00 position=open,long": "'long' is not a position",
    "broker-dealer delay=61s": "at most 60s",
    "expect legs a shares none": "no earlier line has the series 'shares'",
    "expect legs A C50 none": "no earlier line has the order 'A'",
    "expect auction A C50 cola buy 1": "'cola' is not an auction",
    "expect auction A V cola buy 1 stop=1.00": "'stop=1.00' is not an option",
    "order b firm buy 1 C50 1.00 stop=0": "a stop price cannot be zero",
    "order b firm buy 1 C50 1.00 stop=market": "'market' is not an amount of dollars",
    "order b firm buy 1 C50 1.00 aon=yes": "aon takes no value",
    "order b firm buy 1 C50 1.00 position=long": "'long' is not a position",
    "replace a b 1 market tif=gtc": "'tif=gtc' is not an option",
    "sweep b a buy 1 C50 1.00": "no earlier line has the maker 'a'",
    "sweep b A buy 1 C50 market": "'market' is not an amount of dollars",
    "open": "the class is missing. Write: open CLASS",
    "halt C50": "no earlier line has the class 'C50'",
    "halt ABD C50": "'C50' is not in the class 'ABD'",
    "close now": "no earlier line has the class 'now'",
    "next-day 2": "'2' is one word too many",
    "stock XYZ 49.5": "the offer is missing",
    "stock XYZ 49.5 50 halted": "'halted' is not an option",
    "closing-only XYZ": "'XYZ' is not a setting: use on, off",
    "report early 1 C50 1.00": "'early' is not a condition",
    "amend XYZ trade-range=0.05,0.10": "'0.05,0.10' is not a table",
    "amend XYZ valid-width=0.05,2:": "'' is not an amount of dollars",
    "amend XYZ off=gtc,": "has a comma too many",
    "amend XYZ off=limit": "'limit' is not an order type",
    "amend XYZ product=bond": "'bond' is not a product",
    "amend XYZ underlying=ABD": "'underlying=ABD' is not an option",
    "class N underlying=N": "no earlier line has the class 'N'",
    "multi-trigger G window=1s triggers=2": "no earlier line has the maker or group 'G'",
    "multi-trigger A window=1s": "triggers= is missing",
    "staff-reenter a": "no earlier line has the maker or group 'a'",
    "member A": "'A' already names a member",
    "member F clearing=C": "no earlier line has the member or maker 'C'",
    "kill a": "no earlier line has the member or maker 'a'",
    "heartbeat A timeout=1s": "the connection's name is missing before 'timeout=1s'",
    "disconnect A keep": "the connection's name is missing before 'keep'",
    "expect state C50 shut": "'shut' is not a state",
    "expect non-firm C50 ask": "'ask' is not a side",
    "expect feed topo a none": "'topo' is not a feed of orders",
    "expect feed depth a none aon": "'aon' is one word too many",
    "expect trades C50 1@1.00:odd": "'odd' is not a trade condition",
    "expect imbalance C50 1@1.00 buy=1 sell=1": "an imbalance is on one side",
    "expect routes a 5@1.00": "'5@1.00' is not a route",
    "expect notices A kill-switch": "'kill-switch' is not a notice",
    "expect refused badly": "'badly' is not a reason",
    "pixl p customer buy 9 C50 stop=1.10": "contra= is missing",
    "pixl p customer buy 9 C50 contra=i": "'i' is not a contra order such as i:firm",
    "pixl p customer buy 9 C50 contra=:firm": "':firm' is not a contra order",
    "pixl p customer buy 9 C50 contra=i:friend": "'friend' is not a capacity",
    "pixl p customer buy 9 C50 contra=a:firm": "'a' already names an order",
    "pixl p customer buy 9 C50 contra=i:firm,j:firm": "only a qcc has several contra orders",
    "pixl p customer buy 9 C50 contra=i:firm nwt=any": "'any' is not an amount of dollars",
    "pixl p customer buy 9 C50 contra=i:firm surrender=no": "surrender takes no value",
    "pixl p customer buy 9 C50 contra=i:maker contra-badge=B": "no earlier line has the maker 'B'",
    "solicit p customer buy 500 C50 contra=i:firm": "stop= is missing",
    "solicit p customer buy 500 C50 contra=i:firm auto-match": "'auto-match' is not an option",
    "qcc q firm buy 1000 C50": "the price is missing. Write: qcc ID",
    "qcc q firm buy 1000 C50 1.10 contra=k:firm:0": "quantity cannot be zero",
    "qcc q firm buy 1000 C50 1.10 contra=k:firm:1.5": "'1.5' is not a whole number",
    "respond r firm sell 1 C50 market": "'market' is not an amount of dollars",
    "respond r maker sell 1 C50 1.10 by=B": "no earlier line has the maker 'B'",
    "improve p stop=1.10": "no earlier line has the order 'p'",
    "plan-close 16:00": "'16:00' is not a time",
    "expect auction tape C50 none": "no earlier line has the member or maker 'tape'",
    "expect auction topo C50 qcc buy 1": "'qcc' is not an auction",
    "expect auction A C50 pixl buy 1 stop=1.10": "notice has no stop price",
    "expect ended a early": "'early' is not an ending",
    "expect hidden A": "no earlier line has the order 'A'",
    "maker " + "x" * 10_000: "at most 10,000 characters",
}


@pytest.mark.parametrize("line", MISTAKES, ids=lambda line: line[:50])
def test_a_mistake_is_told_with_its_file_line_and_cause(line, tmp_path):
    path = tmp_path / "wrong.scn"
    path.write_text(f"{PREAMBLE}\n# A comment\n{line}\n")
    with pytest.raises(BadInput) as raised:
        read_scenario(path)
    assert str(raised.value).startswith(f"{path}, line 10: ")
    assert MISTAKES[line] in str(raised.value)


def test_a_file_without_statements_is_bad_input(tmp_path):
    path = tmp_path / "empty.scn"
    path.write_text("# Nothing yet\n")
    with pytest.raises(BadInput, match="has no statements"):
        read_scenario(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_a_file_may_be_written_as_people_type_and_save(encoding, tmp_path):
    lines = [
        "MAKER Zoë GROUP=G  # café",
        "\tClass\tXYZ Increments = NICKEL LMM=Zoë",
        "Series C50 XYZ 2021/3/19 CALL $50",
        "START",
        "QUOTE\N{NO-BREAK SPACE}Zoë C50 \N{EN DASH} 1.1X2,000",
        "ORDER t CUSTOMER BUY 1,500 C50 $1.10 TIF=IOC#at once",
        "WAIT 1.5 S",
        "EXPECT FILLS Zoë 1000@1.1 500 @ 1.100",
        "Expect Status t Filled",
        "expect BBO C50 0x0 1.10x500",
    ]
    path = tmp_path / "typed.scn"
    path.write_bytes("\r\n".join(lines).encode(encoding))
    result = replay(read_scenario(path))
    assert (result.checks, result.failures) == (3, [])
