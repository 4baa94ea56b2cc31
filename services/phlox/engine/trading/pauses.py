"""Interest that waits at a price short of its limit, so that the market can answer.

Quote Exhaust (Options 3, Section 6(a)(2)(B)(2)) and the Acceptable Trade Range (Section 15(a)) both
do this. While one side of a series waits:

    the other side         is shown as not firm, and trades at once at that price
    the same side          waits there too if it would go further, unless it is IOC
    the initiator leaves   the wait is over
"""

from collections.abc import Callable
from typing import Final

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order, by_time
from phlox.engine.book.pause import Paused
from phlox.engine.book.series import Series
from phlox.engine.messages import Pause, Reason, SavedTimer, TimeInForce
from phlox.engine.prices import better, dollars
from phlox.engine.routing.repricing import Repricing
from phlox.engine.timers import Timers
from phlox.engine.trading.matcher import Matcher

_EXHAUST: Final = "Options 3, Section 6(a)(2)(B)(2), Quote Exhaust"
TRADE_RANGE: Final = "Options 3, Section 15(a), Acceptable Trade Range"


class Pauses:
    def __init__(
        self,
        timers: Timers,
        desk: Desk,
        matcher: Matcher,
        repricing: Repricing,
        go_on: Callable[[Order, int, int], None],
    ) -> None:
        """`go_on` gets each order that waited, the kind of pause if it ran out, and its price."""
        self._timers = timers
        self._desk = desk
        self._matcher = matcher
        self._repricing = repricing
        self._go_on = go_on

    def hold(self, order: Order, kind: int, price: int) -> None:
        """Has an order wait here, or where its side already does. It is not on the book."""
        series = order.series
        paused = series.ladder(order.sign).paused
        if paused is not None:
            kind, price = paused.kind, paused.price
        if order.time_in_force == TimeInForce.IOC:
            self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL, _stopped(kind, price))
        elif order.cancels_at_trade_range and kind == Pause.TRADE_RANGE:
            self._desk.cancel(order, Reason.ACCEPTABLE_TRADE_RANGE, _stopped(kind, price))
        else:
            if paused is None:
                paused = self.begin(order, kind, price, self._timers.plan(_period_ms(series, kind)))
            paused.orders[order.ref] = order
            order.limit = better(-order.sign, order.own_limit, price)
            self._matcher.trade(order)
            if order.size:
                self._repricing.post(order)
            self._desk.show(series)

    def begin(self, initiator: Order, kind: int, price: int, due: SavedTimer) -> Paused:
        series, sign = initiator.series, initiator.sign
        timer = self._timers.start(due, lambda: self._end(series, sign, True))
        paused = series.ladder(sign).paused = Paused(kind, price, initiator, timer)
        return paused

    def review(self, series: Series) -> None:
        for sign in (1, -1):
            paused = series.ladder(sign).paused
            if paused is not None and not paused.initiator.is_paused:
                self._end(series, sign, False)

    def _end(self, series: Series, sign: int, ran_out: bool) -> None:
        ladder = series.ladder(sign)
        paused = ladder.paused
        assert paused is not None
        waiting = by_time([order for order in paused.orders.values() if order.is_paused])
        for order in waiting:
            self._desk.lift(order)
        self._desk.show(series)
        paused.timer.cancelled = True
        ladder.paused = None
        for order in waiting:
            # A threshold that an earlier one reached may have removed it.
            if order.size:
                self._go_on(order, paused.kind if ran_out else Pause.UNSPECIFIED, paused.price)


def _period_ms(series: Series, kind: int) -> int:
    settings = series.listing.settings
    if kind == Pause.TRADE_RANGE:
        return settings.trade_range_posting_ms
    return settings.exhaust_timer_ms if kind == Pause.QUOTE_EXHAUST else settings.exhaust_posting_ms


def _stopped(kind: int, price: int) -> str:
    rule = TRADE_RANGE if kind == Pause.TRADE_RANGE else _EXHAUST
    return f"{rule}: it may go no further than {dollars(price)} for now"
