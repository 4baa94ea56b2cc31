"""One partition's translation: its events in order, and the beginning and end of its sessions."""

from base64 import b32encode
from collections.abc import Callable
from hashlib import sha256
from operator import itemgetter
from typing import Any

from phlox.api.feeds_pb2 import BookOrder
from phlox.api.log_pb2 import EventRecord
from phlox.api.reports_pb2 import Accepted, Filled
from phlox.engine.symbols import is_flex
from phlox.market_data.translation.complex_orders import ComplexOrders
from phlox.market_data.translation.depth_book import DepthBook
from phlox.market_data.translation.directory import Directory
from phlox.market_data.translation.fields import MOST_U4
from phlox.market_data.translation.outbox import Batch, Outbox
from phlox.market_data.translation.prints import Prints
from phlox.market_data.translation.simple_orders import SimpleOrders
from phlox.market_data.translation.tables import VERSION, Fill, Option, Tables
from phlox.market_data.translation.tops import Tops
from phlox.runtime.wire import depth

# A session ends early once its numbers pass these, which no one record can take past four bytes.
MOST_NUMBERED = MOST_U4 - 2**26
_IDS_A_RECORD = 2**16
_SUFFIX_LENGTH = 5


class Translator:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._out = out = Outbox(tables)
        self._directory = Directory(tables, out)
        self._tops = Tops(out)
        self._book = DepthBook(tables, out)
        self._prints = Prints(tables, out, self._book)
        self._simple = SimpleOrders(out, self._book)
        self._complex = ComplexOrders(tables, out)
        self._batches: list[Batch] = []
        self._digest = b""
        # By kind of event. Orders, auctions and the directory are on several feeds, and are taken
        # from one.
        self._from_topo: dict[str, Callable[[Any], None]] = {
            "series": self._take_series,
            "top": self._in_option(self._tops.take),
            "trade": self._take_trade,
            "broken_trade": self._in_option(self._prints.take_broken),
        }
        self._from_orders: dict[str, Callable[[Any], None]] = {
            "order": self._in_option(self._take_order),
            "exposure": self._in_option(self._simple.expose),
            "imbalance": self._in_option(self._simple.imbalance),
            "pixl": self._in_option(self._simple.pixl),
            "solicitation": self._in_option(self._simple.solicit),
            "strategy": self._complex.take_status,
            "complex_order": self._complex.take_order,
            "complex_notice": self._complex.take_notice,
        }
        self._from_depth = {"quote": self._in_option(self._book.take_quote)}
        self._from_notices: dict[str, Callable[[Any], None]] = {
            "class_set": self._take_class,
            "day_started": self._take_day,
        }
        self._from_reports: dict[str, Callable[[Any], None]] = {
            "accepted": self._take_accepted,
            "filled": self._take_filled,
        }

    @classmethod
    def of_image(cls, partition: int, partitions: int, image: bytes, digest: bytes) -> "Translator":
        """Begins from a snapshot, or with an empty image from the start of the log."""
        translator, record = cls(Tables(partition, partitions)), EventRecord.FromString(image)
        translator._out.set_time(record.time_ms)
        translator._apply(record)
        translator._out.discard()
        translator._name_session(digest)
        return translator

    def begin(self) -> list[Batch]:
        """The first messages of a session that began with an image, if they are still to come."""
        if self.tables.has_begun or not self.tables.time_ms:
            return []
        self._out.set_time(self.tables.time_ms)
        self._begin_session()
        return [self._out.empty()]

    def take(self, record: EventRecord, digest: bytes) -> list[Batch]:
        tables, self._digest = self.tables, digest
        self._out.set_time(record.time_ms)
        if not tables.has_begun:
            self._begin_session()
        self._apply(record)
        ids = tables.id_of(max(tables.last_option, tables.last_strategy) + _IDS_A_RECORD)
        if max(*tables.counts, tables.last_ref, ids) > MOST_NUMBERED:
            self._next_session()
        batches, self._batches = self._batches, []
        return [*batches, self._out.empty()]

    def _apply(self, record: EventRecord) -> None:
        # An image's events have no numbers, and are in the right order in this one.
        sections: list[tuple[Any, dict[str, Callable[[Any], None]]]] = [
            (record.notices, self._from_notices),
            (record.topo, self._from_topo),
            (record.orders, self._from_orders),
            (record.depth, self._from_depth),
            *[(each.reports, self._from_reports) for each in record.reports],
        ]
        events = [
            (message.sequence, handlers[kind], getattr(message, kind))
            for messages, handlers in sections
            for message in messages
            if (kind := message.WhichOneof("kind")) in handlers
        ]
        events.sort(key=itemgetter(0))
        prints, in_a_cross = self._prints, (self._take_trade, self._take_filled)
        for _, handle, event in events:
            if prints.cross is not None and handle not in in_a_cross:
                prints.end_cross()
            handle(event)
        prints.end_cross()
        self._book.flush()
        self._book.replaced.clear()
        self._complex.end_colas()
        self._directory.tell_closes()

    def _in_option(self, handle: Callable[[Option, Any], None]) -> Callable[[Any], None]:
        options = self.tables.options
        return lambda event: handle(options[event.symbol], event)

    def _take_class(self, notice: Any) -> None:
        self._book.flush()
        self._directory.set_class(notice.option_class)

    def _take_series(self, status: Any) -> None:
        self._book.flush()
        self._directory.take(status)

    def _take_day(self, _: object) -> None:
        if self.tables.has_begun:
            self._book.flush()
            self._directory.tell_closes()
            self._next_session()

    def _take_order(self, option: Option, order: BookOrder) -> None:
        self._simple.take(option, order)
        self._book.take_order(option, order)

    def _take_trade(self, trade: Any) -> None:
        if is_flex(trade.symbol):
            # These feeds name a series by its entry in the directory, and a FLEX series has none.
            self.tables.fills.clear()
        else:
            self._prints.take(self.tables.options[trade.symbol], trade)

    def _take_accepted(self, accepted: Accepted) -> None:
        if accepted.replaced_ref:
            self._book.replaced[accepted.ref] = accepted.replaced_ref

    def _take_filled(self, filled: Filled) -> None:
        if filled.trade:
            self.tables.fills.append(Fill(filled.ref, filled.side, filled.liquidity))

    def _next_session(self) -> None:
        self._directory.event("E")
        self._directory.event("C")
        self._batches.append(self._out.empty(is_last=True))
        self._name_session(self._digest)
        self._begin_session()

    def _name_session(self, digest: bytes) -> None:
        """From all that its messages depend on, so that one name never has two meanings."""
        tables = self.tables
        history = sha256(f"{VERSION} {tables.partitions} {tables.suffix} ".encode() + digest)
        tables.suffix = b32encode(history.digest())[:_SUFFIX_LENGTH].decode()

    def _begin_session(self) -> None:
        tables, out = self.tables, self._out
        tables.has_begun, tables.events = True, ""
        tables.counts, tables.seconds = [0] * len(tables.counts), [0] * len(tables.seconds)
        tables.last_option = tables.last_strategy = tables.last_ref = 0
        self._directory.event("O")
        out.depth.append(depth.BASE_REFERENCE.pack(out.nanos, tables.partition << 32))
        for option in tables.options.values():
            self._directory.add(option)
        self._directory.event("S")
        for option in tables.options.values():
            state, option.state = option.state, 0
            self._directory.set_state(option, state)
            orders = [BookOrder.FromString(each) for each in option.orders.values()]
            for order in orders:
                self._simple.take(option, order)
            self._book.restate(option, orders)
            self._tops.restate(option)
        for strategy in tables.strategies.values():
            self._complex.restate(strategy)
