"""The net prices at which two Complex Orders may now trade (Options 3, Section 14(c))."""

from typing import Final

from phlox.engine.book.order import Order, customers_first
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.leg_prices import is_price_tested, leg_markets
from phlox.engine.complex.markets import cpbbo
from phlox.engine.prices import CENT, HIGHEST_PRICE, capped, is_market
from phlox.engine.protections.spreads import furthest

# Some ratios leave gaps between the net prices that legs can add up to.
CENTS_SEARCHED: Final = 10


class Band:
    """Within the leg markets, by spread priority, and within the protections of both sides."""

    def __init__(self, strategy: Strategy) -> None:
        self._markets = markets = leg_markets(strategy)
        self.high = min(markets.edge(1), furthest(strategy, 1))
        self.low = max(markets.edge(-1), furthest(strategy, -1))
        self._strategy = strategy
        self._solved: dict[int, list[int] | None] = {}

    def edge(self, sign: int) -> int:
        return self.high if sign > 0 else self.low

    def clip(self, limit: int, sign: int) -> int:
        """A bid (sign 1) or an offer that is through the band counts as at its edge.

        A Market Order with no cPBBO to meet has no price yet, and will take the other order's.
        """
        if is_market(limit) and cpbbo(self._strategy, -sign) is None:
            return limit
        return capped(limit, self.edge(sign), sign)

    def snap(self, limit: int, sign: int) -> int:
        """The same, and a limit with no leg prices counts as the next within it that has them."""
        price = self.clip(limit, sign)
        if is_market(price):
            return price
        valid = self.nearest(price, price, price - sign * CENTS_SEARCHED * CENT)
        return price if valid is None else valid

    def nearest(self, wanted: int, one_end: int, other_end: int) -> int | None:
        """The price between the ends that has leg prices, and is nearest to the one wanted."""
        low, high = min(one_end, other_end), max(one_end, other_end)
        if is_market(wanted):
            wanted = low if wanted > 0 else high
        if is_market(wanted):
            return None
        low, high = max(low, self.low), min(high, self.high)
        wanted = max(low, min(wanted, high))
        for away in range(0, CENTS_SEARCHED * CENT + 1, CENT):
            for price in (wanted + away, wanted - away):
                is_within = low <= price <= high and abs(price) <= HIGHEST_PRICE
                if is_within and self._plain(price) is not None:
                    return price
        return None

    def levels(self, orders: list[Order], sign: int) -> list[list[Order]]:
        """One side's orders, best first, as levels. All that count as at the edge are one."""
        levels: dict[int, list[Order]] = {}
        for order in orders:
            levels.setdefault(self.clip(order.limit, sign), []).append(order)
        return [customers_first(level) for level in levels.values()]

    def leg_prices(self, price: int, seller: Order) -> list[int] | None:
        """At a price that `nearest` gave, None means that the seller fails the short-sale test."""
        return self._markets.prices(price, True) if is_price_tested(seller) else self._plain(price)

    def _plain(self, price: int) -> list[int] | None:
        if price not in self._solved:
            self._solved[price] = self._markets.prices(price)
        return self._solved[price]


def next_limit(levels: list[list[Order]]) -> int | None:
    """Market Orders with no cPBBO are the first level, and go first at the best limit behind it."""
    for level in levels[1:]:
        for order in level:
            if not order.all_or_none:
                return order.limit
    return None
