"""One member's stream: batches of commands in, and all of its reports out."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Sequence
from contextlib import aclosing

from grpc import StatusCode

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import SessionRequest, SessionResponse
from phlox.api.reports_pb2 import Report
from phlox.engine.refusal import Refusal
from phlox.order_entry.admission import is_unlisted, rejection
from phlox.order_entry.answers import UNKNOWN, reports_for
from phlox.order_entry.gateway import COMMANDS, Gateway
from phlox.runtime.bus import Appended
from phlox.runtime.clock import now_ms
from phlox.runtime.directory import Caller
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.chain import Events
from phlox.runtime.log.commands import RECORD_BYTES
from phlox.runtime.log.subscription import Subscription
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.tasks import Signal, stop

LARGEST_BATCH = 1_000
# With this many commands unanswered, no more are read. gRPC then holds the sender back.
MOST_UNANSWERED = 5_000


class Session:
    def __init__(self, gateway: Gateway, caller: Caller, subscription: Subscription) -> None:
        self._gateway = gateway
        self._caller = caller
        self._subscription = subscription
        self._unanswered: dict[int, int] = {}
        self._unanswered_count = 0
        self._answered = Signal()
        self._refused: list[Report] = []
        self._failure: BaseException | None = None

    async def run(
        self, first: SessionRequest, rest: AsyncIterator[SessionRequest]
    ) -> AsyncGenerator[SessionResponse, None]:
        yield self._heartbeat()
        reading = asyncio.create_task(self._read(first, rest))
        reading.add_done_callback(self._watch)
        try:
            async with aclosing(self._subscription.stream()) as stream:
                async for events in stream:
                    self._gateway.directory.check(self._caller)
                    if self._refused:
                        refused, self._refused = self._refused, []
                        yield self._response(refused)
                    if self._failure is not None:
                        raise self._failure
                    yield self._heartbeat() if events is None else self._reports(events)
        finally:
            await stop(reading)

    async def _read(self, first: SessionRequest, rest: AsyncIterator[SessionRequest]) -> None:
        await self._take(first.commands)
        async for request in rest:
            await self._take(request.commands)

    async def _take(self, commands: Sequence[Command]) -> None:
        if len(commands) > LARGEST_BATCH:
            raise Failure(
                StatusCode.INVALID_ARGUMENT,
                f"a request has {len(commands):,} commands, and the limit is {LARGEST_BATCH:,}."
                " None of them was taken",
            )
        await self._answered.until(lambda: self._unanswered_count < MOST_UNANSWERED)
        await self._gateway.writer.room()
        self._gateway.directory.check(self._caller)
        admitted = [(command, self._admit(command)) for command in commands]
        if any(is_unlisted(outcome) for _, outcome in admitted):
            await self._gateway.follower.sync()
            admitted = [(command, self._admit(command)) for command, _ in admitted]
        if self._failure is None:
            self._forward(admitted)

    def _admit(self, command: Command) -> int | Refusal:
        try:
            partition = self._gateway.admission.admit(self._caller, command)
        except Refusal as refusal:
            return refusal
        if partition is None:
            return Refusal(terms.REASON_NOT_PERMITTED, "only Submit takes this command")
        return partition

    def _forward(self, admitted: list[tuple[Command, int | Refusal]]) -> None:
        batches: dict[int, list[Command]] = {}
        sizes: dict[int, int] = {}
        for command, outcome in admitted:
            self._unanswered[command.request] = self._unanswered.get(command.request, 0) + 1
            if isinstance(outcome, Refusal):
                self._refused.append(rejection(command, outcome))
                self._subscription.nudge()
                continue
            size = command.ByteSize()
            if sizes.get(outcome, 0) + size > RECORD_BYTES:
                self._submit(outcome, batches.pop(outcome))
                del sizes[outcome]
            batches.setdefault(outcome, []).append(command)
            sizes[outcome] = sizes.get(outcome, 0) + size
        for partition, batch in batches.items():
            self._submit(partition, batch)
        self._unanswered_count += len(admitted)
        COMMANDS.labels("Session").inc(len(admitted))

    def _submit(self, partition: int, batch: list[Command]) -> None:
        submitted = self._gateway.writer.submit(partition, self._caller.name, batch)
        submitted.add_done_callback(self._watch)

    def _watch(self, work: asyncio.Future[Appended] | asyncio.Task[None]) -> None:
        error = None if work.cancelled() else work.exception()
        if isinstance(error, Unavailable):
            error = Unavailable(f"{error}: for each unanswered command {UNKNOWN}")
        if error is not None and self._failure is None:
            self._failure = error
            self._subscription.nudge()

    def _reports(self, events: Events) -> SessionResponse:
        response = self._response(reports_for(self._caller.name, events))
        response.cursors.append(events.position.cursor(events.partition))
        response.time_ms = events.front.time_ms
        return response

    def _response(self, reports: list[Report]) -> SessionResponse:
        for report in reports if self._unanswered else ():
            if report.answer:
                self._unanswered_count -= self._unanswered.pop(report.request, 0)
        self._answered.notify()
        return SessionResponse(reports=reports, trading_date=self._gateway.directory.trading_date)

    def _heartbeat(self) -> SessionResponse:
        return SessionResponse(
            cursors=self._subscription.cursors(),
            time_ms=now_ms(),
            trading_date=self._gateway.directory.trading_date,
        )
