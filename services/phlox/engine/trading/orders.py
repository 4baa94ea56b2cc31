"""Members' orders and Sweeps: entry, cancel and cancel-replace (Options 3, Section 7)."""

from typing import Final

from phlox.engine.book import outcomes
from phlox.engine.book.desk import Desk, state_of
from phlox.engine.book.order import Order
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Accepted,
    CancelOrder,
    NewOrder,
    QueryOrder,
    Reason,
    Rejected,
    ReplaceOrder,
    Status,
    Sweep,
)
from phlox.engine.prices import published
from phlox.engine.protections.prices import check_order_price
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import LONGEST_ID, Refusal, quoted
from phlox.engine.routing.strategies import is_routable
from phlox.engine.trading import all_or_none, identity, terms
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.checks import check_date, check_id
from phlox.engine.trading.eligibility import check_eligible
from phlox.engine.trading.quotes import Quotes

_ENDINGS: Final = {
    Status.FILLED: "filled",
    Status.CANCELLED: "cancelled",
    Status.REJECTED: "rejected",
}


class Orders:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        desk: Desk,
        arrival: Arrival,
        quotes: Quotes,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._arrival = arrival
        self._quotes = quotes

    def enter(self, account: Account, command: NewOrder) -> None:
        series = self._listings.series.get(command.symbol)
        checksum = outcomes.mix_text(0, command.symbol) if series is None else series.checksum
        fingerprint = identity.order_fingerprint(command, checksum)
        if not self._is_new(account, command.id, command.trading_date, fingerprint, ""):
            return
        try:
            series = series or self._listings.find_series(command.symbol)
            order = terms.order_of(command, account, series, self._members)
            check_eligible(order)
            check_order_price(order)
            identity.check_room_for_order(account)
            if order.all_or_none:
                all_or_none.check_room(order)
        except Refusal as refusal:
            self._reject_for_good(account, refusal, command.id, fingerprint, "")
            return
        self._accept(order, fingerprint, "")
        self._arrival.handle(order, order.directed)

    def sweep(self, account: Account, command: Sweep) -> None:
        fingerprint = identity.sweep_fingerprint(command)
        if not self._is_new(account, command.id, command.trading_date, fingerprint, ""):
            return
        try:
            series = self._listings.find_series(command.symbol)
            quoter = self._quotes.sweeper(account, command.badge, series)
            order = terms.sweep_of(command, quoter, series)
            check_eligible(order)
            quote = self._quotes.quote_under(quoter, series) if command.opening else None
            identity.check_room_for_order(account)
        except Refusal as refusal:
            self._reject_for_good(account, refusal, command.id, fingerprint, "")
            return
        self._accept(order, fingerprint, "")
        earlier = None if quote is None else quote.add_sweep(order)
        if earlier is not None:
            self._desk.cancel(earlier, Reason.REPLACED)
        self._arrival.handle(order, None)

    def cancel(self, account: Account, command: CancelOrder) -> None:
        try:
            check_date(command.trading_date, self._journal)
            order = account.open.get(command.id)
            if order is None:
                check_id(command.id)
                identity.check_room_for_id(account)
                account.outcomes.setdefault(command.id, outcomes.TOMBSTONE)
                raise _not_open(account, command.id)
        except Refusal as refusal:
            self._reject(account, refusal, "", command.id)
            return
        if order.status == Status.CANCEL_PENDING:
            self._journal.emit(state_of(order))
        else:
            self._desk.cancel(order, Reason.REQUESTED)

    def replace(self, account: Account, command: ReplaceOrder) -> None:
        """Section 7(b)(7). A refusal leaves the original, except by Order Price Protection."""
        fingerprint, id = identity.replacement_fingerprint(command), command.new_id
        if not self._is_new(account, id, command.trading_date, fingerprint, command.id):
            return
        original = account.open.get(command.id)
        try:
            if original is None:
                raise _not_open(account, command.id)
            order = terms.replacement_of(command, original)
            check_eligible(order)
            check_order_price(order)
        except Refusal as refusal:
            rejected = self._reject_for_good(account, refusal, id, fingerprint, command.id)
            if original is not None and refusal.reason == Reason.ORDER_PRICE_PROTECTION:
                self._desk.cancel(original, refusal.reason, refusal.text)
                rejected.original_status = original.status
            return
        self._accept(order, fingerprint, original.id)
        self._desk.cancel(original, Reason.REPLACED)
        if order.size:
            self._arrival.handle(order, order.directed)
        else:
            text = (
                f"{order.filled} contracts have traded, so a total of {order.quantity} leaves none"
            )
            self._desk.cancel(order, Reason.SIZE, text)

    def query(self, account: Account, command: QueryOrder) -> None:
        check_id(command.id)
        self._journal.emit(identity.state(account, command.id))

    def _is_new(
        self, account: Account, id: str, trading_date: int, fingerprint: int, original_id: str
    ) -> bool:
        """If it is not, it has been answered."""
        try:
            check_id(id)
            check_date(trading_date, self._journal)
            if not identity.is_known(account, id):
                identity.check_room_for_id(account)
                return True
            self._journal.emit(identity.answer_repeat(account, id, fingerprint))
        except Refusal as refusal:
            self._reject(account, refusal, id, original_id)
        return False

    def _accept(self, order: Order, fingerprint: int, replaces: str) -> None:
        order.ref, order.fingerprint = self._journal.next_ref(), fingerprint
        order.routable = is_routable(order)
        order.account.open[order.id] = order
        self._journal.emit(
            Accepted(
                order.account.name,
                order.id,
                order.series.symbol,
                order.side,
                order.quantity,
                published(order.limit),
                order.capacity,
                order.ref,
                replaces,
                order.filled,
            )
        )

    def _reject_for_good(
        self, account: Account, refusal: Refusal, id: str, fingerprint: int, original_id: str
    ) -> Rejected:
        identity.remember_rejection(account, id, refusal.reason, fingerprint)
        return self._reject(account, refusal, id, original_id)

    def _reject(self, account: Account, refusal: Refusal, id: str, original_id: str) -> Rejected:
        status = identity.state(account, original_id).status
        id, original_id = id[:LONGEST_ID], original_id[:LONGEST_ID]
        rejected = Rejected(account.name, refusal.reason, refusal.text, id, original_id, status)
        self._journal.emit(rejected)
        return rejected


def _not_open(account: Account, id: str) -> Refusal:
    ending = _ENDINGS.get(identity.state(account, id).status)
    if ending is None:
        return Refusal(Reason.UNKNOWN_ORDER, f"no order has the id {quoted(id)}")
    return Refusal(Reason.TOO_LATE, f"{quoted(id)} is already {ending}")
