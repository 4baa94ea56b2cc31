"""How one feed stands in one partition: the last message about each thing that still exists.

Every message of the exchange passes through here, so it is compiled, and reads bytes. A shard
leaves out each field that is zero, so a thing exists if a field for its size is there.
"""

from collections.abc import Collection
from typing import Any, Final

from mypy_extensions import i64

from phlox.engine.symbols import root_of
from phlox.runtime.codec.reading import Fields

# These tell of a moment, and are in no snapshot.
_PASSING: Final = ("trade", "broken_trade", "imbalance", "pixl", "solicitation", "complex_notice")
_SEQUENCE: Final = 1
_SYMBOL: Final = 1
_ENTRY: Final = 0
_KINDS_A_FEED: Final = 16


class _Kind:
    """The numbers of the fields that matter in one kind of message. Zero is none."""

    def __init__(self, field: Any) -> None:
        numbers: dict[str, int] = {each.name: each.number for each in field.message_type.fields}
        self.ref: i64 = numbers.get("ref", 0)
        # Only the directory entry of a series or a strategy has this.
        self.delisted: i64 = numbers.get("delisted", 0)
        self.size: i64 = numbers.get("size") or numbers.get("bid_size", 0)
        self.other_size: i64 = numbers.get("ask_size", 0)


class Picture:
    def __init__(self, section: int, descriptor: Any) -> None:
        """`section` is the feed's field in an EventRecord, and `descriptor` is of its messages."""
        self.count = 0
        self.time_ms = 0
        self._section = section
        self._kinds: list[_Kind | None] = [None] * _KINDS_A_FEED
        for field in descriptor.oneofs_by_name["kind"].fields:
            self._kinds[field.number] = None if field.name in _PASSING else _Kind(field)
        # By symbol, and then by ref and kind.
        self._series: dict[bytes, dict[int, bytes]] = {}

    def take(self, record: bytes) -> None:
        """This feed's messages in an encoded EventRecord."""
        outer, message, body = Fields(record), Fields(record), Fields(record)
        while outer.step():
            if outer.number == self._section:
                message.enter(outer)
                while message.step() and message.number == _SEQUENCE:
                    pass
                kind = self._kinds[message.number]
                if kind is not None:
                    body.enter(message)
                    self._take(outer, message.number, kind, body)

    def snapshot(self, classes: Collection[str]) -> list[bytes]:
        """The directory entry of each series and strategy, and then what rests in it."""
        return [
            message
            for symbol, things in self._series.items()
            if not classes or root_of(symbol.decode()) in classes
            for message in things.values()
        ]

    def _take(self, message: Fields, number: i64, kind: _Kind, body: Fields) -> None:
        symbol, has_size, is_delisted = b"", False, False
        key: i64 = number
        while body.step():
            if body.number == _SYMBOL:
                symbol = body.content()
            elif body.number == kind.ref:
                key += body.value * _KINDS_A_FEED
            elif body.number == kind.delisted:
                is_delisted = True
            elif body.number == kind.size or body.number == kind.other_size:
                has_size = True
        if is_delisted:
            self._series.pop(symbol, None)
        elif kind.delisted:
            self._series.setdefault(symbol, {})[_ENTRY] = message.content()
        elif has_size:
            self._series[symbol][key] = message.content()
        else:
            self._series[symbol].pop(key, None)
