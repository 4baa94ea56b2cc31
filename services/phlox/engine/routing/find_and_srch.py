"""When an order routes (Options 5, Section 4(a)).

A FIND order routes once, after a Route Timer that begins on arrival, and then not until the next
opening. A SRCH order starts a Route Timer whenever an away market locks or crosses it.
"""

from collections.abc import Callable

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Routing, SavedTimer, TimeInForce, TradingState
from phlox.engine.routing.routes import Routes
from phlox.engine.timers import Timers
from phlox.engine.trading.matcher import Matcher


def is_routable(order: Order) -> bool:
    """Only orders with no other contingency route."""
    if order.routing == Routing.DNR or order.all_or_none or order.iso:
        return False
    return order.time_in_force in (TimeInForce.DAY, TimeInForce.GTC)


def is_exposed_first(order: Order) -> bool:
    """Asked on arrival: the order reaches the ABBO, and Phlx has no better price."""
    away = order.away_price()
    return order.reaches(away) and order.contra_price() == away


class FindAndSrch:
    def __init__(
        self, timers: Timers, matcher: Matcher, routes: Routes, route: Callable[[Order], None]
    ) -> None:
        """`route` gets each order that still reaches the ABBO when its Route Timer ends."""
        self._timers = timers
        self._matcher = matcher
        self._routes = routes
        self._route = route

    def await_routing(self, order: Order, may_start_timer: bool) -> None:
        """For a routable order that has just been posted."""
        if order.route_timer is not None:
            return
        if may_start_timer and order.reaches(order.away_price()):
            period_ms = order.series.listing.settings.route_timer_ms
            self.start_route_timer(order, self._timers.plan(period_ms))
        elif order.routing == Routing.FIND:
            order.routable = False

    def start_route_timer(self, order: Order, due: SavedTimer) -> None:
        order.route_timer = self._timers.start(due, lambda: self._expire(order))

    def search(self, series: Series) -> None:
        """Starts a timer for each resting SRCH order that an away market has locked or crossed."""
        for sign in (1, -1):
            away, best = series.away.facing(sign).price, series.ladder(sign).best()
            if away and best is not None and sign * (best.price - away) >= 0:
                for order in series.ladder(sign).down_to(away):
                    if order.routable and order.routing == Routing.SRCH and not order.is_paused:
                        self.await_routing(order, True)

    def route_once(self, order: Order) -> None:
        """Better away markets, then the PBBO, then away markets at the same price."""
        order.routable = order.routing == Routing.SRCH
        best = order.series.facing(order.sign).best()
        if best is None or not order.reaches(best.price):
            self._send(order, order.limit)
            return
        order.limit = best.price
        self._send(order, best.price - order.sign)
        self._matcher.trade(order)
        self._send(order, best.price)

    def sweep(self, order: Order, exhausts: bool) -> int:
        """The same at every price up to its limit. Returns what `Matcher.trade` does."""
        while True:
            exhausted = self._matcher.trade(order, None, exhausts)
            away = order.away_price()
            if exhausted or not (order.size and order.routable and order.reaches(away)):
                return exhausted
            self._send(order, away)

    def _expire(self, order: Order) -> None:
        order.route_timer = None
        if order.series.state != TradingState.OPEN or order.is_paused or not order.routable:
            return
        if order.resting_size and order.reaches(order.away_price()):
            self._route(order)
        elif order.routing == Routing.FIND:
            order.routable = False

    def _send(self, order: Order, worst_price: int) -> None:
        for side in order.series.away.facing(order.sign).ranked():
            if order.size and order.sign * (side.price - worst_price) <= 0:
                self._routes.send(order, side, side.price)
