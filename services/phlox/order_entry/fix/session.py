"""The rules of the FIX session layer, for one connection, with no I/O and no clock.

A message above the expected number is not queued. The ResendRequest is open-ended, so that message
comes again with the rest.
"""

from collections.abc import Callable

from phlox.order_entry.fix import checks
from phlox.order_entry.fix.checks import check_form, check_origin
from phlox.order_entry.fix.codec import Frame
from phlox.order_entry.fix.logon import Terms
from phlox.order_entry.fix.message import Fault, Invalid, Message, Version
from phlox.order_entry.fix.outbox import Outbox
from phlox.order_entry.fix.state import State

# After this many heartbeat intervals of silence comes a TestRequest, and after as many the end.
PATIENCE = 1.2
LOGOUT_MS = 2_000

_FATAL = (Fault.COMP_ID, Fault.SENDING_TIME)


class Session:
    def __init__(
        self, state: State, version: Version, comp_id: str, deliver: Callable[[Message, int], None]
    ) -> None:
        """`deliver` takes each application message and the time, and may raise Invalid."""
        self.outbox = Outbox(state, version, comp_id)
        # Why the connection is to close, once the outbox is written.
        self.ending = ""
        # The member itself asked to log out.
        self.has_left = False
        self._state = state
        self._version = version
        self._comp_id = comp_id
        self._deliver = deliver
        self._interval_ms = 0
        self._heard_ms = 0
        self._tested_ms: int | None = None
        self._leaving: tuple[str, int] | None = None
        # The highest number seen beyond a gap, and when the gap was last asked for or narrowed.
        self._gap_end = 0
        self._gap_ms = 0

    @property
    def is_open(self) -> bool:
        """No Logout has been sent."""
        return not self.ending and self._leaving is None

    @property
    def tick_seconds(self) -> float:
        """The longest that may pass between two ticks."""
        return min(self._interval_ms / 10_000, 0.5)

    def consider(self, logon: Frame, now_ms: int) -> Terms | None:
        """Refuses a Logon with a Logout, or else changes nothing."""
        try:
            check_form(logon)
            check_origin(logon.message, self._comp_id, now_ms)
            terms, number = Terms.of(logon.message), logon.message.number(34)
        except Invalid as invalid:
            self.end(invalid.text, now_ms)
            return None
        if number < self._state.next_in and not terms.resets:
            self._end_too_low(number, now_ms)
            return None
        return terms

    def accept(self, logon: Frame, terms: Terms, now_ms: int) -> None:
        self._interval_ms = terms.heartbeat_seconds * 1_000
        self.hear(now_ms)
        fields = [(98, "0"), (108, str(terms.heartbeat_seconds))]
        if terms.resets:
            self.outbox.reset()
            self._gap_end = 0
            fields.append((141, "Y"))
        self.outbox.send(Message(checks.LOGON, fields), now_ms)
        number = logon.message.number(34)
        if number == self._state.next_in:
            self._state.next_in += 1
        else:
            self._note_gap(number, now_ms)

    def hear(self, now_ms: int) -> None:
        self._heard_ms, self._tested_ms = now_ms, None

    def receive(self, frame: Frame, now_ms: int) -> None:
        if self.ending:
            return None
        self.hear(now_ms)
        message = frame.message
        if frame.version != self._version:
            return self.end(f"BeginString must be {self._version}", now_ms)
        try:
            number = message.number(34)
        except Invalid as invalid:
            return self.end(invalid.text, now_ms)
        if message.type == checks.LOGON and message.get(141) == "Y":
            if terms := self.consider(frame, now_ms):
                self.accept(frame, terms, now_ms)
        elif message.type == checks.SEQUENCE_RESET and message.get(123, "N") == "N":
            # In this mode its own number means nothing.
            self._act(frame, number, now_ms)
        elif number == self._state.next_in:
            self._state.next_in, self._gap_ms = number + 1, now_ms
            self._act(frame, number, now_ms)
        elif number > self._state.next_in:
            # If each side waited for the other's resend, neither would come.
            if message.type in (checks.RESEND_REQUEST, checks.LOGOUT):
                self._act(frame, number, now_ms)
            self._note_gap(number, now_ms)
        elif message.get(43) == "Y":
            self._act(frame, number, now_ms, is_repeat=True)
        else:
            self._end_too_low(number, now_ms)
        return None

    def tick(self, now_ms: int) -> None:
        if self._leaving is not None and now_ms >= self._leaving[1]:
            self.ending = self._leaving[0]
        if not self.is_open:
            return
        patience_ms = self._interval_ms * PATIENCE
        if self._tested_ms is not None and now_ms - self._tested_ms >= patience_ms:
            self.end("the TestRequest was not answered", now_ms)
            return
        if self._tested_ms is None and now_ms - self._heard_ms >= patience_ms:
            self._tested_ms = now_ms
            self.outbox.send(Message(checks.TEST_REQUEST, [(112, now_ms)]), now_ms)
        if self._has_gap and now_ms - self._gap_ms >= 2 * patience_ms:
            # A message of the resend may itself have been garbled.
            self._ask_resend(now_ms)
        if now_ms - self.outbox.last_sent_ms >= self._interval_ms:
            self.outbox.send(Message(checks.HEARTBEAT), now_ms)

    def log_out(self, text: str, now_ms: int) -> None:
        """Sends a Logout, and goes on until the member's own, or for LOGOUT_MS."""
        if self.is_open:
            self.outbox.send(Message(checks.LOGOUT, [(58, text)]), now_ms)
            self._leaving = text, now_ms + LOGOUT_MS

    def end(self, text: str, now_ms: int) -> None:
        """Sends a Logout, and takes nothing more."""
        self.log_out(text, now_ms)
        self.ending = self.ending or text

    @property
    def _has_gap(self) -> bool:
        return self._state.next_in <= self._gap_end

    def _note_gap(self, number: int, now_ms: int) -> None:
        if not self._has_gap and self.is_open:
            self._ask_resend(now_ms)
        self._gap_end = max(self._gap_end, number)

    def _ask_resend(self, now_ms: int) -> None:
        self._gap_ms = now_ms
        request = Message(checks.RESEND_REQUEST, [(7, self._state.next_in), (16, 0)])
        self.outbox.send(request, now_ms)

    def _end_too_low(self, number: int, now_ms: int) -> None:
        text = f"MsgSeqNum too low, expecting {self._state.next_in} but received {number}"
        self.end(text, now_ms)

    def _act(self, frame: Frame, number: int, now_ms: int, is_repeat: bool = False) -> None:
        try:
            check_form(frame)
            check_origin(frame.message, self._comp_id, now_ms)
            if not is_repeat:
                self._dispatch(frame.message, now_ms)
        except Invalid as invalid:
            self._reject(frame.message, number, invalid, now_ms)

    def _dispatch(self, message: Message, now_ms: int) -> None:
        match message.type:
            case checks.HEARTBEAT | checks.REJECT:
                pass
            case checks.TEST_REQUEST:
                self.outbox.send(Message(checks.HEARTBEAT, [(112, message.require(112))]), now_ms)
            case checks.RESEND_REQUEST:
                self._resend(message.number(7), message.number(16), now_ms)
            case checks.SEQUENCE_RESET:
                message.flag(123)
                if message.number(36) < self._state.next_in:
                    text = f"NewSeqNo may not lower the next number, which is {self._state.next_in}"
                    raise Invalid(Fault.WRONG_VALUE, 36, text)
                self._state.next_in = message.number(36)
            case checks.LOGOUT:
                self.has_left = self._leaving is None
                self.end(self._leaving[0] if self._leaving else "the member logged out", now_ms)
            case checks.LOGON:
                raise Invalid(Fault.OTHER, 0, "the session is already logged on")
            case _:
                self._deliver(message, now_ms)

    def _resend(self, first: int, last: int, now_ms: int) -> None:
        state = self._state
        if not 1 <= first < state.next_out:
            raise Invalid(
                Fault.WRONG_VALUE, 7, f"BeginSeqNo must be from 1 to {state.next_out - 1}"
            )
        if 0 < last < first:
            raise Invalid(Fault.WRONG_VALUE, 16, "EndSeqNo is before BeginSeqNo")
        if first < state.window_start:
            # A gap fill would say that nothing was missed.
            text = f"messages before {state.window_start} are no longer kept: expect that number"
            self.end(
                f"{text}, or log on with ResetSeqNumFlag, and ask how your orders stand", now_ms
            )
        else:
            self.outbox.resend(
                range(first, min(last + 1, state.next_out) if last else state.next_out)
            )

    def _reject(self, message: Message, number: int, invalid: Invalid, now_ms: int) -> None:
        is_known = self._version is Version.FIX_44 or invalid.fault <= Fault.INVALID_TYPE
        fields: list[tuple[int, str | int]] = [
            (45, number),
            (371, invalid.tag or ""),
            (372, message.type[:8]),
            (373, invalid.fault.value if is_known else ""),
            (58, invalid.text),
        ]
        self.outbox.send(Message(checks.REJECT, fields), now_ms)
        if invalid.fault in _FATAL:
            self.end(invalid.text, now_ms)
