"""An order as its member sees it, kept up to date from the reports."""

from dataclasses import dataclass, field

from phlox.api import reports_pb2
from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled, Report
from phlox.client.errors import Rejected
from phlox.client.words import REASON, STATUS
from phlox.engine.symbols import is_strategy

MOST_UNCLAIMED = 100_000
_ABOUT_ORDERS = ("accepted", "filled", "cancelled", "order_state", "rejected", "stock_pending")


@dataclass
class Order:
    id: str
    symbol: str
    # Of one that is followed, zero until its state has come.
    quantity: int
    # "open", "cancel-pending", "filled", "cancelled" or "rejected". Empty until it is answered.
    status: str = ""
    filled: int = 0
    leaves: int = 0
    fills: list[Filled] = field(default_factory=list, repr=False)
    # Why it was cancelled or rejected: a word such as "auction-ended", and any particulars.
    reason: str = ""
    text: str = ""
    market: bool = False
    # The part of `leaves` that is matched, and awaits the broker-dealer's answer for its stock.
    stock_pending: int = 0

    @property
    def is_done(self) -> bool:
        return self.status in ("filled", "cancelled", "rejected")


class OpenOrders:
    def __init__(self) -> None:
        self.by_id: dict[str, Order] = {}
        # Orders whose caller was told Unknown, and the date under which each was sent.
        self._unclaimed: dict[str, tuple[Order, int]] = {}

    def track(self, id: str, symbol: str, quantity: int) -> Order:
        order = self._unclaimed[id][0] if id in self._unclaimed else Order(id, symbol, quantity)
        if not order.is_done:
            order = self.by_id.setdefault(id, order)
        if order.symbol != symbol:
            # A shard knows only its own partition's ids, and might accept this one.
            text = f"{id!a} already names an order in {order.symbol}"
            raise Rejected(reports_pb2.Rejected(reason=terms.REASON_DUPLICATE_ID, text=text, id=id))
        return order

    def set_aside(self, order: Order, trading_date: int) -> None:
        """Keeps it, with its fills, for when the caller sends it again."""
        self._unclaimed[order.id] = order, trading_date
        if len(self._unclaimed) > MOST_UNCLAIMED:
            del self._unclaimed[next(iter(self._unclaimed))]

    def claim(self, order: Order) -> int:
        """The date under which it was first sent, if it was set aside."""
        return self._unclaimed.pop(order.id, (order, 0))[1]

    def forget_if_unheard(self, order: Order) -> None:
        if not order.status:
            self.by_id.pop(order.id, None)

    def take(self, report: Report) -> None:
        kind = report.WhichOneof("kind")
        if kind not in _ABOUT_ORDERS:
            return
        order = self.by_id.get(getattr(report, kind).id)
        if order is None:
            return
        if kind == "accepted":
            order.status, order.filled = "open", report.accepted.filled
            order.leaves = max(report.accepted.quantity - order.filled, 0)
            order.market = report.accepted.market
        elif kind == "stock_pending":
            order.stock_pending += report.stock_pending.quantity
        elif kind == "filled":
            order.fills.append(report.filled)
            order.filled, order.leaves = report.filled.filled, report.filled.leaves
            order.stock_pending = max(order.stock_pending - report.filled.quantity, 0)
            if order.filled >= order.quantity > 0:
                order.status = "filled"
        elif kind == "cancelled":
            order.status, order.leaves, order.stock_pending = "cancelled", 0, 0
            order.reason, order.text = REASON.word(report.cancelled.reason), report.cancelled.text
        elif kind == "order_state" and report.order_state.status != terms.STATUS_UNSPECIFIED:
            state = report.order_state
            order.status = STATUS.word(state.status)
            order.filled, order.leaves = state.filled, state.leaves
            order.quantity = order.quantity or state.filled + state.leaves
            order.stock_pending = state.away if is_strategy(order.symbol) else 0
        elif kind == "rejected" and not order.status:
            order.status = "rejected"
            order.reason, order.text = REASON.word(report.rejected.reason), report.rejected.text
        if order.is_done:
            del self.by_id[order.id]
