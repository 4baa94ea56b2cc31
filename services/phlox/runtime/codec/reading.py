"""Reading parts of an event record without parsing the rest.

The records have passed their digests, so their bytes are trusted to be well formed.
"""

from typing import Final

from mypy_extensions import i64

from phlox.runtime.codec.events import DEPTH_COUNT, NOTICES, REPORTS, TIME, TOPO_COUNT

_LENGTH: Final = 2


class Fields:
    """A walk through the fields of a message. After each step it describes one."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.number: i64 = 0
        # A number's value, or where a nested message or a text begins. It ends at `at`.
        self.value: i64 = 0
        self.at: i64 = 0
        self._end: i64 = len(data)

    def enter(self, outer: "Fields") -> None:
        """Goes to the start of the message that another walk has just reached."""
        self.at, self._end = outer.value, outer.at

    def step(self) -> bool:
        if self.at >= self._end:
            return False
        tag = self._varint()
        self.number, self.value = tag >> 3, self._varint()
        if tag & 7 == _LENGTH:
            self.value, self.at = self.at, self.at + self.value
        return True

    def content(self) -> bytes:
        return self.data[self.value : self.at]

    def _varint(self) -> i64:
        value: i64 = 0
        shift: i64 = 0
        while True:
            byte: i64 = self.data[self.at]
            self.at += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
            shift += 7


class Front:
    """All of a record but its feed messages, which a shard writes last."""

    def __init__(self, value: bytes) -> None:
        self.time_ms = 0
        # How many messages TOPO, PHLX Orders and Depth of Market have had.
        self.counts = [0, 0, 0]
        # Each is one encoded MemberReports, or one Notice.
        self.reports: list[bytes] = []
        self.notices: list[bytes] = []
        fields = Fields(value)
        while fields.step():
            if fields.number == REPORTS:
                self.reports.append(fields.content())
            elif fields.number == NOTICES:
                self.notices.append(fields.content())
            elif fields.number == TIME:
                self.time_ms = fields.value
            elif TOPO_COUNT <= fields.number <= DEPTH_COUNT:
                self.counts[fields.number - TOPO_COUNT] = fields.value
            else:
                return
