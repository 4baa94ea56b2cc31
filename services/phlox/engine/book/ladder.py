"""One side of a series' book: its price levels, and the orders at each."""

from mypy_extensions import i64

from phlox.engine.book.legging import Legging
from phlox.engine.book.order import Order
from phlox.engine.book.pause import Paused
from phlox.engine.messages import Capacity
from phlox.engine.prices import Grid


class Level:
    """The orders that trade at one price: Public Customers by time, then the rest by time.

    They are linked through themselves, so that a cancel costs the same in any depth of book.
    """

    def __init__(self, price: int) -> None:
        self.price = price
        self.first: Order | None = None
        self._last_customer: Order | None = None
        self._last: Order | None = None
        # Contracts displayed at this price, and those displayed one increment behind it.
        self.shown_size = 0
        self.behind_size = 0

    @property
    def size(self) -> int:
        return self.shown_size + self.behind_size

    def orders(self) -> list[Order]:
        orders = []
        order = self.first
        while order is not None:
            orders.append(order)
            order = order.next
        return orders

    def link(self, order: Order) -> None:
        customer = order.capacity == Capacity.CUSTOMER
        previous = self._last_customer if customer else self._last
        ahead = None if customer else self._last_customer
        # Nearly always it is the newest, and this loop does not run.
        while previous is not None and previous is not ahead and previous.stamp > order.stamp:
            previous = previous.previous
        if customer and previous is self._last_customer:
            self._last_customer = order
        following = self.first if previous is None else previous.next
        self._join(previous, order)
        self._join(order, following)
        order.level = self
        self.count(order, order.size)

    def unlink(self, order: Order) -> None:
        self.count(order, -order.size)
        if order is self._last_customer:
            self._last_customer = order.previous
        self._join(order.previous, order.next)
        order.level = None
        order.previous = order.next = None

    def count(self, order: Order, contracts: int) -> None:
        if order.shown == self.price:
            self.shown_size += contracts
        else:
            self.behind_size += contracts

    def _join(self, earlier: Order | None, later: Order | None) -> None:
        if earlier is None:
            self.first = later
        else:
            earlier.next = later
        if later is None:
            self._last = earlier
        else:
            later.previous = earlier


class Ladder:
    def __init__(self, sign: int) -> None:
        self._sign: i64 = sign
        # The best is last, where a list is cheapest to change.
        self.levels: list[Level] = []
        # Of the best level, or zero.
        self.price = 0
        # The orders that an away market keeps from showing at their limit, by ref.
        self.repriced: dict[int, Order] = {}
        self.paused: Paused | None = None
        self.legging: Legging | None = None

    def best(self) -> Level | None:
        return self.levels[-1] if self.levels else None

    def orders(self) -> list[Order]:
        return [order for level in reversed(self.levels) for order in level.orders()]

    def down_to(self, price: int) -> list[Order]:
        """The orders at this price or ahead of it, best first."""
        orders: list[Order] = []
        for level in reversed(self.levels):
            if self._sign * (level.price - price) < 0:
                break
            orders += level.orders()
        return orders

    def has_level(self, price: int) -> bool:
        index = self._index(price)
        return index < len(self.levels) and self.levels[index].price == price

    def add(self, order: Order) -> None:
        index = self._index(order.price)
        if index == len(self.levels) or self.levels[index].price != order.price:
            self.levels.insert(index, Level(order.price))
            self.price = self.levels[-1].price
        self.levels[index].link(order)
        if order.shown != order.limit:
            self.repriced[order.ref] = order

    def remove(self, order: Order, level: Level) -> None:
        level.unlink(order)
        if level.first is None:
            self.levels.pop(self._index(level.price))
            self.price = self.levels[-1].price if self.levels else 0
        if order.shown != order.limit:
            del self.repriced[order.ref]

    def displayed(self, grid: Grid) -> tuple[int, int]:
        """The disseminated price and size (Options 3, Section 6(a)), or two zeros."""
        price = size = 0
        for index in range(len(self.levels) - 1, -1, -1):
            level = self.levels[index]
            if size and self._sign * (level.price - price) < 0:
                break
            if level.shown_size:
                price, size = level.price, size + level.shown_size
                break
            behind = grid.behind(level.price, self._sign)
            if not size or behind == price:
                price = behind
                size += level.behind_size
        legging = self.legging
        if legging is not None:
            if not size or self._sign * (legging.shown - price) > 0:
                return legging.shown, legging.size
            size += legging.size if legging.shown == price else 0
        return (price, size) if price and size else (0, 0)

    def _index(self, price: int) -> int:
        """Where the level of this price is, or would go."""
        low, high = 0, len(self.levels)
        buying = self._sign > 0
        while low < high:
            middle = (low + high) >> 1
            other = self.levels[middle].price
            if other == price:
                return middle
            if (other < price) == buying:
                low = middle + 1
            else:
                high = middle
        return low
