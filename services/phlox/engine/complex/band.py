"""The net prices at which two Complex Orders may now trade with each other."""

from typing import Final

from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.leg_prices import is_price_tested, leg_markets
from phlox.engine.prices import CENT, HIGHEST_PRICE
from phlox.engine.protections.spreads import furthest

# Some ratios leave gaps between the net prices that legs can add up to.
_CENTS_SEARCHED: Final = 10


class Band:
    """Within the leg markets, by spread priority, and within the protections of both sides."""

    def __init__(self, strategy: Strategy) -> None:
        self._markets = markets = leg_markets(strategy)
        self.high = min(markets.edge(1), furthest(strategy, 1))
        self.low = max(markets.edge(-1), furthest(strategy, -1))
        self._solved: dict[int, list[int] | None] = {}

    def edge(self, sign: int) -> int:
        return self.high if sign > 0 else self.low

    def clip(self, limit: int, sign: int) -> int:
        """A bid (sign 1) or an offer that is through the band counts as at its edge."""
        return min(limit, self.high) if sign > 0 else max(limit, self.low)

    def nearest(self, wanted: int, one_end: int, other_end: int) -> int | None:
        """The price between the ends that has leg prices, and is nearest to the one wanted."""
        low, high = min(one_end, other_end), max(one_end, other_end)
        wanted = max(low, min(wanted, high))
        if abs(wanted) > HIGHEST_PRICE:
            # A Market Order that no leg market bounds takes the other order's price.
            wanted = low if wanted > 0 else high
        for away in range(0, _CENTS_SEARCHED * CENT + 1, CENT):
            for price in (wanted + away, wanted - away):
                is_within = low <= price <= high and abs(price) <= HIGHEST_PRICE
                if is_within and self._plain(price) is not None:
                    return price
        return None

    def leg_prices(self, price: int, seller: Order) -> list[int] | None:
        """At a price that `nearest` gave, None means that the seller fails the short-sale test."""
        return self._markets.prices(price, True) if is_price_tested(seller) else self._plain(price)

    def _plain(self, price: int) -> list[int] | None:
        if price not in self._solved:
            self._solved[price] = self._markets.prices(price)
        return self._solved[price]
