"""How one feed stands in one partition: the last message about each thing that still exists."""

from collections.abc import Collection, Iterable
from typing import Any

from phlox.engine.symbols import root_of

# These tell of a moment, and are in no snapshot.
_PASSING = ("trade", "imbalance", "pixl", "solicitation", "complex_notice")


class Picture:
    def __init__(self) -> None:
        self.count = 0
        self.time_ms = 0
        # By symbol, and then by kind and ref. They are kept as bytes, because a parsed message
        # would keep its whole record alive.
        self._series: dict[str, dict[tuple[str, int], bytes]] = {}

    def take(self, messages: Iterable[Any]) -> None:
        for message in messages:
            kind = message.WhichOneof("kind")
            if kind in _PASSING:
                continue
            body = getattr(message, kind)
            if kind in ("series", "strategy"):
                self._take_entry(message, body)
                continue
            things = self._series[body.symbol]
            if kind == "top":
                key, exists = (kind, 0), body.bid_size or body.ask_size
            elif kind == "quote":
                key, exists = (kind, body.ref), body.bid_size or body.ask_size
            else:
                key, exists = (kind, body.ref), body.size
            if exists:
                things[key] = message.SerializeToString()
            else:
                things.pop(key, None)

    def snapshot(self, classes: Collection[str]) -> list[bytes]:
        """The directory entry of each series and strategy, and then what rests in it."""
        return [
            message
            for symbol, things in self._series.items()
            if not classes or root_of(symbol) in classes
            for message in things.values()
        ]

    def _take_entry(self, message: Any, entry: Any) -> None:
        if entry.delisted:
            self._series.pop(entry.symbol, None)
        else:
            self._series.setdefault(entry.symbol, {})["entry", 0] = message.SerializeToString()
