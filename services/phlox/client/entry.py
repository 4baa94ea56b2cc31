"""Order entry's unary calls, which members and staff both have."""

from collections.abc import Iterable

from phlox.api import order_entry_pb2 as api
from phlox.api.commands_pb2 import Command, Sync
from phlox.api.order_entry_pb2_grpc import OrderEntryServiceStub
from phlox.api.reports_pb2 import Report
from phlox.api.terms_pb2 import Cursor
from phlox.client.calls import Caller
from phlox.client.errors import Rejected
from phlox.client.terms import names


class EntryCaller(Caller):
    async def submit(self, command: Command) -> api.SubmitResponse:
        """Sends any command by the unary call. A rejection is a report, and is not raised."""
        command.request = command.request or self._new_request()
        request = api.SubmitRequest(command=command)
        return await self._call(lambda link: OrderEntryServiceStub(link).Submit, request)

    async def reference(self, series_of: Iterable[str] = ()) -> api.GetReferenceResponse:
        """The date, the classes, and the series of those named. "*" names all."""
        request = api.GetReferenceRequest(series_of=names(series_of))
        return await self._call(lambda link: OrderEntryServiceStub(link).GetReference, request)

    async def series(self, class_symbol: str = "*") -> list[str]:
        listed = (await self.reference([class_symbol])).classes
        return [symbol for each in listed for symbol in each.symbols]

    async def sync(self) -> list[Cursor]:
        """A cursor for each partition, past every command that was in the log before this call."""
        return list((await self.submit(Command(sync=Sync()))).cursors)

    async def _submit_urgently(
        self, command: Command, patience: float, seconds: float
    ) -> api.SubmitResponse:
        command.request = command.request or self._new_request()
        request = api.SubmitRequest(command=command)
        return await self._call_urgently(
            lambda link: OrderEntryServiceStub(link).Submit, request, patience, seconds
        )

    def _new_request(self) -> int:
        return self._random.randrange(1, 2**62)


def accepted(answer: Report) -> Report:
    if answer.HasField("rejected"):
        raise Rejected(answer.rejected)
    return answer
