"""One side of a series that waits at a price, short of its limits. See trading/pauses.py."""

from phlox.engine.book.order import Order
from phlox.engine.timers import Timer


class Paused:
    def __init__(self, kind: int, price: int, initiator: Order, timer: Timer) -> None:
        self.kind = kind
        self.price = price
        self.initiator = initiator
        self.timer = timer
        # All that have waited here, by ref. Some may since have traded or left.
        self.orders: dict[int, Order] = {}
