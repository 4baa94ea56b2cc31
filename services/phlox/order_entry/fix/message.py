"""A FIX message as the session and its application see it: a type, and fields in order."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from enum import IntEnum, StrEnum

Field = tuple[int, str]

_EPOCH = datetime.fromtimestamp(0, UTC)


class Version(StrEnum):
    FIX_42 = "FIX.4.2"
    FIX_44 = "FIX.4.4"


class Fault(IntEnum):
    """SessionRejectReason (373). FIX 4.2 has none above 11, so there the Text alone tells."""

    INVALID_TAG = 0
    MISSING_TAG = 1
    TAG_NOT_FOR_TYPE = 2
    UNDEFINED_TAG = 3
    NO_VALUE = 4
    WRONG_VALUE = 5
    WRONG_FORMAT = 6
    COMP_ID = 9
    SENDING_TIME = 10
    INVALID_TYPE = 11
    REPEATED_TAG = 13
    TAG_OUT_OF_ORDER = 14
    GROUP_OUT_OF_ORDER = 15
    GROUP_COUNT = 16
    OTHER = 99


class Invalid(Exception):
    """The message breaks FIX itself. The session answers with a Reject (3), and goes on."""

    def __init__(self, fault: Fault, tag: int, text: str) -> None:
        super().__init__(text)
        self.fault = fault
        # Zero if no one tag is to blame.
        self.tag = tag
        self.text = text


class Message:
    """Values are Latin-1 text. No message holds tags 8, 9, 35 or 10.

    One that came in has the rest of its header among its fields. One to send has only its body.
    """

    def __init__(self, type: str, fields: Iterable[tuple[int, str | int]] = ()) -> None:
        self.type = type
        self.fields: list[Field] = [(int(tag), str(value)) for tag, value in fields]
        self._first = dict(reversed(self.fields))

    def __contains__(self, tag: int) -> bool:
        return tag in self._first

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.type, self.fields) == (other.type, other.fields)

    def __repr__(self) -> str:
        return "|".join(f"{tag}={value}" for tag, value in [(35, self.type), *self.fields])

    def get(self, tag: int, default: str = "") -> str:
        """The first value under this tag."""
        return self._first.get(tag, default)

    def require(self, tag: int) -> str:
        if tag not in self._first:
            raise Invalid(Fault.MISSING_TAG, tag, f"tag {tag} is required")
        return self._first[tag]

    def number(self, tag: int) -> int:
        """A required whole number, which is not negative."""
        text = self.require(tag)
        if not (text.isascii() and text.isdigit() and len(text) <= 18):
            raise Invalid(Fault.WRONG_FORMAT, tag, f"tag {tag} must be a whole number")
        return int(text)

    def flag(self, tag: int) -> bool:
        """An absent one is N."""
        text = self.get(tag, "N")
        if text not in ("Y", "N"):
            raise Invalid(Fault.WRONG_FORMAT, tag, f"tag {tag} must be Y or N")
        return text == "Y"


def timestamp(time_ms: int) -> str:
    """A UTCTimestamp."""
    return f"{_EPOCH + timedelta(milliseconds=time_ms):%Y%m%d-%H:%M:%S}.{time_ms % 1_000:03}"
