"""Simple orders on PHLX Orders, and their auctions and exposures there and on Depth."""

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import (
    BookOrder,
    ComplexOrder,
    Exposure,
    Imbalance,
    PixlNotice,
    SolicitationNotice,
)
from phlox.market_data.translation.depth_book import DepthBook
from phlox.market_data.translation.fields import (
    BLANK,
    CAPACITIES,
    MASKED,
    SIDES,
    capped,
    flag,
    low_bits,
)
from phlox.market_data.translation.outbox import Outbox
from phlox.market_data.translation.tables import Book, Option
from phlox.runtime.wire import depth, orders

_STATUSES = {terms.STATUS_OPEN: b"O", terms.STATUS_FILLED: b"F"}
_TIMES_IN_FORCE = {terms.TIME_IN_FORCE_GTC: b"G", terms.TIME_IN_FORCE_IOC: b"I"}


def keep(book: Book, order: BookOrder | ComplexOrder) -> bool:
    """False for one that came and went within a command, and so is no news."""
    if order.size:
        book.orders[order.ref] = order.SerializeToString()
        return True
    return book.orders.pop(order.ref, None) is not None


def status_of(order: BookOrder | ComplexOrder) -> bytes:
    return _STATUSES.get(order.status, b"C")


def terms_of(order: BookOrder | ComplexOrder) -> tuple[bytes, bytes, bytes]:
    time_in_force = _TIMES_IN_FORCE.get(order.time_in_force, b"D")
    return flag(order.all_or_none), time_in_force, CAPACITIES[order.capacity]


def position_of(position: int) -> bytes:
    return b"C" if position == terms.POSITION_CLOSE else b"O"


class SimpleOrders:
    def __init__(self, out: Outbox, book: DepthBook) -> None:
        self._out = out
        self._book = book

    def take(self, option: Option, order: BookOrder) -> None:
        if not keep(option, order) or order.time_in_force == terms.TIME_IN_FORCE_IOC:
            return
        is_opening = order.time_in_force == terms.TIME_IN_FORCE_OPG
        self._out.simple.append(
            orders.SIMPLE_ORDER.pack(
                *self._head(option),
                low_bits(order.ref),
                SIDES[order.side],
                order.original_size,
                order.size,
                status_of(order),
                b"M" if order.market else b"L",
                b"I" if order.legging else b"O" if is_opening else BLANK,
                order.price,
                *terms_of(order),
                BLANK if order.legging else position_of(order.position),
            )
        )

    def expose(self, option: Option, exposure: Exposure) -> None:
        side, capacity = SIDES[exposure.side], CAPACITIES[exposure.capacity]
        price, size, number = exposure.price, exposure.size, low_bits(exposure.ref)
        self._announce(option, 0, b"I", price, side, 0, size, capacity)
        self._book.send(
            depth.AUCTION.pack(
                self._out.nanos, number, b"I", 0, side, option.id, price, size, capacity
            )
        )

    def imbalance(self, option: Option, told: Imbalance) -> None:
        kind, side = b"R" if told.reopening else b"O", SIDES.get(told.side, b"B")
        matched, left = capped(told.matched_size), capped(told.imbalance_size)
        self._announce(option, 0, kind, told.price, side, matched, left, BLANK)
        self._book.send(
            depth.AUCTION.pack(
                self._out.nanos, 0, kind, matched, side, option.id, told.price, left, BLANK
            )
        )

    def pixl(self, option: Option, notice: PixlNotice) -> None:
        number = low_bits(notice.auction)
        self._announce(option, number, b"P", 0, SIDES[notice.side], notice.size, 0, BLANK)

    def solicit(self, option: Option, notice: SolicitationNotice) -> None:
        self._announce(option, 0, b"S", notice.stop_price, MASKED, notice.size, 0, BLANK)

    def _announce(self, option: Option, *values: object) -> None:
        self._out.simple.append(orders.AUCTION.pack(*self._head(option), *values))

    def _head(self, option: Option) -> tuple[object, ...]:
        return self._out.seconds, self._out.nanos, option.id, *option.series
