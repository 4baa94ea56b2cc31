"""`phlox admin apply`: a file of reference data."""

import json
import re
from pathlib import Path

import pytest
import yaml

from phlox.client import hash_token
from phlox.lab.admin.reference_file import read_reference
from phlox.lab.embedded import Embedded
from phlox.runtime.errors import BadInput
from tests.admin.test_actions import CHAIN, Desk, market
from tests.support.exchange import token, virtual

MANUAL = (Path(__file__).parents[2] / "docs/admin.md").read_text()
[EXAMPLE] = re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)
FILE = re.sub(r"[0-9a-f]{64}", hash_token(token("ALPHA")), EXAMPLE)
SERIES = "ABC351221C00050000"
NOTHING = {"members": 0, "classes": 0, "series": 0, "days": 0}


@virtual
async def test_the_manuals_file_makes_an_exchange_that_trades_and_may_be_applied_again(saved):
    async with Embedded(seed=1) as exchange:
        desk = Desk(exchange)
        done = await desk(f"apply {saved(FILE)}")
        assert done == {"members": 1, "classes": 1, "series": 2, "days": 1}
        assert (await desk("class ABC"))["settings"]["route_timer_ms"] == 500
        async with desk.client("ALPHA") as client:
            await client.sell(SERIES, 1, "1.00")
            order = await client.buy(SERIES, 1, "1.00")
            assert [fill.quantity async for fill in client.fills(order)] == [1]
        await desk("halt ABC")
        await desk("change-class ABC --set small_order_size=3")
        assert await desk(f"apply {saved(FILE)}") == NOTHING
        assert await desk.states() == {"ABC": {"halted": 2}}
        assert await desk(f"apply {saved(FILE.replace(': 500', ': 400'))}") == NOTHING | {
            "classes": 1
        }
        settings = (await desk("class ABC"))["settings"]
        assert (settings["route_timer_ms"], settings["small_order_size"]) == (400, 3)


@virtual
async def test_a_floor_broker_stays_one_until_a_file_says_otherwise(saved):
    yaml_file = "version: 1\nmembers: [{name: ALPHA, floor_broker: true}]"
    async with Embedded(seed=1) as exchange:
        desk = Desk(exchange)
        for text, is_broker in (
            (yaml_file, True),
            ("Member,Floor broker,Mnemonics\nALPHA,,M1", True),
            ("Member,Floor broker\nALPHA,no", False),
        ):
            assert await desk(f"apply {saved(text)}") == NOTHING | {"members": 1}
            assert (await desk("members ALPHA"))["floor_broker"] is is_broker


@virtual
async def test_a_chain_is_listed_and_expired_series_are_left_out(saved):
    text = f"version: 1\nclasses: [{{symbol: DMO, chain: {CHAIN}, series: [DMO010119C00001000]}}]"
    async with Embedded(seed=1) as exchange:
        desk = Desk(exchange)
        await desk("start-day 2019-01-02")
        listed = (await desk(f"apply {saved(text)}"))["series"]
        assert (await desk(f"list --chain {CHAIN}"))["listed"] == 0
        assert listed > 0
        assert "DMO010119" not in str(await desk("series DMO"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 2", "line 1: version must be 1"),
        ("badges:", "badgs:", "line 5: there is no key 'badgs': did you mean badges?"),
        ("kind: lmm", "kind: boss", "line 3: 'boss' is not a maker kind"),
        (hash_token(token("ALPHA")), "a-token-in-clear", "line 4: each of token_hashes must be"),
        ("name: ALPHA", "name: A B", "line 3: .*'A B'"),
        ("maker: A1", "maker: A2", "line 7: 'A2' is no Market Maker assigned in ABC"),
        ("ms: 500", "ms: 5000", "line 7: route_timer_ms .* not 5,000"),
        ("ms: 500", "ms: 1.000", "line 7: route_timer_ms: '1.000' is not a whole number"),
        ("ABC351221P", "ABD351221P", "line 10: each of series must be in the class 'ABC'"),
        ("ABC351221P", "ABC351321P", "line 10: .*ABC351321P"),
        ("  - symbol: ABC", "  - symbol: ABC\n    partition: 99", "line 7: there is no partition"),
        ("day:", "  - symbol: XYZ\n    underlying: U\nday:", "line 11: XYZ is on XYZ, for good"),
        ("day:", "  - symbol: ABC\nday:", "line 11: 'ABC' is given twice"),
        ("open: true", "open: maybe", "line 11: open must be true or false"),
        ("today", "01/02/2021", "line 11: date must be .* two readings"),
        ("name: ALPHA", 'name: "A\\ud83d\\ude00\\ud83d"', "line 3: the member's name"),
        ("today", "soon", "line 11: date must be YYYY-MM-DD or today"),
        ("[ABC]", "[ABC", "line 5: is not YAML or JSON"),
        ("classes: [ABC]", "classes: ABC", "line 5: classes must be a list"),
    ],
)
@virtual
async def test_a_mistake_names_its_line_and_changes_nothing(saved, old, new, message):
    assert FILE.count(old) == 1
    async with market() as desk, desk.access.staff() as staff:
        before = await staff.reference("*")
        with pytest.raises(BadInput, match=message) as refused:
            await desk(f"apply {saved(FILE.replace(old, new))}")
        assert "a-token-in-clear" not in str(refused.value)
        assert await staff.reference("*") == before


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (FILE.replace("\n", "\r\n"), "utf-16"),
        (FILE.replace("kind: lmm", "Kind: LMM, group: "), "utf-8-sig"),
        (json.dumps(yaml.safe_load(FILE), indent="\t"), "utf-8"),
        ("// Ours\n" + json.dumps(yaml.safe_load(FILE)), "utf-8"),
        (f"```yaml\n{FILE}```\n".replace(": ", ":\xa0"), "utf-8"),
        (FILE.replace("ABC", "abc").replace("abc3", "abc   3"), "utf-8"),
        (FILE.replace(": 1\n", ": 1.0\n").replace(": 500", ": 5.0E2"), "utf-8"),
    ],
)
@virtual
async def test_however_it_was_saved_it_reads_the_same(saved, text, encoding):
    def read(path):
        reference = read_reference(path)
        symbols = [each.symbol for each in reference.classes["ABC"].contracts]
        return re.sub(r"line \d+|0x\w+", "", repr(reference)), symbols

    assert read(saved(text, encoding)) == read(saved(FILE))


@pytest.mark.parametrize("text", ["2021/02/01", "1 Feb 2021", "20210201"])
def test_spellings_of_the_first_day(saved, text):
    assert str(read_reference(saved(FILE.replace("today", text))).first_day.day) == "2021-02-01"


def test_names_stay_text(saved):
    text = "version: 1\nmembers: [{name: NO}, {name: 007}, {name: NULL}]"
    assert list(read_reference(saved(text)).members) == ["NO", "007", "NULL"]
