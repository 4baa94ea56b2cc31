"""A part of a member's interest, as a kill switch or a connection names it."""

from phlox.engine.book.desk import Desk
from phlox.engine.messages import Reason, Scope
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.reference.members import MOST_PER_MEMBER, Account
from phlox.engine.refusal import Refusal, check_count, quoted


def checked_scope(account: Account, scope: Scope | None) -> Scope:
    if scope is None or not (scope.quotes or scope.orders):
        raise Refusal(Reason.MALFORMED, "the scope has neither quotes nor orders")
    check_count("badges", len(scope.badges), MOST_PER_MEMBER)
    check_count("mnemonics", len(scope.mnemonics), MOST_PER_MEMBER)
    for badge in scope.badges:
        if badge not in account.makers:
            raise Refusal(Reason.NOT_PERMITTED, f"{account.name} has no badge {quoted(badge)}")
    for name in scope.mnemonics:
        if name not in account.member.mnemonics:
            raise Refusal(Reason.NOT_PERMITTED, f"{account.name} has no mnemonic {quoted(name)}")
    return scope


def covers(scope: Scope, is_sqf: bool, badge: str, mnemonic: str) -> bool:
    if not (scope.quotes if is_sqf else scope.orders):
        return False
    return not (scope.badges or scope.mnemonics) or (
        badge in scope.badges or mnemonic in scope.mnemonics
    )


class Removals:
    def __init__(self, desk: Desk, adjustments: Adjustments) -> None:
        self._desk = desk
        self._adjustments = adjustments

    def remove(self, account: Account, scope: Scope, reason: int, text: str) -> None:
        for maker in account.makers.values():
            if covers(scope, True, maker.badge, ""):
                for quoter in maker.quoters.values():
                    if quoter.is_live:
                        self._adjustments.purge(quoter, reason, text)
        for order in list(account.open.values()):
            is_sqf = order.quoter is not None
            if order.is_cancellable and covers(scope, is_sqf, order.badge, order.mnemonic):
                self._desk.cancel(order, reason, text)
        for spoken in sorted(account.outcry.values(), key=lambda each: each.ref):
            if covers(scope, False, spoken.terms.badge, spoken.terms.mnemonic):
                spoken.cancel(reason, text)
