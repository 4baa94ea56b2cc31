"""What a chain's prices say of its increments, its forward prices and its volatilities."""

from collections.abc import Sequence
from math import sqrt
from statistics import median

from phlox.client.terms import Increments
from phlox.client.words import INCREMENTS
from phlox.engine.prices import Grid
from phlox.engine.reference.listings import GRIDS
from phlox.lab.chains import ChainOption
from phlox.lab.traders.black_scholes import implied_deviation

USUAL_VOLATILITY = 0.3
# Fewer prices than this may all be multiples of a nickel by chance.
_PRICES_THAT_SHOW_NICKELS = 50
_PARITY_STRIKES = 5


def grid_of(increments: Increments) -> Grid:
    return GRIDS[INCREMENTS.value(increments)]


def fitting_increments(options: Sequence[ChainOption]) -> Increments:
    prices = [price for option in options for price in (option.bid, option.ask) if price]
    if len(prices) >= _PRICES_THAT_SHOW_NICKELS and all(map(grid_of("nickel").allows, prices)):
        return "nickel"
    return "penny" if all(map(grid_of("penny").allows, prices)) else "all-penny"


def parity_forward(expiry: Sequence[ChainOption]) -> float | None:
    """Strike + call - put, at the strikes of one expiry where the two are closest in price."""
    calls, puts = _middles(expiry, True), _middles(expiry, False)
    gaps = {strike: calls[strike] - puts[strike] for strike in calls if strike in puts}
    closest = sorted(gaps, key=lambda strike: abs(gaps[strike]))[:_PARITY_STRIKES]
    forward = median(strike + gaps[strike] for strike in closest) if closest else 0
    return forward if forward > 0 else None


def deviations(expiry: Sequence[ChainOption], forward: float, years: float) -> dict[int, float]:
    """By strike. A strike without a usable price takes its nearest neighbour's."""
    implied: dict[int, float] = {}
    # The price of the side that is out of the money is all time value, so it is asked first.
    for option in sorted(expiry, key=lambda o: o.contract.is_call == (o.contract.strike < forward)):
        contract, middle = option.contract, _middle(option)
        if middle and contract.strike not in implied:
            found = implied_deviation(contract.is_call, forward, contract.strike, middle)
            if found:
                implied[contract.strike] = found

    def nearest(strike: int) -> float:
        if not implied:
            return USUAL_VOLATILITY * sqrt(years)
        return implied.get(strike) or implied[min(implied, key=lambda known: abs(known - strike))]

    return {option.contract.strike: nearest(option.contract.strike) for option in expiry}


def _middles(expiry: Sequence[ChainOption], is_call: bool) -> dict[int, float]:
    return {
        option.contract.strike: middle
        for option in expiry
        if option.contract.is_call == is_call and (middle := _middle(option))
    }


def _middle(option: ChainOption) -> float | None:
    return ((option.bid or 0) + option.ask) / 2 if option.ask else None
