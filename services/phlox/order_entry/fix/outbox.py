"""Numbering what a session sends, and sending it again."""

from collections.abc import Iterator

from phlox.order_entry.fix.checks import EXCHANGE, SEQUENCE_RESET
from phlox.order_entry.fix.codec import encode
from phlox.order_entry.fix.message import Message, Version, timestamp
from phlox.order_entry.fix.state import State

# A gap fill stands in for these. A Reject is the one session message that is resent.
_NOT_RESENT = frozenset("01245A")


class Outbox:
    """What is in it must not reach the member until the state's changes are journalled."""

    def __init__(self, state: State, version: Version, comp_id: str) -> None:
        self.last_sent_ms = 0
        self._state = state
        self._version = version
        self._comp_id = comp_id
        # A resend may be long, so it is encoded only as it is written.
        self._waiting: list[bytes | range] = []
        self._is_resending = False

    def __len__(self) -> int:
        return len(self._waiting)

    def send(self, message: Message, now_ms: int) -> None:
        number, sending_time = self._state.next_out, timestamp(now_ms)
        self._state.next_out = number + 1
        if message.type not in _NOT_RESENT:
            self._state.keep(number, sending_time, message)
            if not self._is_resending:
                self._state.narrow_window()
        self._waiting.append(self._encode(message, number, sending_time))
        self.last_sent_ms = now_ms

    def resend(self, numbers: range) -> None:
        self._waiting.append(numbers)
        self._is_resending = True

    def reset(self) -> None:
        self._waiting = [each for each in self._waiting if isinstance(each, bytes)]
        self._state.reset_numbers()

    def take(self, now_ms: int) -> Iterator[bytes]:
        waiting, self._waiting = self._waiting, []
        for each in waiting:
            if isinstance(each, bytes):
                yield each
            else:
                yield from self._again(each, timestamp(now_ms))
        self._is_resending = False
        self._state.narrow_window()

    def _again(self, numbers: range, now: str) -> Iterator[bytes]:
        due = numbers.start
        for number in numbers:
            if (kept := self._state.kept(number)) is not None:
                if due < number:
                    yield self._gap_fill(due, number, now)
                yield self._encode(kept[1], number, now, first_sent=kept[0])
                due = number + 1
        if due < numbers.stop:
            yield self._gap_fill(due, numbers.stop, now)

    def _gap_fill(self, number: int, following: int, now: str) -> bytes:
        fill = Message(SEQUENCE_RESET, [(123, "Y"), (36, following)])
        return self._encode(fill, number, now, first_sent=now)

    def _encode(self, message: Message, number: int, now: str, first_sent: str = "") -> bytes:
        header = [(49, EXCHANGE), (56, self._comp_id), (34, str(number))]
        if first_sent:
            # Another replica sent it first, whose clock may be ahead.
            header += [(43, "Y"), (122, min(first_sent, now))]
        return encode(self._version, Message(message.type, [*header, (52, now), *message.fields]))
