"""Bytes to messages and back. simplefix reads and writes the fields, but trusts its input, so
the framer first bounds each message and checks its BodyLength and CheckSum."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from simplefix import FixMessage, FixParser  # type: ignore[import-untyped]
from simplefix.errors import ParsingError  # type: ignore[import-untyped]

from phlox.order_entry.fix.message import Fault, Invalid, Message

LONGEST_BODY_BYTES = 16_384
# With no whole message in between.
MOST_GARBLED_BYTES = 65_536

_START = b"8=FIX"
_HEAD = re.compile(rb"8=(FIX[T.0-9]{1,8})\x019=([0-9]{1,20})\x01")
_LONGEST_HEAD_BYTES = 37
_TRAILER_BYTES = len(b"10=000\x01")


class Hopeless(Exception):
    """Nothing more can be read from this connection."""


class Frame(NamedTuple):
    version: str
    message: Message
    size_bytes: int
    # If set, the message has only the fields that came before this.
    flaw: Invalid | None = None


class Framer:
    """Passes over what is garbled, as the standard asks. The gap in the numbers brings it again."""

    def __init__(self) -> None:
        self.garbled_bytes = 0
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[Frame]:
        """Raises Hopeless."""
        buffer = self._buffer
        buffer += data
        while True:
            start = buffer.find(_START)
            self._pass_over(start if start >= 0 else max(len(buffer) - len(_START) + 1, 0))
            head = _HEAD.match(buffer)
            if head is None:
                if len(buffer) < _LONGEST_HEAD_BYTES:
                    return
                self._pass_over(1)
                continue
            version, length = head[1].decode(), int(head[2])
            if length > LONGEST_BODY_BYTES:
                raise Hopeless(f"BodyLength is {length:,}, and the limit is {LONGEST_BODY_BYTES:,}")
            end = head.end() + length
            if len(buffer) < end + _TRAILER_BYTES:
                return
            if not _is_whole(buffer, head.end(), end):
                self._pass_over(1)
                continue
            whole = bytes(buffer[: end + _TRAILER_BYTES])
            del buffer[: len(whole)]
            self.garbled_bytes = 0
            yield _decode(version, whole)

    def _pass_over(self, count: int) -> None:
        del self._buffer[:count]
        self.garbled_bytes += count
        if self.garbled_bytes > MOST_GARBLED_BYTES:
            raise Hopeless(f"{MOST_GARBLED_BYTES:,} bytes came with no whole FIX message in them")


def _is_whole(buffer: bytearray, body: int, end: int) -> bool:
    return (
        buffer.startswith(b"35=", body)
        and buffer.startswith(b"\x0110=", end - 1)
        and buffer.startswith(b"%03d\x01" % (sum(buffer[:end]) % 256), end + 3)
    )


def _decode(version: str, whole: bytes) -> Frame:
    """A message that was sent wrong would be resent wrong, so it is not taken for garbled."""
    parser = FixParser(allow_empty_values=True)
    parser.append_buffer(whole)
    try:
        parsed = parser.get_message()
    except ParsingError:
        parsed = None
    pairs = parser.pairs if parsed is None else parsed.pairs
    fields = [(int(tag), value.decode("latin-1")) for tag, value in pairs]
    flaw = None
    if parsed is None or parser.get_buffer():
        flaw = Invalid(Fault.INVALID_TAG, 0, f"what follows field {len(fields)} is not tag=value")
    else:
        fields.pop()
    return Frame(version, Message(fields[2][1], fields[3:]), len(whole), flaw)


def encode(version: str, message: Message) -> bytes:
    """FIX has no empty value, so such a field is left out. No value can end its own field."""
    encoded = FixMessage()
    for tag, value in [(8, version), (35, message.type), *message.fields]:
        if value:
            encoded.append_pair(tag, value.replace("\x01", "?").encode("latin-1", "replace"))
    return bytes(encoded.encode())
