"""Interest that waits does so only while it must: All-or-None Orders, stops and pauses."""

from collections import Counter

from phlox.engine import messages as m
from phlox.engine.prices import is_market
from tests.engine.audits.ledger import Audit, owner
from tests.engine.market import only

_ELECT_NOTHING = (
    m.TradeCondition.LATE,
    m.TradeCondition.OUT_OF_SEQUENCE,
    m.TradeCondition.COMPLEX,
    m.TradeCondition.COMPLEX_AUCTION,
    m.TradeCondition.COMPLEX_CROSS,
)
_LONGEST_PAUSE_MS = 10_000


class AllOrNone(Audit):
    """Section 7(b)(5): it fills whole or not at all, and does not rest if it could fill."""

    def hear(self, command, events):
        leaves = {}
        for event in self.follow(command, events):
            if type(event) is m.Filled and self.terms[owner(event)].all_or_none:
                leaves[owner(event)] = event.leaves
        assert not any(leaves.values())
        for series in self.open_series():
            resting = series.all_or_none_orders()
            for order in resting:
                if not _is_paused(series, order.sign):
                    self._check_cannot_fill(order, resting)

    def _check_cannot_fill(self, order, resting):
        series, sign = order.series, order.sign
        furthest = _bounded(order, [series.away.facing(sign).price])
        offered = [o for o in series.facing(sign).orders() if o.price > 0]
        offered = [o for o in offered if sign * o.price <= sign * furthest]
        assert sum(each.size for each in offered) < order.size

        def meets(other):
            here = [each.price for each in series.ladder(sign).orders()]
            price = _bounded(other, [series.away.facing(-sign).price, *here])
            return series.listing.grid.allows(price) and sign * price <= sign * furthest

        # With more than one to choose from, priority may leave it a remainder that none fits.
        others = [each for each in resting if each.sign != sign and each.size <= order.size]
        if len(others) == 1 and not offered and not _is_paused(series, -sign):
            assert others[0].size != order.size or not meets(others[0])


def _is_paused(series, sign):
    """All-or-None Orders on that side then wait."""
    return any(each.is_paused for each in series.ladder(sign).orders())


def _bounded(order, prices):
    """Its limit, but through none of these."""
    return (min if order.sign > 0 else max)([order.own_limit, *filter(None, prices)])


class Stops(Audit):
    """Section 7(b)(4): none waits that a trade or the PBBO has elected, and none is on a feed."""

    def hear(self, command, events):
        traded, told = [], set()
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.Trade and event.condition not in _ELECT_NOTHING:
                traded.append(event)
            elif kind is m.SeriesStatus and event.state != m.TradingState.OPEN:
                # It was the halt or the close that ended an auction, and so made these trades.
                traded = [each for each in traded if each.symbol != event.symbol]
            elif kind in (m.BookOrder, m.DepthOrder, m.Exposure):
                told.add(event.ref)
            elif kind is m.Elected:
                assert self.states[event.symbol] == m.TradingState.OPEN
                assert type(command) is not m.ReportTrade
                has_arrived = event.id in [each.id for each in only(m.Accepted, events)]
                assert traded or has_arrived or only(m.Top, events)
            elif kind in (m.Filled, m.Routed, m.Repriced):
                assert not self.terms[owner(event)].stop_price
        for event in events:
            if type(event) is m.Cancelled and event.id:
                terms = self.terms[owner(event)]
                assert not terms.stop_price or terms.ref not in told
        for order in self.open_orders():
            stop_price, top = self.terms_of(order).stop_price, order.series.top
            if stop_price:
                assert order.ref not in told
                prices = [each.price for each in traded if each.symbol == top.symbol]
                prices.append(top.bid if order.sign > 0 else top.ask)
                assert all(order.sign * (each - stop_price) < 0 for each in prices if each)


class Pauses(Audit):
    """What rests short of its limit has a timer running, and the other side is not firm."""

    def __init__(self, engine):
        super().__init__(engine)
        self.tops = {}

    def hear(self, command, events):
        for event in self.follow(command, events):
            if type(event) is m.Top:
                self.tops[event.symbol] = event
        for symbol, series in self.engine.parts.listings.series.items():
            is_open, paused = self.states[symbol] == m.TradingState.OPEN, Counter()
            for order in series.orders():
                assert not (is_open and is_market(order.price))
                assert is_open or order.price == order.shown == order.own_limit
                if order.limit != order.own_limit:
                    self._check_paused(order)
                    paused[order.sign] += 1
            for sign in (1, -1):
                assert bool(paused[sign]) == (series.ladder(sign).paused is not None)
            top = self.tops.get(symbol, m.Top())
            assert top.ask_non_firm == bool(paused[1] and top.bid)
            assert top.bid_non_firm == bool(paused[-1] and top.ask)

    def _check_paused(self, order):
        pause, engine = order.series.ladder(order.sign).paused, self.engine
        assert order.sign * order.limit < order.sign * order.own_limit
        assert pause.orders[order.ref] is order
        assert order.limit == pause.price
        assert not pause.timer.cancelled
        assert engine.now_ms <= engine.next_deadline_ms() <= pause.timer.deadline_ms
        assert engine.now_ms < pause.timer.deadline_ms <= engine.now_ms + _LONGEST_PAUSE_MS
