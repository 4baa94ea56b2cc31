"""Each audit of Complex Orders fails when a fault is planted in what it hears or sees."""

import traceback

import pytest

from phlox.engine import messages as m
from tests.engine.audits.cbook import Priority, Stillness
from tests.engine.audits.contracts import Contracts
from tests.engine.audits.feeds import Feeds
from tests.engine.audits.legging import LeggingOrders
from tests.engine.audits.net_prices import NetPrices
from tests.engine.audits.spreads import StockLegs, Strategies, Sums
from tests.engine.market import BUY, CALL, PUT, ROUTER, SELL, Market, cents, fields, option_class
from tests.engine.runs import restored, saved

STRADDLE, BUY_WRITE = f"+1*{CALL} +1*{PUT}", f"+100*stock -1*{CALL}"


class Heard(Market):
    """An audit hears every step from the first, through a fault once that is planted."""

    def __init__(self, audit_type):
        self._audit_type, self.audit, self.fault = audit_type, None, None
        super().__init__()
        self.staff(m.UnderlyingQuote("XYZ", cents(5_000), cents(5_004), True))
        self.quote("maker", 95, 105, symbols=(CALL, PUT))

    def send(self, sender, command, request=0):
        self.audit = self.audit or self._audit_type(self.engine)
        return self._tell(command, super().send(sender, command, self.next_sequence()))

    def wait(self, period_ms):
        return self._tell(None, super().wait(period_ms))

    def spread(self, id, side, price, symbol=STRADDLE, quantity=5, **terms):
        self.order("alice", id, side, quantity, price, symbol, **{"no_auction": True} | terms)

    def _tell(self, command, events):
        self.audit.hear(command, self.fault(self, events) if self.fault else events)
        return events


def match(market):
    market.order("bob", "c", BUY, 1, 99)
    market.order("bob", "p", BUY, 1, 99, PUT)
    market.spread("a", BUY, 200)
    market.spread("later", BUY, 200)
    market.spread("b", SELL, 200)


def leg(market):
    market.spread("a", BUY, 210)


def rest(market):
    market.spread("a", BUY, 204)
    market.wait(1_000)
    market.staff(m.Sync())


def cola(market):
    market.spread("a", BUY, 200, no_auction=False)
    market.spread("b", SELL, 200)
    market.wait(100)


def stock(market, executed=True):
    market.spread("a", BUY, 4_902, BUY_WRITE)
    market.spread("b", SELL, 4_902, BUY_WRITE, short_sale=m.ShortSale.SHORT)
    market.send(ROUTER, m.StockResult(1, executed))


def changed(message, **changes):
    copy = type(message)(*[""] * isinstance(message, m.Report))
    for name, value in (fields(message) | changes).items():
        setattr(copy, name, value)
    return copy


def change(kind, **changes):
    return lambda _, events: [changed(e, **changes) if type(e) is kind else e for e in events]


def drop(kind):
    return lambda _, events: [each for each in events if type(each) is not kind]


def change_legs(name, *values):
    def in_fill(fill):
        legs = [changed(each, **{name: v}) for each, v in zip(fill.legs, values, strict=True)]
        return changed(fill, legs=legs)

    return lambda _, events: [in_fill(e) if getattr(e, "legs", None) else e for e in events]


def leg_prices(*prices):
    return change_legs("price", *map(cents, prices))


def purge_after_a_print(_, events):
    at = [index + 1 for index, each in enumerate(events) if type(each) is m.Trade]
    return [*events[: at[0]], m.Purged("maker"), *events[at[0] :]] if at else events


def fill_the_later_order(market, events):
    if any(type(each) is m.Trade for each in events):
        # The engine's two orders change places, so that the first is seen to wait.
        [later] = market.engine.parts.listings.strategies[STRADDLE].orders()
        later.id = "a"
    return [changed(e, id="later") if type(e) is m.Filled and e.id == "a" else e for e in events]


def move_limits(side, price):
    def fault(market, events):
        for strategy in market.engine.parts.listings.strategies.values():
            for order in [each for each in strategy.orders() if each.side == side]:
                order.limit = cents(price)
        return events

    return fault


def apart(market):
    market.spread("a", BUY, 199)
    market.spread("b", SELL, 201)


def remove_legging_orders(market, events):
    market.engine.parts.listings.series[CALL].bids.legging = None
    return drop(m.BookOrder)(market, events)


def print_anyway(market, events):
    if market.engine.parts.settlement.deals:
        market.before = saved(market.engine)
    if any(type(each) is m.StockEnded for each in events):
        result = m.StockResult(1, True)
        result.sender = ROUTER
        return restored(market.before).apply(result)
    return events


def narrow_range(market):
    market.staff(m.SetClass(option_class("XYZ", complex_range_amount=cents(20))))
    market.away(0, 90, symbol=PUT)
    leg(market)


def forget_the_range(_, events):
    return [each for each in events if type(each) is not m.ClassSet]


def longer_cola(market, events):
    if any(type(each) is m.ComplexNotice for each in events):
        terms = market.audit.option_class
        market.audit.option_class = changed(
            terms, settings=changed(terms.settings, cola_timer_ms=500)
        )
    return events


# The audit, what happens, the fault, and words of the assertion that must fail.
FAULTS = {
    "legs do not add up": (Sums, match, leg_prices(100, 101), "paid =="),
    "out of ratio": (Sums, match, change_legs("quantity", 5, 4), "bought =="),
    "through a limit": (Sums, match, change(m.Filled, price=cents(201)), "terms.limit"),
    "a purge splits a spread": (Sums, leg, purge_after_a_print, "unreported"),
    "a print has one side": (Contracts, match, change_legs("side", BUY, BUY), "sides.pop"),
    "outside a market": (NetPrices, match, leg_prices(94, 106), "contains"),
    "ahead of a customer": (NetPrices, match, leg_prices(99, 99), "yields_to_customers"),
    "through a leg's best": (NetPrices, leg, leg_prices(106, 104), "own * best"),
    "through the cNBBO": (NetPrices, narrow_range, forget_the_range, "is_protected"),
    "short at the bid": (NetPrices, stock, leg_prices(98, 5_000), "stock.bid"),
    "options without stock": (StockLegs, lambda x: stock(x, False), print_anyway, "not fills"),
    "stock without options": (StockLegs, stock, drop(m.Filled), "== matched"),
    "other shares": (StockLegs, stock, change_legs("quantity", 5, 400), "crossed"),
    "a trade during a COLA": (Strategies, cola, longer_cola, "self.calls"),
    "out of turn": (Priority, match, fill_the_later_order, "other_turn < turn"),
    "could leg": (Stillness, rest, move_limits(BUY, 210), "is_within_limit"),
    "crossed": (Stillness, apart, move_limits(SELL, 199), "net, 1, -1"),
    "a stale Legging Order": (LeggingOrders, rest, move_limits(BUY, 203), "_may_stand"),
    "no Legging Order": (LeggingOrders, rest, remove_legging_orders, "overdue"),
    "a silent CBOOK": (Feeds, rest, drop(m.ComplexOrder), "cbook"),
    "a silent strategy": (Feeds, rest, drop(m.StrategyStatus), "strategies"),
}


@pytest.mark.parametrize("what", FAULTS)
def test_an_audit_passes_the_truth_and_finds_the_fault(what):
    audit_type, happen, fault, words = FAULTS[what]
    happen(Heard(audit_type))
    market = Heard(audit_type)
    market.fault = fault
    with pytest.raises(AssertionError) as failure:
        happen(market)
    assert words in traceback.extract_tb(failure.tb)[-1].line
