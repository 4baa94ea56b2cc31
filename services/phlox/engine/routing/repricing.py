"""Resting without locking or crossing an away market (Options 5, Section 4(a)).

Interest whose limit reaches the ABBO rests at the away price, and shows one increment worse. Then:

    the ABBO moves off                it follows, up to its limit, trading what it meets
    the ABBO locks its shown price    it trades only at that price
    the ABBO crosses its shown price  it stays, as a crossed market is no trade-through
"""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order, by_time
from phlox.engine.book.series import Series
from phlox.engine.messages import Reason
from phlox.engine.prices import dollars


class Repricing:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def post(self, order: Order) -> None:
        """Rests what is left of an order that has traded all it can."""
        away = order.away_price()
        if not order.reaches(away):
            self._desk.rest(order, order.limit, order.limit)
        elif order.quote is None:
            self._post_order(order, away)
        elif order.quote.quoter.maker.terms.cancels_locking_quotes:
            text = f"{dollars(order.limit)} would lock or cross an away market at {dollars(away)}"
            self._desk.cancel(order, Reason.LOCKS_AWAY_MARKET, text)
        else:
            self._rest_behind(order, away)

    def step_back(self, series: Series) -> list[Order]:
        """After a change in the ABBO, moves what may no longer trade where it rests, before any is
        met there. Returns all that is re-priced, by time."""
        if not series.bids.repriced and not series.asks.repriced:
            return []
        orders = by_time([*series.bids.repriced.values(), *series.asks.repriced.values()])
        for order in orders:
            if _must_step_back(order):
                self._desk.lift(order)
                self._desk.rest(order, order.shown, order.shown)
        return orders

    def _post_order(self, order: Order, away: int) -> None:
        series, sign = order.series, order.sign
        established, _ = series.ladder(sign).displayed(series.listing.grid)
        if order.reaches(established) and sign * (established - away) >= 0:
            # The away market locked or crossed the PBBO. The order joins it, and is not exposed.
            self._desk.rest(order, established, established)
        else:
            self._rest_behind(order, away)

    def _rest_behind(self, order: Order, away: int) -> None:
        price, shown = _place(order, away)
        self._desk.rest(order, price, shown)


def _place(order: Order, away: int) -> tuple[int, int]:
    if not order.reaches(away):
        return order.limit, order.limit
    grid = order.series.listing.grid
    shown = grid.behind(away, order.sign)
    return away if grid.allows(away) else shown, shown


def _must_step_back(order: Order) -> bool:
    """The ABBO is better than where it trades, and has not crossed where it shows."""
    away, sign = order.away_price(), order.sign
    return away != 0 and sign * order.shown <= sign * away < sign * order.price


def has_room(order: Order) -> bool:
    away = order.away_price()
    if away and order.sign * (away - order.shown) <= 0:
        return False
    return _place(order, away) != (order.price, order.shown)
