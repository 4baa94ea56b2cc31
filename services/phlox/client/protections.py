"""A member's protections that reach every partition."""

import asyncio
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.client.entry import accepted
from phlox.client.errors import Unknown
from phlox.client.leases import Lease, take_lease
from phlox.client.session import Session
from phlox.client.terms import names
from phlox.engine.protections.leases import timeout_ms_of
from phlox.runtime.errors import PhloxError


class ProtectedSession(Session):
    def __init__(self, addresses: str | Sequence[str], token: str, **options: Any) -> None:
        super().__init__(addresses, token, **options)
        # Whether each lease's interest stays after a clean close.
        self._leases: dict[Lease, bool] = {}

    async def __aexit__(self, *failure: object) -> None:
        if failure and failure[0] is not None:
            self._leases = dict.fromkeys(self._leases, False)
        await self.close()

    async def close(self) -> None:
        leases, self._leases = self._leases, {}
        try:
            await asyncio.gather(*(_end(*each) for each in leases.items()))
        finally:
            await super().close()

    async def set_multi_trigger(
        self, period_ms: int, triggers: int, *, badge: str = "", group: str = ""
    ) -> None:
        """Options 3, Section 15(c)(2)(C), for a badge or a Group. Zero triggers is off."""
        threshold = commands.SetMultiTrigger(
            badge=badge, group=group, period_ms=period_ms, triggers=triggers
        )
        accepted((await self.submit(Command(set_multi_trigger=threshold))).reports[0])

    async def kill_switch(
        self,
        *,
        quotes: bool = True,
        orders: bool = True,
        badges: Iterable[str] = (),
        mnemonics: Iterable[str] = (),
    ) -> None:
        """Removes the member's interest, or some of it. No more is taken until staff allow it."""
        scope = _scope(quotes, orders, badges, mnemonics)
        response = await self.submit(Command(kill_switch=commands.KillSwitch(scope=scope)))
        accepted(response.reports[0])
        await self.reach(response.cursors)

    async def cancel_on_disconnect(
        self,
        timeout_ms: int = 0,
        *,
        quotes: bool = True,
        orders: bool = True,
        badges: Iterable[str] = (),
        mnemonics: Iterable[str] = (),
        keep_on_close: bool = False,
    ) -> Lease:
        """The shards remove this interest if they hear nothing of the client for the timeout.

        Closing the client removes it at once, unless `keep_on_close`. If a later heartbeat is
        refused, the client's commands and waits raise LeaseLost.
        """
        self._check_connected()
        renew = commands.RenewLease(
            lease=f"{self._random.getrandbits(64):016x}",
            timeout_ms=timeout_ms or timeout_ms_of(0, quotes, orders),
            scope=_scope(quotes, orders, badges, mnemonics),
        )
        renewal = Command(request=self._new_request(), renew_lease=renew)
        self._heartbeats.add(renewal.request)
        lease = await take_lease(renewal, self._submit_urgently, self._fail, self.timeout)
        self._leases = {each: keep for each, keep in self._leases.items() if each.is_held}
        self._leases[lease] = keep_on_close
        if self._closed:
            await self.close()
            raise Unknown("the client was closed while the lease began")
        return lease


def _scope(
    quotes: bool, orders: bool, badges: Iterable[str], mnemonics: Iterable[str]
) -> commands.Scope:
    return commands.Scope(
        quotes=quotes, orders=orders, badges=names(badges), mnemonics=names(mnemonics)
    )


async def _end(lease: Lease, keep: bool) -> None:
    # A lease that cannot be ended runs out.
    with suppress(PhloxError):
        await lease.end(keep=keep)
