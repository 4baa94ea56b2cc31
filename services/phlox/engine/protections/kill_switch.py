"""The Kill Switch (Options 3, Section 17). A member throws it, and only staff release it."""

from typing import Final

from phlox.engine.messages import Done, KillSwitch, Reason, ReleaseKillSwitch
from phlox.engine.protections.clearing import Clearing
from phlox.engine.protections.scopes import Removals, checked_scope, covers
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, check_count

MOST_KILL_SWITCHES: Final = 1_000


def check_not_killed(account: Account, is_sqf: bool, badge: str, mnemonic: str) -> None:
    for scope in account.kill_switches:
        if covers(scope, is_sqf, badge, mnemonic):
            raise Refusal(
                Reason.KILL_SWITCH,
                f"Options 3, Section 17: the Kill Switch of {account.name} awaits release by staff",
            )


class KillSwitches:
    def __init__(self, members: Members, removals: Removals, clearing: Clearing) -> None:
        self._members = members
        self._removals = removals
        self._clearing = clearing

    def throw(self, account: Account, command: KillSwitch) -> Done:
        scope = checked_scope(account, command.scope)
        check_count("kill switches", len(account.kill_switches) + 1, MOST_KILL_SWITCHES)
        account.kill_switches.append(scope)
        self._removals.remove(account, scope, Reason.KILL_SWITCH, "Options 3, Section 17")
        if command.notifies:
            self._clearing.notify(account, "", Reason.KILL_SWITCH, False)
        return Done(account.name)

    def release(self, command: ReleaseKillSwitch) -> Done:
        account = self._members.find_account(command.member)
        if command.notifies and account.kill_switches:
            self._clearing.notify(account, "", Reason.KILL_SWITCH, True)
        account.kill_switches = []
        return Done(command.sender)
