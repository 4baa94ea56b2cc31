"""FIND orders (Options 5, Section 4(a)): exposed for one Route Timer, routed once, then DNR."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.messages import Routing, SavedTimer
from phlox.engine.routing.repricing import Repricing, away_price
from phlox.engine.routing.routes import Routes
from phlox.engine.timers import Timers
from phlox.engine.trading.matcher import Matcher, tradable_level


def may_route(order: Order) -> bool:
    """Decided on arrival: the order reaches the ABBO, and Phlx has no better price."""
    if order.routing != Routing.FIND:
        return False
    away, best = away_price(order), order.series.facing(order.sign).best()
    return order.reaches(away) and (best is None or order.sign * (best.price - away) >= 0)


class Find:
    def __init__(
        self, timers: Timers, desk: Desk, matcher: Matcher, repricing: Repricing, routes: Routes
    ) -> None:
        self._timers = timers
        self._desk = desk
        self._matcher = matcher
        self._repricing = repricing
        self._routes = routes

    def start_route_timer(self, order: Order) -> None:
        period_ms = order.series.listing.settings.route_timer_ms
        order.route_timer = self._timers.start(period_ms, lambda: self._expire(order))

    def resume_route_timer(self, order: Order, saved: SavedTimer) -> None:
        order.route_timer = self._timers.resume(saved, lambda: self._expire(order))

    def _expire(self, order: Order) -> None:
        order.route_timer = None
        if not order.reaches(away_price(order)):
            return
        self._desk.lift(order)
        best = order.series.facing(order.sign).best()
        if best is None or not order.reaches(best.price):
            self._route(order, order.limit)
        else:
            # Better away markets, then the PBBO, then away markets at the same price.
            self._route(order, best.price - order.sign)
            if tradable_level(order) is best:
                self._matcher.trade_level(order, best, None, False)
            self._route(order, best.price)
        self._matcher.trade(order)
        if order.size:
            self._repricing.post(order)
        self._repricing.follow(order.series)

    def _route(self, order: Order, worst_price: int) -> None:
        for side in order.series.away.facing(order.sign).ranked():
            if order.size and order.sign * (side.price - worst_price) <= 0:
                self._routes.send(order, side)
