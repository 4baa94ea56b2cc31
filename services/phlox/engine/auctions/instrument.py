"""All that an auction asks of the instrument in which it runs.

Here None stands for no price, so that zero and less can be prices.
"""

from abc import ABC, abstractmethod

from phlox.engine.allocation.priority import allocate_among
from phlox.engine.allocation.shares import Share
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Capacity
from phlox.engine.prices import better, is_market, whole_cents


class Instrument(ABC):
    """`sign` names a side of its market: 1 for the bids, and -1 for the offers."""

    def __init__(self) -> None:
        # What `interest` has left out for the short-sale price test, with its price.
        self.short_sellers: list[tuple[int, Order]] = []

    @abstractmethod
    def best(self, sign: int) -> int | None:
        """The Reference BBO: the internal PBBO, without All-or-None Orders."""

    @abstractmethod
    def shown(self, sign: int) -> int | None:
        """The PBBO."""

    @abstractmethod
    def protected(self, sign: int) -> int | None:
        """The better of the Reference BBO and the NBBO."""

    @abstractmethod
    def leading(self, sign: int, is_pixl: bool) -> int | None:
        """The price that ends an auction early if it crosses the stop price."""

    @abstractmethod
    def best_order(self, sign: int, customers_only: bool) -> int | None:
        """The best price of a resting order that is no quote, and has no contingency."""

    @abstractmethod
    def interest(self, auction: Auction, worst_price: int) -> list[tuple[int, Order]]:
        """What rests or has responded, and could trade at this price or better, with its price."""

    @abstractmethod
    def first_valid(self, auction: Auction, best: int, worst_price: int) -> int | None:
        """The first price from the one toward the other at which a trade can print."""

    @abstractmethod
    def may_match(self, auction: Auction, price: int) -> bool:
        """Whether the Initiating Order can trade at a price that other interest has."""

    @abstractmethod
    def is_counted(self, order: Order) -> bool:
        """Whether it counts toward the size that must fill a solicited order's agency order."""

    @abstractmethod
    def divide(self, orders: list[Order], contracts: int) -> list[Share]:
        """Shares at one price, with no entitlement."""


class SeriesInstrument(Instrument):
    def __init__(self, series: Series) -> None:
        super().__init__()
        self._series = series

    def best(self, sign: int) -> int | None:
        level = self._series.ladder(sign).best()
        return None if level is None else level.price

    def shown(self, sign: int) -> int | None:
        return self._series.ladder(sign).displayed(self._series.listing.grid)[0] or None

    def protected(self, sign: int) -> int | None:
        return self._series.best_price(sign) or None

    def leading(self, sign: int, is_pixl: bool) -> int | None:
        return self.best(sign) if is_pixl else self.shown(sign)

    def best_order(self, sign: int, customers_only: bool) -> int | None:
        for level in reversed(self._series.ladder(sign).levels):
            # Public Customers are first in a level.
            order = level.first
            while order is not None and order.quote is not None and not customers_only:
                order = order.next
            if order is not None and (order.capacity == Capacity.CUSTOMER or not customers_only):
                return level.price
        return None

    def interest(self, auction: Auction, worst_price: int) -> list[tuple[int, Order]]:
        series, sign = self._series, -auction.sign
        found = [(order.price, order) for order in series.ladder(sign).down_to(worst_price)]
        if series.contingent is not None:
            # An order on the other side does not hold one back here: the auction moves its price.
            quotes = [order for order in series.facing(sign).orders() if order.quote is not None]
            bound = better(-sign, quotes[0].price if quotes else 0, series.away.facing(sign).price)
            for order in series.contingent.all_or_none(sign).down_to(worst_price):
                price = better(-sign, order.own_limit, bound)
                price = price if is_market(price) else whole_cents(price, sign)
                if price and sign * (price - worst_price) >= 0:
                    found.append((price, order))
        return found + [(order.price, order) for order in auction.responses.down_to(worst_price)]

    def first_valid(self, auction: Auction, best: int, worst_price: int) -> int | None:
        return best

    def may_match(self, auction: Auction, price: int) -> bool:
        return True

    def is_counted(self, order: Order) -> bool:
        return True

    def divide(self, orders: list[Order], contracts: int) -> list[Share]:
        return allocate_among(orders, contracts)
