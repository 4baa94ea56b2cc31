"""Which series to quote next, so that the work of a turn does not grow with the chain."""

from collections import deque
from itertools import cycle, islice

from phlox.lab.traders.market import Market, Option

TURN_SECONDS = 0.25
_NEAR_A_TURN = 20
_FAR_A_TURN = 10
_UNQUOTED_A_TURN = 100


class _Ring:
    def __init__(self, options: list[Option], a_turn: int) -> None:
        self._options = cycle(options)
        self._a_turn = min(a_turn, len(options))
        self.round_seconds = TURN_SECONDS * max(len(options) / a_turn, 1)

    def take(self) -> list[tuple[Option, float]]:
        return [(option, self.round_seconds) for option in islice(self._options, self._a_turn)]


class Rota:
    def __init__(self, market: Market) -> None:
        self._market = market
        self.start_over()

    def start_over(self) -> None:
        """All quotes are gone. They come back from the money outward."""
        market = self._market
        far = market.options[len(market.near) :]
        self._edition = market.edition
        self._near, self._far = _Ring(market.near, _NEAR_A_TURN), _Ring(far, _FAR_A_TURN)
        self._unquoted = deque((option, self._near.round_seconds) for option in market.near)
        self._unquoted += ((option, self._far.round_seconds) for option in far)

    def take(self) -> list[tuple[Option, float]]:
        """Each series of this turn, and how many seconds its quote will stand."""
        if self._edition != self._market.edition:
            self.start_over()
        count = min(len(self._unquoted), _UNQUOTED_A_TURN)
        others = [self._unquoted.popleft() for _ in range(count)] or self._far.take()
        return self._near.take() + others
