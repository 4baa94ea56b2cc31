"""What must hold after any command. Each audit keeps its own account from the events.

`hear(command, events)` is given None as the command when timers caused the events.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from math import floor
from types import SimpleNamespace

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine.market import BUY, SELL, UNDERLYINGS, only

_SIGNS = {BUY: 1, SELL: -1}


def quoted_sides(block, answer):
    """The symbol, side, price and size of all that a block put on the book."""
    refused = {each.symbol for each in answer.refusals}
    for index, symbol in enumerate(block.symbols):
        if symbol[:64] not in refused:
            yield symbol, BUY, block.bids[index], block.bid_sizes[index]
            yield symbol, SELL, block.asks[index], block.ask_sizes[index]


def _owner(report):
    """Names an order, or a side of a quote."""
    return (report.member, report.id) if report.id else (report.badge, report.symbol, report.side)


class Audit:
    def __init__(self, engine):
        self.engine = engine


class Answers(Audit):
    """Every member's or staff's command is answered, and a rejection is all that it causes."""

    def hear(self, command, events):
        if command is None or (command.sender.startswith("@") and command.sender != STAFF):
            return
        assert command.sender in [each.member for each in events if isinstance(each, m.Report)]
        assert len(events) == 1 or not only(m.Rejected, events)


class Contracts(Audit):
    """Every contract is open, away, filled or cancelled, and every trade has two sides."""

    def __init__(self, engine):
        super().__init__(engine)
        self.leaves, self.filled, self.away, self.quoted = {}, {}, Counter(), {}

    def hear(self, command, events):
        sides = defaultdict(list)
        for event in events:
            kind = type(event)
            if kind is m.Accepted:
                assert _owner(event) not in self.leaves
                assert event.filled == self.filled.get((event.member, event.replaces), 0)
                self.leaves[_owner(event)] = max(event.quantity - event.filled, 0)
                self.filled[_owner(event)] = event.filled
            elif kind is m.QuotesAccepted:
                for symbol, side, _, size in quoted_sides(command, event):
                    self.quoted[event.badge, symbol, side] = size
            elif kind is m.Filled:
                self._fill(event)
                sides[event.trade].append((event.side, event.symbol, event.price, event.quantity))
            elif kind is m.Trade:
                terms = (event.symbol, event.price, event.quantity)
                assert sorted(sides.pop(event.number)) == [(BUY, *terms), (SELL, *terms)]
            elif kind is m.Routed:
                self.away[_owner(event)] += event.quantity
            elif kind is m.Returned:
                self.away[_owner(event)] -= event.quantity
            elif kind is m.Cancelled:
                assert event.quantity == self.leaves.pop(_owner(event))
                assert event.filled == self.filled[_owner(event)]
                assert not self.away[_owner(event)]
        assert set(sides) <= {0}
        assert self._held() == {key: (left, self.away[key]) for key, left in self.leaves.items()}

    def _fill(self, fill):
        key = _owner(fill)
        assert fill.quantity > 0
        if not fill.id:
            self.quoted[key] -= fill.quantity
            assert fill.leaves == self.quoted[key] >= 0
            return
        self.leaves[key] -= fill.quantity
        self.filled[key] += fill.quantity
        self.away[key] -= fill.quantity if fill.venue else 0
        assert fill.filled == self.filled[key]
        assert 0 <= self.away[key] <= fill.leaves <= self.leaves[key]
        if not self.leaves[key]:
            del self.leaves[key]

    def _held(self):
        held = {}
        for account in self.engine.parts.members.accounts.values():
            for order in account.open.values():
                assert order.resting_size == order.size
                held[account.name, order.id] = order.size + order.away + order.withdrawn, order.away
        return held


class Prices(Audit):
    """No limit or away market is traded through, and the book is left uncrossed.

    Resting interest may trade through an away market that has crossed its displayed price.
    """

    def __init__(self, engine):
        super().__init__(engine)
        self.limits, self.shown = {}, {}
        self.venues = {}

    def hear(self, command, events):
        if type(command) is m.AwayQuotes and not only(m.Rejected, events):
            self._take(command)
        elif type(command) is m.KeepAwayQuotes and not only(m.Rejected, events):
            self._keep(dict(zip(command.venues, command.sequences, strict=True)))
        for event in events:
            kind = type(event)
            if kind is m.SeriesStatus and event.delisted:
                del self.venues[event.symbol]
            elif kind is m.SeriesStatus:
                self.venues.setdefault(event.symbol, {})
            elif kind is m.Accepted:
                self.limits[_owner(event)] = self.shown[_owner(event)] = event.price
            elif kind is m.QuotesAccepted:
                for symbol, side, price, _ in quoted_sides(command, event):
                    key = event.badge, symbol, side
                    self.limits[key] = self.shown[key] = price
            elif kind is m.Repriced:
                self.shown[_owner(event)] = event.shown
            elif kind is m.Filled and not event.venue:
                self._check_fill(event)
            elif kind is m.Routed:
                routed = event
            elif kind is m.RouteSent:
                self._check_route(event, self.limits[_owner(routed)])
        for series in self.engine.parts.listings.series.values():
            if series.state == m.TradingState.OPEN:
                self._check_book(series)

    def _take(self, quotes):
        rows = zip(quotes.bids, quotes.bid_sizes, quotes.asks, quotes.ask_sizes, strict=True)
        for symbol, (bid, bid_size, ask, ask_size) in zip(quotes.symbols, rows, strict=True):
            venues = self.venues.get(symbol, {})
            if quotes.venue not in venues or quotes.sequence >= venues[quotes.venue].sequence:
                facing = {BUY: [ask, ask_size], SELL: [bid, bid_size]}
                venues[quotes.venue] = SimpleNamespace(sequence=quotes.sequence, facing=facing)

    def _keep(self, floors):
        for venues in self.venues.values():
            for name, venue in list(venues.items()):
                if name not in floors or venue.sequence < floors[name]:
                    del venues[name]

    def _away(self, symbol, side):
        """The best away price for this side to trade at, or None."""
        sides = [venue.facing[side] for venue in self.venues[symbol].values()]
        prices = [price for price, size in sides if size and 0 < price <= HIGHEST_PRICE]
        return (min if side == BUY else max)(prices, default=None)

    def _check_fill(self, fill):
        sign, away = _SIGNS[fill.side], self._away(fill.symbol, fill.side)
        assert fill.price > 0
        assert sign * fill.price <= sign * self.limits[_owner(fill)]
        if away is not None and sign * fill.price > sign * away:
            assert fill.liquidity == m.Liquidity.ADDED
            assert sign * self.shown[_owner(fill)] > sign * away

    def _check_route(self, sent, limit):
        shown = self.venues[sent.symbol][sent.venue].facing[sent.side]
        assert sent.price == shown[0] == self._away(sent.symbol, sent.side)
        assert _SIGNS[sent.side] * sent.price <= _SIGNS[sent.side] * limit
        assert 0 < sent.quantity <= shown[1]
        shown[1] -= sent.quantity

    def _check_book(self, series):
        bid, ask = series.bids.best(), series.asks.best()
        assert bid is None or ask is None or bid.price < ask.price
        for order in series.orders():
            if order.shown != order.limit:
                away = self._away(series.symbol, order.side)
                assert away is not None
                assert order.sign * order.limit >= order.sign * away


class Thresholds(Audit):
    """Quotes are removed exactly when a count over every running period says so."""

    def __init__(self, engine):
        super().__init__(engine)
        self.settings, self.quoted, self.requests = {}, {}, set()
        self.executions = defaultdict(list)
        self.level, self.traded, self.purged = None, set(), {}

    def hear(self, command, events):
        if type(command) is m.SetThresholds and only(m.Done, events):
            self._set(command)
        for event in events:
            kind = type(event)
            if kind is m.QuotesAccepted:
                for symbol, side, _, size in quoted_sides(command, event):
                    self.quoted[event.badge, symbol, side] = size
            elif kind is m.Filled and event.liquidity == m.Liquidity.ADDED:
                resting = event
            elif kind is m.Filled and event.liquidity == m.Liquidity.REMOVED:
                if self.level != (_owner(event), event.price):
                    self._end_level()
                self.level = (_owner(event), event.price)
                self._count(resting)
                self._count(event)
            elif kind is m.Purged and "Section 15(c)(2)" in event.text:
                self.purged[event.badge, event.underlying] = event.reason
            elif kind is m.Purged:
                self.executions[event.badge, event.underlying] = []
            elif kind is m.DayStarted:
                self.executions.clear()
        self._end_level()

    def _set(self, command):
        if command.request not in self.requests:
            self.requests.add(command.request)
            maker = self.engine.parts.members.accounts[command.sender].maker(command.badge)
            key = maker.badge, command.underlying
            is_on = command.percentage or command.volume
            self.executions[key] = self._running(key) if is_on else []
            self.settings[key] = command if is_on else None

    def _count(self, fill):
        key = fill.badge, UNDERLYINGS[fill.symbol[:-15]]
        if not fill.id and self.settings.get(key):
            percent = Fraction(100 * fill.quantity, self.quoted[_owner(fill)]) * _SIGNS[fill.side]
            kind = fill.symbol[-9]
            self.executions[key].append((self.engine.now_ms, fill.quantity, kind, percent))
            self.traded.add(key)

    def _running(self, key):
        now_ms, executions = self.engine.now_ms, self.executions[key]
        return [each for each in executions if now_ms < each[0] + self.settings[key].period_ms]

    def _end_level(self):
        due = {key: reason for key in self.traded if (reason := self._reached(key))}
        assert self.purged == due
        for key in due:
            self.executions[key] = []
        self.level, self.traded, self.purged = None, set(), {}

    def _reached(self, key):
        settings, running = self.settings[key], self._running(key)
        for start in range(len(running)):
            calls = sum(percent for _, _, kind, percent in running[start:] if kind == "C")
            puts = sum(percent for _, _, kind, percent in running[start:] if kind == "P")
            if 0 < settings.percentage <= floor(abs(calls) + abs(puts) + Fraction(1, 2)):
                return m.Reason.PERCENTAGE_THRESHOLD
        if 0 < settings.volume <= sum(each[1] for each in running):
            return m.Reason.VOLUME_THRESHOLD
        return None
