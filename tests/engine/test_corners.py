"""Where two rules meet, in ways that seeded traffic reaches only rarely."""

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Reason, Routing, Rule, Status
from tests.engine.market import (
    BUY,
    EXPIRING,
    ROUTER,
    SELL,
    TOMORROW,
    Market,
    cents,
    only,
    refusal,
    shares,
)


def test_an_expired_series_that_awaits_an_away_market_stays_closed():
    market = Market()
    market.away(100, 110, symbol=EXPIRING)
    market.order("alice", "a", BUY, 5, 110, EXPIRING, routing=Routing.FIND)
    assert only(m.Routed, market.wait(200))
    for id, command in {"b": m.StartDay(TOMORROW), "c": m.Halt(), "d": m.OpenAsItStands()}.items():
        market.staff(command)
        assert refusal(market.order("bob", id, BUY, 5, 100, EXPIRING)) == Reason.NOT_OPEN


def test_a_halt_cancels_a_firms_find_order_whose_contracts_are_all_away():
    market = Market()
    market.away(100, 110)
    market.order("alice", "a", BUY, 5, 110, routing=Routing.FIND, capacity=Capacity.FIRM)
    market.wait(200)
    market.staff(m.Halt())
    assert market.state("alice", "a")[0] == Status.CANCEL_PENDING
    [cancelled] = only(m.Cancelled, market.send(ROUTER, m.RouteResult(1, final=True)))
    assert (cancelled.quantity, cancelled.reason) == (5, Reason.HALTED)


def test_contracts_that_return_in_a_halt_rest_at_the_limit_and_not_where_it_was_paused():
    market = Market()
    market.quote("maker", 90, 100, size=5)
    market.away(80, 105, size=5)
    market.order("alice", "a", BUY, 15, 148, routing=Routing.FIND)
    [posted] = only(m.Repriced, market.wait(100))
    assert (posted.price, posted.pause) == (cents(140), m.Pause.ACCEPTABLE_RANGE)
    market.order("bob", "b", SELL, 5, 140)
    market.staff(m.Halt())
    [entry] = only(m.BookOrder, market.send(ROUTER, m.RouteResult(1, final=True)))
    assert (entry.price, entry.size) == (cents(148), 5)


def test_a_directed_order_gives_the_lead_no_entitlement_after_quote_exhaust():
    market = Market()
    market.quote("maker", 90, 100)
    market.quote("lead", 90, 101, size=50)
    market.quote("desk", 90, 101, size=50, badge="D1")
    market.order("alice", "a", BUY, 30, 101, directed_to="M")
    assert shares(market.wait(100)) == [("L", 10, Rule.MARKET_MAKER), ("D1", 10, Rule.MARKET_MAKER)]


def test_an_opening_waits_to_route_what_section_10_leaves_unfilled():
    market = Market(opened=False)
    market.away(99, 105, size=20)
    market.order("alice", "a", SELL, 5, 96, capacity=Capacity.PROFESSIONAL, routing=Routing.FIND)
    market.quote("lead", 94, 96, size=5)
    market.order("bob", "b", BUY, 5, 99)
    market.staff(m.OpenClass("XYZ"))
    assert not only(m.Routed, market.wait(499))
    assert [each.quantity for each in only(m.Routed, market.wait(1))] == [5]


def test_a_quote_stays_if_an_all_or_none_order_takes_all_of_its_badges_order():
    market = Market()
    market.quote("maker", 90, 100)
    market.order("alice", "a", SELL, 5, 100, all_or_none=True)
    events = market.order("maker", "b", BUY, 5, 100, capacity=Capacity.MAKER)
    assert shares(events) == [("a", 5, Rule.PUBLIC_CUSTOMER)]
    assert market.top() == (90, 10, 100, 10)
