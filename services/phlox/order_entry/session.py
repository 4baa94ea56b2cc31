"""One member's stream: batches of commands in, and all of its reports out."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncGenerator, AsyncIterator, Iterator
from contextlib import aclosing

from grpc import StatusCode

from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import SessionRequest, SessionResponse
from phlox.api.reports_pb2 import Report
from phlox.engine.refusal import Refusal
from phlox.order_entry.admission import is_sound_batch, rejection
from phlox.order_entry.answers import UNKNOWN
from phlox.order_entry.gateway import Gateway
from phlox.order_entry.metrics import SESSION_ANSWERS, SESSION_COMMANDS
from phlox.runtime.bus import Appended
from phlox.runtime.clock import now_ms, now_us
from phlox.runtime.codec.reading import Fields
from phlox.runtime.directory import Caller
from phlox.runtime.errors import Unavailable
from phlox.runtime.limits import weight
from phlox.runtime.log.chain import Events
from phlox.runtime.log.commands import RECORD_BYTES
from phlox.runtime.log.subscription import Subscription
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.tasks import Signal, stop

LARGEST_BATCH = 1_000
# With this many commands unanswered, no more are read. gRPC then holds the sender back.
MOST_UNANSWERED = 5_000
# A request of this size fits one record, with all that admission may write into its commands.
_SURELY_ONE_RECORD_BYTES = RECORD_BYTES // 2
# What comes before each report in an encoded SessionResponse.
_REPORT_TAG = SessionResponse.REPORTS_FIELD_NUMBER << 3 | 2


class Session:
    def __init__(self, gateway: Gateway, caller: Caller, subscription: Subscription) -> None:
        self._gateway = gateway
        self._caller = caller
        self._subscription = subscription
        self._unanswered: dict[int, int] = {}
        self._unanswered_count = 0
        # When the last command of each request came. It stands for the rest in the metrics.
        self._timed_us: dict[int, int] = {}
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
                        yield self._answering(SessionResponse(reports=refused))
                    if self._failure is not None:
                        raise self._failure
                    yield self._heartbeat() if events is None else self._reports(events)
        finally:
            reading.cancel()
            self._gateway.backlog.release(self._caller.name, self._unanswered_count)
            await stop(reading)

    async def _read(self, first: SessionRequest, rest: AsyncIterator[SessionRequest]) -> None:
        await self._take(first)
        async for request in rest:
            await self._take(request)

    async def _take(self, request: SessionRequest) -> None:
        commands, came_us = request.commands[:], now_us()
        if len(commands) > LARGEST_BATCH:
            raise Failure(
                StatusCode.INVALID_ARGUMENT,
                f"a request has {len(commands):,} commands, and the limit is {LARGEST_BATCH:,}."
                " None of them was taken",
            )
        encoded = request.SerializeToString()
        await self._answered.until(lambda: self._unanswered_count < MOST_UNANSWERED)
        await self._gateway.rate.pace(self._caller.name, weight(len(commands), len(encoded)))
        await self._gateway.writer.room()
        await self._gateway.backlog.room(self._caller.name)
        self._gateway.directory.check(self._caller)
        is_sound = is_sound_batch(request, encoded)
        outcomes = await self._gateway.admit_all(self._caller, commands, is_sound)
        if self._failure is None:
            self._forward(commands, outcomes, len(encoded) <= _SURELY_ONE_RECORD_BYTES)
            if commands:
                self._timed_us.setdefault(commands[-1].request, came_us)

    def _forward(self, commands: list[Command], outcomes: list[int | Refusal], fits: bool) -> None:
        batches: dict[int, list[Command]] = defaultdict(list)
        unanswered = self._unanswered
        for command, outcome in zip(commands, outcomes, strict=True):
            request = command.request
            unanswered[request] = unanswered.get(request, 0) + 1
            if isinstance(outcome, int):
                batches[outcome].append(command)
            else:
                self._refused.append(rejection(command, outcome))
                self._subscription.nudge()
        for partition, batch in batches.items():
            for piece in [batch] if fits else _pieces(batch):
                self._submit(partition, piece)
        self._unanswered_count += len(commands)
        self._gateway.backlog.add(self._caller.name, len(commands))
        SESSION_COMMANDS.inc(len(commands))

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
        response = self._answering(_as_response(events.encoded_reports(self._caller.name)))
        response.cursors.append(events.position.cursor(events.partition))
        response.time_ms = events.front.time_ms
        return response

    def _answering(self, response: SessionResponse) -> SessionResponse:
        pop = self._unanswered.pop
        reports = response.reports if self._unanswered else ()
        answered = [each.request for each in reports if each.answer]
        count = sum([pop(request, 0) for request in answered])
        self._unanswered_count -= count
        self._gateway.backlog.release(self._caller.name, count)
        for request in self._timed_us.keys() & answered:
            SESSION_ANSWERS.observe((now_us() - self._timed_us.pop(request)) / 1e6)
        self._answered.notify()
        response.trading_date = self._gateway.directory.trading_date
        return response

    def _heartbeat(self) -> SessionResponse:
        return SessionResponse(
            cursors=self._subscription.cursors(),
            time_ms=now_ms(),
            trading_date=self._gateway.directory.trading_date,
        )


def _pieces(commands: list[Command]) -> Iterator[list[Command]]:
    """Each fits a record."""
    start = size = 0
    for index, command_bytes in enumerate(map(Command.ByteSize, commands)):
        if size + command_bytes > RECORD_BYTES:
            yield commands[start:index]
            start, size = index, 0
        size += command_bytes
    yield commands[start:]


def _as_response(member_reports: bytes) -> SessionResponse:
    """Gives each encoded report the response's field number, which is cheaper than copying it."""
    fields, retagged = Fields(member_reports), bytearray(member_reports)
    # The member's name comes first.
    fields.step()
    start = at = fields.at
    while fields.step():
        retagged[at] = _REPORT_TAG
        at = fields.at
    return SessionResponse.FromString(bytes(retagged[start:]))
