"""A member's stream to order entry. Through any loss of connection, each command is answered once
and each report arrives once, in order."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from contextlib import aclosing
from typing import Any, Self

import grpc
from librt.strings import BytesWriter

from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import Resume, SessionRequest, SessionResponse
from phlox.api.reports_pb2 import Rejected, Report
from phlox.api.terms_pb2 import REASON_LIMIT, Cursor
from phlox.client.calls import CLOSED
from phlox.client.entry import EntryCaller
from phlox.client.errors import Unknown
from phlox.client.streaming import Cursors, StreamingCaller
from phlox.runtime.codec import wire
from phlox.runtime.errors import PhloxError
from phlox.runtime.rpc.network import LARGEST_REQUEST_BYTES
from phlox.runtime.tasks import Signal, stop

MOST_UNANSWERED = 100_000
_METHOD = "/phlox.v1.OrderEntryService/Session"
_COMMANDS_FIELD = SessionRequest.COMMANDS_FIELD_NUMBER
_BATCH = 1_000
_BATCH_BYTES = 1_000_000
# A larger one could take its batch over gRPC's limit, which would end the stream for all commands.
_LARGEST_COMMAND_BYTES = LARGEST_REQUEST_BYTES // 2
_MOST_RESENT = 200_000
# All that the exchange ever says to a repeat.
_ECHOES = ("order_state", "rejected", "done")


class Session(EntryCaller, StreamingCaller):
    """The bare stream, on which Client is built. Its arguments are Client's."""

    def __init__(
        self,
        addresses: str | Sequence[str],
        token: str,
        *,
        on_report: Callable[[Report], None] | None = None,
        cursors: Iterable[Cursor] = (),
        from_start: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(addresses, token, **options)
        self.trading_date = 0
        self._listeners = [on_report] if on_report else []
        self._cursors = Cursors(cursors)
        self._from_start = from_start
        self._last_request = self._new_request() // 2
        self._unanswered: dict[int, tuple[Command, asyncio.Future[Report]]] = {}
        self._unsent: deque[int] = deque()
        # Requests that were sent more than once, and so may be answered more than once. True if
        # the caller gave up before the first answer.
        self._resent: dict[int, bool] = {}
        # The requests that renew leases. Their answers would drown the other reports.
        self._heartbeats: set[int] = set()
        self._connection = 0
        self._heard = False
        self._wanted = Signal()
        self._moved = Signal()
        self._task: asyncio.Task[None] | None = None
        self._failure: BaseException | None = None

    async def __aenter__(self) -> Self:
        self._task = asyncio.create_task(self._run())
        try:
            await self._wait(lambda: self._heard)
        except BaseException:
            await self.close()
            raise
        return self

    async def close(self) -> None:
        if self._task is not None:
            await stop(self._task)
        self._fail(Unknown(CLOSED))
        await super().close()

    @property
    def cursors(self) -> list[Cursor]:
        """Give these to a new client, and its reports begin where this one's have got to."""
        return self._cursors.as_list()

    @property
    def unanswered(self) -> int:
        return len(self._unanswered)

    def send(self, command: Command) -> asyncio.Future[Report]:
        """Sends a command without waiting, and goes on resending it until it is answered.

        The future gets the answer, even a rejection. Cancelling the future ends the resending.
        """
        self._check_connected()
        if len(self._unanswered) >= MOST_UNANSWERED:
            raise PhloxError(
                f"{MOST_UNANSWERED:,} commands are unanswered: wait before sending more"
            )
        command.request = self._last_request = number = self._last_request + 1
        future: asyncio.Future[Report] = asyncio.get_running_loop().create_future()
        self._unanswered[number] = command, future
        self._unsent.append(number)
        self._wanted.notify()
        return future

    async def ask(self, command: Command) -> Report:
        """Sends a command and waits for its answer, or raises Unknown."""
        try:
            async with asyncio.timeout(self.timeout):
                return await self.send(command)
        except TimeoutError:
            raise self._unanswered_error() from None

    async def reach(self, cursors: Sequence[Cursor]) -> None:
        """Waits until every report up to these cursors has been delivered."""
        await self._wait(lambda: self._cursors.have_reached(cursors))

    def _check_connected(self) -> None:
        if self._failure is not None:
            raise self._failure
        if self._task is None:
            raise PhloxError("the client is not connected: use it with `async with`")

    async def _wait(self, condition: Callable[[], object], *, patient: bool = False) -> None:
        try:
            async with asyncio.timeout(None if patient else self.timeout):
                await self._moved.until(lambda: condition() or self._failure)
        except TimeoutError:
            raise self._unanswered_error() from None
        if self._failure is not None and not condition():
            raise self._failure

    async def _run(self) -> None:
        try:
            async with aclosing(self._stream(self._begin)) as responses:
                async for response in responses:
                    self._take(response)
        except Exception as error:
            self._fail(error)

    def _begin(self, channel: grpc.aio.Channel) -> Any:
        self._connection += 1
        self._wanted.notify()
        waiting = set(self._unsent)
        for request, (_, future) in list(self._unanswered.items()):
            if future.cancelled():
                del self._unanswered[request]
                if request in self._resent:
                    self._resent[request] = True
            elif request not in waiting:
                self._resent[request] = False
        while len(self._resent) > _MOST_RESENT:
            del self._resent[next(iter(self._resent))]
        self._unsent = deque(self._unanswered)
        call: Any = channel.stream_stream(
            _METHOD, request_serializer=bytes, response_deserializer=SessionResponse.FromString
        )
        return call(self._requests(self._connection), metadata=self._metadata)

    async def _requests(self, connection: int) -> AsyncIterator[bytes]:
        resume = Resume(cursors=self.cursors, from_start=self._from_start)
        yield SessionRequest(resume=resume).SerializeToString()
        while connection == self._connection and self._failure is None:
            if self._unsent:
                yield self._next_request()
            else:
                await self._wanted.wait()

    def _next_request(self) -> bytes:
        """An encoded SessionRequest. Copying commands into a message would encode each thrice."""
        request, unsent = BytesWriter(), self._unsent
        for _ in range(min(len(unsent), _BATCH)):
            number = unsent.popleft()
            entry = self._unanswered.get(number)
            if entry is None:
                continue
            # The caller may have sent this very object again, under a later number.
            entry[0].request = number
            encoded = entry[0].SerializeToString()
            if len(encoded) > _LARGEST_COMMAND_BYTES:
                self._take_answer(_too_large(number, len(encoded)))
                continue
            wire.blob(request, _COMMANDS_FIELD, encoded)
            if len(request) >= _BATCH_BYTES:
                break
        return request.getvalue()

    def _take(self, response: SessionResponse) -> None:
        self._heard = True
        self.trading_date = response.trading_date
        for report in response.reports:
            if report.answer and not self._take_answer(report):
                continue
            for listener in tuple(self._listeners):
                listener(report)
        self._cursors.update(response.cursors)
        self._moved.notify()

    def _take_answer(self, report: Report) -> bool:
        """False for the answer to a repeat or a heartbeat, which says nothing new."""
        entry = self._unanswered.pop(report.request, None)
        if entry is None:
            if report.request in self._heartbeats:
                return False
            if self._resent.get(report.request):
                self._resent[report.request] = False
                return True
            return report.request not in self._resent or report.WhichOneof("kind") not in _ECHOES
        if not entry[1].done():
            entry[1].set_result(report)
        return True

    def _fail(self, error: BaseException) -> None:
        self._failure = self._failure or error
        unanswered, self._unanswered = self._unanswered, {}
        for _, future in unanswered.values():
            if not future.done():
                future.set_exception(self._failure)
                # A caller need not wait for every answer.
                future.exception()
        self._moved.notify()
        self._wanted.notify()


def _too_large(request: int, size: int) -> Report:
    text = f"the command has {size:,} bytes, which is too many to send"
    return Report(request=request, answer=True, rejected=Rejected(reason=REASON_LIMIT, text=text))
