"""Answering for an order's id: it is a repeat, or it is accepted, or it is rejected for good."""

from phlox.engine.book.order import Order
from phlox.engine.journal import Journal
from phlox.engine.messages import Accepted, Rejected
from phlox.engine.prices import published
from phlox.engine.reference.members import Account
from phlox.engine.refusal import LONGEST_ID, Refusal
from phlox.engine.routing.find_and_srch import is_routable
from phlox.engine.trading import identity
from phlox.engine.trading.checks import check_date, check_id


class Intake:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def is_new(
        self, account: Account, id: str, trading_date: int, fingerprint: int, original_id: str = ""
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
            self.reject(account, refusal, id, original_id)
        return False

    def accept(self, order: Order, fingerprint: int, replaced: Order | None = None) -> None:
        order.ref, order.fingerprint = self._journal.next_ref(), fingerprint
        order.routable = is_routable(order)
        order.account.open[order.id] = order
        self._journal.emit(
            Accepted(
                order.account.name,
                order.id,
                order.symbol,
                order.own_side,
                order.quantity,
                order.flip * published(order.limit),
                order.capacity,
                order.ref,
                "" if replaced is None else replaced.id,
                order.filled,
                order.is_market,
                0 if replaced is None else replaced.ref,
                order.owner,
            )
        )

    def reject_for_good(
        self, account: Account, refusal: Refusal, id: str, fingerprint: int, original_id: str = ""
    ) -> Rejected:
        identity.remember_rejection(account, id, refusal.reason, fingerprint)
        return self.reject(account, refusal, id, original_id)

    def reject(self, account: Account, refusal: Refusal, id: str, original_id: str) -> Rejected:
        status = identity.state(account, original_id).status
        id, original_id = id[:LONGEST_ID], original_id[:LONGEST_ID]
        rejected = Rejected(account.name, refusal.reason, refusal.text, id, original_id, status)
        self._journal.emit(rejected)
        return rejected
