"""An order that is on no book: a cabinet order, or a FLEX request or response (Options 8).

Its id stays among the member's outcomes from the start, so no other order can take it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from phlox.engine.book.outcomes import fingerprint_of, outcome
from phlox.engine.journal import Journal
from phlox.engine.messages import Cancelled, OutcryTerms, SavedOutcryOrder, Side, Status

if TYPE_CHECKING:
    from phlox.engine.reference.listings import Listing
    from phlox.engine.reference.members import Account


class OutcryOrder:
    def __init__(
        self,
        journal: Journal,
        account: Account,
        id: str,
        symbol: str,
        listing: Listing,
        terms: OutcryTerms,
    ) -> None:
        self._journal = journal
        self.account = account
        self.id = id
        self.symbol = symbol
        self.listing = listing
        # With every default written in. They never change.
        self.terms = terms
        self.sign = 1 if terms.side == Side.BUY else -1
        self.ref = 0
        self.filled = 0
        self.size = terms.quantity
        # A FLEX response that came in the BBO Improvement Interval.
        self.improves = False
        # Tells the mechanism that holds it of a cancel from elsewhere.
        self.on_cancel: Callable[[OutcryOrder], None] | None = None

    def allows(self, price: int) -> bool:
        return self.sign * (self.terms.price - price) >= 0

    def fill(self, quantity: int) -> None:
        self.size -= quantity
        self.filled += quantity
        if not self.size:
            self._finish(Status.FILLED)

    def cancel(self, reason: int, text: str = "") -> None:
        """Does nothing once it has ended, as it may have with another in the same sweep."""
        size, self.size = self.size, 0
        if not size:
            return
        self._finish(Status.CANCELLED)
        member = self.account.name
        self._journal.emit(Cancelled(member, self.id, self.symbol, size, self.filled, reason, text))
        on_cancel = self.on_cancel
        if on_cancel is not None:
            on_cancel(self)

    def saved(self) -> SavedOutcryOrder:
        return SavedOutcryOrder(
            self.account.name,
            self.id,
            self.symbol,
            self.terms,
            self.ref,
            self.filled,
            self.improves,
        )

    def _finish(self, status: int) -> None:
        outcomes = self.account.outcomes
        del self.account.outcry[self.id]
        outcomes[self.id] = outcome(status, self.filled, fingerprint_of(outcomes[self.id]))
