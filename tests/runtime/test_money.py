from decimal import Decimal, localcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

from phlox.engine.prices import HIGHEST_PRICE
from phlox.runtime.money import to_dollars, to_price


@pytest.mark.parametrize(
    ("value", "price"),
    [
        ("1.10", 1_1000),
        (" .05 ", 500),
        ("-0.0001", -1),
        ("1.100000", 1_1000),
        ("0", 0),
        (3, 3_0000),
        (Decimal("199999.99"), HIGHEST_PRICE),
    ],
)
def test_dollars_become_a_price(value, price):
    assert to_price(value) == price


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (1.1, "a float"),
        ("1.00001", "more than four decimals"),
        (Decimal("1e-999999"), "more than four decimals"),
        ("200000", "beyond the highest price"),
        (Decimal("-1e999999"), "beyond the highest price"),
        *(
            (each, "not an amount")
            for each in ("", "1_0", "1e3", "1,5", Decimal("NaN"), True, None)
        ),
    ],
)
def test_nothing_is_rounded_or_guessed(value, cause):
    with pytest.raises(ValueError, match=cause):
        to_price(value)


@given(st.integers(-HIGHEST_PRICE, HIGHEST_PRICE))
def test_a_round_trip_is_exact_whatever_the_callers_precision(price):
    with localcontext(prec=2):
        assert to_price(to_dollars(price)) == price
