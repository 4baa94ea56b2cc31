"""Black-Scholes on the forward price, which carries the interest and dividends.

`deviation` is the volatility times the square root of the years to expiry. These floats are
opinions: what a trader sends is an integer on the class's increments.
"""

from math import erfc, log, sqrt

_LEAST_DEVIATION = 0.0001
_MOST_DEVIATION = 4.0
_BISECTIONS = 22


def value_and_delta(
    is_call: bool, forward: float, strike: float, deviation: float
) -> tuple[float, float]:
    sign = 1 if is_call else -1
    d1 = log(forward / strike) / deviation + deviation / 2
    delta = sign * _normal(sign * d1)
    return forward * delta - sign * strike * _normal(sign * (d1 - deviation)), delta


def implied_deviation(is_call: bool, forward: float, strike: float, price: float) -> float | None:
    """None if no volatility gives this price."""

    def value(deviation: float) -> float:
        return value_and_delta(is_call, forward, strike, deviation)[0]

    low, high = _LEAST_DEVIATION, _MOST_DEVIATION
    if not value(low) < price < value(high):
        return None
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if value(middle) < price else (low, middle)
    return low


def _normal(x: float) -> float:
    return erfc(-x / sqrt(2)) / 2
