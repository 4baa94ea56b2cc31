"""The messages of one record, by group, and their time."""

from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from phlox.market_data.translation.tables import Tables
from phlox.runtime.wire import topo
from phlox.runtime.wire.channels import GROUPS

_NEW_YORK = ZoneInfo("America/New_York")


class Batch(NamedTuple):
    """Messages of one session. The lists are in the order of GROUPS."""

    suffix: str
    messages: list[list[bytes]]
    is_last: bool


class Outbox:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._lists: list[list[bytes]] = [[] for _ in GROUPS]
        self.quotes, self.trades, self.simple, self.complex, self.depth = self._lists
        # By the clock in New York.
        self.seconds = self.nanos = 0
        self._second = -1

    def set_time(self, time_ms: int) -> None:
        self._tables.time_ms = time_ms
        second, self.nanos = time_ms // 1_000, time_ms % 1_000 * 1_000_000
        if second != self._second:
            there = datetime.fromtimestamp(second, _NEW_YORK)
            self._second = second
            self.seconds = there.hour * 3_600 + there.minute * 60 + there.second

    def empty(self, is_last: bool = False) -> Batch:
        """Counts the messages, after a clock message where one is due."""
        tables, taken = self._tables, [each.copy() for each in self._lists]
        for index, messages in enumerate(taken):
            if messages:
                if tables.seconds[index] != self._second and "T" in GROUPS[index].format.layouts:
                    messages.insert(0, topo.CLOCK.pack(self.seconds))
                tables.seconds[index] = self._second
                tables.counts[index] += len(messages)
        self.discard()
        return Batch(tables.suffix, taken, is_last)

    def discard(self) -> None:
        for messages in self._lists:
            messages.clear()
