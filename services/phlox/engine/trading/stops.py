"""Electing Stop Orders (Options 3, Section 7(b)(4)).

A buy stop is elected when the series trades or is bid, on this exchange, at or above its price.
"""

from phlox.engine.book.contingent import Contingent
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order, by_time
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import Elected
from phlox.engine.prices import better
from phlox.engine.protections.prices import check_order_price
from phlox.engine.refusal import Refusal
from phlox.engine.trading.arrival import Arrival


class Stops:
    def __init__(self, journal: Journal, desk: Desk, arrival: Arrival) -> None:
        self._journal = journal
        self._desk = desk
        self._arrival = arrival

    def elect(self, series: Series, contingent: Contingent) -> None:
        """Those that are elected together arrive in the order that they were entered."""
        buyers = _elected(series, contingent, 1, contingent.highest_trade)
        sellers = _elected(series, contingent, -1, contingent.lowest_trade)
        contingent.highest_trade = contingent.lowest_trade = 0
        for order in by_time(buyers + sellers):
            self._desk.lift(order)
            order.stop_price = 0
            order.price = order.shown = order.limit
            self._journal.emit(Elected(order.account.name, order.id, series.symbol))
            if order.ticket is not None:
                # Its Floor Broker may now trade it.
                continue
            try:
                check_order_price(order)
            except Refusal as refusal:
                self._desk.cancel(order, refusal.reason, refusal.text)
            else:
                self._arrival.handle(order, order.directed)


def _elected(series: Series, contingent: Contingent, sign: int, traded: int) -> list[Order]:
    shown, _ = series.ladder(sign).displayed(series.listing.grid)
    reached = better(sign, shown, traded)
    return contingent.stops(sign).down_to(reached) if reached else []
