"""Commands that concern several partitions. Each step is safe to repeat, so after a failure
the sender just sends the whole command again."""

import asyncio
from collections.abc import Iterable

from phlox.api.commands_pb2 import Command, PlaceClass
from phlox.api.order_entry_pb2 import SubmitResponse
from phlox.engine.reference.listings import complete_class
from phlox.order_entry.admission import Admission
from phlox.order_entry.answers import Answers
from phlox.runtime.codec.decoders import decode_option_class
from phlox.runtime.tasks import stop

REGISTRAR = 0


class Broadcasts:
    def __init__(self, answers: Answers, admission: Admission, partitions: int) -> None:
        self._answers = answers
        self._admission = admission
        self._partitions = partitions

    async def send(self, sender: str, command: Command) -> SubmitResponse:
        if command.HasField("set_member"):
            return await self._set_member(sender, command)
        if command.HasField("set_class"):
            return await self._set_class(sender, command)
        return _merged(await self._ask(range(self._partitions), sender, command))

    async def _set_member(self, sender: str, command: Command) -> SubmitResponse:
        command.set_member.version = 0
        first = await self._answers.ask(REGISTRAR, sender, command)
        if _is_rejected(first):
            return first
        command.set_member.version = first.reports[0].done.version
        return _merged([first, *await self._ask(range(1, self._partitions), sender, command)])

    async def _set_class(self, sender: str, command: Command) -> SubmitResponse:
        wanted = command.set_class
        # A place is for good, so none is given to a class that would then be refused.
        complete_class(decode_option_class(wanted.option_class))
        place = PlaceClass(
            class_symbol=wanted.option_class.symbol,
            underlying=wanted.option_class.underlying,
            partition=wanted.partition if wanted.HasField("partition") else None,
            partitions=self._partitions,
        )
        asking = Command(request=self._admission.new_request(), place_class=place)
        placed = await self._answers.ask(REGISTRAR, sender, asking)
        if _is_rejected(placed):
            placed.reports[0].request = command.request
            return placed
        wanted.partition = placed.reports[0].done.partition
        return await self._answers.ask(wanted.partition, sender, command)

    async def _ask(
        self, partitions: Iterable[int], sender: str, command: Command
    ) -> list[SubmitResponse]:
        asked = [asyncio.create_task(self._answers.ask(p, sender, command)) for p in partitions]
        try:
            return await asyncio.gather(*asked)
        finally:
            await stop(*asked)


def _is_rejected(response: SubmitResponse) -> bool:
    return response.reports[0].HasField("rejected")


def _merged(responses: list[SubmitResponse]) -> SubmitResponse:
    telling = next(filter(_is_rejected, responses), responses[0])
    cursors = [cursor for response in responses for cursor in response.cursors]
    return SubmitResponse(reports=telling.reports, cursors=cursors)
