"""A running auction's terms and hidden responses. See auctions/."""

from phlox.engine.book.ladder import Ladder
from phlox.engine.book.order import Order
from phlox.engine.messages import Mechanism
from phlox.engine.timers import Timer


class Auction:
    def __init__(self, mechanism: int, agency: Order, contra: Order, stop_price: int) -> None:
        self.mechanism = mechanism
        self.is_pixl = mechanism == Mechanism.PIXL
        self.agency = agency
        # The Initiating Order, or the Solicited Order.
        self.contra = contra
        self.sign = agency.sign
        self.stop_price = stop_price
        self.auto_match = False
        self.not_worse_than: int | None = None
        self.surrender = False
        self.iso = False
        self.responses = Ladder(-agency.sign)
        self.timer: Timer | None = None
        # In a strategy: each leg's market when the stop price was set.
        self.leg_bids: list[int] = []
        self.leg_asks: list[int] = []

    @property
    def number(self) -> int:
        return self.agency.ref

    def improves(self, price: int, other: int) -> bool:
        """Whether the first price is the better for the agency order."""
        return self.sign * (price - other) < 0

    def is_matched_at(self, price: int) -> bool:
        """Whether the Initiating Order matches other interest at this price."""
        furthest = self.not_worse_than
        return self.auto_match or (furthest is not None and not self.improves(price, furthest))
