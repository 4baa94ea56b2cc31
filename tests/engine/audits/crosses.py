"""The price at which a cross is taken (Options 3, Sections 12, 13(a) and 13(f); Rule 1081(i))."""

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Mechanism, TradeCondition
from tests.engine.audits.auctions import AuctionAudit
from tests.engine.audits.ledger import SIGNS
from tests.engine.audits.prices import AwayPrices
from tests.engine.market import BUY, SELL, only

_IMMEDIATE = (TradeCondition.CUSTOMER_CROSS, TradeCondition.QCC)


class Crosses(AuctionAudit):
    """None is through the NBBO or at a resting Public Customer's price."""

    def __init__(self, engine):
        super().__init__(engine)
        self.away, self.resting = AwayPrices(), []

    def hear(self, command, events):
        self.away.take_command(command, events)
        for event in self.follow(command, events):
            self.away.take(event)
            if type(event) is m.AuctionBegan:
                self._check_stop(command, event)
            elif type(event) is m.Trade and event.condition in _IMMEDIATE:
                self._check_immediate(command, event, events)
        self.resting = [
            (o.series.symbol, o.side, o.price, o.capacity == Capacity.CUSTOMER, bool(o.id))
            for series in self.open_series()
            for o in series.orders()
            if o.price
        ]

    def _check_inside(self, cross, price, ignores_away):
        assert self.states[cross.symbol] == m.TradingState.OPEN
        assert not cross.limit or SIGNS[cross.side] * price <= SIGNS[cross.side] * cross.limit
        for side, other in ((BUY, SELL), (SELL, BUY)):
            away = self.away.best(cross.symbol, side)
            assert ignores_away or away is None or SIGNS[other] * price >= SIGNS[other] * away
        for symbol, side, resting, _, _ in self.resting:
            assert symbol != cross.symbol or SIGNS[side] * price >= SIGNS[side] * resting

    def _at(self, symbol, price):
        """The side of each resting order there, and whether it is a Public Customer's."""
        here = [each for each in self.resting if (each[0], each[2]) == (symbol, price)]
        return [(side, is_customer) for _, side, _, is_customer, is_order in here if is_order]

    def _check_stop(self, cross, began):
        self._check_inside(cross, began.stop_price, cross.iso)
        for side, is_customer in self._at(cross.symbol, began.stop_price):
            if cross.mechanism == Mechanism.PIXL:
                assert SIGNS[side] != self.running[cross.symbol].sign
            else:
                assert not is_customer
        [contra] = [each for each in (cross.agency, *cross.contras) if each.id == began.contra_id]
        assert contra.capacity != Capacity.CUSTOMER

    def _check_immediate(self, cross, trade, events):
        self._check_inside(cross, trade.price, False)
        assert cross.stop_price in (None, trade.price)
        assert not any(is_customer for _, is_customer in self._at(cross.symbol, trade.price))
        trades = [each for each in only(m.Trade, events) if each.condition in _IMMEDIATE]
        assert sum(each.quantity for each in trades) == cross.quantity
        assert (trade.condition == TradeCondition.QCC) == (cross.mechanism == Mechanism.QCC)
        if cross.mechanism == Mechanism.QCC:
            assert cross.quantity >= 1_000
        else:
            assert cross.symbol not in self.running
            assert cross.agency.capacity == cross.contras[0].capacity == Capacity.CUSTOMER
