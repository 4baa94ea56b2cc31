"""What a visitor does with a token. Every call carries that token, and the exchange decides."""

import asyncio
from contextlib import AsyncExitStack
from dataclasses import replace
from typing import Any

from grpc import StatusCode

from phlox.api.commands_pb2 import CancelOrder, Command
from phlox.client import CallFailed, Client, hash_token
from phlox.client.entry import accepted
from phlox.lab.access import Access
from phlox.lab.admin.status import describe_removal
from phlox.lab.console.blotter import Blotter
from phlox.lab.console.overview import PATIENCE_SECONDS, POLL_SECONDS
from phlox.lab.console.requests import Request
from phlox.lab.console.tables import Table
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.tasks import stop

DESK_TABLES = ("orders", "fills", "removals")
# Enough for a shard's partitions to move to another.
_ANSWER_SECONDS = 20


class Desk:
    def __init__(self, access: Access, token: str) -> None:
        # Empty for staff.
        self.member = ""
        self.is_withdrawn = False
        self.services: Table = {}
        self._token = token
        self._access = replace(access, staff_token=token, away_token="")
        self._entry = self._access.staff(timeout=_ANSWER_SECONDS)
        self._client: Client | None = None
        self._blotter = Blotter()
        self._removals: Table = {}
        self._stack = AsyncExitStack()

    async def open(self) -> None:
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(self._entry)
            members, digest = (await self._entry.reference()).members, hash_token(self._token)
            self.member = next((each.name for each in members if digest in each.token_hashes), "")
            if self.member:
                client = self._access.client(
                    self._token,
                    on_report=self._blotter.take,
                    from_start=True,
                    timeout=_ANSWER_SECONDS,
                )
                self._client = await stack.enter_async_context(client)
            polls = map(asyncio.create_task, (self._follow_removals(), self._follow_token()))
            stack.push_async_callback(stop, *polls)
            self._stack = stack.pop_all()

    async def close(self) -> None:
        await self._stack.aclose()

    @property
    def tables(self) -> dict[str, Table]:
        blotter = self._blotter
        return {"orders": blotter.orders, "fills": blotter.fills, "removals": self._removals}

    async def order(self, request: Request) -> str:
        """By the unary call, whose answer does not wait behind the member's earlier reports."""
        words = ("capacity", "time_in_force", "routing")
        terms: Any = {name: request.text(name) for name in words if request.text(name)}
        side: Any = request.text("side")
        command = self._trading().new_order(
            side, request.text("symbol"), request.count("quantity"), request.text("price"), **terms
        )
        await self._submit(command)
        return command.new_order.id

    async def cancel(self, request: Request) -> None:
        today, id = self._trading().trading_date, request.text("order")
        if id not in self._blotter.orders:
            raise BadInput(f"you have no order {id!a}")
        cancel = CancelOrder(id=id, symbol=self._blotter.orders[id]["symbol"], trading_date=today)
        await self._submit(Command(cancel_order=cancel))

    async def halt(self, request: Request) -> None:
        await self._entry.halt(request.needed("class"))

    async def reopen(self, request: Request) -> None:
        await self._entry.open(request.needed("class"))

    async def reenter(self, request: Request) -> None:
        badge, group, underlying = map(request.text, ("badge", "group", "underlying"))
        if not underlying:
            await self._entry.reenter(badge="" if group else badge, group=group)
        elif self._client is None:
            raise BadInput("after this threshold, it is the Market Maker itself that re-enters")
        else:
            await self._client.reenter(underlying, badge=badge)

    def _trading(self) -> Client:
        if self._client is None:
            raise BadInput("staff do not trade: sign in with a member's token")
        return self._client

    async def _submit(self, command: Command) -> None:
        accepted((await self._entry.submit(command)).reports[0])

    async def _follow_removals(self) -> None:
        while True:
            try:
                async with self._access.risk(timeout=PATIENCE_SECONDS) as risk:
                    while True:
                        self._removals = {
                            f"{each.badge} {each.underlying}": describe_removal(each)
                            for each in await risk.removals()
                        }
                        self.services = {"risk": {"up": True}}
                        await asyncio.sleep(POLL_SECONDS)
            except PhloxError:
                self.services = {"risk": {"up": False}}
            await asyncio.sleep(POLL_SECONDS)

    async def _follow_token(self) -> None:
        while not self.is_withdrawn:
            await asyncio.sleep(POLL_SECONDS)
            try:
                await self._entry.reference()
            except PhloxError as error:
                refused = isinstance(error, CallFailed) and error.code is StatusCode.UNAUTHENTICATED
                self.is_withdrawn = refused
