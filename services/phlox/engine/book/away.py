"""The away markets' quotes in one series, and their best bid and offer: the ABBO."""

from mypy_extensions import i64

from phlox.engine.messages import SavedAwayQuote


class AwaySide:
    """What one venue shows on one side."""

    def __init__(self, venue: str) -> None:
        self.venue = venue
        self.price = 0
        self.size = 0


class AwayLadder:
    def __init__(self, sign: int) -> None:
        self._sign: i64 = sign
        self.venues: dict[str, AwaySide] = {}
        # The best price, or zero.
        self.price = 0

    def show(self, venue: str, price: int, size: int) -> None:
        side = self.venues.get(venue)
        if side is None:
            side = self.venues[venue] = AwaySide(venue)
        side.price, side.size = (price, size) if price > 0 and size else (0, 0)
        best = 0
        for each in self.venues.values():
            if each.size and (not best or self._sign * (each.price - best) > 0):
                best = each.price
        self.price = best

    def size(self) -> int:
        return sum(side.size for side in self.venues.values() if side.price == self.price)

    def ranked(self) -> list[AwaySide]:
        """The best price first, and at a price the largest size."""
        sides = [side for side in self.venues.values() if side.size]
        return sorted(sides, key=lambda side: (-self._sign * side.price, -side.size, side.venue))


class AwayMarket:
    def __init__(self) -> None:
        self.bids = AwayLadder(1)
        self.asks = AwayLadder(-1)
        self.sequences: dict[str, int] = {}

    def facing(self, sign: int) -> AwayLadder:
        return self.asks if sign > 0 else self.bids

    def update(self, quote: SavedAwayQuote) -> None:
        """Takes a venue's quote, unless a newer one came first."""
        if quote.sequence >= self.sequences.get(quote.venue, 0):
            self.sequences[quote.venue] = quote.sequence
            self.bids.show(quote.venue, quote.bid, quote.bid_size)
            self.asks.show(quote.venue, quote.ask, quote.ask_size)

    def forget(self, venue: str) -> None:
        self.update(SavedAwayQuote(venue, self.sequences[venue]))
        del self.sequences[venue], self.bids.venues[venue], self.asks.venues[venue]

    def saved(self) -> list[SavedAwayQuote]:
        quotes = []
        for venue, sequence in self.sequences.items():
            bid, ask = self.bids.venues[venue], self.asks.venues[venue]
            quotes.append(SavedAwayQuote(venue, sequence, bid.price, bid.size, ask.price, ask.size))
        return quotes
