"""Protobuf's wire format, written one way only.

The protobuf library does not promise the same bytes for the same message, and two lanes must
agree on a digest of what they write. So events and snapshots are written here: fields in number
order, defaults left out, numbers in their shortest form. Any protobuf library reads the result.
"""

from collections.abc import Callable
from typing import Any, Final

from librt.strings import BytesWriter

_VARINT: Final = 0
_LENGTH: Final = 2


class Placement:
    """How an event is written, and its field number in each section that carries it."""

    def __init__(
        self,
        encode: Callable[[BytesWriter, Any], None],
        reports: int = 0,
        topo: int = 0,
        orders: int = 0,
        depth: int = 0,
        notices: int = 0,
    ) -> None:
        self.encode = encode
        self.reports = reports
        self.topo = topo
        self.orders = orders
        self.depth = depth
        self.notices = notices


def varint(out: BytesWriter, value: int) -> None:
    while value > 0x7F:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    out.append(value)


def _zigzag(value: int) -> int:
    return value * 2 if value >= 0 else -value * 2 - 1


def unsigned(out: BytesWriter, field: int, value: int) -> None:
    varint(out, field * 8 + _VARINT)
    varint(out, value)


def signed(out: BytesWriter, field: int, value: int) -> None:
    unsigned(out, field, _zigzag(value))


def flag(out: BytesWriter, field: int, value: bool) -> None:
    unsigned(out, field, 1 if value else 0)


def blob(out: BytesWriter, field: int, value: bytes) -> None:
    varint(out, field * 8 + _LENGTH)
    varint(out, len(value))
    out.write(value)


def text(out: BytesWriter, field: int, value: str) -> None:
    blob(out, field, value.encode())


def text_list(out: BytesWriter, field: int, values: list[str]) -> None:
    for value in values:
        text(out, field, value)


def unsigned_list(out: BytesWriter, field: int, values: list[int]) -> None:
    if values:
        packed = BytesWriter()
        for value in values:
            varint(packed, value)
        blob(out, field, packed.getvalue())


def signed_list(out: BytesWriter, field: int, values: list[int]) -> None:
    unsigned_list(out, field, [_zigzag(value) for value in values])


def begin(out: BytesWriter, field: int) -> int:
    """Starts a nested message, leaving one byte for its length. Returns what `end` needs."""
    varint(out, field * 8 + _LENGTH)
    out.append(0)
    return len(out)


def end(out: BytesWriter, start: int) -> None:
    length = len(out) - start
    if length <= 0x7F:
        out[start - 1] = length
        return
    # The length needs more than the one byte, so the message moves up.
    body = BytesWriter()
    for index in range(start, start + length):
        body.append(out[index])
    out.truncate(start - 1)
    varint(out, length)
    out.write(body.getvalue())
