"""Away markets' odd prices, and their late, partial and repeated answers."""

import pytest

from phlox.engine import messages as m
from phlox.engine.messages import Reason, Status
from tests.engine.market import (
    BUY,
    CALL,
    EXPIRING,
    ROUTER,
    SELL,
    TOMORROW,
    Market,
    cents,
    only,
    option_class,
    refusal,
)


def routed(symbol=CALL):
    """Alice's order "a" for 15 has 10 contracts away as route 1, and 5 resting."""
    market = Market()
    market.away(100, 110, symbol=symbol)
    market.order("alice", "a", BUY, 15, 110, symbol, routing=m.Routing.FIND)
    [sent] = only(m.RouteSent, market.wait(200))
    assert (sent.route, sent.quantity) == (1, 10)
    return market


def answer(market, *totals, final=False):
    fills = [m.RouteFill(total, cents(110)) for total in totals]
    return market.send(ROUTER, m.RouteResult(1, fills, final))


def in_nickels():
    market = Market()
    market.staff(m.SetClass(option_class("XYZ", m.Increments.NICKEL)))
    return market


def test_a_venues_fills_are_cumulative():
    market = routed()
    answers = [answer(market, *totals) for totals in ([3], [3], [3, 6], [3], [99], [99])]
    filled = [[fill.quantity for fill in only(m.Filled, events)] for events in answers]
    assert filled == [[3], [], [3], [], [4], []]
    assert market.state("alice", "a") == (Status.OPEN, 10, 5)


def test_returned_contracts_rest_behind_later_orders_and_do_not_route_again():
    market = routed()
    market.order("bob", "b", BUY, 1, 110)
    answer(market, 4, final=True)
    assert answer(market, 10, final=True) == []
    market.away(100, 110)
    assert market.wait(5_000) == []
    assert only(m.Filled, market.order("maker", "c", SELL, 1, 110))[0].id == "b"
    assert market.top() == (110, 11, 0, 0)


def test_a_cancel_waits_for_the_venue_and_a_replacement_is_refused():
    market = routed()
    replacement = m.ReplaceOrder("a", CALL, "b", 20, cents(110))
    assert refusal(market.send("alice", replacement)) == Reason.CONTRACTS_AWAY
    for _ in range(2):
        [state] = only(m.OrderState, market.send("alice", m.CancelOrder("a", CALL)))
        assert (state.status, state.leaves, state.away) == (Status.CANCEL_PENDING, 10, 10)
    [cancelled] = only(m.Cancelled, answer(market, 4, final=True))
    assert (cancelled.quantity, cancelled.filled) == (11, 4)


def test_a_series_with_contracts_away_cannot_be_delisted():
    market = routed()
    assert refusal(market.staff(m.DelistSeries([CALL]))) == Reason.CONTRACTS_AWAY
    answer(market, final=True)
    assert only(m.Done, market.staff(m.DelistSeries([CALL])))


def test_an_expired_series_stays_for_a_late_answer_but_does_not_open():
    market = routed(EXPIRING)
    market.staff(m.StartDay(TOMORROW))
    opened = [each.symbol for each in only(m.SeriesStatus, market.staff(m.OpenAsItStands()))]
    assert CALL in opened
    assert EXPIRING not in opened
    [cancelled] = only(m.Cancelled, answer(market, 10))
    assert (cancelled.filled, cancelled.reason) == (10, Reason.DAY_ENDED)


def test_a_late_away_quote_is_passed_over():
    market = Market()
    market.send(ROUTER, m.AwayQuotes("CBOE", 9, [CALL], [0], [0], [cents(110)], [5]))
    market.send(ROUTER, m.AwayQuotes("CBOE", 8, [CALL], [0], [0], [cents(120)], [5]))
    market.order("alice", "a", BUY, 1, 130)
    assert market.top() == (109, 1, 0, 0)


def test_a_bid_with_no_price_behind_the_away_offer_is_not_disseminated():
    market = in_nickels()
    market.away(0, 5)
    market.order("alice", "a", BUY, 7, 10)
    assert market.top() == (0, 0, 0, 0)
    market.away(0, 3)
    assert market.top() == (0, 0, 0, 0)
    market.away(0, 5)
    [moved] = only(m.Repriced, market.away(0, 0))
    assert (moved.price, market.top()) == (cents(10), (10, 7, 0, 0))


def test_an_away_price_between_increments_is_not_traded_through():
    market = in_nickels()
    market.away(115, 110)
    market.order("bob", "b", SELL, 1, 110)
    market.order("alice", "a", BUY, 1, 110)
    assert not only(m.Trade, market.away(100, 107))
    assert market.top() == (105, 1, 110, 1)


def test_an_order_joins_a_pbbo_that_an_away_market_has_locked_and_is_not_exposed():
    market = Market()
    market.order("bob", "b", BUY, 2, 110)
    market.away(100, 110)
    assert not only(m.Exposure, market.order("alice", "a", BUY, 3, 115))
    assert market.top() == (110, 5, 0, 0)


@pytest.mark.parametrize(("away_offer", "traded_at"), [(109, 109), (108, 110)])
def test_a_repriced_order_steps_back_when_locked_and_stays_when_crossed(away_offer, traded_at):
    market = Market()
    market.away(100, 110)
    market.order("alice", "a", BUY, 1, 115)
    market.away(100, away_offer)
    [trade] = only(m.Trade, market.order("bob", "b", SELL, 1, 105))
    assert trade.price == cents(traded_at)


def test_a_find_order_that_first_meets_a_better_price_here_does_not_route():
    market = Market()
    market.away(100, 110)
    market.order("bob", "b", SELL, 2, 109)
    market.order("alice", "a", BUY, 5, 110, routing=m.Routing.FIND)
    assert market.wait(1_000) == []
    assert market.top() == (109, 3, 0, 0)


def test_a_replacement_of_a_find_order_starts_its_own_route_timer():
    market = Market()
    market.away(100, 110)
    market.order("alice", "a", BUY, 5, 110, routing=m.Routing.FIND)
    market.wait(150)
    market.send("alice", m.ReplaceOrder("a", CALL, "b", 4, cents(110)))
    assert market.wait(199) == []
    assert [each.id for each in only(m.Routed, market.wait(1))] == ["b"]
