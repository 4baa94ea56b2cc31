"""What FIX asks of any message's form, whatever its number. Each check raises Invalid."""

import re
from datetime import UTC, datetime

from phlox.order_entry.fix.codec import Frame
from phlox.order_entry.fix.message import Fault, Invalid, Message

EXCHANGE = "PHLOX"
MOST_SKEW_MS = 120_000

HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, REJECT, SEQUENCE_RESET, LOGOUT, LOGON = "012345A"

_FRAMING = frozenset([8, 9, 35, 10])
_ROUTING = frozenset([49, 56, 115, 128, 50, 142, 57, 143, 116, 144, 129, 145])
_HEADER = _ROUTING | {34, 43, 97, 52, 122, 90, 91, 212, 213, 347, 369, 370}
# A repeating group in the header, and the trailer.
_HOPS_AND_SIGNATURE = frozenset([627, 628, 629, 630, 93, 89])
_TEXT = (58, 354, 355)
_BODIES = {
    HEARTBEAT: (112,),
    TEST_REQUEST: (112,),
    RESEND_REQUEST: (7, 16),
    REJECT: (45, 371, 372, 373, *_TEXT),
    SEQUENCE_RESET: (123, 36),
    LOGOUT: _TEXT,
}
_TIME = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)(?:\.(\d{3})(?:\d{3}){0,3})?")


def check_form(frame: Frame) -> None:
    if frame.flaw is not None:
        raise frame.flaw
    message = frame.message
    if not message.type:
        raise Invalid(Fault.NO_VALUE, 35, "tag 35 has no value")
    allowed = _BODIES.get(message.type)
    seen, in_body = set(_FRAMING), False
    for tag, value in message.fields:
        if not 0 < tag < 2**31:
            raise Invalid(Fault.INVALID_TAG, 0, "a tag is not a positive number of 31 bits")
        if not value:
            raise Invalid(Fault.NO_VALUE, tag, f"tag {tag} has no value")
        if tag in seen:
            raise Invalid(Fault.REPEATED_TAG, tag, f"tag {tag} appears more than once")
        if tag in _HEADER:
            if in_body:
                raise Invalid(Fault.TAG_OUT_OF_ORDER, tag, f"tag {tag} belongs in the header")
            seen.add(tag)
        elif tag not in _HOPS_AND_SIGNATURE:
            in_body = True
            # Only the application knows which of its tags may repeat.
            if allowed is not None:
                seen.add(tag)
                if tag not in allowed:
                    text = f"tag {tag} is not part of this message"
                    raise Invalid(Fault.TAG_NOT_FOR_TYPE, tag, text)


def check_origin(message: Message, comp_id: str, now_ms: int) -> None:
    """Who sent it, and when. A fault of COMP_ID or SENDING_TIME ends the connection."""
    for tag, wanted in ((49, comp_id), (56, EXCHANGE)):
        if message.require(tag) != wanted:
            raise Invalid(Fault.COMP_ID, tag, f"tag {tag} must be {wanted}")
    sent_ms = _time_ms(message, 52)
    if abs(sent_ms - now_ms) > MOST_SKEW_MS:
        text = f"SendingTime is more than {MOST_SKEW_MS // 1_000} seconds from the exchange's clock"
        raise Invalid(Fault.SENDING_TIME, 52, text)
    # Engines differ on whether a gap fill has an OrigSendingTime.
    is_dated = message.flag(43) and (message.type != SEQUENCE_RESET or 122 in message)
    if is_dated and _time_ms(message, 122) > sent_ms:
        raise Invalid(Fault.SENDING_TIME, 122, "OrigSendingTime is later than SendingTime")


def _time_ms(message: Message, tag: int) -> int:
    wrong = Invalid(Fault.WRONG_FORMAT, tag, f"tag {tag} must be a time as YYYYMMDD-HH:MM:SS.sss")
    found = _TIME.fullmatch(message.require(tag))
    if found is None:
        raise wrong
    year, month, day, hour, minute, second, ms = map(int, found.groups("0"))
    try:
        moment = datetime(year, month, day, hour, minute, tzinfo=UTC)
    except ValueError:
        raise wrong from None
    return (int(moment.timestamp()) + second) * 1_000 + ms
