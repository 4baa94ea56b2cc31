"""The one way into the books. Every mechanism rests, lifts, fills and cancels through here."""

from collections import deque

from phlox.engine.book.feeds import Feeds
from phlox.engine.book.legging import Legging
from phlox.engine.book.order import Order
from phlox.engine.book.outcomes import outcome
from phlox.engine.book.quote import Quote
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Cancelled,
    OrderState,
    QuoteRemoved,
    Repriced,
    Status,
    TradingState,
)
from phlox.engine.prices import published
from phlox.engine.reference.listings import Listing


class Desk:
    def __init__(self, journal: Journal, feeds: Feeds) -> None:
        self._journal = journal
        self._feeds = feeds
        # The series in which a change may have set something off.
        self.stirred: list[Series] = []
        # Strategies wait for the series, and for the whole of a quote block.
        self.stirred_strategies: deque[Series] = deque()
        # The series of the block that is being applied, and how many of them have been.
        self.block: list[str] = []
        self.block_done = 0

    def rest(self, order: Order, price: int, shown: int) -> None:
        """Puts an order on the book, last in time."""
        order.stamp = self._journal.next_stamp()
        self.put_back(order, price, shown)

    def put_back(self, order: Order, price: int, shown: int) -> None:
        """Puts an order on the book, with the place in time that it had."""
        if price != order.price or shown != order.shown:
            order.price, order.shown = price, shown
            self._report_price(order)
        order.iso = False
        order.series.ladder_of(order).add(order)
        self._touch(order)

    def hold_stop(self, order: Order) -> None:
        """No feed hears of a Stop Order."""
        order.stamp = self._journal.next_stamp()
        order.price = order.shown = order.stop_price
        order.series.ladder_of(order).add(order)

    def hold_response(self, order: Order) -> None:
        order.stamp = self._journal.next_stamp()
        order.series.ladder_of(order).add(order)
        if order.quoter is not None:
            order.quoter.responses[order.ref] = order
        if order.written is not None:
            self.stir(order.series)

    def lift(self, order: Order) -> None:
        """Takes an order off the book, if it is on it. It keeps its size."""
        level = order.level
        if level is not None:
            order.series.ladder_of(order).remove(order, level)
            if order.stop_price:
                self.stir(order.series)
            else:
                self._touch(order)

    def stir(self, series: Series) -> None:
        if not series.stirred and series.is_watched():
            series.stirred = True
            if isinstance(series, Strategy):
                self.stirred_strategies.append(series)
            else:
                self.stirred.append(series)

    def awaits_quote(self, series: Series) -> bool:
        """A quote in it has been replaced, though its turn in the block has not come."""
        return series.symbol in self.block[self.block_done :]

    def stir_away(self, series: Series) -> None:
        series.away_moved = True
        self.stir(series)

    def stir_opening(self, listing: Listing) -> None:
        for series in listing.series.values():
            if series.state == TradingState.OPENING:
                self.stir(series)

    def show(self, series: Series) -> None:
        """Its top may have changed, though no order has."""
        self._feeds.touch_series(series)
        self.stir(series)

    def show_legging(self, legging: Legging) -> None:
        """It has been made, or has ended."""
        self._feeds.touch_legging(legging)
        self.show(legging.series)

    def set_state(self, series: Series, state: int) -> None:
        series.state = state
        self._journal.emit(series.status())
        if series.spreads is not None:
            series.spreads.is_restated = True
        self.show(series)

    def fill(self, order: Order, quantity: int) -> None:
        self.reduce(order, quantity)
        order.filled += quantity
        if not order.size and order.quote is None:
            self.conclude(order)

    def reduce(self, order: Order, quantity: int) -> None:
        """The caller counts these contracts as filled, or as away."""
        level = order.level
        if quantity == order.size:
            self.lift(order)
        elif level is not None:
            level.count(order, -quantity)
            self._touch(order)
        order.size -= quantity

    def cancel(self, order: Order, reason: int, text: str = "") -> None:
        """Cancels an order, or the whole quote of which it is a side."""
        if order.quote is not None:
            self.remove_quote(order.quote, reason, text)
            return
        self.lift(order)
        order.withdrawn += order.size
        order.size = 0
        order.cancel_reason = reason
        if order.away:
            order.status = Status.CANCEL_PENDING
            self._journal.emit(state_of(order))
        else:
            self._finish_cancelled(order, text)

    def conclude(self, order: Order) -> None:
        """Ends an order of which nothing is left, here or away."""
        if order.size or order.away:
            return
        if order.withdrawn:
            self._finish_cancelled(order, "")
        else:
            self._finish(order, Status.FILLED)

    def clear_quote(self, quote: Quote) -> None:
        self.lift(quote.bid)
        self.lift(quote.ask)
        quote.bid.size = quote.ask.size = 0

    def remove_quote(self, quote: Quote, reason: int, text: str) -> None:
        if quote.is_live:
            self.clear_quote(quote)
            maker = quote.quoter.maker
            self._journal.emit(
                QuoteRemoved(maker.account.name, maker.badge, quote.series.symbol, reason, text)
            )
        self.cancel_sweeps(quote, reason, text)

    def cancel_sweeps(self, quote: Quote, reason: int, text: str) -> None:
        if quote.sweeps is not None:
            sweeps, quote.sweeps = quote.sweeps, None
            for sweep in sweeps.values():
                if sweep.size:
                    self.cancel(sweep, reason, text)

    def _touch(self, order: Order) -> None:
        self._feeds.touch(order)
        self.stir(order.series)

    def _report_price(self, order: Order) -> None:
        series, price, shown = order.series, published(order.price), published(order.shown)
        report = Repriced(order.account.name, order.id, series.symbol, order.side, price, shown)
        report.badge = order.badge
        paused = series.ladder(order.sign).paused
        if paused is not None and order.limit != order.own_limit:
            report.pause = paused.kind
        self._journal.emit(report)

    def _finish_cancelled(self, order: Order, text: str) -> None:
        self._finish(order, Status.CANCELLED)
        member, symbol, reason = order.account.name, order.symbol, order.cancel_reason
        self._journal.emit(
            Cancelled(member, order.id, symbol, order.withdrawn, order.filled, reason, text)
        )

    def _finish(self, order: Order, status: int) -> None:
        order.status = status
        if order.route_timer is not None:
            order.route_timer.cancelled = True
            order.route_timer = None
        if order.quoter is not None:
            order.quoter.responses.pop(order.ref, None)
        account = order.account
        del account.open[order.id]
        account.outcomes[order.id] = outcome(status, order.filled, order.fingerprint)


def state_of(order: Order) -> OrderState:
    leaves = order.size + order.away
    return OrderState(order.account.name, order.id, order.status, order.filled, leaves, order.away)
