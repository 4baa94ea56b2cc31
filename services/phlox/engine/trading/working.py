"""Working an order, or a side of a quote, in an open series: it trades as far as it may for now,
and the rest is cancelled, paused or posted.

How far is the Acceptable Trade Range (Options 3, Section 15(a)), or after a Quote Exhaust that
rule's own range (Section 6(a)(2)(B)(2)(g)). Its reference price depends on why it is being worked:

    why                              reference price          Quote Exhaust   routes
    it arrives                       the NBBO                 may begin       after a Route Timer
    the Quote Exhaust Timer ends     where it waited          no              at once
    a posting period ends            that, or a better NBB    may begin       at once
    an away market moves or answers  where it stood           no              if SRCH, after a timer
"""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Pause, Reason, Routing, TimeInForce
from phlox.engine.prices import MARKET_SELL, better, dollars
from phlox.engine.protections.prices import check_order_price, no_offer
from phlox.engine.reference.members import Maker
from phlox.engine.reference.settings import Table
from phlox.engine.refusal import Refusal
from phlox.engine.routing.find_and_srch import FindAndSrch, is_exposed_first
from phlox.engine.routing.repricing import Repricing, has_room
from phlox.engine.routing.routes import Routes
from phlox.engine.timers import Timers
from phlox.engine.trading.matcher import Matcher
from phlox.engine.trading.pauses import TRADE_RANGE, Pauses


class Working:
    def __init__(
        self, timers: Timers, desk: Desk, matcher: Matcher, repricing: Repricing, routes: Routes
    ) -> None:
        self._desk = desk
        self._matcher = matcher
        self._repricing = repricing
        self.pauses = Pauses(timers, desk, matcher, repricing, self._after_pause)
        self.routing = FindAndSrch(timers, matcher, routes, self._after_route_timer)

    def arrive(self, order: Order, directed: Maker | None) -> None:
        if self._joins_pause(order):
            return
        edge = _limit_to_range(order, order.contra_price(), _trade_range(order))
        exposed = order.routable and is_exposed_first(order)
        exhausted = self._matcher.trade(order, directed, not order.iso)
        self._leave(order, exhausted, Pause.TRADE_RANGE, edge, exposed)

    def move(self, order: Order, stood_at: int) -> None:
        """An away market has made room for it, or has returned contracts. It is not on the book."""
        if self._joins_pause(order):
            return
        # With no bid left, a Market Order to sell still goes down only a range at a time.
        has_range = order.contra_price() != 0 or order.own_limit == MARKET_SELL
        edge = _limit_to_range(order, stood_at if has_range else 0, _trade_range(order))
        self._matcher.trade(order)
        self._leave(order, 0, Pause.TRADE_RANGE, edge, False)

    def follow(self, series: Series) -> None:
        """Acts on a change in the ABBO."""
        for order in self._repricing.step_back(series):
            if order.level is not None and has_room(order):
                self._desk.lift(order)
                self.move(order, order.price)
        self.routing.search(series)

    def outlives_market(self, order: Order) -> bool:
        """For a Market Order with no contra price. A buyer is cancelled. A seller becomes an offer
        at the lowest price (Options 3, Section 10(b))."""
        if order.sign > 0:
            refusal = no_offer(order.series)
            self._desk.cancel(order, refusal.reason, refusal.text)
            return False
        order.own_limit = order.limit = order.series.listing.grid.lowest
        return True

    def _after_pause(self, order: Order, kind: int, price: int) -> None:
        most = order.series.listing.settings.trade_range_iterations
        order.postings += 1 if kind == Pause.TRADE_RANGE else 0
        if order.postings >= most:
            text = f"{TRADE_RANGE}: it was posted {most} times, the last at {dollars(price)}"
            self._desk.cancel(order, Reason.ACCEPTABLE_TRADE_RANGE, text)
        elif kind == Pause.UNSPECIFIED:
            self.arrive(order, None)
        elif self._joins_pause(order):
            return
        elif kind == Pause.QUOTE_EXHAUST:
            self._resolve_exhaust(order, price)
        else:
            if kind == Pause.TRADE_RANGE:
                price = better(order.sign, price, order.series.away.facing(-order.sign).price)
            edge = _limit_to_range(order, price, _trade_range(order))
            exhausted = self.routing.sweep(order, True)
            self._leave(order, exhausted, Pause.TRADE_RANGE, edge, False)

    def _resolve_exhaust(self, order: Order, reference: int) -> None:
        """Options 3, Section 6(a)(2)(B)(2)(g): at each Best Price in turn it trades or routes."""
        series, sign = order.series, order.sign
        edge = _limit_to_range(order, reference, series.listing.settings.exhaust_range)
        all_coincide = (
            order.routable
            and series.facing(sign).has_level(edge)
            and any(side.price == edge for side in series.away.facing(sign).ranked())
        )
        self.routing.sweep(order, False)
        if not all_coincide or not order.size:
            self._leave(order, 0, Pause.ACCEPTABLE_RANGE, edge, False)
            return
        # (g)(4)(A)(4): to its limit with a new timestamp, subject to order entry price checks.
        try:
            check_order_price(order)
        except Refusal as refusal:
            self._desk.cancel(order, refusal.reason, refusal.text)
        else:
            self.arrive(order, None)

    def _after_route_timer(self, order: Order) -> None:
        self._desk.lift(order)
        stood_at, stamp = order.price, order.stamp
        _limit_to_range(order, stood_at, _trade_range(order))
        self.routing.route_once(order)
        order.limit = order.own_limit
        if order.size:
            self.move(order, stood_at)
        if order.level is not None and order.price == stood_at:
            # What did not route keeps its place in time.
            self._desk.lift(order)
            order.stamp = stamp
            self._desk.put_back(order, order.price, order.shown)

    def _joins_pause(self, order: Order) -> bool:
        order.limit = order.own_limit
        paused = order.series.ladder(order.sign).paused
        if paused is None or order.iso or not order.passes(paused.price):
            return False
        self.pauses.hold(order, paused.kind, paused.price)
        return True

    def _leave(self, order: Order, exhausted: int, kind: int, edge: int, exposed: bool) -> None:
        """Deals with what is left of an order that has gone as far as it may."""
        is_last = order.sign < 0 and edge == order.series.listing.grid.lowest
        at_edge = edge != 0 and not is_last and not order.reaches(order.away_price())
        order.limit = order.own_limit
        if not order.size:
            return
        if exhausted:
            self.pauses.hold(order, Pause.QUOTE_EXHAUST, exhausted)
        elif at_edge:
            self.pauses.hold(order, kind, edge)
        elif order.is_market and not order.contra_price():
            if self.outlives_market(order):
                self.arrive(order, None)
        elif order.time_in_force == TimeInForce.IOC:
            self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL)
        else:
            order.postings = 0
            self._repricing.post(order)
            if order.routable:
                self.routing.await_routing(order, exposed or order.routing == Routing.SRCH)


def _trade_range(order: Order) -> Table:
    return order.series.listing.settings.trade_range


def _limit_to_range(order: Order, reference: int, amounts: Table) -> int:
    """Shortens a limit that is beyond the range to its edge, and returns that. Otherwise zero."""
    if not reference or not order.passes(reference):
        return 0
    furthest = reference + order.sign * amounts.amount(reference)
    edge = order.series.listing.grid.within(furthest, order.sign)
    if not order.passes(edge):
        return 0
    order.limit = edge
    return edge
