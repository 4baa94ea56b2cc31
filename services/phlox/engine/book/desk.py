"""The one way into the books. Every mechanism rests, lifts, fills and cancels through here."""

from phlox.engine.book.feeds import Feeds
from phlox.engine.book.order import Order
from phlox.engine.book.outcomes import outcome
from phlox.engine.book.quote import Quote
from phlox.engine.journal import Journal
from phlox.engine.messages import Cancelled, OrderState, QuoteRemoved, Repriced, Status


class Desk:
    def __init__(self, journal: Journal, feeds: Feeds) -> None:
        self._journal = journal
        self._feeds = feeds

    def rest(self, order: Order, price: int, shown: int) -> None:
        """Puts an order on the book, last in time."""
        if price != order.price or shown != order.shown:
            order.price, order.shown = price, shown
            member, symbol = order.account.name, order.series.symbol
            self._journal.emit(
                Repriced(member, order.id, symbol, order.side, price, shown, order.badge)
            )
        order.stamp = self._journal.next_stamp()
        order.series.ladder(order.sign).add(order)
        self._feeds.touch(order)

    def lift(self, order: Order) -> None:
        """Takes an order off the book, if it is on it. It keeps its size."""
        level = order.level
        if level is not None:
            order.series.ladder(order.sign).remove(order, level)
            self._feeds.touch(order)

    def fill(self, order: Order, quantity: int) -> None:
        level = order.level
        if quantity == order.size:
            self.lift(order)
        elif level is not None:
            level.count(order, -quantity)
            self._feeds.touch(order)
        order.size -= quantity
        order.filled += quantity
        if not order.size and order.quote is None:
            self.conclude(order)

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

    def _finish_cancelled(self, order: Order, text: str) -> None:
        self._finish(order, Status.CANCELLED)
        member, symbol, reason = order.account.name, order.series.symbol, order.cancel_reason
        self._journal.emit(
            Cancelled(member, order.id, symbol, order.withdrawn, order.filled, reason, text)
        )

    def _finish(self, order: Order, status: int) -> None:
        order.status = status
        if order.route_timer is not None:
            order.route_timer.cancelled = True
            order.route_timer = None
        account = order.account
        del account.open[order.id]
        account.outcomes[order.id] = outcome(status, order.filled, order.fingerprint)


def state_of(order: Order) -> OrderState:
    leaves = order.size + order.away
    return OrderState(order.account.name, order.id, order.status, order.filled, leaves, order.away)
