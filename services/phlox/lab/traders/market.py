"""The traders' common opinion of what each series is worth, as the stock moves."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from math import ceil, floor
from statistics import median
from typing import TypeVar

from phlox.api.reference_pb2 import PRODUCT_EQUITY, PRODUCT_ETF, OptionClass
from phlox.client import legs_of
from phlox.client.terms import Increments
from phlox.engine.prices import CENT, DOLLAR, HIGHEST_PRICE, Grid
from phlox.engine.reference.listings import GRIDS, complete_class
from phlox.engine.reference.settings import Settings
from phlox.engine.symbols import STOCK, Contract, root_of
from phlox.lab.chains import Chain, ChainOption
from phlox.lab.traders import calibration
from phlox.lab.traders.black_scholes import value_and_delta
from phlox.lab.traders.stock import Stock
from phlox.runtime.codec.decoders import decode_option_class

_Key = TypeVar("_Key")

WIDEST_QUOTE = 5 * DOLLAR
# The series nearest the money get the orders, and are quoted most often.
NEAR_SERIES = 80
# In nearness, one expiry further out counts as this many strikes.
_STRIKES_AN_EXPIRY = 4
# Rounding each side outward adds less than a dime to it.
_WIDEST_HALF = WIDEST_QUOTE / 2 - 10 * CENT
# What is left of the day, so that a series still has time value on its last one.
_REST_OF_DAY = 0.25
_CENTS = calibration.grid_of("all-penny")


@dataclass(frozen=True, slots=True)
class Option:
    symbol: str
    contract: Contract
    grid: Grid
    # At the stock's opening price.
    forward: float
    deviation: float
    # How many strikes it is from the money in the first expiry.
    distance: int


class Market:
    """A chain with several roots has a class for each, and they all move together."""

    def __init__(self, chain: Chain, trading_date: date) -> None:
        self.trading_date = trading_date
        self.increments: dict[str, Increments] = {}
        # The nearest to the money come first.
        self.options: list[Option] = []
        self._stock_prices = prices = {
            root: self._add_class(options, chain.stock_price if root == chain.underlying else None)
            for root, options in _grouped(chain.options, lambda each: each.root).items()
        }
        self.underlying = chain.underlying if chain.underlying in prices else next(iter(prices))
        self.stock = Stock(prices[self.underlying])
        self.options.sort(key=lambda option: option.distance)
        self.near = self.options[:NEAR_SERIES]
        self.by_symbol = {option.symbol: option for option in self.options}
        # It rises whenever the options change, or all quotes have expired.
        self.edition = 0
        self._quoted_stock = dict(prices)
        self._terms: dict[str, OptionClass] = {}
        self._settings: dict[str, Settings] = {}

    def begin_day(self, day: date) -> None:
        if day > self.trading_date:
            self.trading_date = day
            self._reissue([option for option in self.options if option.contract.expiry >= day])

    def take_terms(self, terms: OptionClass) -> None:
        """A class as the exchange now has it."""
        root, grid = terms.symbol, GRIDS[terms.increments]
        if self._terms.get(root) == terms:
            return
        self._terms[root], self._settings[root] = terms, complete_class(decode_option_class(terms))
        self._reissue(
            [replace(o, grid=grid) if o.contract.root == root else o for o in self.options]
        )

    def stock_quote(self, root: str) -> tuple[int, int]:
        """Stock legs must trade within it, so they are priced from it until the next."""
        bid = max(int(self._stock_prices[root] * self.stock.growth / CENT), 1) * CENT
        self._quoted_stock[root] = bid + CENT / 2
        return bid, bid + CENT

    def quote(
        self, option: Option, width: float, seconds: float, *, opens: bool = False
    ) -> tuple[int, int]:
        """The same as `prices`, within the class's quote width (Options 2, Section 4(c)(1)).

        One that `opens` a series is also a Valid Width Quote (Options 3, Section 8).
        """
        bid, ask = self.prices(option, width, seconds)
        settings, grid = self._settings[option.contract.root], option.grid
        widest = settings.quote_width
        if opens:
            widest = min(widest, settings.valid_width.amount(bid))
        if ask - bid <= widest:
            return bid, ask
        bid = grid.ceiling((bid + ask - widest) // 2)
        return bid, max(grid.floor(bid + widest), grid.behind(bid, -1))

    def prices(self, option: Option, width: float, seconds: float = 1) -> tuple[int, int]:
        """A bid and an offer around the value. The bid may be zero.

        `width` 1 is a usual spread. It is wider for prices that must stand for more `seconds`.
        """
        return self._around(option, width, seconds, option.grid)

    def auction_prices(self, option: Option, width: float) -> tuple[int, int]:
        """The same in cents, which an auction allows in any class. Neither is zero."""
        bid, ask = self._around(option, width, 1, _CENTS)
        return max(bid, CENT), ask

    def net_prices(self, symbol: str, width: float) -> tuple[int, int] | None:
        """The same for a strategy, whose prices may be zero or less. None if a leg is unknown."""
        net = half = 0.0
        for ratio, name in legs_of(symbol):
            if name in self.by_symbol:
                value, own_half = self._value_and_half(self.by_symbol[name], width, 1)
                net, half = net + ratio * value, half + abs(ratio) * own_half
            elif name == STOCK and (round_lot := self.round_lot(root_of(symbol))):
                net += ratio / round_lot * self._quoted_stock[root_of(symbol)]
            else:
                return None
        return floor((net - half) / CENT) * CENT, ceil((net + half) / CENT) * CENT

    def round_lot(self, root: str) -> int:
        """The shares of one contract, or zero if the class can have no stock leg."""
        terms = self._terms.get(root)
        if terms is None or terms.product not in (PRODUCT_EQUITY, PRODUCT_ETF):
            return 0
        return 10 if terms.mini else 100

    def _around(self, option: Option, width: float, seconds: float, grid: Grid) -> tuple[int, int]:
        value, half = self._value_and_half(option, width, seconds)
        return grid.floor(max(int(value - half), 0)), grid.ceiling(int(value + half) + 1)

    def _value_and_half(self, option: Option, width: float, seconds: float) -> tuple[float, float]:
        contract, forward = option.contract, option.forward * self.stock.growth
        value, delta = value_and_delta(contract.is_call, forward, contract.strike, option.deviation)
        value = min(max(value, 0), HIGHEST_PRICE - WIDEST_QUOTE)
        risk = abs(delta) * forward * self.stock.usual_move(seconds)
        return value, min(width * (CENT + value / 100 + 1.5 * risk), _WIDEST_HALF)

    def _reissue(self, options: list[Option]) -> None:
        self.options, self.near = options, options[:NEAR_SERIES]
        self.by_symbol = {option.symbol: option for option in options}
        self.edition += 1

    def _add_class(self, options: list[ChainOption], stock_price: int | None) -> float:
        """Returns the price of its stock."""
        increments = calibration.fitting_increments(options)
        self.increments[options[0].contract.root] = increments
        grid = calibration.grid_of(increments)
        expiries = sorted(_grouped(options, lambda each: each.expiry).items())
        forwards = [calibration.parity_forward(listed) for _, listed in expiries]
        # A file's stock price may be of another moment than its options' prices, so they lead.
        price = (
            next(filter(None, forwards), None)
            or stock_price
            or median(option.contract.strike for option in options)
        )
        for rank, (expiry, listed) in enumerate(expiries):
            forward = forwards[rank] or price
            years = ((expiry - self.trading_date).days + _REST_OF_DAY) / 365
            deviations = calibration.deviations(listed, forward, years)
            strikes = sorted(deviations)
            money = bisect_left(strikes, forward)
            for contract in (option.contract for option in listed):
                distance = abs(bisect_left(strikes, contract.strike) - money)
                distance += rank * _STRIKES_AN_EXPIRY
                deviation = deviations[contract.strike]
                self.options.append(
                    Option(contract.symbol, contract, grid, forward, deviation, distance)
                )
        return price


def _grouped(
    options: Iterable[ChainOption], key: Callable[[Contract], _Key]
) -> dict[_Key, list[ChainOption]]:
    groups: dict[_Key, list[ChainOption]] = {}
    for option in options:
        groups.setdefault(key(option.contract), []).append(option)
    return groups
