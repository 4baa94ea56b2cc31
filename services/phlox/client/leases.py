"""The heartbeats that keep a member's interest on the book (Options 3, Section 18)."""

import asyncio
from collections.abc import Awaitable, Callable

from phlox.api.commands_pb2 import Command, EndLease
from phlox.api.order_entry_pb2 import SubmitResponse
from phlox.client.entry import accepted
from phlox.client.errors import LeaseLost, Unknown
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import stop

BEATS_A_TIMEOUT = 4

# Takes how long the usual replica has to itself, and how long all of them have, in seconds.
Submit = Callable[[Command, float, float], Awaitable[SubmitResponse]]


class Lease:
    """`Client.cancel_on_disconnect` makes one."""

    def __init__(
        self, renewal: Command, submit: Submit, on_lost: Callable[[LeaseLost], None]
    ) -> None:
        self.name = renewal.renew_lease.lease
        self.timeout_ms = renewal.renew_lease.timeout_ms
        self._renewal = renewal
        self._submit = submit
        self._on_lost = on_lost
        self._seconds = self.timeout_ms / 1_000
        self._pause = self._seconds / BEATS_A_TIMEOUT
        self._pacing: asyncio.Task[None] | None = None
        self._beats: set[asyncio.Task[None]] = set()

    @property
    def is_held(self) -> bool:
        return self._pacing is not None

    async def _begin(self, seconds: float) -> None:
        began = asyncio.get_running_loop().time()
        await self._send(self._renewal, seconds)
        self._pacing = asyncio.create_task(self._pace(began))

    async def end(self, *, keep: bool = False) -> None:
        """Removes the interest now, or with `keep` leaves it on the book, unprotected.

        Raises Unknown if no answer comes within the timeout. The interest is then removed, unless
        the command did arrive.
        """
        pacing, self._pacing = self._pacing, None
        try:
            if pacing is not None:
                await stop(pacing)
                if self._beats:
                    # The end should not overtake a heartbeat.
                    await asyncio.wait(self._beats, timeout=self._pause / 2)
        finally:
            await stop(*self._beats)
        if pacing is not None:
            ending = EndLease(lease=self.name, keeps_interest=keep)
            await self._send(Command(end_lease=ending), self._seconds)

    async def _pace(self, last: float) -> None:
        """No heartbeat waits for the one before it, which may hang on a frozen replica."""
        clock = asyncio.get_running_loop().time
        while True:
            await asyncio.sleep(last + self._pause - clock())
            last = clock()
            beat = asyncio.create_task(self._beat())
            self._beats.add(beat)
            beat.add_done_callback(self._beats.discard)

    async def _beat(self) -> None:
        try:
            await self._send(self._renewal, self._seconds)
        except Unknown:
            # It may be in the log, and later ones are on their way.
            return
        except PhloxError as error:
            if self._pacing is not None:
                self._pacing.cancel()
                self._pacing = None
                self._on_lost(LeaseLost(f"the lease {self.name} was not renewed: {error}"))

    async def _send(self, command: Command, seconds: float) -> None:
        accepted((await self._submit(command, self._pause / 2, seconds)).reports[0])


async def take_lease(
    renewal: Command, submit: Submit, on_lost: Callable[[LeaseLost], None], seconds: float
) -> Lease:
    """Returns once the first heartbeat is answered, for which it waits this long."""
    lease = Lease(renewal, submit, on_lost)
    await lease._begin(seconds)
    return lease
