"""Contracts at away markets: sending them, and taking the venue's answers.

A venue reports cumulative quantity, so a repeated answer adds nothing. Contracts stay away until
its final answer, however late that is.
"""

from collections.abc import Callable

from phlox.engine.book.away import AwaySide
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Liquidity,
    Returned,
    Routed,
    RouteEnded,
    RouteResult,
    RouteSent,
    Rule,
    Status,
)
from phlox.engine.trading.executions import filled


class Route:
    def __init__(self, sent: RouteSent, order: Order, filled: int) -> None:
        self.sent = sent
        self.order = order
        self.filled = filled


class Routes:
    def __init__(self, journal: Journal, desk: Desk) -> None:
        self._journal = journal
        self._desk = desk
        self.open: dict[int, Route] = {}
        self.last_number = 0

    def send(self, order: Order, side: AwaySide, price: int) -> None:
        """Routes the lesser of the order's size and the venue's. The order is not on the book."""
        venue, quantity = side.venue, min(order.size, side.size)
        order.size -= quantity
        order.away += quantity
        # That size is spoken for until the venue quotes again.
        order.series.away.facing(order.sign).show(venue, side.price, side.size - quantity)
        self._desk.stir_away(order.series)
        self.last_number += 1
        symbol = order.series.symbol
        sent = RouteSent(self.last_number, venue, symbol, order.side, quantity, price)
        self.open[sent.route] = Route(sent, order, 0)
        self._journal.emit(Routed(order.account.name, order.id, symbol, venue, quantity, price))
        self._journal.emit(sent)

    def with_orders_away(self, series: Series) -> list[Order]:
        """All live orders in a series, even those that have no contracts here."""
        away = [route.order for route in self.open.values() if route.order.series is series]
        orders = dict.fromkeys(series.all_orders() + away)
        return [order for order in orders if not order.cancel_reason]

    def take_result(
        self, result: RouteResult, take_back: Callable[[Order, int, int], None]
    ) -> None:
        """`take_back` gets a live order, its returned contracts, and the route's price."""
        route = self.open.get(result.route)
        if route is None:
            return
        for fill in result.fills:
            quantity = min(fill.cumulative, route.sent.quantity) - route.filled
            if quantity > 0:
                self._fill(route, quantity, fill.price)
        if result.final or route.filled == route.sent.quantity:
            returned = self._end(route, result.text[:200])
            if returned:
                take_back(route.order, returned, route.sent.price)

    def _fill(self, route: Route, quantity: int, price: int) -> None:
        order = route.order
        route.filled += quantity
        order.away -= quantity
        order.filled += quantity
        report = filled(order, quantity, price, Rule.ROUTED, Liquidity.ROUTED)
        report.venue = route.sent.venue
        self._journal.emit(report)

    def _end(self, route: Route, text: str) -> int:
        order, sent = route.order, route.sent
        del self.open[sent.route]
        self._journal.emit(RouteEnded(sent.route))
        returned = sent.quantity - route.filled
        if returned:
            order.away -= returned
            self._journal.emit(
                Returned(order.account.name, order.id, sent.symbol, sent.venue, returned, text)
            )
        if order.status == Status.CANCEL_PENDING:
            order.withdrawn += returned
        elif returned:
            return returned
        self._desk.conclude(order)
        return 0
