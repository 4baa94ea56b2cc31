"""The Multi-Trigger Threshold (Options 3, Section 15(c)(2)(C) and (F)).

It spans partitions, so the risk monitor finds it reached and tells each of them. An epoch runs from
one re-entry by staff to the next, and has at most one purge. Partition 0 numbers the epochs, and
the others take the highest that they see.
"""

from typing import Final

from phlox.engine.messages import Done, MultiTriggerPurge, Reason, SetMultiTrigger, StaffReenter
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.protections.clearing import Clearing
from phlox.engine.protections.thresholds import check_period
from phlox.engine.protections.triggers import MOST_TRIGGERS, Triggers, removal_text
from phlox.engine.reference.members import Account, Maker, Members
from phlox.engine.refusal import Refusal, check_count, check_name, quoted

_HIGHEST_EPOCH: Final = 2**64 - 1


class MultiTrigger:
    def __init__(
        self, members: Members, triggers: Triggers, adjustments: Adjustments, clearing: Clearing
    ) -> None:
        self._members = members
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
        """It is for all underlyings, so it also ends each removal in one."""
        _check_target(command.badge, command.group)
        makers = self._makers(command.badge, command.group)
        status = self._triggers.draft(command.badge, command.group)
        is_registrar = not command.epoch
        if is_registrar and not makers:
            what = "has the badge" if command.badge else "is in the Group"
            name = quoted(command.badge or command.group)
            raise Refusal(Reason.MALFORMED, f"no Market Maker {what} {name}")
        epoch = command.epoch or status.epoch + 1
        check_count("re-entries", epoch, _HIGHEST_EPOCH)
        if epoch > status.epoch:
            notifies = is_registrar and status.removed
            status.epoch, status.removed = epoch, False
            self._triggers.tell(status)
            for maker in makers:
                self._let_in(maker, notifies)
        return Done(command.sender, version=epoch)

    def _let_in(self, maker: Maker, notifies: bool) -> None:
        if self._triggers.removal(maker) is None:
            for quoter in maker.quoters.values():
                self._adjustments.reenter(quoter)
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
