"""Removing a member's interest when its connection is lost (Options 3, Section 18).

A connection's heartbeats are commands, and the timer that they restart is the shard's. So it runs
out even when order entry itself has died.
"""

from typing import Final

from phlox.engine.journal import Journal
from phlox.engine.messages import Done, EndLease, Reason, RenewLease, SavedTimer, Scope
from phlox.engine.protections.scopes import Removals, checked_scope
from phlox.engine.reference.members import Account
from phlox.engine.refusal import Refusal, check_count, check_name
from phlox.engine.timers import Timer, Timers

# An ended lease is kept, with an empty scope, so that a late heartbeat cannot bring it back.
_ENDED_MS: Final = 100_000
MOST_LEASES: Final = 10_000


def timeout_ms_of(wanted_ms: int, quotes: bool, orders: bool) -> int:
    """The bounds are those of SQF for quotes, and of FIX for orders."""
    if not wanted_ms:
        return 15_000 if quotes else 30_000
    least, most = (1_000, 30_000) if orders else (100, 99_999)
    if not least <= wanted_ms <= most:
        raise Refusal(
            Reason.MALFORMED,
            f"Options 3, Section 18: the timeout for {'orders' if orders else 'quotes'} must be"
            f" from {least:,} to {most:,} ms, not {wanted_ms:,}",
        )
    return wanted_ms


class Lease:
    def __init__(self, scope: Scope, timeout_ms: int, timer: Timer) -> None:
        self.scope = scope
        self.timeout_ms = timeout_ms
        self.timer = timer
        self.has_ended = not scope.quotes and not scope.orders


class Leases:
    def __init__(self, journal: Journal, timers: Timers, removals: Removals) -> None:
        self._journal = journal
        self._timers = timers
        self._removals = removals
        # By member, and then by name.
        self.held: dict[str, dict[str, Lease]] = {}

    def renew(self, account: Account, command: RenewLease) -> None:
        name = command.lease
        check_name("the lease", name)
        scope = checked_scope(account, command.scope)
        timeout_ms = timeout_ms_of(command.timeout_ms, scope.quotes, scope.orders)
        lease = self._find(account, name)
        if lease is not None and lease.has_ended:
            raise Refusal(Reason.TOO_LATE, f"the lease {name} has ended: take another name")
        self._take(account, name)
        self.hold(account, name, scope, timeout_ms, self._timers.plan(timeout_ms))
        self._journal.emit(Done(account.name))

    def end(self, account: Account, command: EndLease) -> Done:
        check_name("the lease", command.lease)
        lease = self._find(account, command.lease)
        self._take(account, command.lease)
        self.hold(account, command.lease, Scope(), _ENDED_MS, self._timers.plan(_ENDED_MS))
        if lease is not None and not command.keeps_interest:
            self._remove(account, lease, f"the connection {command.lease} ended")
        return Done(account.name)

    def hold(
        self, account: Account, name: str, scope: Scope, timeout_ms: int, due: SavedTimer
    ) -> None:
        timer = self._timers.start(due, lambda: self._expire(account, name))
        self.held.setdefault(account.name, {})[name] = Lease(scope, timeout_ms, timer)

    def _expire(self, account: Account, name: str) -> None:
        lease = self._take(account, name)
        assert lease is not None
        self._remove(account, lease, f"the connection {name} was silent for {lease.timeout_ms} ms")

    def _find(self, account: Account, name: str) -> Lease | None:
        """If there is none of this name, there must be room for it."""
        leases = self.held.get(account.name, {})
        if name not in leases:
            check_count("leases", len(leases) + 1, MOST_LEASES)
        return leases.get(name)

    def _take(self, account: Account, name: str) -> Lease | None:
        leases = self.held.get(account.name, {})
        lease = leases.pop(name, None)
        if lease is not None:
            lease.timer.cancelled = True
            if not leases:
                del self.held[account.name]
        return lease

    def _remove(self, account: Account, lease: Lease, cause: str) -> None:
        if not lease.has_ended:
            text = f"Options 3, Section 18: {cause}"
            self._removals.remove(account, lease.scope, Reason.DISCONNECTED, text)
