"""What the feeds hear of the book (Options 3, Section 23).

Changes are collected while a command runs and told once it is done, so no feed shows a state that
lasted only for a step inside the engine. No feed hears of a Sweep or a response.
"""

from phlox.engine.book.legging import Legging
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.quote import Quote
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy, leg_positions, strategy_of
from phlox.engine.journal import Journal
from phlox.engine.messages import BookOrder, ComplexOrder, DepthOrder, DepthQuote, Exposure, Status
from phlox.engine.prices import is_market, published


class Feeds:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._orders: list[Order] = []
        self._quotes: list[Quote] = []
        self._leggings: list[Legging] = []
        self._series: list[Series] = []

    def touch(self, order: Order) -> None:
        quote = order.quote
        if quote is None:
            if not order.changed and order.quoter is None and not order.is_response:
                order.changed = True
                self._orders.append(order)
        elif not quote.changed:
            quote.changed = True
            self._quotes.append(quote)
        self.touch_series(order.series)

    def touch_legging(self, legging: Legging) -> None:
        self._leggings.append(legging)

    def touch_series(self, series: Series) -> None:
        if not series.changed:
            series.changed = True
            self._series.append(series)

    def publish(self) -> None:
        if not self._series:
            return
        for order in self._orders:
            order.changed = False
            self._tell_order(order)
        for quote in self._quotes:
            quote.changed = False
            self._tell_quote(quote)
        if len(self._leggings) > 0:
            for legging in self._leggings:
                # One that came and went within the command is never told.
                if legging.size or legging.is_told:
                    self._tell_legging(legging)
            self._leggings.clear()
        for series in self._series:
            series.changed = False
            if series.refresh_top():
                self._journal.emit(series.top)
        self._orders.clear()
        self._quotes.clear()
        self._series.clear()

    def retell(self, series: Series) -> None:
        """All that a new subscriber must hear of a series."""
        self._journal.emit(series.status())
        if series.top.bid or series.top.ask:
            self._journal.emit(series.top)
        for order in series.orders() + series.all_or_none_orders():
            quote = order.quote
            if order.quoter is None:
                self._tell_order(order)
            elif quote is not None and (order is quote.bid or quote.bid.level is None):
                self._tell_quote(quote)
        for legging in (series.bids.legging, series.asks.legging):
            if legging is not None:
                self._tell_legging(legging)

    def retell_strategy(self, strategy: Strategy) -> None:
        self._journal.emit(strategy.entry())
        for order in strategy.orders():
            if order.quoter is None and not order.is_response:
                self._tell_complex(order)

    def _tell_order(self, order: Order) -> None:
        if order.written is not None:
            self._tell_complex(order)
            return
        journal, symbol, size = self._journal, order.series.symbol, order.resting_size
        ref, side, capacity = order.ref, order.side, order.capacity
        price, market = published(order.shown), is_market(order.shown)
        entry = BookOrder(symbol, ref, side, price, size, order.quantity, capacity, order.status)
        entry.all_or_none, entry.market = order.all_or_none, market
        entry.time_in_force, entry.position = order.time_in_force, order.position
        journal.emit(entry)
        journal.emit(DepthOrder(symbol, ref, side, price, size, order.all_or_none, market))
        # Options 5, Section 4(a): an exposure is sent again with each change, and ends with zero.
        exposed = size != 0 and order.price != order.shown
        if exposed or order.exposed:
            price = published(order.price)
            journal.emit(Exposure(symbol, ref, side, price, size if exposed else 0, capacity))
        order.exposed = exposed

    def _tell_complex(self, order: Order) -> None:
        strategy = strategy_of(order)
        entry = ComplexOrder(strategy.symbol, order.ref, order.side, published(order.limit))
        entry.size, entry.original_size = order.resting_size, order.quantity
        entry.capacity, entry.status = order.capacity, order.status
        entry.all_or_none, entry.market = order.all_or_none, order.is_market
        entry.time_in_force = order.time_in_force
        entry.leg_positions = leg_positions(order, strategy)
        self._journal.emit(entry)

    def _tell_legging(self, legging: Legging) -> None:
        legging.is_told = True
        symbol, ref, side = legging.series.symbol, legging.ref, side_of(legging.sign)
        entry = BookOrder(symbol, ref, side, legging.shown, legging.size, legging.original_size)
        ending = Status.FILLED if legging.is_filled else Status.CANCELLED
        entry.status, entry.legging = Status.OPEN if legging.size else ending, True
        self._journal.emit(entry)
        self._journal.emit(DepthOrder(symbol, ref, side, legging.shown, legging.size))

    def _tell_quote(self, quote: Quote) -> None:
        bid_size, ask_size = quote.bid.resting_size, quote.ask.resting_size
        bid = quote.bid.shown if bid_size else 0
        ask = quote.ask.shown if ask_size else 0
        self._journal.emit(DepthQuote(quote.series.symbol, quote.ref, bid, bid_size, ask, ask_size))
