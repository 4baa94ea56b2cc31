"""Order entry's gRPC calls."""

from collections.abc import AsyncIterator
from contextlib import aclosing
from random import Random
from typing import Any

from phlox.api import order_entry_pb2 as api
from phlox.api import order_entry_pb2_grpc
from phlox.api.commands_pb2 import Command
from phlox.api.log_pb2 import Notice
from phlox.engine.refusal import Refusal
from phlox.order_entry.admission import is_unlisted, rejection
from phlox.order_entry.fix.application import MakeApplication
from phlox.order_entry.fix.orders import Orders
from phlox.order_entry.fix.server import FixServer
from phlox.order_entry.gateway import Gateway
from phlox.order_entry.metrics import SUBMIT_ANSWERS, SUBMIT_COMMANDS
from phlox.order_entry.schedule import Schedule
from phlox.order_entry.session import Session
from phlox.runtime.bus import Bus
from phlox.runtime.clock import now_us
from phlox.runtime.directory import Caller
from phlox.runtime.limits import weight
from phlox.runtime.log import snapshots
from phlox.runtime.log.chain import Position
from phlox.runtime.rpc.guard import Context
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import together

# What a FIX session speaks to.
APPLICATION: MakeApplication = Orders
# A member whose program runs wild needs these most.
_PROTECTIVE = frozenset(["kill_switch", "renew_lease", "end_lease", "purge_quotes"])


class OrderEntry(order_entry_pb2_grpc.OrderEntryServiceServicer):
    def __init__(self, bus: Bus, settings: Settings, random: Random) -> None:
        self._bus = bus
        self._gateway = gateway = Gateway(bus, settings, random)
        self._schedule = Schedule(gateway, settings)
        gateway.follower.on_notice.append(self._take_notice)
        self.fix: FixServer | None = None
        if settings.fix_port is not None:
            self.fix = FixServer(bus, gateway, APPLICATION, settings, random)

    def attach(self, server: Any) -> None:
        order_entry_pb2_grpc.add_OrderEntryServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        return self._gateway.follower.caught_up and (self.fix is None or self.fix.is_ready())

    def hand_over(self) -> None:
        if self.fix is not None:
            self.fix.drain()

    async def run(self) -> None:
        fix = [self.fix.run()] if self.fix else []
        await together(self._gateway.follower.run(), self._schedule.run(), *fix)

    async def Submit(self, request: api.SubmitRequest, context: Context) -> api.SubmitResponse:
        command = request.command
        protective = command.WhichOneof("kind") in _PROTECTIVE
        caller = await self._gateway.directory.authenticate(context, protective=protective)
        if not protective:
            self._gateway.rate.charge(caller.name, weight(1, command.ByteSize()))
        SUBMIT_COMMANDS.inc()
        began_us = now_us()
        try:
            partition = await self._admit(caller, command)
            if partition is None:
                return await self._gateway.broadcasts.send(caller.name, command)
            return await self._gateway.answers.ask(partition, caller.name, command)
        except Refusal as refusal:
            return api.SubmitResponse(reports=[rejection(command, refusal)])
        finally:
            SUBMIT_ANSWERS.observe((now_us() - began_us) / 1e6)

    async def Session(
        self, request_iterator: AsyncIterator[api.SessionRequest], context: Context
    ) -> AsyncIterator[api.SessionResponse]:
        caller = await self._gateway.directory.authenticate(context)
        # The first request may never come.
        with self._gateway.subscribers.place(caller.name):
            first = await anext(request_iterator, api.SessionRequest())
            starts = await self._starts(first.resume)
        with self._gateway.subscribers.subscribe(caller.name, caller.name, starts) as subscription:
            session = Session(self._gateway, caller, subscription)
            async with aclosing(session.run(first, request_iterator)) as responses:
                async for response in responses:
                    yield response

    async def GetReference(
        self, request: api.GetReferenceRequest, context: Context
    ) -> api.GetReferenceResponse:
        directory = self._gateway.directory
        caller = await directory.authenticate(context)
        await self._gateway.follower.sync()
        wanted = set(request.series_of)
        return api.GetReferenceResponse(
            trading_date=directory.trading_date,
            partitions=self._bus.partitions,
            members=[
                each.member
                for name, each in sorted(directory.members.items())
                if caller.is_staff or name == caller.name
            ],
            classes=[
                api.ListedClass(
                    option_class=listed.terms,
                    partition=listed.partition,
                    symbols=sorted(listed.symbols) if wanted & {"*", symbol} else (),
                )
                for symbol, listed in sorted(directory.classes.items())
            ],
        )

    def _take_notice(self, _: int, notice: Notice) -> None:
        # Clients date their orders, so a new day must not wait for the next heartbeat.
        if notice.HasField("day_started"):
            self._gateway.subscribers.nudge_all()

    async def _admit(self, caller: Caller, command: Command) -> int | None:
        if command.WhichOneof("kind") in ("open_class", "halt", "close", "plan_close"):
            # They are given today's date, and staff may have started the day just now.
            await self._gateway.follower.sync()
        try:
            return self._gateway.admission.admit(caller, command)
        except Refusal as refusal:
            if not is_unlisted(refusal):
                raise
            await self._gateway.follower.sync()
            return self._gateway.admission.admit(caller, command)

    async def _starts(self, resume: api.Resume) -> dict[int, Position]:
        starts = await self._gateway.subscribers.check_cursors(resume.cursors)
        for partition in range(self._bus.partitions) if resume.from_start else ():
            if partition not in starts:
                oldest = await snapshots.oldest(self._bus, partition)
                starts[partition] = Position() if oldest is None else Position.of(oldest.cursor)
        return starts
