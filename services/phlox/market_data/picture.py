"""How one feed stands in one partition: the last message about each thing that still exists."""

from collections.abc import Collection, Iterable
from typing import Any

from phlox.engine.symbols import root_of

# These tell of a moment, and are in no snapshot.
_PASSING = ("trade", "imbalance", "pixl", "solicitation")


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
            if kind == "series":
                self._take_series(message)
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
        """Each series' directory entry, and then what rests in it."""
        return [
            message
            for symbol, things in self._series.items()
            if not classes or root_of(symbol) in classes
            for message in things.values()
        ]

    def _take_series(self, message: Any) -> None:
        symbol = message.series.symbol
        if message.series.delisted:
            self._series.pop(symbol, None)
        else:
            self._series.setdefault(symbol, {})["series", 0] = message.SerializeToString()
