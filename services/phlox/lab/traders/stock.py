"""A stock that wanders, and is drawn back so that it stays among the chain's strikes."""

import asyncio
from math import exp, sqrt
from random import Random

from phlox.engine.prices import CENT, DOLLAR

_STEP_SECONDS = 0.25
_RETURN_SECONDS = 300
# A $50 stock moves about this part of its price in a second, and a dearer one less.
_PACE_AT_FIFTY = 0.0003


class Stock:
    def __init__(self, opening_price: float) -> None:
        self._opening_price = opening_price
        self._pace = _PACE_AT_FIFTY * sqrt(50 * DOLLAR / max(opening_price, 5 * DOLLAR))
        # Its price now, over its opening price.
        self.growth = 1.0

    @property
    def price(self) -> int:
        return round(self._opening_price * self.growth / CENT) * CENT

    def usual_move(self, seconds: float) -> float:
        """As a part of its price."""
        return self._pace * sqrt(seconds)

    async def move(self, random: Random) -> None:
        distance = 0.0
        while True:
            await asyncio.sleep(_STEP_SECONDS)
            distance *= 1 - _STEP_SECONDS / _RETURN_SECONDS
            distance += random.gauss(0, self.usual_move(_STEP_SECONDS))
            self.growth = exp(distance)
