"""What must hold of the floor's trades (Options 8), whatever else goes on."""

from collections import Counter

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Rule, TradeCondition, TradingState
from tests.engine.audits.contracts import Contracts
from tests.engine.audits.feeds import Feeds
from tests.engine.audits.ledger import SIGNS, Audit
from tests.engine.legs import is_complex
from tests.engine.market import only

_ON_THE_FLOOR = range(TradeCondition.FLOOR, TradeCondition.TIED_HEDGE + 1)
# Commentary .02, as far as it does not depend on who came late.
_ORDER = [Rule.PUBLIC_CUSTOMER, Rule.FIRM_GUARANTEE, Rule.FLOOR_LEAD, Rule.FLOOR_REMAINDER]


class FloorContracts(Contracts):
    """The crowd is filled for just what it was told, and a ticket is on no book."""

    def hear(self, command, events):
        self.crowd = {each.ref: each.quantity for each in only(m.CrowdOrder, events)}
        super().hear(command, events)
        assert not any(self.crowd.values())

    def _fill(self, fill):
        if fill.ref in self.crowd:
            self.crowd[fill.ref] -= fill.quantity
            assert fill.leaves == self.crowd[fill.ref]
        else:
            super()._fill(fill)

    def _is_off_book(self, order):
        return super()._is_off_book(order) or (order.ticket is not None and not order.stop_price)


class FloorTrades(Audit):
    """Each is held against the markets as they stood before its command."""

    def __init__(self, engine):
        super().__init__(engine)
        self.markets, self.crosses, self.decided = {}, {}, set()

    def hear(self, command, events):
        if only(m.DayStarted, events):
            self.decided.clear()
        if only(m.FloorExecuted, events) or only(m.AwaitsApproval, events):
            self.crosses[command.id] = (
                command if type(command) is m.FloorCross else self.crosses[command.id]
            )
        for trade in only(m.Trade, events):
            if trade.condition in _ON_THE_FLOOR:
                assert only(m.FloorExecuted, events)
                assert self.markets[trade.symbol][0] == TradingState.OPEN
        for executed in only(m.FloorExecuted, events):
            assert executed.id not in self.decided
            self.decided.add(executed.id)
            self._check(executed, self.crosses[executed.id], events)
        listed = self.engine.parts.listings.series
        self.markets = {symbol: _market(series) for symbol, series in listed.items()}

    def _check(self, executed, cross, events):
        fills = [each for each in only(m.Filled, events) if each.id == executed.ticket]
        assert sum(each.quantity for each in fills) == executed.quantity > 0
        crossed = [each for each in fills if each.liquidity == m.Liquidity.AGENCY]
        assert {each.price for each in crossed} <= {executed.price}
        _check_shares(crossed, executed)
        for fill in fills:
            legs = [leg for leg in fill.legs if leg.trade]
            assert is_complex(executed.symbol) == bool(legs)
            if not (cross.snapshot or cross.manual):
                for leg in legs:
                    self._check_price(leg.symbol, leg.price, "here")
                if not legs:
                    self._check_price(fill.symbol, fill.price, "away")
        if not (is_complex(executed.symbol) or cross.snapshot or cross.manual):
            self._check_book(executed, cross, crossed)

    def _check_price(self, symbol, price, where):
        for sign, best in self.markets[symbol][1][where].items():
            assert not best or sign * (best - price) <= 0

    def _check_book(self, executed, cross, crossed):
        """No Public Customer is left at the price while anybody else trades there."""
        if not cross.clears_book:
            self._check_price(executed.symbol, executed.price, "here")
        waiting = self.markets[executed.symbol][2]
        for fill in crossed[:1]:
            assert not waiting[SIGNS[fill.side], executed.price]
            due = min(waiting[-SIGNS[fill.side], executed.price], sum(f.quantity for f in crossed))
            given = sum(each.quantity for each in crossed if each.rule == Rule.PUBLIC_CUSTOMER)
            assert given == due or cross.clears_book


def _market(series):
    best = {
        "here": {1: series.bids.price, -1: series.asks.price},
        "away": {1: series.away.bids.price, -1: series.away.asks.price},
    }
    customers = Counter()
    for order in series.orders():
        if order.capacity == Capacity.CUSTOMER:
            customers[order.sign, order.price] += order.size
    return series.state, best, customers


def _check_shares(fills, executed):
    ranks = [_ORDER.index(each.rule) for each in fills if each.rule in _ORDER]
    assert ranks == sorted(ranks)
    guaranteed = [each for each in fills if each.rule == Rule.FIRM_GUARANTEE]
    if guaranteed:
        assert executed.kind in (m.CrossKind.CROSS, m.CrossKind.FACILITATION)
        firm, pool = sum(each.quantity for each in guaranteed), guaranteed[0].pool
        lead = sum(each.quantity for each in fills if each.rule == Rule.FLOOR_LEAD)
        ahead = sum(each.quantity for each in fills[: fills.index(guaranteed[0])])
        assert 100 * firm <= 40 * pool
        assert 100 * (firm + lead) <= 40 * (ahead + pool)


class BrokenTrades(Audit):
    """Only a tied hedge is cancelled, once, with both sides, and at the request of a party."""

    def __init__(self, engine):
        super().__init__(engine)
        self.standing = {}

    def hear(self, command, events):
        for trade in only(m.Trade, events):
            if trade.condition == TradeCondition.TIED_HEDGE:
                self.standing[trade.number] = trade.symbol, trade.price, trade.quantity
                assert only(m.HedgeShare, events)
        fills = only(m.FillBroken, events)
        told = Counter(number for fill in fills for number in fill.trades)
        assert not fills or command.sender in {fill.member for fill in fills}
        for broken in only(m.BrokenTrade, events):
            terms = broken.symbol, broken.price, broken.quantity
            assert self.standing.pop(broken.number) == terms
            assert told[broken.number] == 2


class Tickets(Audit):
    """None outlasts its day or its series, unless it is GTC."""

    def hear(self, command, events):
        parts, is_new_day = self.engine.parts, bool(only(m.DayStarted, events))
        for account in parts.members.accounts.values():
            for order in [each for each in account.open.values() if each.ticket]:
                legs = [leg.series for leg in getattr(order.series, "legs", [])] or [order.series]
                assert all(parts.listings.series.get(leg.symbol) is leg for leg in legs)
                assert not is_new_day or order.time_in_force == m.TimeInForce.GTC
                assert not any(scope.orders for scope in account.kill_switches)
        assert not is_new_day or parts.floor_records.saved() is None


FLOOR_AUDITS = [FloorContracts, FloorTrades, BrokenTrades, Tickets, Feeds]
