"""An open market that can be made to fail, and ways to look at its log."""

import asyncio
from contextlib import aclosing
from dataclasses import replace

from phlox.api.commands_pb2 import Command
from phlox.lab.embedded import SETTINGS
from phlox.lab.simulation.exchange import FaultyExchange
from phlox.runtime.bus import Topic
from phlox.runtime.log.chain import Chain, Position
from phlox.runtime.log.commands import CommandWriter
from tests.support.calls import Market
from tests.support.exchange import CALL, token

# Longer than any retry, consumer session or late record.
AWHILE_SECONDS = 15


class FaultyMarket(Market, FaultyExchange):
    def __init__(self, **changes):
        super().__init__(replace(SETTINGS, **changes))

    def the(self, program):
        return self.of(program)[0]

    async def restart(self, program):
        process = self.the(program)
        await self.kill(process)
        await self.start(process)
        await self.ready()
        return process

    async def listen(self, member):
        """A new client of every replica, and the list that its reports go into."""
        reports = []
        client = await self.enter(self.access.client(token(member), on_report=reports.append))
        return client, reports

    async def trade(self, count, symbol=CALL, pause_seconds=0):
        """Trades of one contract, each in two command records."""
        for _ in range(count):
            await self.alice.buy(symbol, 1, "1.00")
            assert (await self.bob.sell(symbol, 1, "1.00")).filled == 1
            await asyncio.sleep(pause_seconds)

    async def append(self, partition, sender, **command):
        """Writes a command straight into the log, as a record that lands late would."""
        await CommandWriter(self.bus).submit(partition, sender, [Command(**command)])

    async def records(self, topic, partition=0):
        """All that was ever in the log, trimmed or not."""
        found, held = [], await self.bus.archive.bounds(topic, partition)
        async with aclosing(self.bus.archive.read(topic, {partition: 0})) as batches:
            while len(found) < len(held):
                found += await anext(batches)
        return found

    async def chain(self, partition=0):
        """The event records that a reader takes."""
        taken = map(Chain(Position()).take, await self.records(Topic.EVENTS, partition))
        return [events for events in taken if events is not None]

    async def logged_reports(self, member, partition=0):
        return [
            report
            for events in await self.chain(partition)
            for each in events.body.reports
            if each.member == member
            for report in each.reports
        ]

    async def resting(self, symbol=CALL):
        book = await self.shard.book(symbol)
        return [(entry.id, entry.size) for entry in [*book.bids, *book.asks]]


async def awhile():
    await asyncio.sleep(AWHILE_SECONDS)
