"""The application on the embedded exchange, with no session layer and no sockets."""

import asyncio
from itertools import count

from phlox.api.commands_pb2 import Command
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.message import Invalid, Version
from phlox.order_entry.fix.orders import Orders, layouts
from phlox.order_entry.fix.orders.fields import read
from phlox.runtime.clock import now_ms, settle
from tests.fix_orders.texts import message

_requests = count(10**12, 10**6)


class Terminal:
    """Each call goes to a new application, so nothing is remembered but what is in the table.
    Each message that it writes is checked against its layout."""

    def __init__(self, market, member="alice", version=Version.FIX_44, is_drop_copy=False):
        directory = market.the("order-entry").service._gateway.directory
        self.market, self.commands = market, []
        self.context = Context(
            member, member, version, is_drop_copy, {}, directory, _requests.__next__
        )
        self._told = {}
        self._exec_ids = set()

    @classmethod
    async def of(cls, market, *arguments, **options):
        """As at a first logon, it begins with the reports from now on."""
        await settle()
        self = cls(market, *arguments, **options)
        for partition in (0, 1):
            self._told[partition] = len(await market.logged_reports(self.context.member, partition))
        return self

    async def send(self, type, text):
        return await self.send_all((type, text))

    async def send_all(self, *sent):
        """All are read before the first is answered."""
        outputs = [
            output
            for each in sent
            for output in Orders(self.context).receive(message(*each), now_ms())
        ]
        messages = [each for each in outputs if not isinstance(each, Command)]
        for command in [each for each in outputs if isinstance(each, Command)]:
            self.commands.append(command)
            answer = (await self.market.submit(self.context.member, command))[0]
            if not answer.sequence:
                messages += Orders(self.context).report(answer, 0, now_ms())
        return self._checked(messages) + await self.news()

    async def news(self, after_seconds=0):
        await asyncio.sleep(after_seconds)
        await settle()
        messages = []
        for partition, told in self._told.items():
            reports = await self.market.logged_reports(self.context.member, partition)
            self._told[partition] = len(reports)
            for report in reports[told:]:
                messages += Orders(self.context).report(report, partition, now_ms())
        return self._checked(messages)

    def _checked(self, messages):
        for each in messages:
            try:
                read(each, layouts.OUTBOUND[each.type], self.context.version)
            except Invalid as error:
                raise AssertionError(f"{each}: {error}") from None
            if 17 in each:
                assert each.get(17) not in self._exec_ids
                self._exec_ids.add(each.get(17))
        return messages
