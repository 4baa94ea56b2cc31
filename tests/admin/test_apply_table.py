"""`phlox admin apply`: tables of members and of classes, as spreadsheets save them."""

import re

import pytest

from phlox.api.order_entry_pb2 import GetReferenceResponse
from phlox.lab.admin.apply import _plan
from phlox.lab.admin.reference_file import read_reference
from phlox.lab.embedded import Embedded
from phlox.runtime.errors import BadInput
from tests.admin.test_actions import Desk
from tests.admin.test_apply import MANUAL, NOTHING
from tests.support.exchange import virtual

MEMBERS, CLASSES = re.findall(r"```csv\n(.*?)```", MANUAL, re.DOTALL)


def commands(path):
    return [step.command for step in _plan(read_reference(path), GetReferenceResponse())]


def in_german(text):
    return text.replace(",", ";").replace(".", ",").replace("1000", "1.000")


@virtual
async def test_the_manuals_tables_are_applied_and_a_refused_one_changes_nothing(saved):
    async with Embedded(seed=1) as exchange:
        desk = Desk(exchange)
        assert await desk(f"apply {saved(MEMBERS)}") == NOTHING | {"members": 2}
        with pytest.raises(BadInput, match=r"line 3: route_timer_ms .* not 5,000"):
            await desk(f"apply {saved(CLASSES.replace('1000', '5000'))}")
        assert await desk(f"apply {saved(CLASSES)}") == NOTHING | {"classes": 2, "series": 2}
        assert await desk(f"apply {saved(in_german(CLASSES))}") == NOTHING
        abc, alpha = await desk("class ABC"), await desk("members ALPHA")
        assert (abc["lead_market_maker"], abc["mini"]) == ("A1", False)
        assert abc["settings"]["box_buffer"] == "0.25"
        assert abc["settings"]["valid_width"] == "0.00:0.25,2.00:0.40"
        assert (await desk("class DEF"))["mini"]
        assert [(each["badge"], each["kind"], each["assignments"]) for each in alpha["badges"]] == [
            ("A1", "lmm", ["ABC"]),
            ("A2", "sqt", ["ABC", "DEF"]),
        ]
        assert sorted((await desk("members BETA"))["capacities"]) == ["broker-dealer", "firm"]


@pytest.mark.parametrize("table", [MEMBERS, CLASSES], ids=["members", "classes"])
@pytest.mark.parametrize(
    "change",
    [
        in_german,
        str.upper,
        lambda text: text.replace(",", "\t").replace("\n", "\r\n"),
        lambda text: text.replace("ABC", "abc").replace("abc3", "abc   3"),
        lambda text: "Our list, as of today\n\n" + text.replace("\n", "\n,,,,,\n"),
        lambda text: text.replace(",,", ",N/A,").replace(",500", ",500.0"),
        lambda text: text.replace("\n", ",Notes\n"),
        lambda text: text.replace("0:0.25 2:0.40", '"0:0.25,2:0.40"').replace(",0.25", ",$0.25"),
    ],
)
def test_however_a_table_was_saved_it_reads_the_same(saved, table, change):
    assert commands(saved(change(table), "utf-16")) == commands(saved(table))


@pytest.mark.parametrize(
    "text", ["class,underlying\nabc7,abc", "version: 1\nclasses: [{symbol: abc7, underlying: abc}]"]
)
def test_a_class_in_small_letters_is_on_the_underlying_in_capitals(saved, text):
    [command] = commands(saved(text))
    terms = command.set_class.option_class
    assert (terms.symbol, terms.underlying) == ("ABC7", "ABC")


def test_a_title_is_noted(saved):
    [note] = read_reference(saved("\nGAMMA,,,,,\n" + MEMBERS)).notes
    assert note.endswith("line 2 is taken for a title")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Class,Route timr ms\nA,5", "line 1: .* did you mean route_timer_ms"),
        ("Class,Mini,MINI\nA,y,n", "line 1: two columns give the mini"),
        ("Class,Mini", "line 1: no rows follow"),
        ("Class,,Mini\nA,5,no", "line 2: column 2 has a value, but no name"),
        ("Class,Box buffer\nA,0,25", "line 2: the header has 2 columns, but this row has 3"),
        ("Class;Largest order\nA;1.000", "line 2: .* could be 1.000 or 1000"),
        ("Class,Route timer ms\nA,2.5", "line 2: .*'2.5' is not a whole number"),
        ("Class,Route timer ms\nA,1.000", "line 2: .* does '1.000' mean 1000"),
        ("Class,Valid width\nA,00:00.3", "line 2: .* looks like a time"),
        ("Class,Mini\nA,no\na,yes", "line 3: 'A' is given twice"),
        ("Class,Mini\nA,perhaps", "line 2: mini must be true or false"),
        ("Class,Largest order\nA,20000\nTotal,20000", "line 3: .* totals row"),
        ("ALPHA,A1\nMember,Badge\nZETA,Z1", "line 1: this looks like a member above the header"),
        ("Member,Badge\nA,A1\n,A2", "line 3: the member is blank"),
        ("Member,Badge\nAl,A1\nAL,A2", "line 3: member differs from that on line 2"),
        ("Member,Suspended\nA,no\nA,yes", "line 3: suspended differs from that on line 2"),
        ("Member,Badge,Kind\nA,,lmm", "line 2: kind needs a badge"),
        ("Member,Badge,Group\nA,A1,NaN", "line 2: group is 'NaN'"),
        ("Member,Badge\nA,A1\nClass,Mini\nA,no", "line 3: a second table begins here"),
        ("Member,Token hash\nA,in-clear", "line 2: each of token_hashes must be [^']*'s SHA[^']*$"),
        ("Firm,Badge\nA,A1", "line 1: .* a table with a Member or a Class column"),
    ],
)
def test_a_mistake_in_a_table_names_its_line(saved, text, message):
    with pytest.raises(BadInput, match=message):
        commands(saved(text))
