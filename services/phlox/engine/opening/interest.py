"""The interest that is eligible for an opening (Options 3, Section 8(b)), one side at a time."""

from bisect import bisect_right
from itertools import accumulate

from phlox.engine.allocation.priority import by_priority
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Capacity
from phlox.engine.opening.markets import is_eligible
from phlox.engine.routing.find_and_srch import is_routable


class Interest:
    def __init__(self, series: Series, sign: int) -> None:
        self.series = series
        self.sign = sign
        hidden = [order for order in series.all_or_none_orders() if order.sign == sign]
        orders = series.ladder(sign).orders() + hidden
        self.orders = by_priority([order for order in orders if is_eligible(order)])
        routable = [order for order in self.orders if _routes_in_opening(order)]
        self.routable = sorted(routable, key=lambda order: (-sign * order.price, order.stamp))
        # Best first: each limit, and the contracts at that limit or better.
        self._ranks = [-sign * order.own_limit for order in self.orders]
        self._totals = [0, *accumulate([order.size for order in self.orders])]
        self._routable_size = sum([order.size for order in routable])

    def size_at(self, price: int) -> int:
        return self._totals[bisect_right(self._ranks, -self.sign * price)]

    def most_routed_at(self, price: int) -> int:
        venues = self.series.away.facing(self.sign).venues.values()
        reached = sum([side.size for side in venues if self.sign * (side.price - price) <= 0])
        return min(reached, self._routable_size)


def by_limit(orders: list[Order]) -> list[list[Order]]:
    """Orders in their priority, as a list for each limit. All-or-None Orders are left out."""
    limits: dict[int, list[Order]] = {}
    for order in orders:
        if order.size and not order.all_or_none:
            limits.setdefault(order.own_limit, []).append(order)
    return list(limits.values())


def _routes_in_opening(order: Order) -> bool:
    return is_routable(order) and order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
