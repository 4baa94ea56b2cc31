"""Between a session's application and the log: commands one way, and reports the other.

A command is journalled with the number of the message that caused it, and stays there until it is
answered. Whoever holds the session next enters it again, and passes on only the first answer.
"""

import asyncio
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable
from itertools import islice

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.engine.refusal import Refusal
from phlox.order_entry.admission import rejection
from phlox.order_entry.fix.application import Context, MakeApplication
from phlox.order_entry.fix.message import Message
from phlox.order_entry.fix.state import State
from phlox.order_entry.gateway import MOST_UNANSWERED_PER_MEMBER, Gateway
from phlox.order_entry.metrics import FIX_ANSWERS, FIX_COMMANDS
from phlox.runtime.bus import Appended
from phlox.runtime.clock import now_ms, now_us
from phlox.runtime.directory import Caller
from phlox.runtime.log.chain import Events, Position

MOST_REPEATED = 2 * MOST_UNANSWERED_PER_MEMBER
_ONLY_LISTENS = Refusal(terms.REASON_NOT_PERMITTED, "a drop-copy session only listens")


class Relay:
    def __init__(
        self,
        gateway: Gateway,
        caller: Caller,
        state: State,
        context: Context,
        make_application: MakeApplication,
        send: Callable[[Message, int], None],
    ) -> None:
        # Set if a command may not have reached the log.
        self.failure: BaseException | None = None
        self._gateway = gateway
        self._caller = caller
        self._state = state
        self._is_drop_copy = context.is_drop_copy
        self._application = make_application(context)
        self._send = send
        self._wanted: list[Command] = []
        self._admitted: list[tuple[int, Command]] = []
        # When this connection entered each command that is unanswered.
        self._entered_us: dict[int, int] = {}

    def cursors(self) -> list[terms.Cursor]:
        return [terms.Cursor.FromString(b64decode(each)) for each in self._state.cursors.values()]

    def move_to(self, positions: dict[int, Position]) -> None:
        for partition, position in positions.items():
            self._state.cursors[str(partition)] = _text(position.cursor(partition))

    def repeat_unanswered(self) -> None:
        repeated = self._state.repeated
        for request, row in self._state.unanswered.items():
            partition, command = row.split()
            self._admitted.append((int(partition), Command.FromString(b64decode(command))))
            repeated[request] = ""
        for request in list(islice(repeated, max(len(repeated) - MOST_REPEATED, 0))):
            del repeated[request]

    def deliver(self, message: Message, time_ms: int) -> None:
        self._sort(self._application.receive(message, time_ms))

    def tell(self, events: Events) -> None:
        for report in events.reports(self._caller.name):
            if not report.answer or self._is_first_answer(report):
                self._sort(self._application.report(report, events.partition, events.front.time_ms))

    async def admit(self) -> None:
        """Each command that the application has made is refused, or is ready to be journalled."""
        while self._wanted:
            commands, self._wanted = self._wanted, []
            FIX_COMMANDS.inc(len(commands))
            outcomes: list[int | Refusal] = [_ONLY_LISTENS] * len(commands)
            if not self._is_drop_copy:
                outcomes = await self._gateway.admit_all(self._caller, commands)
            for command, outcome in zip(commands, outcomes, strict=True):
                if isinstance(outcome, Refusal):
                    self._sort(self._application.report(rejection(command, outcome), 0, now_ms()))
                else:
                    self._state.unanswered[str(command.request)] = f"{outcome} {_text(command)}"
                    self._admitted.append((outcome, command))

    def enter(self) -> None:
        """Only once they are journalled. After a failure they wait, so as to overtake nothing."""
        admitted, self._admitted = self._admitted, []
        member = self._caller.name
        for partition, command in admitted:
            if self.failure is None and str(command.request) in self._state.unanswered:
                self._entered_us[command.request] = now_us()
                self._gateway.backlog.add(member, 1)
                entering = self._gateway.writer.submit(partition, member, [command])
                entering.add_done_callback(self._watch)

    def close(self) -> None:
        self._gateway.backlog.release(self._caller.name, len(self._entered_us))

    def _sort(self, outputs: Iterable[Message | Command]) -> None:
        for output in outputs:
            if isinstance(output, Message):
                self._send(output, now_ms())
            else:
                self._wanted.append(output)

    def _is_first_answer(self, report: Report) -> bool:
        if self._state.unanswered.pop(str(report.request), None) is None:
            return str(report.request) not in self._state.repeated
        if (entered_us := self._entered_us.pop(report.request, None)) is not None:
            self._gateway.backlog.release(self._caller.name, 1)
            FIX_ANSWERS.observe((now_us() - entered_us) / 1e6)
        return True

    def _watch(self, entering: asyncio.Future[Appended]) -> None:
        if not entering.cancelled():
            self.failure = entering.exception() or self.failure


def _text(message: Command | terms.Cursor) -> str:
    return b64encode(message.SerializeToString()).decode()
