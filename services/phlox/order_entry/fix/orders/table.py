"""What a session remembers, as JSON in the table that its journal keeps.

order PARTITION ID   an order of the member's, open or lately ended
request NUMBER       a message that awaits the exchange's answer
mass ID              how a mass cancel ended
ended SLOT, ended    a ring of the keys that may be forgotten, and how many there have been
"""

import json
from collections.abc import Iterator, MutableMapping
from dataclasses import dataclass, field
from typing import Any

from phlox.order_entry.fix.orders.tags import Tag

FORMAT = "1"
MOST_ENDED = 20_000

# OrdStatus (39).
NEW, PARTLY_FILLED, FILLED, CANCELLED, PENDING_CANCEL, REJECTED, EXPIRED = tuple("012468C")


@dataclass
class Order:
    id: str
    # Empty, or only a class, while the session knows no more.
    symbol: str
    # As in Side (54).
    side: str
    quantity: int = 0
    # Empty until the exchange has told of it. A replacement keeps it.
    order_id: str = ""
    status: str = NEW
    filled: int = 0
    # The quantity and the value of the fills that the session has seen, for the order and each leg.
    traded: dict[str, list[int]] = field(default_factory=dict)
    # The tags that its reports repeat, by name.
    terms: dict[str, str] = field(default_factory=dict)
    leg_ids: list[str] = field(default_factory=list)
    leg_positions: str = ""
    short_mark: str = ""
    # This session entered it, on this date, and so knows all its terms.
    entered_on: int = 0
    # The session hears of it: it has entered, replaced or cancelled it.
    is_own: bool = False
    # The ClOrdID of a cancel that is pending.
    cancel_id: str = ""
    replaced_by: str = ""
    # Its place among the ended.
    ended: int = 0

    @property
    def is_open(self) -> bool:
        return self.status in (NEW, PARTLY_FILLED, PENDING_CANCEL) and not self.replaced_by

    @property
    def working_status(self) -> str:
        return PARTLY_FILLED if self.filled else NEW

    def term(self, tag: Tag, default: str = "") -> str:
        return self.terms.get(tag.name, default)


@dataclass
class Request:
    type: str
    id: str
    # The orders that it enters, or what it says of those that it names.
    orders: list[Order]
    original_id: str = ""
    # Tags for the answer to repeat, by name.
    echo: dict[str, str] = field(default_factory=dict)
    is_resent: bool = False
    # A mass cancel has several commands, numbered on from the request's own.
    commands: int = 1
    answers: int = 0
    cancelled: int = 0


class Table:
    def __init__(self, table: MutableMapping[str, str]) -> None:
        self._table = table
        if table.get("format", FORMAT) != FORMAT:
            raise ValueError(f"the session's orders are in format {table['format']}, not {FORMAT}")
        self._requests: dict[int, Request] = {}
        self._masses: dict[int, Request] = {}
        # The orders and replacements that await an answer, by id.
        self.entering: dict[str, Order] = {}
        for key in [key for key in table if key.startswith("request ")]:
            request = Request(**json.loads(table[key]))
            request.orders = [Order(**each) for each in json.loads(table[key])["orders"]]
            self._index(int(key.split()[1]), request)

    def order(self, partition: int, id: str) -> Order | None:
        stored = self._table.get(f"order {partition} {id}")
        return None if stored is None else Order(**json.loads(stored))

    def latest(self, partition: int, id: str) -> Order | None:
        """The order under this id, or what has since replaced it."""
        order = self.order(partition, id)
        while order is not None and order.replaced_by:
            successor = self.order(partition, order.replaced_by)
            # On a later day, that id may have been given to another order.
            order = successor if successor and successor.order_id == order.order_id else None
        return order

    def open_orders(self) -> Iterator[Order]:
        for key, stored in self._table.items():
            if key.startswith("order ") and (order := Order(**json.loads(stored))).is_open:
                yield order

    def save(self, partition: int, order: Order) -> None:
        key = f"order {partition} {order.id}"
        order.ended = 0 if order.is_open else order.ended or self._retire(key)
        self._put(key, order)

    def request(self, number: int) -> tuple[int, Request] | None:
        """The request that sent the command of this number, and its own number."""
        if number in self._requests:
            return number, self._requests[number]
        for first, request in self._masses.items():
            if first <= number < first + request.commands:
                return first, request
        return None

    def await_answer(self, number: int, request: Request) -> None:
        self._put(f"request {number}", request)
        self._index(number, request)

    def answered(self, number: int) -> None:
        del self._table[f"request {number}"]
        self._masses.pop(number, None)
        for order in self._requests.pop(number).orders:
            if self.entering.get(order.id) is order:
                del self.entering[order.id]

    def mass_cancelled(self, id: str) -> int | None:
        """How many orders the mass cancel of this ClOrdID has cancelled, if there was one."""
        stored = self._table.get(f"mass {id}")
        return None if stored is None else int(json.loads(stored)["cancelled"])

    def save_mass(self, id: str, cancelled: int) -> None:
        self._put(f"mass {id}", {"cancelled": cancelled, "ended": self._retire(f"mass {id}")})

    def _index(self, number: int, request: Request) -> None:
        self._requests[number] = request
        if request.commands > 1:
            self._masses[number] = request
        for order in request.orders:
            if order.is_own:
                self.entering.setdefault(order.id, order)

    def _put(self, key: str, value: object) -> None:
        self._table.setdefault("format", FORMAT)
        self._table[key] = json.dumps(value, default=_stated, separators=(",", ":"))

    def _retire(self, key: str) -> int:
        """Forgets the oldest of the ended, unless its id has been used again."""
        count = int(self._table.get("ended", "0")) + 1
        slot = f"ended {count % MOST_ENDED}"
        oldest = self._table.get(slot, "")
        if json.loads(self._table.get(oldest, "{}")).get("ended") == count - MOST_ENDED:
            del self._table[oldest]
        self._table[slot], self._table["ended"] = key, str(count)
        return count


def _stated(value: Order | Request) -> dict[str, Any]:
    needed = ("symbol", "orders", "commands")
    return {name: each for name, each in vars(value).items() if each or name in needed}
