"""Whole numbers within bounds whose weighted sum is exactly a total."""

from math import gcd
from typing import Final

# No number is sought further than this from its even share.
_WIDEST_SEARCH: Final = 100


def solve(weights: list[int], lows: list[int], highs: list[int], total: int) -> list[int] | None:
    """Each is as near as may be to the same part of the way across its bounds."""
    count = len(weights)
    widths = [highs[i] - lows[i] for i in range(count)]
    # From these, each step raises the sum.
    starts = [lows[i] if weights[i] > 0 else highs[i] for i in range(count)]
    rise = total - sum([weights[i] * starts[i] for i in range(count)])
    divisor = gcd(*weights)
    if min(widths) < 0 or rise % divisor:
        return None
    steps = _steps([abs(weight) // divisor for weight in weights], widths, rise // divisor)
    if steps is None:
        return None
    return [starts[i] + (steps[i] if weights[i] > 0 else -steps[i]) for i in range(count)]


def _steps(sizes: list[int], widths: list[int], rise: int) -> list[int] | None:
    count = len(sizes)
    span = sum([sizes[i] * widths[i] for i in range(count)])
    if not 0 <= rise <= span:
        return None
    even = [width * rise // max(span, 1) for width in widths]
    # If there is an answer, there is one this near: a longer way round has steps that cancel.
    reach = min(2 * max(sizes) + count, _WIDEST_SEARCH)
    steps = [max(0, each - reach) for each in even]
    spare = [min(widths[i], even[i] + reach) - steps[i] for i in range(count)]
    rise -= sum([sizes[i] * steps[i] for i in range(count)])

    # Bit n of sums[i] says that the numbers from i on can add n.
    sums = [1] * (count + 1)
    for i in range(count - 1, -1, -1):
        sums[i] = _with_multiples(sums[i + 1], sizes[i], spare[i])
    if not sums[0] >> rise & 1:
        return None
    for i in range(count):
        choices = range(min(spare[i], rise // sizes[i]) + 1)
        possible = [n for n in choices if sums[i + 1] >> (rise - n * sizes[i]) & 1]
        _, chosen = min([(abs(steps[i] + n - even[i]), n) for n in possible])
        steps[i] += chosen
        rise -= chosen * sizes[i]
    return steps


def _with_multiples(sums: int, size: int, count: int) -> int:
    doubling = 1
    while count:
        taken = min(doubling, count)
        sums |= sums << size * taken
        count -= taken
        doubling *= 2
    return sums
