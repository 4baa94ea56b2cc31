"""A binary message described as data, from which follow its encoder and its decoder.

A layout is its type letter and then its fields, written `name:kind`, with no padding between:

    u1 u2 u4 u8   an unsigned big-endian number of that many bytes
    p2 p4         a price: two bytes in cents, or four in 1/10,000 of a dollar
    c             one ASCII character
    aN            N ASCII characters, padded on the right with spaces
    xN            N reserved bytes, which have no value

Some end in lists. The last field then counts the items, and each list follows whole.
"""

import struct
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

PER_CENT = 100
"""The units of a long price in a cent."""

_CODES = {"u1": "B", "u2": "H", "u4": "I", "u8": "Q", "p2": "H", "p4": "I", "c": "c"}


class Malformed(ValueError):
    """Bytes that are not what their format allows."""


class Fields:
    """A run of fields of fixed size."""

    def __init__(self, description: str) -> None:
        fields = [field.split(":") for field in description.split()]
        self.kinds = {name: kind for name, kind in fields if kind[0] != "x"}
        self.struct = struct.Struct(">" + "".join(_code(kind) for _, kind in fields))
        self.size = self.struct.size
        self._texts = [
            (place, int(kind[1:]))
            for place, kind in enumerate(self.kinds.values())
            if kind[0] == "a"
        ]
        self.pack: Callable[..., bytes] = self._pad_and_pack if self._texts else self.struct.pack

    def _pad_and_pack(self, *values: Any) -> bytes:
        padded = list(values)
        for place, width in self._texts:
            if len(padded[place]) > width:
                raise struct.error(f"{padded[place]!r} is longer than {width} characters")
            padded[place] = padded[place].ljust(width)
        return self.struct.pack(*padded)

    def decode(self, data: bytes, offset: int) -> dict[str, Any]:
        values = self.struct.unpack_from(data, offset)
        return {
            name: _read(kind, value)
            for (name, kind), value in zip(self.kinds.items(), values, strict=True)
        }


class Layout:
    """One type of message.

    `pack` takes the values in the order of the fields and as the wire has them: bytes for text,
    and cents for a short price. It raises struct.error if one does not fit. In place of a count
    it takes the lists, whose items are tuples, or bare values if they have one field.
    """

    def __init__(self, letter: str, name: str, description: str, **lists: str) -> None:
        self.letter = letter
        self.name = name
        self.head = Fields(f"type:c {description}")
        self.lists = {name: Fields(item) for name, item in lists.items()}
        self.pack: Callable[..., bytes] = partial(
            self._pack_with_lists if lists else self.head.pack, letter.encode()
        )

    def size(self, count: int = 0) -> int:
        return self.head.size + count * sum(item.size for item in self.lists.values())

    def _pack_with_lists(self, *values: Any) -> bytes:
        lists: Sequence[Sequence[Any]] = values[-len(self.lists) :]
        if len({len(items) for items in lists}) != 1:
            raise struct.error(f"the lists of a {self.name} message differ in length")
        parts = [self.head.pack(*values[: -len(self.lists)], len(lists[0]))]
        for item, items in zip(self.lists.values(), lists, strict=True):
            bare = len(item.kinds) == 1
            parts += [item.pack(each) if bare else item.pack(*each) for each in items]
        return b"".join(parts)

    def decode(self, data: bytes) -> dict[str, Any]:
        fields = self.head.decode(data, 0) if len(data) >= self.head.size else {}
        count = fields.pop("count", 0)
        if len(data) != self.size(count):
            raise Malformed(f"a {self.name} message has {self.size(count)} bytes, not {len(data)}")
        del fields["type"]
        offset = self.head.size
        for name, item in self.lists.items():
            items = [item.decode(data, offset + place * item.size) for place in range(count)]
            fields[name] = items if len(item.kinds) > 1 else [each.popitem()[1] for each in items]
            offset += count * item.size
        return fields


class Message(NamedTuple):
    """A decoded message. Text is str, and every price is in 1/10,000 of a dollar.

    So the short and long forms of a message, which share a name, read alike.
    """

    layout: Layout
    fields: dict[str, Any]

    @property
    def name(self) -> str:
        return self.layout.name


class Format:
    """All the messages of one feed."""

    def __init__(self, name: str, layouts: Iterable[object]) -> None:
        self.name = name
        self.layouts = {each.letter: each for each in layouts if isinstance(each, Layout)}

    def decode(self, data: bytes) -> Message:
        layout = self.layouts.get(data[:1].decode("latin-1"))
        if layout is None:
            raise Malformed(f"{self.name} has no message of type {data[:1]!r}")
        return Message(layout, layout.decode(data))


def _code(kind: str) -> str:
    return _CODES.get(kind) or kind[1:] + {"a": "s", "x": "x"}[kind[0]]


def _read(kind: str, value: Any) -> Any:
    if kind == "p2":
        return value * PER_CENT
    if kind == "c":
        return value.decode("latin-1")
    return value.decode("latin-1").rstrip(" ") if kind[0] == "a" else value
