"""What the traders make of a chain."""

from datetime import date
from pathlib import Path

import pytest

from phlox.client import to_price
from phlox.engine.symbols import Contract
from phlox.lab.chains import Chain, ChainOption, read_chain
from phlox.lab.traders import Market, sample_chain
from phlox.lab.traders.black_scholes import implied_deviation, value_and_delta
from phlox.lab.traders.calibration import fitting_increments
from phlox.lab.traders.rota import Rota
from tests.support.exchange import TODAY

CHAIN = read_chain(Path(__file__).with_name("dmo.dat"))


def option(strike, bid=None, ask=None, is_call=True):
    contract = Contract("ABC", date(2021, 3, 19), is_call, to_price(strike))
    return ChainOption(contract, bid and to_price(bid), ask and to_price(ask))


def market_of(options, stock_price=None):
    return Market(Chain("ABC", TODAY, stock_price, options), TODAY)


def test_black_scholes_gives_the_known_value_and_back():
    value, delta = value_and_delta(True, 100, 100, 0.2)
    assert (value, delta) == pytest.approx((7.9656, 0.5398), abs=1e-4)
    assert implied_deviation(True, 100, 100, value) == pytest.approx(0.2, abs=1e-5)
    assert implied_deviation(False, 100, 110, 9) is None


def test_quotes_surround_the_prices_in_the_file():
    market = Market(CHAIN, TODAY)
    middles = {each.contract.symbol: (each.bid + each.ask) / 2 for each in CHAIN.options}
    for each in market.options:
        bid, ask = market.prices(each, 1)
        assert bid < middles[each.symbol] < ask <= bid + to_price("0.40")


def test_the_stock_price_comes_from_parity_then_the_file_then_the_strikes():
    priced = [option(50, "3.00", "3.20"), option(50, "1.00", "1.20", is_call=False)]
    bare = [option(10), option(20), option(60)]
    assert market_of(priced, to_price(49)).stock.price == to_price(52)
    assert market_of(bare, to_price(49)).stock.price == to_price(49)
    assert market_of(bare).stock.price == to_price(20)


@pytest.mark.parametrize(
    ("ask", "count", "increments"),
    [
        ("3.10", 60, "nickel"),
        ("3.10", 2, "penny"),
        ("3.05", 60, "penny"),
        ("3.01", 2, "all-penny"),
        (None, 60, "penny"),
    ],
)
def test_increments_fit_the_prices(ask, count, increments):
    assert fitting_increments([option(50, ask=ask)] * count) == increments


@pytest.mark.parametrize("stock_price", ["0.01", "50", "6000", "199999"])
def test_quotes_are_legal_whatever_the_prices(stock_price):
    options = [
        option(strike, ask=ask, is_call=is_call)
        for strike, ask, is_call in [
            ("0.001", None, True),
            ("1", "900", False),
            ("50", "0.01", True),
            ("6000", None, False),
            ("99999", None, False),
        ]
    ]
    market = market_of(options, to_price(stock_price))
    for each in market.options:
        for width in (0.4, 1, 100):
            bid, ask = market.prices(each, width, seconds=60)
            assert bid < ask <= bid + to_price(5)
            assert each.grid.allows(ask)
            assert bid == 0 or each.grid.allows(bid)


def test_a_turn_is_small_and_favours_the_money():
    market = market_of([option(strike) for strike in range(1, 3_001)])
    rota = Rota(market)
    turns = [[each.symbol for each, _ in rota.take()] for _ in range(400)]
    quoted = [symbol for turn in turns for symbol in turn]
    assert max(map(len, turns)) <= 120
    assert len(set(quoted)) == 3_000
    assert quoted.count("ABC210319C01500000") > 20 * quoted.count("ABC210319C00001000")


def test_the_built_in_class_has_the_next_three_monthly_expiries():
    expiries = {each.contract.expiry for each in sample_chain(date(2021, 2, 19)).options}
    assert expiries == {date(2021, 3, 19), date(2021, 4, 16), date(2021, 5, 21)}
