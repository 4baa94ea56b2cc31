"""The books of one channel of the binary Depth feed. Give each message of a session to `take`."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from phlox.runtime.wire import depth

_BUYS, _ALL_OR_NONE = "BXM", "XY"


@dataclass(frozen=True)
class Entry:
    """An order, or one side of a quote, whose `order` is zero."""

    symbol: str
    # B or S, X or Y for All-or-None, and M or N for a Legging Order.
    side: str
    price: int
    size: int
    order: int = 0

    @property
    def is_bid(self) -> bool:
        return self.side in _BUYS


class BinaryDepth:
    """It must hear a session from message 1. One about an unknown ref raises KeyError."""

    def __init__(self) -> None:
        # By option id.
        self.symbols: dict[int, str] = {}
        # The contracts printed in each series.
        self.volume: Counter[str] = Counter()
        self._entries: dict[int, Entry] = {}

    def take(self, message: bytes) -> None:
        layout, told = depth.FORMAT.decode(message)
        match layout.name:
            case "system_event" if told["event"] == "O":
                self.symbols.clear()
                self.volume.clear()
                self._entries.clear()
            case "directory":
                self.symbols[told["option"]] = _symbol(told)
            case "add_order":
                terms = told["side"], told["price"], told["size"], told["order"]
                self._entries[told["ref"]] = Entry(self.symbols[told["option"]], *terms)
            case "add_quote":
                for name, side in (("bid", "B"), ("ask", "S")):
                    if size := told[f"{name}_size"]:
                        entry = Entry(self.symbols[told["option"]], side, told[name], size)
                        self._entries[told[f"{name}_ref"]] = entry
            case "replace_quote":
                for name in ("bid", "ask"):
                    refs = told[f"old_{name}_ref"], told[f"{name}_ref"]
                    self._move(*refs, price=told[name], size=told[f"{name}_size"])
            case "replace_side" | "replace_order" | "update":
                terms_told = {key: told[key] for key in ("price", "size", "order") if key in told}
                self._move(told.get("old_ref", told["ref"]), told["ref"], **terms_told)
            case "executed" | "executed_at_price":
                if told.get("printable") != "N":
                    self.volume[self._entries[told["ref"]].symbol] += told["size"]
                self._reduce(told["ref"], told["size"])
            case "cancel":
                self._reduce(told["ref"], told["size"])
            case "delete":
                del self._entries[told["ref"]]
            case "delete_quote":
                del self._entries[told["bid_ref"]], self._entries[told["ask_ref"]]
            case "block_delete":
                for ref in told["refs"]:
                    del self._entries[ref]
            case "trade" | "auction_trade":
                self.volume[self.symbols[told["option"]]] += told["size"]

    def resting(self, symbol: str | None = None) -> list[Entry]:
        """In one series, or in all."""
        return [each for each in self._entries.values() if symbol in (None, each.symbol)]

    def bids(self, symbol: str) -> list[tuple[int, int]]:
        """The price and total size of each level, the best first, without All-or-None Orders."""
        return self._levels(symbol, True)

    def asks(self, symbol: str) -> list[tuple[int, int]]:
        return self._levels(symbol, False)

    def _levels(self, symbol: str, is_bid: bool) -> list[tuple[int, int]]:
        sizes: Counter[int] = Counter()
        for each in self.resting(symbol):
            if each.is_bid == is_bid and each.side not in _ALL_OR_NONE:
                sizes[each.price] += each.size
        return sorted(sizes.items(), reverse=is_bid)

    def _move(self, old: int, new: int, **changes: Any) -> None:
        self._entries[new] = replace(self._entries.pop(old), **changes)

    def _reduce(self, ref: int, size: int) -> None:
        entry = self._entries[ref]
        if size == entry.size:
            del self._entries[ref]
        else:
            self._entries[ref] = replace(entry, size=entry.size - size)


def _symbol(told: dict[str, Any]) -> str:
    expiry = f"{told['year']:02}{told['month']:02}{told['day']:02}"
    return f"{told['root']}{expiry}{told['call_put']}{told['strike'] // 10:08}"
