"""One simulated exchange: its quotes, and what it does with a routed order."""

from dataclasses import dataclass
from random import Random

from phlox.api.away_markets_pb2 import Conduct, RouteRequest
from phlox.api.commands_pb2 import AwayQuotes, RouteFill
from phlox.api.terms_pb2 import SIDE_BUY
from phlox.runtime.clock import now_us

MOST_PIECES = 100


@dataclass
class _Side:
    price: int = 0
    size: int = 0


@dataclass
class Outcome:
    fills: list[RouteFill]
    text: str
    delay_ms: int = 0


class Venue:
    def __init__(self, name: str) -> None:
        self.name = name
        self.conduct = Conduct()
        self.sequence = 0
        self.quotes: dict[str, tuple[_Side, _Side]] = {}

    def quote(self, quotes: AwayQuotes) -> None:
        bids = map(_Side, quotes.bids, quotes.bid_sizes)
        asks = map(_Side, quotes.asks, quotes.ask_sizes)
        self.quotes.update(zip(quotes.symbols, zip(bids, asks, strict=True), strict=True))
        self._advance()

    def message(self, symbols: list[str]) -> AwayQuotes:
        sides = [self.quotes[symbol] for symbol in symbols]
        return AwayQuotes(
            venue=self.name,
            sequence=self.sequence,
            symbols=symbols,
            bids=[bid.price for bid, _ in sides],
            bid_sizes=[bid.size for bid, _ in sides],
            asks=[ask.price for _, ask in sides],
            ask_sizes=[ask.size for _, ask in sides],
        )

    def trade(self, route: RouteRequest, random: Random) -> Outcome:
        self._advance()
        bid, ask = self.quotes.setdefault(route.symbol, (_Side(), _Side()))
        side, sign = (ask, 1) if route.side == SIDE_BUY else (bid, -1)
        conduct = self.conduct
        if random.randrange(100) < conduct.refusal_percent:
            return Outcome([], "refused", conduct.delay_ms)
        if not side.size or sign * (side.price - route.price) > 0:
            return Outcome([], "the quote is gone", conduct.delay_ms)
        side.size -= side.size * conduct.fade_percent // 100
        quantity = min(route.quantity, side.size)
        side.size -= quantity
        piece = max(conduct.piece_size or quantity, -(-quantity // MOST_PIECES), 1)
        fills = [
            RouteFill(cumulative=min(done + piece, quantity), price=side.price)
            for done in range(0, quantity, piece)
        ]
        return Outcome(
            fills, "" if quantity == route.quantity else "no more size", conduct.delay_ms
        )

    def _advance(self) -> None:
        # From the clock, so that it still rises after this process restarts.
        self.sequence = max(self.sequence + 1, now_us())
