"""The Multi-Trigger Threshold (Options 3, Section 15(c)(2)(C) and (F)).

It spans partitions, so the risk monitor finds it reached and tells each of them. An epoch runs from
one re-entry by staff to the next, and has at most one purge. Partition 0 numbers the epochs, and
the others take the highest that they see.
"""

from typing import Final

from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Done,
    MultiTriggerPurge,
    MultiTriggerStatus,
    Reason,
    Reentered,
    SetMultiTrigger,
    StaffReenter,
)
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.protections.clearing import Clearing
from phlox.engine.protections.thresholds import check_period
from phlox.engine.protections.triggers import MOST_TRIGGERS, Triggers, removal_text
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Maker, Members
from phlox.engine.refusal import Refusal, check_count, check_name, quoted

_HIGHEST_EPOCH: Final = 2**64 - 1


class MultiTrigger:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        triggers: Triggers,
        adjustments: Adjustments,
        clearing: Clearing,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._triggers = triggers
        self._adjustments = adjustments
        self._clearing = clearing

    def set_threshold(self, account: Account, command: SetMultiTrigger) -> Done:
        """The count begins again."""
        check_period(command.period_ms, command.triggers != 0)
        check_count("triggers", command.triggers, MOST_TRIGGERS)
        group = command.group
        badge = command.badge if group else account.maker(command.badge).badge
        _check_target(badge, group)
        if group and all(maker.terms.group != group for maker in account.makers.values()):
            raise Refusal(
                Reason.NOT_PERMITTED, f"{account.name} has no Market Maker in the Group {group}"
            )
        status = self._triggers.draft(badge, group)
        status.period_ms, status.triggers = command.period_ms, command.triggers
        self._triggers.tell(status)
        return Done(account.name)

    def purge(self, command: MultiTriggerPurge) -> None:
        _check_target(command.badge, command.group)
        status = self._triggers.draft(command.badge, command.group)
        if command.epoch < status.epoch or (command.epoch == status.epoch and status.removed):
            return
        status.epoch, status.removed = command.epoch, True
        self._triggers.tell(status)
        for maker in self._makers(command.badge, command.group):
            for quoter in maker.quoters.values():
                self._adjustments.purge(quoter, Reason.MULTI_TRIGGER, removal_text(status))
            if command.notifies:
                self._clearing.notify(maker.account, maker.badge, Reason.MULTI_TRIGGER, False)

    def reenter(self, command: StaffReenter) -> Done:
        """With nothing removed it does nothing, and answers with the epoch that is running."""
        _check_target(command.badge, command.group)
        makers = self._makers(command.badge, command.group)
        status = self._triggers.draft(command.badge, command.group)
        epoch = command.epoch or self._next_epoch(status, makers)
        if epoch > status.epoch:
            status.epoch, status.removed = epoch, False
            self._triggers.tell(status)
            for maker in makers:
                if self._triggers.removal(maker) is None:
                    self._let_in(maker, not command.epoch)
        return Done(command.sender, version=epoch)

    def _next_epoch(self, status: MultiTriggerStatus, makers: list[Maker]) -> int:
        if status.removed:
            check_count("re-entries", status.epoch + 1, _HIGHEST_EPOCH)
            return status.epoch + 1
        if not makers:
            what = "has the badge" if status.badge else "is in the Group"
            name = quoted(status.badge or status.group)
            raise Refusal(Reason.MALFORMED, f"no Market Maker {what} {name}")
        removal = self._triggers.removal(makers[0]) if status.badge else None
        if removal is not None:
            raise Refusal(Reason.MULTI_TRIGGER, removal_text(removal))
        return status.epoch

    def _let_in(self, maker: Maker, notifies: bool) -> None:
        """It is for all underlyings, so it also ends each removal in one."""
        listings = self._listings.classes.values()
        assigned = [each.underlying for each in listings if maker.is_assigned(each.symbol)]
        for underlying in dict.fromkeys([*maker.quoters, *assigned]):
            if underlying in maker.quoters:
                self._adjustments.reenter(maker.quoters[underlying])
            else:
                self._journal.emit(Reentered(maker.account.name, maker.badge, underlying))
        if notifies:
            self._clearing.notify(maker.account, maker.badge, Reason.MULTI_TRIGGER, True)

    def _makers(self, badge: str, group: str) -> list[Maker]:
        return [
            maker
            for maker in self._members.makers.values()
            if not maker.retired and (maker.terms.group == group if group else maker.badge == badge)
        ]


def _check_target(badge: str, group: str) -> None:
    if badge and group:
        raise Refusal(Reason.MALFORMED, "name a badge or a Group, not both")
    check_name("the Group" if group else "the badge", badge or group)
