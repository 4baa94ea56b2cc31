"""All that the translation remembers between two records."""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from phlox.engine.symbols import Contract, parse_symbol
from phlox.market_data.translation import fields
from phlox.runtime.wire.channels import GROUPS
from phlox.runtime.wire.orders import pack_expiry

# Of the saved tables, and of the translation itself.
VERSION = 1


class Shown(NamedTuple):
    """An order or a side of a quote, as Depth's readers have it."""

    ref: int
    price: int
    size: int


class Terms(NamedTuple):
    """What the directory says of a class."""

    closing: str
    increments: str
    cola_ms: int


class Fill(NamedTuple):
    ref: int
    side: int
    liquidity: int


@dataclass
class Book:
    """A series or a strategy."""

    symbol: str
    underlying: str
    id: int = 0
    state: int = 0
    # The last BookOrder or ComplexOrder about each order that rests, by ref.
    orders: dict[int, bytes] = field(default_factory=dict)


@dataclass
class Option(Book):
    # The bid and its size, the offer and its size, and the condition.
    top: tuple[int, int, int, int, str] = (0, 0, 0, 0, " ")
    # By the exchange's ref, which both sides of a quote share.
    bids: dict[int, Shown] = field(default_factory=dict)
    asks: dict[int, Shown] = field(default_factory=dict)
    # The refs of the Legging Orders among them.
    leggings: list[int] = field(default_factory=list)

    @cached_property
    def contract(self) -> Contract:
        return parse_symbol(self.symbol)

    @cached_property
    def series(self) -> tuple[bytes, int, int, bytes]:
        """Its root, expiry, strike and type, as PHLX Orders writes them."""
        contract, day = self.contract, self.contract.expiry
        expiry, kind = pack_expiry(day.year, day.month, day.day), b"C" if contract.is_call else b"P"
        return fields.text(contract.root, 5), expiry, contract.strike, kind


@dataclass
class Tables:
    partition: int
    partitions: int
    # The end of the session's name. Until it has begun, no message of it is sent.
    suffix: str = ""
    has_begun: bool = False
    # Of the last record.
    time_ms: int = 0
    # By group: the session's messages, and the second since 1970 of the last of them.
    counts: list[int] = field(default_factory=lambda: [0] * len(GROUPS))
    seconds: list[int] = field(default_factory=lambda: [0] * len(GROUPS))
    # The system events that the session has had.
    events: str = ""
    # How many ids and refs it has given out.
    last_option: int = 0
    last_strategy: int = 0
    last_ref: int = 0
    classes: dict[str, Terms] = field(default_factory=dict)
    options: dict[str, Option] = field(default_factory=dict)
    strategies: dict[str, Book] = field(default_factory=dict)
    # Of the trade that is to come, which may be in the next record.
    fills: list[Fill] = field(default_factory=list)
    # The strategy of each running COLA and when it ends, by the ref of its order.
    colas: dict[int, tuple[str, int]] = field(default_factory=dict)

    def id_of(self, count: int) -> int:
        """No two partitions give out the same one."""
        return (count - 1) * self.partitions + self.partition + 1


def save(tables: Tables) -> bytes:
    saved = vars(tables) | {
        "options": [
            [*_save_book(each), each.top, each.bids, each.asks, each.leggings]
            for each in tables.options.values()
        ],
        "strategies": [_save_book(each) for each in tables.strategies.values()],
    }
    return json.dumps(saved, separators=(",", ":")).encode()


def load(data: bytes) -> Tables:
    saved = json.loads(data)
    saved["classes"] = {name: Terms(*terms) for name, terms in saved["classes"].items()}
    saved["options"] = {each[0]: _load_option(each) for each in saved["options"]}
    saved["strategies"] = {each[0]: Book(*_load_book(each)) for each in saved["strategies"]}
    saved["fills"] = [Fill(*each) for each in saved["fills"]]
    saved["colas"] = {int(ref): tuple(cola) for ref, cola in saved["colas"].items()}
    return Tables(**saved)


def counts_in(start: bytes) -> list[int]:
    """From the first few hundred bytes of saved tables, which is far cheaper than loading them."""
    return [int(each) for each in re.findall(rb'"counts":\[(.*?)]', start)[0].split(b",")]


def _save_book(book: Book) -> list[Any]:
    orders = {ref: order.hex() for ref, order in book.orders.items()}
    return [book.symbol, book.underlying, book.id, book.state, orders]


def _load_book(saved: list[Any]) -> list[Any]:
    return [*saved[:4], {int(ref): bytes.fromhex(order) for ref, order in saved[4].items()}]


def _load_option(saved: list[Any]) -> Option:
    option = Option(*_load_book(saved))
    top, bids, asks, option.leggings = saved[5:]
    option.top = tuple(top)
    option.bids = {int(ref): Shown(*shown) for ref, shown in bids.items()}
    option.asks = {int(ref): Shown(*shown) for ref, shown in asks.items()}
    return option
