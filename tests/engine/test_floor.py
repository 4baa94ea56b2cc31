"""FBMS where a scenario cannot go: repeats, limits, bad input, reports and restarts."""

from itertools import product

import pytest

from phlox.engine import messages as m
from phlox.engine.floor import crossing, snapshots
from phlox.engine.messages import Capacity, Reason, Status
from tests.engine.market import (
    BUY,
    CALL,
    PUT,
    SELL,
    TOMORROW,
    Market,
    cents,
    member,
    only,
    refusal,
)
from tests.engine.runs import restored, saved

HEDGE = m.TiedHedge(0, 1_001, cents(5_000), 50)


def ticket(id="t", side=BUY, quantity=500, **terms):
    given = {"symbol": CALL, "price": cents(110), "position": m.Position.OPEN}
    given |= {"capacity": Capacity.CUSTOMER if side == BUY else Capacity.FIRM}
    given |= {"clearing_number": "352"}
    return m.FloorTicket(id, side=side, quantity=quantity, **given | terms)


def offer(badge="M", size=500, **terms):
    return m.CrowdResponse(badge=badge, **{"ask": cents(110), "ask_size": size} | terms)


def cross(id="x", **terms):
    given = {"symbol": CALL, "ticket": "t", "price": cents(110), "crowd": [offer()]}
    return m.FloorCross(id, **given | terms)


def floor(*commands):
    """Alice is the Floor Broker, and has sent these."""
    market = Market()
    market.staff(m.SetMember(member("alice", floor_broker=True)))
    for command in commands:
        assert not only(m.Rejected, market.send("alice", command))
    return market


@pytest.mark.parametrize(
    "command", [ticket(), cross(), m.TakeSnapshot("s", CALL), m.SendToBook("t", CALL, "o")]
)
def test_only_a_floor_broker_may_use_it(command):
    assert refusal(floor(ticket()).send("bob", command)) == Reason.NOT_PERMITTED


def test_the_audit_trail_has_the_time_of_receipt_and_the_firm():
    market = floor()
    market.wait(5_000)
    for id, sent, received_ms in [("a", 0, 5_000), ("b", 4_000, 4_000)]:
        accepted, recorded = market.send("alice", ticket(id, received_ms=sent, account="Ann"))
        assert (recorded.ref, accepted.account) == (accepted.ref, "Ann")
        assert (recorded.ticket.received_ms, recorded.ticket.firm) == (received_ms, "alice")


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"position": 0}, Reason.MALFORMED),
        ({"clearing_number": "123456"}, Reason.MALFORMED),
        ({"received_ms": 1}, Reason.MALFORMED),
        ({"firm": "nobody"}, Reason.MALFORMED),
        ({"badge": "M"}, Reason.MALFORMED),
        ({"time_in_force": m.TimeInForce.OPG}, Reason.MALFORMED),
        ({"time_in_force": m.TimeInForce.IOC, "market": True, "price": 0}, Reason.MALFORMED),
        ({"symbol": f"+1*{CALL} +1*{PUT}", "stop_price": cents(100)}, Reason.MALFORMED),
        ({"symbol": f"+1*{CALL} +1*{PUT}", "spreads": ["a", "b"]}, Reason.STRATEGY),
        ({"replaces": "never"}, Reason.UNKNOWN_ORDER),
        ({"hedge": m.TiedHedge(0, 100, 0, 50)}, Reason.TIED_HEDGE),
        ({"hedge": m.TiedHedge(0, 100, cents(100), 101)}, Reason.TIED_HEDGE),
    ],
)
def test_a_bad_ticket_is_refused(terms, reason):
    assert refusal(floor().send("alice", ticket(**terms))) == reason


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"ticket": "never"}, Reason.UNKNOWN_ORDER),
        ({"ticket": "order"}, Reason.UNKNOWN_ORDER),
        ({"symbol": PUT}, Reason.MALFORMED),
        ({"quantity": 501}, Reason.SIZE),
        ({"crowd": []}, Reason.SIZE),
        ({"kind": m.CrossKind.SOLICITED}, Reason.MALFORMED),
        ({"contra_tickets": ["k", "k"]}, Reason.MALFORMED),
        ({"contra_tickets": ["put"]}, Reason.MALFORMED),
        ({"contra_tickets": ["k"] * 101}, Reason.LIMIT),
        ({"crowd": [offer()] * 101}, Reason.LIMIT),
        ({"crowd": [offer("nobody")]}, Reason.MALFORMED),
        ({"crowd": [offer(member="bob")]}, Reason.MALFORMED),
        ({"crowd": [offer(leg=CALL)]}, Reason.MALFORMED),
        ({"crowd": [offer(bid=cents(110), bid_size=1)]}, Reason.MALFORMED),
        ({"price": -(2**63), "manual": True}, Reason.INCREMENT),
        ({"manual": True, "clears_book": True}, Reason.MALFORMED),
    ],
)
def test_a_bad_trade_is_refused_and_leaves_the_ticket(terms, reason):
    order = m.NewOrder("order", PUT, BUY, 1, cents(1), Capacity.CUSTOMER)
    market = floor(ticket(), ticket("k", SELL), ticket("put", SELL, symbol=PUT), order)
    assert refusal(market.send("alice", cross(**terms))) == reason
    assert market.state("alice", "t") == (Status.OPEN, 0, 500)


def test_a_hundred_may_speak_and_a_hundred_tickets_be_crossed():
    ids = [f"k{n}" for n in range(100)]
    market = floor(ticket(), *[ticket(id, SELL, 2) for id in ids])
    crowd = [offer(size=3, turn=n) for n in range(100)]
    events = market.send("alice", cross(contra_tickets=ids, crowd=crowd))
    assert len(only(m.Trade, events)) == 200
    assert market.state("alice", "t") == (Status.FILLED, 500, 0)


@pytest.mark.parametrize(
    ("module", "limit", "command"),
    [
        (snapshots, "MOST_SNAPSHOTS", lambda id: m.TakeSnapshot(id, CALL)),
        (crossing, "MOST_AWAITING_APPROVAL", lambda id: cross(id, manual=True)),
        (crossing, "MOST_TIED_HEDGES", lambda id: cross(id, quantity=1)),
    ],
)
def test_what_a_broker_has_on_record_is_limited(module, limit, command):
    most = getattr(module, limit)
    market = floor(ticket(quantity=most + 1, hedge=HEDGE), *[command(str(n)) for n in range(most)])
    assert refusal(market.send("alice", command("one more"))) == Reason.LIMIT


def test_a_repeat_is_answered_and_trades_nothing():
    market = floor(ticket(), cross(quantity=100), m.TakeSnapshot("s", CALL))
    [state] = market.send("alice", cross(quantity=100))
    assert (state.status, state.filled) == (Status.FILLED, 100)
    [state] = market.send("alice", ticket())
    assert (state.status, state.filled, state.leaves) == (Status.OPEN, 100, 400)
    market.wait(1_000)
    [taken] = market.send("alice", m.TakeSnapshot("s", CALL))
    assert taken.expires_ms == 30_000
    for other in cross(quantity=100, crowd=[offer("L")]), ticket(not_held=True), cross("t"):
        assert refusal(market.send("alice", other)) == Reason.DUPLICATE_ID


def test_a_rejected_trade_stays_rejected_when_the_market_changes():
    market = floor(ticket())
    market.away(100, 105)
    assert refusal(market.send("alice", cross())) == Reason.TRADE_THROUGH
    market.away(100, 120)
    assert refusal(market.send("alice", cross())) == Reason.TRADE_THROUGH


def test_the_crowds_member_hears_of_its_order_its_fill_and_its_hedge():
    market = floor(ticket(hedge=HEDGE))
    events = market.send("alice", cross(crowd=[offer(), offer("D1"), offer("D2")]))
    order, fill, share = [each for each in events if getattr(each, "member", "") == "maker"]
    assert (order.broker, order.cross_id, order.capacity) == ("alice", "x", Capacity.MAKER)
    assert (fill.id, fill.badge, fill.side, fill.quantity, fill.leaves) == ("", "M", SELL, 167, 0)
    assert order.ref == fill.ref == share.ref
    assert [each.hedge.shares for each in only(m.HedgeShare, events)] == [334, 334, 333]


def test_equal_parts_are_what_dealing_one_at_a_time_gives():
    market = floor(ticket(quantity=100_000))
    for n, (*sizes, quantity) in enumerate(product((1, 3, 9), (2, 9), (1, 4, 9), range(1, 24, 3))):
        due, left = [0, 0, 0], quantity
        for i in [0, 1, 2] * 9:
            if left and due[i] < sizes[i]:
                due[i], left = due[i] + 1, left - 1
        crowd = [offer(f"D{i + 1}", size) for i, size in enumerate(sizes)]
        events = market.send("alice", cross(str(n), quantity=quantity, crowd=crowd))
        assert [each.quantity for each in only(m.CrowdOrder, events)] == list(filter(None, due))


def test_a_restart_keeps_snapshots_approvals_and_hedges():
    stop = ticket("stop", stop_price=cents(110))
    market = floor(ticket(hedge=HEDGE), cross(quantity=100), cross("m", manual=True, quantity=100))
    market.send("alice", m.TakeSnapshot("s", CALL))
    market.send("alice", stop)
    market.away(100, 105)
    market.engine = restored(saved(market.engine))
    assert only(m.FloorExecuted, market.send("alice", cross("y", snapshot="s", quantity=100)))
    assert only(m.FloorExecuted, market.staff(m.ReviewFloorTrade("alice", "m", CALL, True)))
    assert only(m.BrokenTrade, market.send("maker", m.CancelFloorTrade("alice", "x", CALL)))
    market.away(100, 120)
    assert only(m.Elected, market.quote("maker", 110, 115))


def test_the_days_end_rejects_what_awaits_approval_and_makes_hedges_final():
    market = floor(ticket(hedge=HEDGE), cross(quantity=100), cross("m", manual=True))
    [rejected] = only(m.Rejected, market.staff(m.StartDay(TOMORROW)))
    assert (rejected.member, rejected.id, rejected.reason) == ("alice", "m", Reason.NOT_APPROVED)
    assert refusal(market.send("alice", m.CancelFloorTrade("", "x", CALL))) == Reason.TIED_HEDGE
