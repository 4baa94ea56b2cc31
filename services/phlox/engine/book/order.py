"""An order, or one side of a quote. The book treats both alike.

One code path serves both sides. `sign` is 1 for a buyer and -1 for a seller, so that a price is
more aggressive exactly when sign * price is greater.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from phlox.engine.messages import Routing, Side, Status, TimeInForce

if TYPE_CHECKING:
    from phlox.engine.book.ladder import Level
    from phlox.engine.book.quote import Quote
    from phlox.engine.book.series import Series
    from phlox.engine.reference.members import Account, Maker
    from phlox.engine.timers import Timer


class Order:
    def __init__(
        self, account: Account, id: str, ref: int, series: Series, side: int, capacity: int
    ) -> None:
        self.account = account
        self.id = id
        self.ref = ref
        self.series = series
        self.side = side
        self.sign = 1 if side == Side.BUY else -1
        self.capacity = capacity
        self.maker: Maker | None = None
        self.quote: Quote | None = None

        self.limit = 0
        self.time_in_force: int = TimeInForce.DAY
        self.routing: int = Routing.DNR
        self.directed_to = ""
        self.mnemonic = ""
        # Of the command that made it, to tell a repeat from another use of the id.
        self.fingerprint = 0

        # quantity = size + away + filled + withdrawn, where size is what can trade here.
        self.quantity = 0
        self.size = 0
        self.away = 0
        self.filled = 0
        self.withdrawn = 0
        # Its size on arrival. For a replacement that is less than its quantity.
        self.entered_size = 0
        # The part of its size that the allocation being worked out has given away.
        self.allotted = 0

        self.status: int = Status.OPEN
        self.cancel_reason = 0
        self.route_timer: Timer | None = None

        # Its place on the book: it trades at `price` and is displayed at `shown`.
        self.level: Level | None = None
        self.previous: Order | None = None
        self.next: Order | None = None
        self.stamp = 0
        self.price = 0
        self.shown = 0

        # The feeds have yet to hear of a change, and their last word was an exposure.
        self.changed = False
        self.exposed = False

    def enter(self, limit: int, quantity: int, filled: int) -> None:
        self.limit = self.price = self.shown = limit
        self.quantity = quantity
        self.filled = filled
        self.size = self.entered_size = max(quantity - filled, 0)

    def reaches(self, price: int) -> bool:
        """Whether its limit locks or crosses this price of the other side."""
        return price != 0 and self.sign * (self.limit - price) >= 0

    @property
    def badge(self) -> str:
        return "" if self.maker is None else self.maker.badge

    @property
    def resting_size(self) -> int:
        return 0 if self.level is None else self.size


def by_time(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: order.stamp)
