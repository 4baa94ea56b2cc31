"""Each class setting has the default and the bounds that the rulebook page states."""

import re
from pathlib import Path

import pytest

from phlox.engine import messages as m
from phlox.engine.messages import Band, Reason
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine.market import Market, cents, fields, only, option_class, refusal

PAGE = (Path(__file__).parents[2] / "docs" / "rulebook.md").read_text()
NUMBERS = {
    name: [int(each.replace(",", "")) for each in numbers]
    for name, *numbers in re.findall(r"^\| `(\w+)`" + r" \| ([\d,]+)" * 3 + r" \|", PAGE, re.M)
}
TABLES = [name for name, value in fields(m.ClassSettings()).items() if value == []]
each_table = pytest.mark.parametrize("name", TABLES)


def set_class(**settings):
    return Market().staff(m.SetClass(option_class("XYZ", **settings)))


def told(name, **settings):
    [notice] = only(m.ClassSet, set_class(**settings))
    return getattr(notice.option_class.settings, name)


def test_the_page_has_every_number():
    assert {*NUMBERS, *TABLES} == set(fields(m.ClassSettings()))


@pytest.mark.parametrize("name", NUMBERS)
def test_a_number_has_its_default_and_stays_within_its_bounds(name):
    default, least, most = NUMBERS[name]
    assert told(name) == default
    for value in (least, most):
        assert told(name, **{name: value}) == value
    for value in (least - 1, most + 1):
        [rejected] = set_class(**{name: value})
        assert rejected.reason == Reason.MALFORMED
        assert name in rejected.text
        assert f"from {least:,} to {most:,}, not {value:,}" in rejected.text


@each_table
def test_a_table_has_its_default(name):
    row = re.search(rf"^\|[^|]*`{name}`[^|]*\|[^|]*((?:\| \d\.\d\d ){{5}})\|$", PAGE, re.M)
    amounts = [cents(int(each.replace(".", ""))) for each in row[1].split("|")[1:]]
    starts = [cents(each) for each in (0, 200, 500, 1_000, 2_000)]
    assert [band.from_price for band in told(name)] == starts
    assert [band.amount for band in told(name)] == amounts


@each_table
def test_a_table_has_at_most_32_rows(name):
    rows = [Band(cents(start), cents(1)) for start in range(33)]
    assert len(told(name, **{name: rows[:32]})) == 32
    assert refusal(set_class(**{name: rows})) == Reason.LIMIT


@each_table
def test_a_table_may_reach_the_highest_price(name):
    assert len(told(name, **{name: [Band(0, 100), Band(HIGHEST_PRICE, HIGHEST_PRICE)]})) == 2


@each_table
@pytest.mark.parametrize(
    "rows",
    [
        pytest.param([(100, 100)], id="not from zero"),
        pytest.param([(-100, 100), (0, 100)], id="from below zero"),
        pytest.param([(0, 100), (500, 100), (500, 200)], id="a price twice"),
        pytest.param([(0, 100), (500, 100), (400, 200)], id="falling"),
        pytest.param([(0, 100), (HIGHEST_PRICE + 1, 100)], id="too high a price"),
        pytest.param([(0, 100), (500, 99)], id="under a cent"),
        pytest.param([(0, HIGHEST_PRICE + 1)], id="too large an amount"),
    ],
)
def test_a_bad_table_is_refused_by_name(name, rows):
    [rejected] = set_class(**{name: [Band(*row) for row in rows]})
    assert rejected.reason == Reason.MALFORMED
    assert name in rejected.text
