"""The Potential Opening Price (Options 3, Section 8(h)): where the most contracts trade.

Among equal prices it is the midpoint of those that leave no better bid or offer unfilled. With a
surplus of buyers, only the lowest executable bid is such a price.
"""

from phlox.engine.book.series import Series
from phlox.engine.opening.interest import Interest
from phlox.engine.opening.markets import Bounds
from phlox.engine.opening.plan import Plan
from phlox.engine.prices import better


class Pricing:
    def __init__(self, series: Series) -> None:
        self._series = series
        self.bids, self.asks = Interest(series, 1), Interest(series, -1)
        self._plans: dict[int, Plan] = {}
        grid, away = series.listing.grid, series.away
        self._away_prices = {grid.within(side.price, 1) for side in away.asks.ranked()}
        self._away_prices |= {grid.within(side.price, -1) for side in away.bids.ranked()}
        # Nothing trades above the highest bid or below the lowest offer, here or away.
        high = better(1, _best(self.bids), away.bids.price)
        low = better(-1, _best(self.asks), away.asks.price)
        prices = {order.own_limit for order in self.bids.orders + self.asks.orders}
        self._prices = [price for price in prices | self._away_prices if low <= price <= high]
        # With no bounds but the away markets'.
        self.potential = self._best_within(Bounds(series, 0, 0))

    def within(self, bounds: Bounds) -> Plan | None:
        """The best opening within these bounds, if anything would trade."""
        return None if self.potential is None else self._best_within(bounds)

    def is_potential(self, plan: Plan | None) -> bool:
        """Whether its bounds have cost nothing: the Potential Opening Price is within them."""
        if plan is None or self.potential is None:
            return plan is self.potential
        return plan.volume == self.potential.volume and plan.is_clean()

    def _best_within(self, bounds: Bounds) -> Plan | None:
        if bounds.low > bounds.high:
            return None
        tied = self._busiest({bounds.clip(price) for price in self._prices})
        if not tied:
            return None
        local = [plan for plan in tied if not plan.routed and plan.is_clean()]
        if local:
            return self._middle(local)
        # With contracts to route, an away price settles the tie.
        away = [plan for plan in tied if plan.price in self._away_prices and plan.is_clean()]
        if away:
            return away[0] if away[0].buyers.routed else away[-1]
        return self._middle(tied)

    def _busiest(self, prices: set[int]) -> list[Plan]:
        """The plans that trade the most, by price. Hopeless ones are not worked out."""
        plans: list[Plan] = []
        most = 1
        for ceiling, price in sorted([(self._ceiling(p), p) for p in prices], reverse=True):
            if ceiling < most:
                break
            plans.append(self._at(price))
            most = max(most, plans[-1].volume)
        return sorted([plan for plan in plans if plan.volume == most], key=lambda plan: plan.price)

    def _ceiling(self, price: int) -> int:
        bids, asks = self.bids, self.asks
        routed = bids.most_routed_at(price) + asks.most_routed_at(price)
        return min(bids.size_at(price), asks.size_at(price)) + routed

    def _middle(self, tied: list[Plan]) -> Plan:
        first, last = tied[0], tied[-1]
        low = min(max(first.price, first.buyers.best_unfilled()), last.price)
        high = max(min(last.price, last.sellers.best_unfilled() or last.price), low)
        grid, middle = self._series.listing.grid, (low + high) // 2
        # Off the increments it rounds toward the prior close, and with none up.
        downward = 0 < self._series.prior_close < middle
        plan = self._at(grid.floor(middle) if downward else grid.ceiling(middle))
        # An All-or-None Order can make a price between two good ones worse than both.
        return plan if plan.volume == first.volume else first

    def _at(self, price: int) -> Plan:
        plan = self._plans.get(price)
        if plan is None:
            plan = self._plans[price] = Plan(self.bids, self.asks, price, True)
        return plan


def _best(interest: Interest) -> int:
    return interest.orders[0].own_limit if interest.orders else 0
