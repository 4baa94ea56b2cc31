"""Group X of PHLX Orders: strategies, Complex Orders and their auctions."""

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import ComplexNotice, ComplexOrder, StrategyStatus
from phlox.engine.strategy_symbols import read_legs
from phlox.engine.symbols import STOCK, root_of
from phlox.market_data.translation import fields
from phlox.market_data.translation.directory import flags
from phlox.market_data.translation.fields import BLANK, MASKED, SIDES, capped, low_bits
from phlox.market_data.translation.outbox import Outbox
from phlox.market_data.translation.simple_orders import keep, position_of, status_of, terms_of
from phlox.market_data.translation.tables import Book, Tables
from phlox.runtime.wire import orders

_STOCK_SERIES = 0, b"", 0, 0, BLANK


class ComplexOrders:
    def __init__(self, tables: Tables, out: Outbox) -> None:
        self._tables = tables
        self._out = out

    def take_status(self, status: StrategyStatus) -> None:
        strategies = self._tables.strategies
        strategy = strategies.get(status.symbol)
        if strategy is None:
            strategy = strategies[status.symbol] = Book(status.symbol, status.underlying)
            self._add(strategy)
        self._set_state(strategy, status.state)
        if status.delisted:
            self._describe(strategies.pop(status.symbol), b"D")

    def restate(self, strategy: Book) -> None:
        state, strategy.state = strategy.state, 0
        self._add(strategy)
        self._set_state(strategy, state)
        for order in strategy.orders.values():
            self._tell(strategy, ComplexOrder.FromString(order))

    def take_order(self, order: ComplexOrder) -> None:
        strategy = self._tables.strategies[order.symbol]
        if keep(strategy, order):
            self._tell(strategy, order)

    def take_notice(self, notice: ComplexNotice) -> None:
        """The format has no notice of a COOP."""
        side, price = SIDES.get(notice.side), notice.price
        if notice.kind == terms.COMPLEX_AUCTION_COLA:
            period_ms = self._tables.classes[root_of(notice.symbol)].cola_ms
            self._tables.colas[notice.auction] = notice.symbol, notice.start_time_ms + period_ms
            told = b"C", abs(price), side, _debit_or_credit(notice.side, price)
        elif notice.kind == terms.COMPLEX_AUCTION_PIXL:
            told = b"P", 0, side, MASKED
        elif notice.kind == terms.COMPLEX_AUCTION_SOLICITATION:
            # As for a buyer, or this would give the side away.
            told = b"S", abs(price), MASKED, _debit_or_credit(terms.SIDE_BUY, price)
        else:
            return
        head = self._head(self._tables.strategies[notice.symbol])
        self._out.complex.append(
            orders.COMPLEX_AUCTION.pack(*head, low_bits(notice.auction), *told, capped(notice.size))
        )

    def end_colas(self) -> None:
        """Tells of each order again, unmasked, if it has outlasted its COLA."""
        tables = self._tables
        for ref, (symbol, deadline_ms) in list(tables.colas.items()):
            if deadline_ms <= tables.time_ms:
                del tables.colas[ref]
                strategy = tables.strategies.get(symbol)
                if strategy is not None and ref in strategy.orders:
                    self._tell(strategy, ComplexOrder.FromString(strategy.orders[ref]), b"R")

    def _tell(self, strategy: Book, order: ComplexOrder, status: bytes = b"") -> None:
        cola = self._tables.colas.get(order.ref)
        if cola is not None and self._tables.time_ms < cola[1]:
            side, price = MASKED, (MASKED, 0, MASKED)
        else:
            side, kind = SIDES[order.side], b"M" if order.market else b"L"
            price = kind, abs(order.price), _debit_or_credit(order.side, order.price)
        legs, positions = self._legs(strategy), iter(order.leg_positions)
        self._out.complex.append(
            orders.COMPLEX_ORDER.pack(
                *self._head(strategy),
                low_bits(order.ref),
                side,
                order.original_size,
                order.size,
                status or status_of(order),
                *price,
                *terms_of(order),
                fields.text(strategy.underlying, 13),
                [position_of(next(positions)) if option else BLANK for option, *_ in legs],
                legs,
            )
        )

    def _add(self, strategy: Book) -> None:
        self._tables.last_strategy += 1
        strategy.id = self._tables.id_of(self._tables.last_strategy)
        self._describe(strategy, b"A")

    def _set_state(self, strategy: Book, state: int) -> None:
        layouts = orders.STRATEGY_STATE, orders.STRATEGY_OPEN_STATE
        for was, now, layout in zip(flags(strategy.state), flags(state), layouts, strict=True):
            if was != now or not strategy.state:
                self._out.complex.append(layout.pack(*self._head(strategy), now))
        strategy.state = state

    def _describe(self, strategy: Book, action: bytes) -> None:
        market = fields.source(self._tables.partition), fields.text(strategy.underlying, 13)
        self._out.complex.append(
            orders.STRATEGY.pack(*self._head(strategy), *market, action, self._legs(strategy))
        )

    def _legs(self, strategy: Book) -> list[tuple[object, ...]]:
        legs: list[tuple[object, ...]] = []
        for ratio, symbol in read_legs(strategy.symbol):
            option = None if symbol == STOCK else self._tables.options[symbol]
            series = _STOCK_SERIES if option is None else (option.id, *option.series)
            legs.append((*series, b"B" if ratio > 0 else b"S", abs(ratio)))
        return legs

    def _head(self, strategy: Book) -> tuple[int, int, int]:
        return self._out.seconds, self._out.nanos, strategy.id


def _debit_or_credit(side: int, price: int) -> bytes:
    if not price:
        return BLANK
    return b"D" if (price > 0) == (side == terms.SIDE_BUY) else b"C"
