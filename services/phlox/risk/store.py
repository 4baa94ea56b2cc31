"""Where quote-removal state and the Multi-Trigger windows are kept: Redis, or the same in memory.

It is a view of the log, and may be lost at any time. Each partition has a mark, the number of the
event up to which the store is complete, and that is how a writer finds that it was lost.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from google.protobuf import json_format
from google.protobuf.message import Message


class Entry(NamedTuple):
    key: str
    field: str
    # An entry replaces only one of a lower version, so writing again or late does no harm.
    version: int
    value: str


def as_json(status: Message) -> str:
    return json_format.MessageToJson(status, preserving_proto_field_name=True, indent=None)


class Store(Protocol):
    """Either call may raise Unavailable."""

    async def write(self, partition: int, since: int, until: int, entries: Sequence[Entry]) -> bool:
        """Writes the entries and raises the mark to `until`, all at once.

        Writes nothing, and returns False, if the mark is below `since`.
        """

    async def read(self, keys: Sequence[str]) -> list[str]:
        """The values of all fields of these keys."""


class MemoryStore:
    def __init__(self) -> None:
        self._marks: dict[int, int] = {}
        self._entries: dict[str, dict[str, Entry]] = {}

    async def write(self, partition: int, since: int, until: int, entries: Sequence[Entry]) -> bool:
        mark = self._marks.get(partition, 0)
        if mark < since:
            return False
        for entry in entries:
            fields = self._entries.setdefault(entry.key, {})
            if entry.field not in fields or fields[entry.field].version < entry.version:
                fields[entry.field] = entry
        self._marks[partition] = max(mark, until)
        return True

    async def read(self, keys: Sequence[str]) -> list[str]:
        return [entry.value for key in keys for entry in self._entries.get(key, {}).values()]

    def flush(self) -> None:
        self._marks.clear()
        self._entries.clear()
