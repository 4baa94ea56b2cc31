"""MoldUDP64 and MoldUDP: numbered messages in datagrams.

A packet is a session's name, the number of its first message, a count, and that many messages,
each after its length. One without messages is a heartbeat, and gives the next number. A
re-request is a bare header. The two protocols differ only in the size and byte order of those
numbers, and in how they say that a session has ended.
"""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from phlox.runtime.wire.layout import Malformed

SESSION_BYTES = 10
MAX_PACKET_BYTES = 1472
"""What one Ethernet frame carries over UDP and IPv4."""

_END_COUNT = 0xFFFF


class Packet(NamedTuple):
    session: str
    sequence: int
    messages: list[bytes]
    ends_session: bool = False


class Request(NamedTuple):
    session: str
    sequence: int
    wanted: int


class Mold:
    def __init__(self, name: str, order: str, sequence: str, *, ends_by_count: bool) -> None:
        self.name = name
        self._header = struct.Struct(f"{order}{SESSION_BYTES}s{sequence}H")
        self._length = struct.Struct(f"{order}H")
        self._ends_by_count = ends_by_count
        self.header_bytes = self._header.size

    def header(self, session: str, sequence: int, count: int) -> bytes:
        """Alone it is a re-request, or with a count of 0 a heartbeat."""
        return self._header.pack(session.encode("latin-1").ljust(SESSION_BYTES), sequence, count)

    def packet(
        self, session: str, sequence: int, messages: Sequence[bytes], start: int = 0
    ) -> tuple[bytes, int]:
        """A packet of as many as fit of the messages from `start` on, and how many that is."""
        room = MAX_PACKET_BYTES - self.header_bytes
        length = self._length.pack
        blocks: list[bytes] = []
        for place in range(start, len(messages)):
            message = messages[place]
            room -= 2 + len(message)
            if room < 0 and blocks:
                break
            blocks.append(length(len(message)) + message)
        return self.header(session, sequence, len(blocks)) + b"".join(blocks), len(blocks)

    def end_of_session(self, session: str, next_sequence: int) -> bytes:
        if self._ends_by_count:
            return self.header(session, next_sequence, _END_COUNT)
        return self.header(session, next_sequence, 1) + self._length.pack(0)

    def parse(self, data: bytes) -> Packet:
        session, sequence, count = self.parse_request(data[: self.header_bytes])
        ended = self._ends_by_count and count == _END_COUNT
        offset = self.header_bytes
        messages = []
        for _ in range(0 if ended else count):
            if offset + 2 > len(data):
                raise Malformed(f"a {self.name} packet has fewer than its {count} messages")
            start = offset + 2
            offset = start + self._length.unpack_from(data, offset)[0]
            messages.append(data[start:offset])
        if offset != len(data):
            raise Malformed(f"a {self.name} packet of {len(data)} bytes describes {offset}")
        if not self._ends_by_count and messages and not messages[-1]:
            return Packet(session, sequence, messages[:-1], ends_session=True)
        return Packet(session, sequence, messages, ended)

    def parse_request(self, data: bytes) -> Request:
        if len(data) != self.header_bytes:
            raise Malformed(f"a {self.name} header has {self.header_bytes} bytes, not {len(data)}")
        session, sequence, count = self._header.unpack(data)
        return Request(session.decode("latin-1").rstrip(" "), sequence, count)


MOLD64 = Mold("MoldUDP64", ">", "Q", ends_by_count=True)
MOLD = Mold("MoldUDP", "<", "I", ends_by_count=False)
