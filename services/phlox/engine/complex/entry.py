"""Where an accepted Complex Order, Sweep or response goes first (Options 3, Section 14(e)(i))."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Strategy, strategy_of
from phlox.engine.complex.calls import Calls
from phlox.engine.complex.cbook import Cbook, is_cola_capacity
from phlox.engine.complex.strategies import Strategies
from phlox.engine.journal import Journal
from phlox.engine.messages import Reason, TimeInForce
from phlox.engine.protections.spreads import check_worth
from phlox.engine.refusal import Refusal
from phlox.engine.trading.checks import is_near_close


class Entry:
    def __init__(
        self, journal: Journal, desk: Desk, strategies: Strategies, cbook: Cbook, calls: Calls
    ) -> None:
        self._journal = journal
        self._desk = desk
        self._strategies = strategies
        self._cbook = cbook
        self._calls = calls

    def handle(self, order: Order) -> None:
        strategy = strategy_of(order)
        self._strategies.add(strategy)
        try:
            check_worth(order, strategy)
        except Refusal as refusal:
            self._desk.cancel(order, refusal.reason, refusal.text)
            return
        if strategy.call is not None and order.quoter is not None:
            order.is_response = True
        if order.is_response:
            self._desk.hold_response(order)
        elif strategy.call is not None:
            self._desk.rest(order, order.limit, order.limit)
        elif self._is_cola_eligible(order, strategy):
            self._calls.begin_cola(strategy, order)
        else:
            self._work(order, strategy)

    def _is_cola_eligible(self, order: Order, strategy: Strategy) -> bool:
        """Options 3, Section 14(e)(i)(B)."""
        assert order.written is not None
        if order.written.no_auction or not is_cola_capacity(order):
            return False
        is_free = strategy.can_trade and strategy.auction is None
        return is_free and not is_near_close(self._journal, strategy.listing)

    def _work(self, order: Order, strategy: Strategy) -> None:
        if strategy.can_trade:
            self._cbook.trade(order)
        if order.size and order.time_in_force == TimeInForce.IOC:
            self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL)
        elif order.size:
            strategy.has_entry = True
            self._desk.rest(order, order.limit, order.limit)
