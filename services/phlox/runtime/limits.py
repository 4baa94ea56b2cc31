"""Each sender's share of a replica, whichever protocol it comes by. See docs/security.md."""

import asyncio
from collections import Counter as Tally

from grpc import StatusCode
from prometheus_client import Counter

from phlox.engine.exchange import STAFF
from phlox.runtime.metrics import FOLLOWERS
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.tasks import Signal

# So that a block of quotes, or padding, costs more than one order.
BYTES_A_COMMAND = 250
# Senders choose their addresses, so those have no end. The longest quiet is forgotten.
MOST_SENDERS = 10_000
_SHORTEST_WAIT_SECONDS = 0.001

_LIMITED = Counter(
    "phlox_member_limited",
    "Times that a member was held back or refused.",
    ["limit"],
    registry=FOLLOWERS,
)


def weight(commands: int, size_bytes: int) -> int:
    """How many commands a request counts as."""
    return max(commands, size_bytes // BYTES_A_COMMAND, 1)


class Allowance:
    """So many a second for each sender. One that has been quiet has `at_once` in hand."""

    def __init__(self, a_second: int, at_once: int) -> None:
        self._a_second = a_second
        self._credit_seconds = (at_once - 1) / a_second
        # When each will have paid for all that it has spent, the longest quiet first.
        self._paid_at: dict[str, float] = {}

    def wait_seconds(self, sender: str) -> float:
        """Zero if it may spend now."""
        now = asyncio.get_running_loop().time()
        return max(self._paid_at.get(sender, now) - (now + self._credit_seconds), 0)

    def spend(self, sender: str, count: int = 1) -> None:
        now = asyncio.get_running_loop().time()
        self._paid_at[sender] = max(self._paid_at.pop(sender, now), now) + count / self._a_second
        if len(self._paid_at) > MOST_SENDERS:
            del self._paid_at[next(iter(self._paid_at))]


class Rate:
    """So many a second for each member. Staff have no limit.

    A member that is within its rate may send a batch of any weight, and then owes the time.
    """

    def __init__(self, what: str, a_second: int) -> None:
        self._what = what
        self._a_second = a_second
        # A second's worth, and the one that takes it over.
        self._allowance = Allowance(a_second, a_second + 1)
        self._limited = _LIMITED.labels(what)

    async def pace(self, member: str, count: int = 1) -> None:
        """For a stream: waits, so that the sender is held back and nothing is dropped."""
        while wait := self._take(member, count):  # noqa: ASYNC110
            await asyncio.sleep(max(wait, _SHORTEST_WAIT_SECONDS))

    def charge(self, member: str, count: int = 1) -> None:
        """For a call: refuses, as calls that waited would pile up."""
        if self._take(member, count):
            raise Failure(
                StatusCode.RESOURCE_EXHAUSTED,
                f"{member} is over its limit of {self._a_second:,} {self._what} a second."
                " This one was not taken: send it again",
            )

    def _take(self, member: str, count: int) -> float:
        """Zero if they are taken, and otherwise the seconds until they could be."""
        if member == STAFF:
            return 0
        if wait := self._allowance.wait_seconds(member):
            self._limited.inc()
            return wait
        self._allowance.spend(member, count)
        return 0


class Backlog:
    """Each member's commands that await an answer, over all its streams. However far the shards
    fall behind, this bounds how much of one member's can stand in front of another's."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._counts: Tally[str] = Tally()
        self._shrunk: dict[str, Signal] = {}
        self._limited = _LIMITED.labels("unanswered")

    async def room(self, member: str) -> None:
        if self._counts[member] >= self._most:
            self._limited.inc()
            shrunk = self._shrunk.setdefault(member, Signal())
            await shrunk.until(lambda: self._counts[member] < self._most)

    def add(self, member: str, count: int) -> None:
        self._counts[member] += count

    def release(self, member: str, count: int) -> None:
        self._counts[member] -= count
        if member in self._shrunk:
            self._shrunk[member].notify()
