"""What happens to an accepted order, or a side of a quote: it trades, and the rest is cancelled,
routed or posted."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.messages import Reason, TimeInForce, TradingState
from phlox.engine.reference.members import Maker
from phlox.engine.routing.find import Find, may_route
from phlox.engine.routing.repricing import Repricing
from phlox.engine.trading.matcher import Matcher


class Arrival:
    def __init__(self, desk: Desk, matcher: Matcher, repricing: Repricing, find: Find) -> None:
        self._desk = desk
        self._matcher = matcher
        self._repricing = repricing
        self._find = find

    def handle(self, order: Order, directed: Maker | None) -> None:
        if not order.size:
            return
        if order.series.state != TradingState.OPEN:
            self._desk.rest(order, order.limit, order.limit)
            return
        routable = may_route(order)
        self._matcher.trade(order, directed)
        if not order.size:
            return
        if order.time_in_force == TimeInForce.IOC:
            self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL)
            return
        self._repricing.post(order)
        if routable:
            self._find.start_route_timer(order)
