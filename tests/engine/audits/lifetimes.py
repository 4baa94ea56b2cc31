"""When a series may trade, and what may still be there after each turn of the day."""

from phlox.engine import messages as m
from phlox.engine.messages import TimeInForce, TradeCondition, TradingState
from tests.engine.audits.ledger import Audit, owner
from tests.engine.market import only

_WHILE_OPEN = (
    TradeCondition.UNSPECIFIED,
    TradeCondition.ISO,
    TradeCondition.PIXL,
    TradeCondition.SOLICITATION,
    TradeCondition.CUSTOMER_CROSS,
    TradeCondition.QCC,
    *range(TradeCondition.COMPLEX, TradeCondition.COMPLEX_WITH_LEGS + 1),
)


class Sessions(Audit):
    """Nothing trades unless the series is open, except its opening, which has one price."""

    def __init__(self, engine):
        super().__init__(engine)
        self.has_been_open = set()

    def hear(self, command, events):
        openings = {}
        for event in self.follow(command, events):
            kind = type(event)
            # The broker-dealer's answer prints what was matched earlier.
            if kind is m.Trade and type(command) not in (m.ReportTrade, m.StockResult):
                self._check_trade(event, openings)
            elif kind is m.RouteSent and self.states[event.symbol] != TradingState.OPEN:
                assert self.states[event.symbol] == TradingState.OPENING
            elif kind is m.Filled and self.terms[owner(event)].time_in_force == TimeInForce.OPG:
                assert event.liquidity == m.Liquidity.OPENING
            elif kind is m.Accepted:
                assert self.states[event.symbol] != TradingState.CLOSED
                assert int(f"20{event.symbol[-15:-9]}") >= self.engine.parts.journal.trading_date
            elif kind is m.Imbalance:
                assert self.states[event.symbol] == TradingState.OPENING
            elif kind is m.SeriesStatus and event.delisted:
                self.has_been_open.discard(event.symbol)
            elif kind is m.SeriesStatus and event.state == TradingState.OPEN:
                self.has_been_open.add(event.symbol)
            elif kind is m.DayStarted:
                self.has_been_open.clear()
        assert all(self.states[symbol] == TradingState.OPEN for symbol in openings)

    def _check_trade(self, trade, openings):
        if self.states[trade.symbol] == TradingState.OPEN:
            assert trade.condition in _WHILE_OPEN
        else:
            again = trade.symbol in self.has_been_open
            assert trade.condition == (TradeCondition.OPENING, TradeCondition.REOPENING)[again]
            assert self.states[trade.symbol] == TradingState.OPENING
            assert openings.setdefault(trade.symbol, trade.price) == trade.price


class Lifetimes(Audit):
    """No order outlasts its time in force, and a new day keeps nothing else of the last."""

    def hear(self, command, events):
        is_new_day = bool(only(m.DayStarted, self.follow(command, events)))
        parts = self.engine.parts
        for order in self.open_orders():
            state, lasts = self.states[order.series.symbol], self.terms_of(order).time_in_force
            assert lasts != TimeInForce.IOC
            assert lasts != TimeInForce.OPG or state != TradingState.OPEN
            if is_new_day or state == TradingState.CLOSED:
                is_cancelled = order.away and order.status == m.Status.CANCEL_PENDING
                expired = order.series.expiry < parts.journal.trading_date + (not is_new_day)
                assert is_cancelled or (lasts == TimeInForce.GTC and not expired)
        for symbol, series in parts.listings.series.items():
            if self.states[symbol] == TradingState.CLOSED:
                assert all(order.id for order in series.orders())
        if is_new_day:
            self._check_released(parts)

    def _check_released(self, parts):
        assert not any(account.outcomes for account in parts.members.accounts.values())
        for maker in parts.members.makers.values():
            for quoter in maker.quoters.values():
                assert (quoter.quotes, quoter.thresholds.periods) == ({}, None)
        awaited = {route.sent.symbol for route in parts.routes.open.values()}
        deals = parts.settlement.deals.values()
        awaited |= {leg.series.symbol for deal in deals for leg in deal.strategy.legs}
        for symbol, series in parts.listings.series.items():
            assert series.expiry >= parts.journal.trading_date or symbol in awaited
            assert series.contingent is None or not series.contingent.is_empty


class Removals(Audit):
    """Nothing rests that a threshold, a Kill Switch or Rule 1010 keeps out."""

    def __init__(self, engine):
        super().__init__(engine)
        self.removed, self.closing_only = {}, {}

    def hear(self, command, events):
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.QuotingStatus:
                self.removed[event.badge, event.underlying] = event.removed_for
            elif kind is m.MultiTriggerStatus:
                self.removed[event.badge, event.group] = event.removed
            elif kind is m.SeriesStatus:
                self.closing_only[event.symbol] = event.closing_only
        for series in self.engine.parts.listings.series.values():
            for order in series.all_orders():
                self._check(order, self.terms_of(order).is_sqf)
        for order in self.open_orders():
            if self.terms_of(order).is_response:
                self._check(order, self.terms_of(order).is_sqf)

    def _check(self, order, is_sqf):
        series, badge = order.series, order.badge
        if is_sqf:
            keys = (badge, series.listing.underlying), (badge, ""), ("", order.maker.terms.group)
            assert not any(self.removed.get(key) for key in keys)
        if self.closing_only[series.symbol]:
            assert badge or order.position == m.Position.CLOSE
        for scope in order.account.kill_switches:
            if scope.quotes if is_sqf else scope.orders:
                assert scope.badges or scope.mnemonics
                assert badge not in scope.badges
                assert order.mnemonic not in scope.mnemonics
