"""A scenario's members. Each is added when it first acts, and connected while it may hear more."""

import asyncio
import secrets
from collections.abc import Iterable
from functools import partial

from phlox.api.reference_pb2 import Member
from phlox.client import Client, Staff, hash_token
from phlox.lab.access import Access
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.names import Names
from phlox.runtime.errors import BadInput

# Below the number of streams that one order-entry process serves.
MOST_CONNECTED = 9_000


class Members:
    """The `listeners` are connected from the first, and to the end."""

    def __init__(
        self, access: Access, staff: Staff, names: Names, ledger: Ledger, listeners: set[str]
    ) -> None:
        self._access = access
        self._staff = staff
        self._names = names
        self._ledger = ledger
        self.tokens: dict[str, str] = {}
        self._listeners = listeners
        self._staying = set(listeners)
        self.connected: dict[str, Client] = {}

    async def add(self, name: str, member: Member) -> None:
        await self._register(name, member)
        if member.wants_clearing_notices or name in self._listeners:
            await self.client(name)

    async def _register(self, name: str, member: Member) -> None:
        token = self.tokens.setdefault(name, secrets.token_urlsafe(18))
        member.name = self._names.members[name]
        member.token_hashes.append(hash_token(token))
        if member.makers or member.wants_clearing_notices or member.floor_broker:
            self._staying.add(name)
        await self._staff.set_member(member)

    async def client(self, name: str) -> Client:
        if name not in self.connected:
            if len(self.connected) >= MOST_CONNECTED:
                raise BadInput(
                    f"more than {MOST_CONNECTED:,} members have open orders: share some with by="
                )
            if name not in self.tokens:
                await self._register(name, Member())
            hear = partial(self._ledger.hear, name)
            client = self._access.client(self.tokens[name], on_report=hear)
            self.connected[name] = await client.__aenter__()
        return self.connected[name]

    async def keep(self, name: str) -> None:
        """Connects it to the end, for what it hears without having an order."""
        self._staying.add(name)
        await self.client(name)

    async def release(self, names: Iterable[str]) -> None:
        """Disconnects those of them to whom nothing more can happen, to save their heartbeats."""
        for name in names:
            client = self.connected.get(name)
            if client is not None and name not in self._staying and not client.open_orders:
                await self.connected.pop(name).close()

    async def catch_up(self) -> None:
        """Returns once each has heard all that has happened, and knows the trading date."""
        await asyncio.gather(*map(_catch_up, self.connected.values()))

    async def close(self) -> None:
        while self.connected:
            await self.connected.popitem()[1].close()


async def _catch_up(client: Client) -> None:
    # The answer to a member's own sync comes down its stream, which moves the cursors at once.
    await client.reach(await client.sync())
