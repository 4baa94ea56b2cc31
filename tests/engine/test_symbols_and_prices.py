from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from phlox.engine.prices import CENT, HIGHEST_PRICE, Grid, dollars
from phlox.engine.symbols import Contract, parse_symbol, root_of

PENNY = Grid(CENT, 5 * CENT)


def terms(contract):
    return contract.root, contract.expiry, contract.is_call, contract.strike


def test_a_symbol_gives_its_terms():
    assert terms(parse_symbol("AAPL1190830P00202500")) == (
        "AAPL1",
        date(2019, 8, 30),
        False,
        202_5000,
    )
    assert root_of("F190830C00009000") == "F"


@given(
    st.sampled_from(["F", "SPXW", "GOOGL1"]),
    st.dates(date(2000, 1, 1), date(2099, 12, 31)),
    st.booleans(),
    st.integers(1, 99_999_999).map(lambda thousandths: thousandths * 10),
)
def test_a_contract_survives_its_symbol(root, expiry, is_call, strike):
    symbol = Contract(root, expiry, is_call, strike).symbol
    assert terms(parse_symbol(symbol)) == (root, expiry, is_call, strike)


@pytest.mark.parametrize(
    ("symbol", "cause"),
    [
        ("", "not an OSI symbol"),
        ("XYZ210219X00050000", "not an OSI symbol"),
        ("XYZ210230C00050000", "not a date"),
        ("210219C00050000", "not a root"),
        ("TOOLONG210219C00050000", "not a root"),
        ("XYZ   210219C00050000", "not a root"),
        ("1XYZ210219C00050000", "not a root"),
        ("+1*XYZ210219C00050000 -1*XYZ210219C00055000", "not a root"),
        ("XYZ210219C00000000", "a strike is from"),
    ],
)
def test_a_bad_symbol_is_refused_with_the_cause(symbol, cause):
    with pytest.raises(ValueError, match=cause):
        parse_symbol(symbol)


@pytest.mark.parametrize(
    ("year", "strike", "cause"), [(1999, 50_0000, "the years"), (2021, 50_0001, "three decimals")]
)
def test_terms_that_no_symbol_can_hold_are_refused(year, strike, cause):
    with pytest.raises(ValueError, match=cause):
        Contract("XYZ", date(year, 2, 19), True, strike)


def test_the_increment_widens_at_three_dollars():
    prices = (-100, 0, 50, 2_9900, 3_0000, 3_0100, 3_0500, HIGHEST_PRICE + CENT)
    assert [price for price in prices if PENNY.allows(price)] == [2_9900, 3_0000, 3_0500]
    assert (PENNY.behind(3_0000, 1), PENNY.behind(3_0000, -1)) == (2_9900, 3_0500)


@given(st.integers(CENT, 6_0000), st.sampled_from([PENNY, Grid(CENT, CENT), Grid(500, 1000)]))
def test_rounding_finds_the_nearest_allowed_prices(price, grid):
    allowed = [0, *filter(grid.allows, range(0, 7_0000, CENT))]
    assert grid.floor(price) == max(each for each in allowed if each <= price)
    assert grid.ceiling(price) == min(each for each in allowed if each >= price)
    assert grid.behind(price, 1) == max(each for each in allowed if each < price)
    assert grid.behind(price, -1) == min(each for each in allowed if each > price)


@pytest.mark.parametrize(
    ("price", "text"),
    [(0, "0.00"), (1_1000, "1.10"), (1_1250, "1.125"), (1, "0.0001"), (-500, "-0.05")],
)
def test_dollars_shows_two_to_four_decimals(price, text):
    assert dollars(price) == text
