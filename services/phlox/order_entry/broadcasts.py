"""Commands that concern several partitions. Each step is safe to repeat, so after a failure
the sender just sends the whole command again."""

import asyncio
from collections.abc import Iterable
from copy import copy

from phlox.api.commands_pb2 import Command, PlaceClass
from phlox.api.order_entry_pb2 import SubmitResponse
from phlox.engine.reference.listings import complete_class
from phlox.order_entry.admission import Admission
from phlox.order_entry.answers import Answers
from phlox.runtime.codec.decoders import decode_option_class
from phlox.runtime.tasks import stop

REGISTRAR = 0
# The registrar numbers these, so that all partitions end with the same one. The number's field.
_NUMBERED = {"set_member": "version", "staff_reenter": "epoch"}
_NOTIFYING = ("kill_switch", "release_kill_switch")


class Broadcasts:
    def __init__(self, answers: Answers, admission: Admission, partitions: int) -> None:
        self._answers = answers
        self._admission = admission
        self._partitions = partitions

    async def send(self, sender: str, command: Command) -> SubmitResponse:
        kind = command.WhichOneof("kind") or ""
        if kind in _NUMBERED:
            return await self._registrar_first(sender, command, kind, _NUMBERED[kind])
        if kind in _NOTIFYING:
            return await self._notify_once(sender, command, kind)
        if kind == "set_class":
            return await self._set_class(sender, command)
        return _merged(await self._ask(range(self._partitions), sender, command))

    async def _notify_once(self, sender: str, command: Command, kind: str) -> SubmitResponse:
        """All partitions get it at once, and one of them tells the clearing firm."""
        notifying = copy(command)
        getattr(notifying, kind).notifies, getattr(command, kind).notifies = True, False
        commands = dict.fromkeys(range(self._partitions), command) | {REGISTRAR: notifying}
        return _merged(await self._ask_each(sender, commands))

    async def _registrar_first(
        self, sender: str, command: Command, kind: str, field: str
    ) -> SubmitResponse:
        setattr(getattr(command, kind), field, 0)
        first = await self._answers.ask(REGISTRAR, sender, command)
        if _is_rejected(first) or not first.reports[0].done.version:
            return first
        setattr(getattr(command, kind), field, first.reports[0].done.version)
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
        return await self._ask_each(sender, dict.fromkeys(partitions, command))

    async def _ask_each(self, sender: str, commands: dict[int, Command]) -> list[SubmitResponse]:
        asked = [asyncio.create_task(self._answers.ask(p, sender, c)) for p, c in commands.items()]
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
