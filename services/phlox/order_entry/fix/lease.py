"""Cancel on disconnect (Options 3, Section 18), by a lease whose timer is the shards'.

The lease's name is journalled. So a member that is back within the timeout, on any replica, renews
the same lease, and its orders stay.
"""

import asyncio
from contextlib import suppress

from phlox.api.commands_pb2 import Command, EndLease, RenewLease, Scope
from phlox.engine.protections.leases import timeout_ms_of
from phlox.engine.refusal import Refusal
from phlox.order_entry.fix.journal import Claim
from phlox.order_entry.fix.logon import Terms
from phlox.order_entry.gateway import Gateway
from phlox.runtime.directory import Caller

BEATS_A_TIMEOUT = 4


class Lease:
    """Its calls raise Refusal, Failure or Unavailable."""

    def __init__(self, gateway: Gateway, caller: Caller, claim: Claim) -> None:
        self._gateway = gateway
        self._caller = caller
        self._claim = claim
        self._session = claim.state.session
        self._renewal: RenewLease | None = None

    async def begin(self, terms: Terms) -> None:
        if not terms.cancels:
            await self.release()
            return
        timeout_ms = timeout_ms_of(terms.timeout_ms, quotes=False, orders=True)
        if "lease" not in self._session:
            self._session["lease"] = f"fix-{self._gateway.admission.new_request():x}"
            await self._claim.commit()
        scope = Scope(orders=True, mnemonics=[terms.mnemonic] if terms.mnemonic else [])
        self._renewal = RenewLease(lease=self._session["lease"], timeout_ms=timeout_ms, scope=scope)
        await self._send(Command(renew_lease=self._renewal))

    async def keep(self) -> None:
        """Until it is cancelled, even with no lease."""
        while self._renewal is None:
            await asyncio.Event().wait()
        clock, seconds = asyncio.get_running_loop().time, self._renewal.timeout_ms / 1_000
        while True:
            due = clock() + seconds / BEATS_A_TIMEOUT
            self._claim.check()
            # One slow shard must not hold back the others' next heartbeat.
            with suppress(TimeoutError):
                async with asyncio.timeout_at(due):
                    await self._send(Command(renew_lease=self._renewal))
            await asyncio.sleep(due - clock())

    async def release(self) -> None:
        """Ends it, and leaves the orders on the book."""
        if name := self._session.pop("lease", ""):
            # The name of an ended lease is refused, so the journal forgets it first.
            await self._claim.commit()
            await self._send(Command(end_lease=EndLease(lease=name, keeps_interest=True)))

    async def _send(self, command: Command) -> None:
        answer = await self._gateway.broadcast(self._caller, command)
        if answer.HasField("rejected"):
            raise Refusal(answer.rejected.reason, answer.rejected.text)
