"""The COOP and the COLA (Options 3, Section 14(d) and (e)), which are calls for interest.

While the timer runs, orders and Sweeps on both sides gather in the CBOOK. When it ends, a COLA's
own order trades first. Then what crosses trades at a single price, and what is left may leg.
Sweeps, responses and IOC orders expire.
"""

from typing import Final

from phlox.engine.auctions.notices import Notices
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.strategy import Call, Strategy
from phlox.engine.complex.band import Band
from phlox.engine.complex.cbook import Cbook
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Capacity,
    ComplexAuction,
    ComplexNotice,
    Reason,
    SavedCall,
    TimeInForce,
    TradingState,
)
from phlox.engine.prices import is_market
from phlox.engine.timers import Timers

_EXPIRED: Final = "Options 3, Section 14: what a COOP or a COLA has not traded expires with it"


class Calls:
    def __init__(
        self, journal: Journal, timers: Timers, desk: Desk, cbook: Cbook, notices: Notices
    ) -> None:
        self._journal = journal
        self._timers = timers
        self._desk = desk
        self._cbook = cbook
        self._notices = notices

    def begin_cola(self, strategy: Strategy, order: Order) -> None:
        self._desk.rest(order, order.limit, order.limit)
        notice = ComplexNotice(strategy.symbol, order.ref, ComplexAuction.COLA)
        _describe(notice, order.sign, order.size, order.limit)
        self._begin(strategy, notice, strategy.listing.settings.cola_timer_ms)

    def begin_coop(self, strategy: Strategy) -> None:
        notice = ComplexNotice(strategy.symbol, self._journal.next_ref(), ComplexAuction.COOP)
        for sign in (1, -1):
            level = strategy.ladder(sign).best()
            if level is not None and level.size > notice.size:
                _describe(notice, sign, level.size, level.price)
        self._begin(strategy, notice, strategy.listing.settings.coop_timer_ms)

    def run(self, strategy: Strategy, terms: SavedCall) -> None:
        assert terms.timer is not None
        timer = self._timers.start(terms.timer, lambda: self.end(strategy, True))
        strategy.call = Call(terms.kind, terms.number, terms.stamp, timer)

    def end(self, strategy: Strategy, trades: bool) -> None:
        """If one is running. Without `trades` it is broken off, and a COOP opens nothing."""
        call = strategy.call
        if call is None:
            return
        call.timer.cancelled = True
        strategy.call = None
        if trades and call.kind == ComplexAuction.COOP:
            strategy.state = TradingState.OPEN
            self._journal.emit(strategy.entry())
        if trades and strategy.can_trade:
            for order in _first_to_trade(strategy, call):
                self._cbook.trade(order, call)
            self._cbook.clear(strategy, True)
        for order in strategy.orders():
            if order.is_response:
                self._desk.cancel(order, Reason.AUCTION_ENDED, _EXPIRED)
            elif order.time_in_force == TimeInForce.IOC:
                self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL)
        strategy.has_entry = True
        self._desk.stir(strategy)

    def _begin(self, strategy: Strategy, notice: ComplexNotice, period_ms: int) -> None:
        stamp, due = self._journal.last_stamp, self._timers.plan(period_ms)
        self.run(strategy, SavedCall(notice.kind, notice.auction, stamp, due))
        self._notices.announce_complex(strategy.listing, notice)


def _first_to_trade(strategy: Strategy, call: Call) -> list[Order]:
    """A COLA's order, after any that rested ahead of it. (e)(viii)(B) puts it ahead only of those
    that come during the timer."""
    for own in strategy.orders():
        if own.ref == call.number:
            band, sign = Band(strategy), own.sign
            price = band.clip(own.limit, sign)
            levels = band.levels(strategy.ladder(sign).down_to(price), sign)
            ahead = [
                each
                for level in levels
                for each in level
                if each.stamp < own.stamp
                and (band.clip(each.limit, sign) != price or each.capacity == Capacity.CUSTOMER)
            ]
            return [*ahead, own]
    return []


def _describe(notice: ComplexNotice, sign: int, size: int, limit: int) -> None:
    notice.side, notice.size = side_of(sign), size
    notice.price = None if is_market(limit) else limit
