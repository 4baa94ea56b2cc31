"""Where an accepted order, or a side of a quote, goes first."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.messages import Reason, TimeInForce, TradingState
from phlox.engine.prices import better, dollars
from phlox.engine.reference.members import Maker
from phlox.engine.trading.all_or_none import Supply
from phlox.engine.trading.matcher import Matcher
from phlox.engine.trading.working import Working


class Arrival:
    def __init__(self, desk: Desk, matcher: Matcher, working: Working) -> None:
        self._desk = desk
        self._matcher = matcher
        self._working = working

    def handle(self, order: Order, directed: Maker | None) -> None:
        if not order.size:
            return
        if order.stop_price:
            self._hold_stop(order)
        elif order.is_response:
            self._desk.hold_response(order)
        elif order.series.state != TradingState.OPEN:
            self._desk.rest(order, order.limit, order.limit)
        elif order.all_or_none:
            self._enter_all_or_none(order, directed)
        else:
            self._working.arrive(order, directed)

    def take_back(self, order: Order, contracts: int, routed_at: int) -> None:
        """An away market returns contracts. The order grows, so it takes a new place in time."""
        stood_at = better(order.sign, routed_at, order.price if order.resting_size else 0)
        self._desk.lift(order)
        order.size += contracts
        order.limit = order.own_limit
        if order.series.state == TradingState.OPEN:
            self._working.move(order, stood_at)
        else:
            order.postings = 0
            self.handle(order, None)

    def find_no_market(self, all_or_none: Order) -> None:
        self._desk.lift(all_or_none)
        if self._working.outlives_market(all_or_none):
            self._enter_all_or_none(all_or_none, None)

    def _hold_stop(self, order: Order) -> None:
        series, sign = order.series, order.sign
        shown, _ = series.ladder(sign).displayed(series.listing.grid)
        if series.state == TradingState.OPEN and shown and sign * (shown - order.stop_price) >= 0:
            text = (
                f"Options 3, Section 7(b)(4): the {'bid' if sign > 0 else 'offer'} of"
                f" {dollars(shown)} would at once elect a stop at {dollars(order.stop_price)}"
            )
            self._desk.cancel(order, Reason.STOP_ELECTABLE, text)
        else:
            self._desk.hold_stop(order)

    def _enter_all_or_none(self, order: Order, directed: Maker | None) -> None:
        if Supply(order, order.size).fills(order):
            self._matcher.trade(order, directed)
            assert not order.size
        elif order.is_market and not order.contra_price():
            self.find_no_market(order)
        elif order.time_in_force == TimeInForce.IOC:
            self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL)
        else:
            self._desk.rest(order, order.limit, order.limit)
