"""Telling a clearing firm, if it has asked (Options 3, Sections 15(c)(2)(F) and 17)."""

from phlox.engine.journal import Journal
from phlox.engine.messages import ClearingNotice
from phlox.engine.reference.members import Account, Members


class Clearing:
    def __init__(self, journal: Journal, members: Members) -> None:
        self._journal = journal
        self._members = members

    def notify(self, account: Account, badge: str, reason: int, reentered: bool) -> None:
        firm = self._members.accounts.get(account.member.clearing_firm)
        if firm is not None and firm.member.wants_clearing_notices:
            self._journal.emit(ClearingNotice(firm.name, account.name, badge, reason, reentered))
