"""Contracts balance for each order and quote, and none trades beyond its limit.

An order that was accepted before the retained part of the run is unknown here, and is passed over.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Accepted, Cancelled, Filled, OrderState, Report
from phlox.lab.verify.floor import is_in_the_crowd
from phlox.lab.verify.legs import sign_of
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_OPEN = (terms.STATUS_OPEN, terms.STATUS_CANCEL_PENDING)


@dataclass(slots=True)
class _Interest:
    """An order, or one side of a quote."""

    symbol: str
    side: int
    # None for a Market Order.
    limit: int | None
    quantity: int
    filled: int = 0
    is_cancelling: bool = False
    has_ended: bool = False

    @property
    def leaves(self) -> int:
        return 0 if self.has_ended else max(self.quantity - self.filled, 0)


class Ledger:
    def __init__(self, run: Run, verdict: Verdict) -> None:
        self._run = run
        self._verdict = verdict
        self._orders: dict[tuple[str, str], _Interest] = {}
        # By badge, and then by series and side.
        self._quotes: dict[str, dict[tuple[str, int], _Interest]] = {}
        # By ref, what those in the trading crowd were told that they trade.
        self._crowd: dict[int, _Interest] = {}
        self._where = ""

    def check(self, reports: Sequence[tuple[str, Report]]) -> None:
        for member, report in reports:
            if member not in self._run.seen:
                continue
            kind = report.WhichOneof("kind")
            self._where = f"{member}, event {report.sequence}"
            if kind == "accepted":
                self._accept(member, report.accepted)
            elif kind == "filled":
                self._fill(member, report.filled)
            elif kind == "cancelled":
                self._cancel(member, report.cancelled)
            elif kind == "order_state":
                self._compare(member, report.order_state)
            elif kind == "auction_began":
                # Its prices may improve, so the check of auctions holds it to them.
                if contra := self._orders.get((member, report.auction_began.contra_id)):
                    contra.limit = None
            elif kind == "crowd_order":
                said = report.crowd_order
                self._crowd[said.ref] = _Interest(said.symbol, said.side, said.price, said.quantity)
            elif kind == "quotes_accepted":
                self._quote(member, report)
            elif kind == "rejected":
                told = report.rejected
                order = self._orders.get((member, told.original_id))
                is_gone = told.reason in (terms.REASON_UNKNOWN_ORDER, terms.REASON_TOO_LATE)
                if order and order.leaves and is_gone and told.original_status not in _OPEN:
                    self._verdict.lose("orders", self._about(told.original_id, "has vanished"))

    def _accept(self, member: str, told: Accepted) -> None:
        if (member, told.id) in self._orders:
            self._verdict.double("orders", self._about(told.id, "is accepted twice"))
            return
        original = self._orders.get((member, told.replaces))
        carried = original.filled if original else told.filled if told.replaces else 0
        if told.filled != carried:
            self._violate(told.id, f"begins with {told.filled} filled, and not {carried}")
        limit = None if told.market else told.price
        order = _Interest(told.symbol, told.side, limit, told.quantity, told.filled)
        self._orders[member, told.id] = order
        self._verdict.checked["orders"] += 1

    def _quote(self, member: str, report: Report) -> None:
        told = report.quotes_accepted
        if (member, report.request) not in self._run.sent:
            self._quotes.pop(told.badge, None)
            return
        block = self._run.sent[member, report.request][0].quote_block
        refused = [refusal.symbol for refusal in told.refusals]
        quotes = self._quotes.setdefault(told.badge, {})
        for side, prices, sizes in (
            (terms.SIDE_BUY, block.bids, block.bid_sizes),
            (terms.SIDE_SELL, block.asks, block.ask_sizes),
        ):
            for symbol, price, size in zip(block.symbols, prices, sizes, strict=True):
                quotes[symbol, side] = _Interest(
                    symbol, side, price, size * (symbol not in refused)
                )

    def _fill(self, member: str, told: Filled) -> None:
        if told.id:
            name, interest = told.id, self._orders.get((member, told.id))
        elif is_in_the_crowd(told):
            name, interest = "its order in the crowd", self._crowd.get(told.ref)
        else:
            quotes = self._quotes.get(told.badge, {})
            name, interest = f"the quote of {told.badge}", quotes.get((told.symbol, told.side))
        if interest is None:
            return
        self._verdict.checked["fills"] += 1
        if (told.symbol, told.side) != (interest.symbol, interest.side):
            self._violate(name, "is filled in another series, or on the other side")
        elif interest.limit is not None and sign_of(told.side) * (told.price - interest.limit) > 0:
            self._violate(name, f"is filled at {told.price}, beyond its limit of {interest.limit}")
        total = interest.filled + told.quantity
        text = self._about(name, f"has fills of {total}, and is told of {told.filled}")
        if total > told.filled:
            self._verdict.double("fills", text)
        elif total < told.filled:
            self._verdict.lose("fills", text)
        elif told.quantity > interest.leaves:
            self._violate(name, f"is filled for {told.quantity}, with {interest.leaves} open")
        interest.filled = told.filled
        self._check_leaves(name, interest, told.leaves)

    def _cancel(self, member: str, told: Cancelled) -> None:
        order = self._orders.get((member, told.id))
        if order is None:
            return
        if order.has_ended:
            self._verdict.double("orders", self._about(told.id, "is cancelled twice"))
        elif (told.quantity, told.filled) != (order.leaves, order.filled):
            self._violate(
                told.id,
                f"ends with {told.filled} filled and {told.quantity} cancelled, and not"
                f" {order.filled} and {order.leaves}",
            )
        order.has_ended = True

    def _compare(self, member: str, told: OrderState) -> None:
        order = self._orders.get((member, told.id))
        # A new trading day forgets the orders that have ended.
        if order is None or (told.status == terms.STATUS_UNSPECIFIED and not order.leaves):
            return
        order.is_cancelling |= told.status == terms.STATUS_CANCEL_PENDING
        if told.filled != order.filled:
            self._violate(told.id, f"is said to have {told.filled} filled, and not {order.filled}")
        self._check_leaves(told.id, order, told.leaves)

    def _check_leaves(self, name: str, interest: _Interest, leaves: int) -> None:
        # While a cancel waits for an away market or a stock leg, only what is away is open.
        if leaves > interest.leaves or (leaves < interest.leaves and not interest.is_cancelling):
            self._violate(name, f"is said to have {leaves} open, and not {interest.leaves}")

    def _violate(self, name: str, text: str) -> None:
        self._verdict.violate("orders", self._about(name, text))

    def _about(self, name: str, text: str) -> str:
        return f"{self._where}: {name!a} {text}"
