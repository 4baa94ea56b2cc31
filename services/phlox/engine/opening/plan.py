"""What opening at one price would do (Options 3, Section 8(h), (j)(7) and (k)). It does nothing.

Routable interest first takes every better away market. Then the two sides match, All-or-None Orders
where they can be satisfied. What is left then routes to away markets at the same price.
"""

from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity
from phlox.engine.opening.interest import Interest, by_limit


class Queue:
    """One side at one price, with what each order would have left."""

    def __init__(self, interest: Interest, price: int, with_away: bool) -> None:
        self._interest = interest
        self._price = price
        self._venues = interest.series.away.facing(interest.sign).ranked() if with_away else []
        # Those that can trade here at this price, in their priority.
        self._orders = [order for order in interest.orders if order.reaches(price)]
        self._left = {order: order.size for order in self._orders}
        self.routed = 0
        # The All-or-None Orders that fill.
        self.satisfied: list[Order] = []

    def clear_better_markets(self) -> bool:
        sign = self._interest.sign
        better = [side for side in self._venues if sign * (side.price - self._price) < 0]
        for side in better:
            self._route(side.size, side.price)
        return self.routed == sum([side.size for side in better])

    def route_to_equal_markets(self) -> None:
        for side in self._venues:
            if side.price == self._price:
                self._route(side.size, side.price)

    def size(self) -> int:
        return sum([self._left[order] for order in self._orders])

    def fit(self, contracts: int, whole_first: bool) -> int:
        """How many of these contracts the side can take.

        With `whole_first`, All-or-None Orders go before the others whose limit is this very price.
        """
        orders, open_contracts = self._orders, contracts
        if whole_first:
            orders = sorted(orders, key=lambda o: not o.all_or_none and o.own_limit == self._price)
        self.satisfied = []
        for order in orders:
            size = self._left[order]
            if not order.all_or_none:
                open_contracts -= min(size, open_contracts)
            elif size <= open_contracts:
                open_contracts -= size
                self.satisfied.append(order)
        return contracts - open_contracts

    def take(self, contracts: int) -> None:
        """Shares out what `fit` last found room for."""
        for order in self.satisfied:
            contracts -= order.size
            self._left[order] = 0
        for orders in by_limit(self._orders):
            # Section 10, as far as it decides who is left to route. No Market Maker routes.
            others = [o for o in orders if o.capacity != Capacity.CUSTOMER and o.maker is None]
            for order in orders:
                if order.capacity == Capacity.CUSTOMER or order.maker is not None:
                    contracts -= self._reduce(order, contracts)
            pool, total = contracts, sum([self._left[order] for order in others])
            for order in others if total else []:
                contracts -= self._reduce(order, pool * self._left[order] // total)
            for order in others:
                contracts -= self._reduce(order, min(contracts, 1))

    def surplus(self) -> int:
        return sum([self._left[order] for order in self._orders if not order.all_or_none])

    def best_unfilled(self) -> int:
        """The best limit among what would be left, whether it reaches the price or not."""
        for order in self._interest.orders:
            if not order.all_or_none and self._left.get(order, order.size):
                # Section 10(b): a Market Order to sell asks no less than the lowest price.
                return max(order.own_limit, order.series.listing.grid.lowest)
        return 0

    def is_traded_through(self) -> bool:
        """It would leave better-priced interest unfilled, and no away market is the cause."""
        best, sign = self.best_unfilled(), self._interest.sign
        if not best or sign * (best - self._price) <= 0:
            return False
        beyond = self._interest.series.listing.grid.behind(self._price, -sign)
        in_the_way = [side.size for side in self._venues if sign * (side.price - beyond) < 0]
        return self.routed >= sum(in_the_way)

    def _route(self, contracts: int, price: int) -> None:
        """An order routes to any away market that it reaches, even if not the Opening Price."""
        for order in self._interest.routable:
            if not contracts or not order.reaches(price):
                return
            taken = self._reduce(order, contracts)
            self.routed += taken
            contracts -= taken

    def _reduce(self, order: Order, most: int) -> int:
        left = self._left.get(order, order.size)
        self._left[order] = left - min(left, most)
        return min(left, most)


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
    """As in open trading, a small order does not stand between All-or-None Orders that fit."""
    most = min(buyers.size(), sellers.size())
    contracts = _fit(buyers, sellers, most, False)
    if contracts < most:
        whole_first = _fit(buyers, sellers, most, True) > contracts
        contracts = _fit(buyers, sellers, most, whole_first)
    buyers.take(contracts)
    sellers.take(contracts)
    return contracts


def _fit(buyers: Queue, sellers: Queue, contracts: int, whole_first: bool) -> int:
    """An All-or-None Order that does not fit lowers the volume, and then another may not fit."""
    while True:
        fitting = min(buyers.fit(contracts, whole_first), sellers.fit(contracts, whole_first))
        if fitting == contracts:
            return contracts
        contracts = fitting
