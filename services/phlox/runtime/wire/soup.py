"""SoupBinTCP 3.00: numbered messages over TCP.

A packet is a length, a type and a payload. Messages carry no numbers: the answer to the login
gives the first, and both ends count from there.
"""

import re
import struct
from collections.abc import Iterable
from typing import NamedTuple, Self

from phlox.runtime.wire.layout import Fields, Malformed

HEARTBEAT_SECONDS = 1.0
SILENCE_SECONDS = 15.0

LOGIN, UNSEQUENCED, CLIENT_HEARTBEAT, LOGOUT = b"L", b"U", b"R", b"O"
ACCEPTED, REJECTED, SEQUENCED, SERVER_HEARTBEAT, END_OF_SESSION = b"A", b"J", b"S", b"H", b"Z"
DEBUG = b"+"
NOT_AUTHORIZED, NO_SESSION = b"A", b"S"

_HEADER = struct.Struct(">Hc")
_LOGIN = Fields("user:a6 password:a10 session:a10 sequence:a20")
_ACCEPTED = Fields("session:a10 sequence:a20")


def packet(kind: bytes, payload: bytes = b"") -> bytes:
    return _HEADER.pack(len(payload) + 1, kind) + payload


def sequenced(messages: Iterable[bytes]) -> bytes:
    header = _HEADER.pack
    return b"".join([header(len(message) + 1, SEQUENCED) + message for message in messages])


class Login(NamedTuple):
    """A blank session is the current one, and number 0 is its newest message."""

    user: str
    password: str
    session: str
    sequence: int

    def encode(self) -> bytes:
        texts = self.user, self.password, self.session, f"{self.sequence:20}"
        return packet(LOGIN, _LOGIN.pack(*(text.encode() for text in texts)))

    @classmethod
    def decode(cls, payload: bytes) -> Self:
        user, password, session, sequence = _texts(_LOGIN, payload)
        return cls(user.upper(), password.upper(), session, _number(sequence))


class Accepted(NamedTuple):
    session: str
    sequence: int

    def encode(self) -> bytes:
        return packet(ACCEPTED, f"{self.session:>10}{self.sequence:20}".encode())

    @classmethod
    def decode(cls, payload: bytes) -> Self:
        session, sequence = _texts(_ACCEPTED, payload)
        return cls(session, _number(sequence))


class Splitter:
    """Cuts a stream into packets. A length beyond `longest` is refused before its bytes come."""

    def __init__(self, longest: int = 0xFFFF) -> None:
        self._longest = longest
        self._rest = b""

    def feed(self, data: bytes) -> list[tuple[bytes, bytes]]:
        """The type and payload of each packet that is now whole."""
        data = self._rest + data
        packets = []
        start = 0
        while start + 2 <= len(data):
            length = data[start] << 8 | data[start + 1]
            if not 1 <= length <= self._longest:
                raise Malformed(f"a packet has 1 to {self._longest:,} bytes, not {length:,}")
            end = start + 2 + length
            if end > len(data):
                break
            packets.append((data[start + 2 : start + 3], data[start + 3 : end]))
            start = end
        self._rest = data[start:]
        return packets


def _texts(fields: Fields, payload: bytes) -> list[str]:
    """Programs differ in which side they pad."""
    if len(payload) != fields.size or not payload.isascii():
        raise Malformed(f"a login or its answer must be {fields.size} ASCII characters")
    return [text.strip(" ") for text in fields.decode(payload, 0).values()]


def _number(text: str) -> int:
    if not re.fullmatch(r"[0-9]*", text):
        raise Malformed(f"{text!r} is not a sequence number")
    return int(text or 0)
