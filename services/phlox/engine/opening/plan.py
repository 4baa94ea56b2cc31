"""What opening at one price would do (Options 3, Section 8(h), (j)(7) and (k)). It does nothing.

Routable interest first takes every better away market. Then the two sides match, All-or-None Orders
where they can be satisfied. What is left then routes to away markets at the same price.
"""

from phlox.engine.allocation.priority import by_priority
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Capacity
from phlox.engine.opening.markets import is_eligible
from phlox.engine.routing.strategies import is_routable


class Interest:
    """The eligible interest of one side."""

    def __init__(self, series: Series, sign: int) -> None:
        self.series = series
        self.sign = sign
        hidden = [order for order in series.all_or_none_orders() if order.sign == sign]
        orders = series.ladder(sign).orders() + hidden
        self.orders = by_priority([order for order in orders if is_eligible(order)])
        routable = [order for order in self.orders if _routes_in_opening(order)]
        self.routable = sorted(routable, key=lambda order: (-sign * order.price, order.stamp))


def _routes_in_opening(order: Order) -> bool:
    return is_routable(order) and order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL)


class Queue:
    """The part of one side that can trade at a price, with what each order would have left."""

    def __init__(self, interest: Interest, price: int, with_away: bool) -> None:
        self._interest = interest
        self._price = price
        self.left = {order: order.size for order in interest.orders if order.reaches(price)}
        self.routed = 0
        sign = interest.sign
        venues = interest.series.away.facing(sign).ranked() if with_away else []
        self._better = sum([side.size for side in venues if sign * (side.price - price) < 0])
        # A price off the increments is reached only from the next one.
        beyond = interest.series.listing.grid.behind(price, -sign)
        self._equal = sum([side.size for side in venues if side.price == price])
        self._near = sum([side.size for side in venues if sign * (side.price - beyond) < 0])

    def clear_better_markets(self) -> bool:
        self._route(self._better)
        return self.routed == self._better

    def route_to_equal_markets(self) -> None:
        self._route(self._equal)

    def fit(self, contracts: int, takes: bool) -> int:
        """How many of these contracts the side can take, in its priority."""
        open_contracts = contracts
        for order, size in self.left.items():
            if size <= open_contracts or not order.all_or_none:
                taken = min(size, open_contracts)
                open_contracts -= taken
                if takes:
                    self.left[order] = size - taken
        return contracts - open_contracts

    def surplus(self) -> int:
        return sum([size for order, size in self.left.items() if not order.all_or_none])

    def best_unfilled(self) -> int:
        """The best limit among what would be left, whether it reaches the price or not."""
        for order in self._interest.orders:
            if not order.all_or_none and self.left.get(order, order.size):
                return order.own_limit
        return 0

    def is_traded_through(self) -> bool:
        """It would leave better-priced interest unfilled, and no away market is the cause."""
        best = self.best_unfilled()
        passed = best != 0 and self._interest.sign * (best - self._price) > 0
        return passed and not self.is_held_away()

    def is_held_away(self) -> bool:
        return self.routed < self._near

    def _route(self, contracts: int) -> None:
        for order in self._interest.routable:
            taken = min(self.left.get(order, 0), contracts)
            if taken:
                self.left[order] -= taken
                self.routed += taken
                contracts -= taken


class Plan:
    def __init__(self, bids: Interest, asks: Interest, price: int, with_away: bool) -> None:
        self.price = price
        self.buyers = buyers = Queue(bids, price, with_away)
        self.sellers = sellers = Queue(asks, price, with_away)
        self.matched = self.routed = 0
        # No price is possible beyond an away market that routable interest cannot clear.
        if buyers.clear_better_markets() and sellers.clear_better_markets():
            self.matched = _match(buyers, sellers)
            buyers.route_to_equal_markets()
            sellers.route_to_equal_markets()
            self.routed = buyers.routed + sellers.routed
        self.volume = self.matched + self.routed

    def is_clean(self) -> bool:
        return not self.buyers.is_traded_through() and not self.sellers.is_traded_through()


def _match(buyers: Queue, sellers: Queue) -> int:
    """An All-or-None Order that does not fit lowers the volume, and then another may not fit."""
    contracts = min(sum(buyers.left.values()), sum(sellers.left.values()))
    while (fitting := min(buyers.fit(contracts, False), sellers.fit(contracts, False))) < contracts:
        contracts = fitting
    buyers.fit(contracts, True)
    sellers.fit(contracts, True)
    return contracts
