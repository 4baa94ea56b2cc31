"""Writing and reading command records."""

import asyncio
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from google.protobuf.message import DecodeError
from librt.strings import BytesWriter

from phlox.api.commands_pb2 import Command
from phlox.api.log_pb2 import CommandRecord, Submission
from phlox.engine import messages
from phlox.runtime.bus import Appended, Bus, Record, Topic
from phlox.runtime.codec import wire
from phlox.runtime.codec.commands import decode_commands
from phlox.runtime.errors import NewerRelease, Unavailable
from phlox.runtime.tasks import Signal

# "PC" and the version of the format.
HEADER = b"PC\x01"
# A submission is at most this too, so a record stays within Kafka's 1 MB.
RECORD_BYTES = 400_000
MOST_WAITING_BYTES = 32 * 2**20
# While this many records of a partition await Kafka, commands gather into the next. Every service
# pays by the record, so a busy machine does best with few.
_IN_FLIGHT = 1


def read_commands(record: Record) -> list[messages.Command]:
    """Raises NewerRelease, or ValueError if the record is malformed. Both give the cause."""
    if record.header != HEADER:
        if record.header.startswith(HEADER[:2]) and record.header[:3] > HEADER:
            raise NewerRelease(f"it is in version {record.header[2]} of the format")
        raise ValueError(f"the header is {record.header[:8]!r}, not {HEADER!r}")
    try:
        parsed = CommandRecord.FromString(record.value)
    except DecodeError as error:
        raise ValueError(str(error)) from None
    commands = decode_commands(parsed)
    parsed.DiscardUnknownFields()
    if parsed.ByteSize() != len(record.value):
        _check_terms(CommandRecord.FromString(record.value))
    return commands


def _check_terms(record: CommandRecord) -> None:
    """An unknown field in a command is a newer release's. Anywhere else it is junk."""
    for submission in record.submissions:
        for command in submission.commands:
            size = command.ByteSize()
            command.DiscardUnknownFields()
            if command.ByteSize() != size:
                kind = command.WhichOneof("kind")
                what = f"a term of {kind}" if kind else "a kind of command"
                raise NewerRelease(f"it has {what} that this release lacks")


def encode_submission(sender: str, commands: Sequence[Command]) -> bytes:
    """A whole record. Records joined end to end are one record too."""
    # Building the messages would copy each command twice.
    submission, record = BytesWriter(), BytesWriter()
    wire.text(submission, Submission.SENDER_FIELD_NUMBER, sender)
    for command in commands:
        wire.blob(submission, Submission.COMMANDS_FIELD_NUMBER, command.SerializeToString())
    wire.blob(record, CommandRecord.SUBMISSIONS_FIELD_NUMBER, submission.getvalue())
    return record.getvalue()


@dataclass
class _Waiting:
    value: bytes
    future: asyncio.Future[Appended]


class CommandWriter:
    """Gathers all senders' commands into records. A batch is whatever is waiting."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._waiting: list[deque[_Waiting]] = [deque() for _ in range(bus.partitions)]
        self._in_flight = [0] * bus.partitions
        self._bytes = 0
        self._shrunk = Signal()

    @property
    def is_full(self) -> bool:
        return self._bytes >= MOST_WAITING_BYTES

    async def room(self) -> None:
        await self._shrunk.until(lambda: not self.is_full)

    def submit(
        self, partition: int, sender: str, commands: Sequence[Command]
    ) -> asyncio.Future[Appended]:
        """The future fails with Unavailable if the outcome is unknown."""
        loop = asyncio.get_running_loop()
        entry = _Waiting(encode_submission(sender, commands), loop.create_future())
        self._bytes += len(entry.value)
        if not self._waiting[partition]:
            loop.call_soon(self._flush, partition)
        self._waiting[partition].append(entry)
        return entry.future

    def _flush(self, partition: int) -> None:
        waiting = self._waiting[partition]
        while waiting and self._in_flight[partition] < _IN_FLIGHT:
            batch, size = [], 0
            while waiting and size < RECORD_BYTES:
                batch.append(waiting.popleft())
                size += len(batch[-1].value)
            self._send(partition, batch)

    def _send(self, partition: int, batch: list[_Waiting]) -> None:
        def landed(sent: asyncio.Future[Appended]) -> None:
            self._in_flight[partition] -= 1
            error = Unavailable("stopping") if sent.cancelled() else sent.exception()
            if error is not None:
                # Those behind it must not overtake it. Their senders resend all, in order.
                batch.extend(self._waiting[partition])
                self._waiting[partition].clear()
            for entry in batch:
                self._bytes -= len(entry.value)
                if entry.future.done():
                    continue
                if error is None:
                    entry.future.set_result(sent.result())
                else:
                    entry.future.set_exception(error)
            self._shrunk.notify()
            self._flush(partition)

        self._in_flight[partition] += 1
        value = b"".join(entry.value for entry in batch)
        self._bus.append(Topic.COMMANDS, partition, HEADER, value).add_done_callback(landed)
