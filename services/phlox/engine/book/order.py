"""An order, or one side of a quote. The book treats both alike.

One code path serves both sides. `sign` is 1 for a buyer and -1 for a seller, so that a price is
more aggressive exactly when sign * price is greater.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mypy_extensions import i64

from phlox.engine.messages import (
    Capacity,
    FloorTicket,
    Position,
    Routing,
    Side,
    Status,
    TimeInForce,
)
from phlox.engine.prices import better, is_market

if TYPE_CHECKING:
    from phlox.engine.book.auction import Auction
    from phlox.engine.book.ladder import Level
    from phlox.engine.book.quote import Quote, Quoter
    from phlox.engine.book.series import Series
    from phlox.engine.reference.members import Account, Maker
    from phlox.engine.timers import Timer


class Written:
    """How a member wrote a Complex Order. The order itself is in the strategy's canonical form."""

    def __init__(self, symbol: str, flip: int, short_sale: int) -> None:
        self.symbol = symbol
        # -1 if its side and its prices are the opposite.
        self.flip = flip
        self.short_sale = short_sale
        self.no_auction = False
        self.leg_positions: list[int] = []


class Order:
    def __init__(
        self, account: Account, id: str, ref: int, series: Series, side: int, capacity: int
    ) -> None:
        self.account = account
        self.id = id
        self.ref = ref
        self.series = series
        self.side = side
        self.sign: i64 = 1 if side == Side.BUY else -1
        self.capacity = capacity
        self.maker: Maker | None = None
        self.quote: Quote | None = None
        # Set for all SQF interest: a side of a quote, a Sweep, or a response sent as one.
        self.quoter: Quoter | None = None
        # Set for a response, and for the two orders that began the auction.
        self.auction: Auction | None = None
        self.is_response = False
        self.written: Written | None = None
        # Set for an order that a Floor Broker holds, off the book.
        self.ticket: FloorTicket | None = None

        # The member's limit, and how far it may go for now, which a pause or a range shortens.
        self.own_limit = 0
        self.limit = 0
        # Until it is elected.
        self.stop_price = 0
        self.all_or_none = False
        # Only on arrival: the sweep of the away markets was for that moment.
        self.iso = False
        self.position: int = Position.OPEN
        self.cancels_at_trade_range = False
        self.time_in_force: int = TimeInForce.DAY
        self.routing: int = Routing.DNR
        self.directed: Maker | None = None
        # That Market Maker was at the best price when the order arrived.
        self.is_directed = False
        self.mnemonic = ""
        # The beneficial account. `account` is the member.
        self.owner = ""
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
        self.routable = False
        self.route_timer: Timer | None = None
        # The Posting Periods of the Acceptable Trade Range that it has waited through in a row.
        self.postings = 0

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
        self.own_limit = self.limit = self.price = self.shown = limit
        self.postings = 0
        self.quantity = quantity
        self.filled = filled
        self.size = self.entered_size = max(quantity - filled, 0)

    def reaches(self, price: int) -> bool:
        """Whether its limit locks or crosses this price of the other side."""
        return price != 0 and self.sign * (self.limit - price) >= 0

    def allows(self, price: int) -> bool:
        """The same for a price that may be zero."""
        return self.sign * (self.limit - price) >= 0

    def passes(self, price: int) -> bool:
        """Whether the member's limit is beyond this price."""
        return self.sign * (self.own_limit - price) > 0

    def away_price(self) -> int:
        """The best away price of the other side, which an ISO ignores."""
        return 0 if self.iso else self.series.away.facing(self.sign).price

    def contra_price(self) -> int:
        """The better of that and the internal PBBO."""
        ladder = self.series.facing(self.sign)
        price = ladder.price
        if ladder.legging is not None:
            price = better(-self.sign, price, ladder.legging.price)
        return better(-self.sign, price, self.away_price())

    @property
    def symbol(self) -> str:
        """This, `flip` and `own_side` put a report in the member's own terms."""
        return self.series.symbol if self.written is None else self.written.symbol

    @property
    def flip(self) -> int:
        return 1 if self.written is None else self.written.flip

    @property
    def own_side(self) -> int:
        return side_of(self.sign * self.flip)

    @property
    def is_market(self) -> bool:
        return is_market(self.own_limit)

    @property
    def is_cancellable(self) -> bool:
        """It is not cancelled already, nor bound to an auction that it began."""
        return not self.cancel_reason and (self.auction is None or self.is_response)

    @property
    def is_paused(self) -> bool:
        return self.level is not None and self.limit != self.own_limit

    @property
    def badge(self) -> str:
        return "" if self.maker is None else self.maker.badge

    @property
    def resting_size(self) -> int:
        return 0 if self.level is None else self.size


def is_live(order: Order) -> bool:
    """It has contracts here, and no threshold has removed its Market Maker while it traded."""
    return order.size != 0 and (order.quoter is None or not order.quoter.status.removed_for)


def side_of(sign: int) -> int:
    return Side.BUY if sign > 0 else Side.SELL


def by_time(orders: list[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: order.stamp)


def customers_first(orders: list[Order]) -> list[Order]:
    """As in a price level: Public Customers by time, and then the rest by time."""
    return sorted(orders, key=lambda order: (order.capacity != Capacity.CUSTOMER, order.stamp))
