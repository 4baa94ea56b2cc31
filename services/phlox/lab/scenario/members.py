"""A scenario's members. Each is added when it first acts, and connected while it may hear more."""

import secrets
from collections.abc import Iterable
from functools import partial

from phlox.api.reference_pb2 import MarketMaker, Member
from phlox.client import Client, Staff, hash_token
from phlox.lab.access import Access
from phlox.lab.scenario.ledger import Ledger
from phlox.lab.scenario.names import Names
from phlox.runtime.errors import BadInput

# Below the number of streams that one order-entry process serves.
MOST_CONNECTED = 9_000


class Members:
    def __init__(self, access: Access, staff: Staff, names: Names, ledger: Ledger) -> None:
        self._access = access
        self._staff = staff
        self._names = names
        self._ledger = ledger
        self._tokens: dict[str, str] = {}
        self._makers: set[str] = set()
        self.connected: dict[str, Client] = {}

    async def add(self, name: str, maker: MarketMaker | None = None) -> None:
        token = self._tokens.setdefault(name, secrets.token_urlsafe(18))
        member = Member(name=self._names.members[name], token_hashes=[hash_token(token)])
        if maker is not None:
            member.makers.append(maker)
            self._makers.add(name)
        await self._staff.set_member(member)

    async def client(self, name: str) -> Client:
        if name not in self.connected:
            if len(self.connected) >= MOST_CONNECTED:
                raise BadInput(
                    f"more than {MOST_CONNECTED:,} members have open orders: share some with by="
                )
            if name not in self._tokens:
                await self.add(name)
            hear = partial(self._ledger.hear, name)
            client = self._access.client(self._tokens[name], on_report=hear)
            self.connected[name] = await client.__aenter__()
        return self.connected[name]

    async def release(self, names: Iterable[str]) -> None:
        """Disconnects those of them to whom nothing more can happen, to save their heartbeats."""
        for name in names:
            client = self.connected.get(name)
            if client is not None and name not in self._makers and not client.open_orders:
                await self.connected.pop(name).close()

    async def close(self) -> None:
        while self.connected:
            await self.connected.popitem()[1].close()
