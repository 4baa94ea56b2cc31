"""Opening a series: routing and trading at the Opening Price, and then dealing with the rest
(Options 3, Section 8(k))."""

from phlox.engine.allocation.priority import allocate_among
from phlox.engine.allocation.shares import Share, total_quantity, total_size
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Reason, Routing, TimeInForce, TradeCondition, TradingState
from phlox.engine.opening.interest import Interest, by_limit
from phlox.engine.opening.markets import Bounds, is_eligible
from phlox.engine.opening.plan import Plan, Queue
from phlox.engine.opening.price import Pricing
from phlox.engine.prices import better, dollars
from phlox.engine.protections.prices import check_quote_width
from phlox.engine.refusal import Refusal
from phlox.engine.routing.find_and_srch import is_routable
from phlox.engine.routing.routes import Routes
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.executions import Executions


class Opener:
    def __init__(
        self, desk: Desk, executions: Executions, routes: Routes, arrival: Arrival
    ) -> None:
        self._desk = desk
        self._executions = executions
        self._routes = routes
        self._arrival = arrival

    def open(
        self, series: Series, pricing: Pricing, plan: Plan | None, forced: Bounds | None = None
    ) -> None:
        """`forced` is the Opening Quote Range of a Forced Opening."""
        left_out = [order for order in series.orders() if not is_eligible(order)]
        if plan is not None:
            self._trade(series, pricing, plan)
            self._cancel_through(pricing.bids, plan.buyers, plan.price, forced)
            self._cancel_through(pricing.asks, plan.sellers, plan.price, forced)
        for order in series.orders():
            order.routable = order.routing == Routing.SRCH and is_routable(order)
        self._begin_trading(series, left_out)

    def open_as_it_stands(self, series: Series) -> None:
        for order in series.orders():
            order.routable = is_routable(order)
        self._begin_trading(series, [])

    def _trade(self, series: Series, pricing: Pricing, plan: Plan) -> None:
        price, sides = plan.price, (pricing.bids, pricing.asks)
        for interest in sides:
            self._route(interest, price, price - interest.sign)
        condition = TradeCondition.REOPENING if series.was_halted else TradeCondition.OPENING
        buys = _shares(pricing.bids, plan.buyers, plan.matched)
        sells = _shares(pricing.asks, plan.sellers, plan.matched)
        self._executions.cross(buys, sells, price, condition)
        for interest in sides:
            self._route(interest, price, price)

    def _route(self, interest: Interest, price: int, worst_price: int) -> None:
        sign = interest.sign
        for side in interest.series.away.facing(sign).ranked():
            for order in interest.routable if sign * (side.price - worst_price) <= 0 else []:
                if side.size and order.size and order.reaches(side.price):
                    self._desk.lift(order)
                    self._routes.send(order, side, better(-sign, price, order.own_limit))
                    if order.size:
                        self._desk.put_back(order, order.limit, order.limit)

    def _cancel_through(
        self, interest: Interest, queue: Queue, price: int, forced: Bounds | None
    ) -> None:
        """What an away market held back is re-priced instead, unless it is a FIND order."""
        if interest.sign < 0 and price == interest.series.listing.grid.lowest:
            return
        text = f"it is priced through the Opening Price of {dollars(price)}"
        bounds = forced if queue.is_traded_through() else None
        for order in interest.orders:
            if not order.size or order.all_or_none or not order.passes(price):
                continue
            if bounds is not None and bounds.clip(order.own_limit) != order.own_limit:
                rule = "Options 3, Section 8(k)"
            elif order.routing == Routing.FIND and is_routable(order):
                rule = "Options 5, Section 4(a)"
            else:
                continue
            self._desk.cancel(order, Reason.THROUGH_OPENING_PRICE, f"{rule}: {text}")

    def _begin_trading(self, series: Series, left_out: list[Order]) -> None:
        """What is still marketable arrives again. Market Orders go last, to find a price."""
        series.end_discovery()
        series.was_halted = False
        self._desk.set_state(series, TradingState.OPEN)
        for order in series.orders() + series.all_or_none_orders():
            if order.size:
                self._check_stays(order)
        again = [o for o in series.orders() if o.is_market or o.reaches(o.contra_price())]
        for order in again:
            self._desk.lift(order)
        late = set(left_out)
        again.sort(key=lambda order: (order.is_market, order in late, order.stamp))
        for order in again:
            self._arrival.handle(order, None)

    def _check_stays(self, order: Order) -> None:
        quote = order.quote
        if order.time_in_force == TimeInForce.OPG:
            rule = "7(c)(3)" if order.quoter is None else "7(b)(6)"
            text = f"Options 3, Section {rule}: the series has opened"
            self._desk.cancel(order, Reason.OPENING_ONLY, text)
        elif quote is not None and order is quote.bid and quote.ask.size:
            try:
                check_quote_width(order.series, order.own_limit, quote.ask.own_limit)
            except Refusal as refusal:
                self._desk.cancel(order, refusal.reason, refusal.text)


def _shares(interest: Interest, queue: Queue, volume: int) -> list[Share]:
    """Market Orders first, then each limit in turn, under Section 10.

    The Lead Market Maker is entitled as if the opening were one order, unless that is small.
    """
    shares = allocate_among(queue.satisfied, volume)
    contracts = volume - total_size(queue.satisfied)
    is_small = volume <= interest.series.listing.settings.small_order_size
    for orders in by_limit(interest.orders):
        if contracts:
            given = allocate_among(orders, contracts, 0 if is_small else volume)
            contracts -= total_quantity(given)
            shares += given
    return shares
