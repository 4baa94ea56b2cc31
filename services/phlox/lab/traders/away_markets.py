"""Other exchanges' quotes. They are mostly behind ours, and at times better, so orders route."""

from random import Random
from typing import NamedTuple

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote
from phlox.lab.away import AwayControl
from phlox.lab.traders.market import Market
from phlox.lab.traders.rota import TURN_SECONDS, Rota
from phlox.lab.traders.trader import Trader

_BETTER_CHANCE = 0.2
_LARGEST_SIZE = 25


class Venue(NamedTuple):
    name: str
    conduct: Conduct


VENUES = (
    Venue("EAST", Conduct(refusal_percent=5, piece_size=5, delay_ms=5)),
    Venue("WEST", Conduct(refusal_percent=15, fade_percent=40, delay_ms=20)),
)


class AwayMarket(Trader):
    def __init__(self, market: Market, random: Random, control: AwayControl, venue: Venue) -> None:
        super().__init__(market, random)
        self._control = control
        self._venue = venue
        self._rota = Rota(market)

    async def act(self) -> None:
        quotes = []
        for option, seconds in self._rota.take():
            width = 0.4 if self._random.random() < _BETTER_CHANCE else 1.3
            bid, ask = self._market.prices(option, width, seconds)
            quotes.append(Quote(option.symbol, self._size() if bid else 0, bid, ask, self._size()))
        # The conduct goes every time, as the away markets forget it when they restart.
        await self._control.quote(self._venue.name, quotes, self._venue.conduct)

    def pause_seconds(self) -> float:
        return TURN_SECONDS

    async def withdraw(self) -> None:
        nothing = [Quote(option.symbol) for option in self._market.options]
        await self._control.quote(self._venue.name, nothing)

    def _size(self) -> int:
        return self._random.randint(1, _LARGEST_SIZE)
