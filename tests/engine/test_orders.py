"""An order's identity, and who may send what."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF, Engine
from phlox.engine.messages import Capacity, Reason, Status
from tests.engine.market import (
    BUY,
    CALL,
    PUT,
    ROUTER,
    SELL,
    TODAY,
    TOMORROW,
    Market,
    cents,
    member,
    only,
    refusal,
    sent_by,
    shares,
)


def test_a_repeat_is_answered_with_the_orders_state_and_not_acted_on():
    market = Market()
    market.order("alice", "a", BUY, 10, 100)
    market.order("bob", "b", SELL, 4, 100)
    [open_one] = market.order("alice", "a", BUY, 10, 100)
    [filled_one] = market.order("bob", "b", SELL, 4, 100)
    assert (open_one.status, open_one.filled, open_one.leaves) == (Status.OPEN, 4, 6)
    assert (filled_one.status, filled_one.filled) == (Status.FILLED, 4)
    assert market.top() == (100, 6, 0, 0)


@pytest.mark.parametrize("finished", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        {"side": SELL},
        {"quantity": 11},
        {"price": 101},
        {"symbol": PUT},
        {"capacity": Capacity.FIRM},
        {"time_in_force": m.TimeInForce.IOC},
        {"routing": m.Routing.FIND},
        {"directed_to": "M"},
    ],
)
def test_an_id_cannot_name_an_order_with_other_terms(change, finished):
    market, terms = Market(), {"side": BUY, "quantity": 10, "price": 100}
    market.order("alice", "a", **terms)
    if finished:
        market.send("alice", m.CancelOrder("a", CALL))
    assert refusal(market.order("alice", "a", **terms | change)) == Reason.DUPLICATE_ID


def test_an_id_is_its_members_alone():
    market = Market()
    market.order("alice", "a", BUY, 10, 100)
    assert market.state("bob", "a") == (Status.UNSPECIFIED, 0, 0)
    assert refusal(market.send("bob", m.CancelOrder("a", CALL))) == Reason.UNKNOWN_ORDER
    assert only(m.Accepted, market.order("maker", "a", BUY, 5, 100))
    assert market.top() == (100, 15, 0, 0)


def test_a_rejected_order_stays_rejected_when_its_cause_has_gone():
    market = Market()
    market.staff(m.SetMember(member("alice", suspended=True)))
    assert refusal(market.order("alice", "a", BUY, 1, 100)) == Reason.NOT_PERMITTED
    market.staff(m.SetMember(member("alice")))
    assert refusal(market.order("alice", "a", BUY, 1, 100)) == Reason.NOT_PERMITTED
    assert market.state("alice", "a") == (Status.REJECTED, 0, 0)


def test_a_cancel_that_overtakes_its_order_leaves_a_tombstone():
    market = Market()
    assert refusal(market.send("alice", m.CancelOrder("a", CALL))) == Reason.UNKNOWN_ORDER
    for _ in range(2):
        assert refusal(market.order("alice", "a", BUY, 1, 100)) == Reason.TOO_LATE


def test_a_command_for_another_date_is_rejected():
    market = Market()
    market.order("alice", "a", BUY, 1, 100, trading_date=TODAY)
    block = market.block(90, 110)
    block.trading_date = TOMORROW
    for sender, command in [
        ("alice", m.NewOrder("b", CALL, BUY, 1, 100, Capacity.FIRM, trading_date=TOMORROW)),
        ("alice", m.CancelOrder("a", CALL, TOMORROW)),
        ("alice", m.ReplaceOrder("a", CALL, "c", 2, 100, TOMORROW)),
        ("maker", block),
    ]:
        assert refusal(market.send(sender, command)) == Reason.WRONG_DATE
    assert market.top() == (100, 1, 0, 0)


def test_nothing_trades_before_a_day_has_begun():
    engine = Engine()
    engine.apply(sent_by(STAFF, m.SetMember(member("alice"))))
    assert refusal(engine.apply(sent_by("alice", m.NewOrder("a")))) == Reason.NOT_OPEN


def test_before_the_open_orders_wait_and_an_ioc_is_rejected():
    market = Market(opened=False)
    market.order("alice", "a", BUY, 5, 110)
    assert not shares(market.order("bob", "b", SELL, 3, 100))
    ioc = market.order("bob", "c", SELL, 1, 100, time_in_force=m.TimeInForce.IOC)
    assert refusal(ioc) == Reason.NOT_OPEN
    assert market.top() == (0, 0, 0, 0)
    [trade] = only(m.Trade, market.staff(m.OpenAsItStands("XYZ")))
    assert (trade.price, trade.quantity) == (cents(110), 3)


def test_a_repeated_replacement_acts_once():
    market = Market()
    market.order("alice", "a", BUY, 10, 100)
    market.send("alice", m.ReplaceOrder("a", CALL, "b", 7, cents(101)))
    [state] = market.send("alice", m.ReplaceOrder("a", CALL, "b", 7, cents(101)))
    assert (state.id, state.status, state.leaves) == ("b", Status.OPEN, 7)
    again = market.send("alice", m.ReplaceOrder("a", CALL, "c", 7, cents(101)))
    assert (refusal(again), again[0].original_status) == (Reason.TOO_LATE, Status.CANCELLED)


def test_a_replacement_for_no_more_than_has_traded_leaves_neither():
    market = Market()
    market.order("alice", "a", BUY, 10, 100)
    market.order("bob", "b", SELL, 4, 100)
    events = market.send("alice", m.ReplaceOrder("a", CALL, "c", 3, cents(100)))
    cancels = [(each.id, each.quantity, each.reason) for each in only(m.Cancelled, events)]
    assert cancels == [("a", 6, Reason.REPLACED), ("c", 0, Reason.SIZE)]


@pytest.mark.parametrize(
    ("replacement", "reason"),
    [
        (("a", CALL, "a", 5, 10_000), Reason.DUPLICATE_ID),
        (("a", PUT, "b", 5, 10_000), Reason.MALFORMED),
        (("a", CALL, "b", 0, 10_000), Reason.SIZE),
        (("a", CALL, "b", 5, 10_001), Reason.INCREMENT),
        (("z", CALL, "b", 5, 10_000), Reason.UNKNOWN_ORDER),
    ],
)
def test_a_refused_replacement_leaves_the_original(replacement, reason):
    market = Market()
    market.order("alice", "a", BUY, 10, 100)
    assert refusal(market.send("alice", m.ReplaceOrder(*replacement))) == reason
    assert market.state("alice", "a") == (Status.OPEN, 0, 10)


def test_a_replacement_needs_the_capacity_that_a_new_order_needs():
    market = Market()
    market.order("alice", "a", BUY, 1, 100)
    market.staff(m.SetMember(member("alice", capacities=[Capacity.PROFESSIONAL])))
    larger = m.ReplaceOrder("a", CALL, "b", 500, cents(100))
    assert refusal(market.send("alice", larger)) == Reason.NOT_PERMITTED


@pytest.mark.parametrize(
    ("sender", "terms", "reason"),
    [
        ("bob", {"capacity": Capacity.FIRM}, Reason.NOT_PERMITTED),
        ("bob", {"mnemonic": "ELSE"}, Reason.NOT_PERMITTED),
        ("alice", {"capacity": Capacity.MAKER}, Reason.NOT_PERMITTED),
        ("maker", {"capacity": Capacity.MAKER, "badge": "L"}, Reason.NOT_PERMITTED),
        ("desk", {"capacity": Capacity.MAKER}, Reason.NOT_PERMITTED),
        ("maker", {"capacity": Capacity.MAKER, "directed_to": "L"}, Reason.NOT_PERMITTED),
        ("maker", {"badge": "M"}, Reason.MALFORMED),
        ("alice", {"directed_to": "NOBODY"}, Reason.MALFORMED),
        ("alice", {"capacity": 0}, Reason.MALFORMED),
        ("alice", {"routing": 99}, Reason.MALFORMED),
        ("alice", {"time_in_force": -1}, Reason.MALFORMED),
        ("alice", {"symbol": "XYZ210319C00099000"}, Reason.UNKNOWN_SERIES),
    ],
)
def test_an_order_needs_its_senders_permissions(sender, terms, reason):
    market = Market()
    market.staff(m.SetMember(member("bob", mnemonics=["BOB"], capacities=[Capacity.CUSTOMER])))
    assert only(m.Accepted, market.order("bob", "allowed", BUY, 1, 100, mnemonic="BOB"))
    assert refusal(market.order(sender, "a", BUY, 1, 100, **terms)) == reason


@pytest.mark.parametrize(
    ("sender", "command"),
    [
        ("alice", m.StartDay(TOMORROW)),
        ("alice", m.SetMember(member("alice"))),
        ("alice", m.AwayQuotes("CBOE")),
        ("alice", m.RouteResult(1)),
        ("alice", m.PurgeQuotes("M", 1, "XYZ")),
        ("lead", m.SetThresholds("M", "XYZ", 1, 1, 1)),
        ("nobody", m.CancelOrder("a", CALL)),
        (STAFF, m.CancelOrder("a", CALL)),
        (STAFF, m.AwayQuotes("CBOE")),
        (ROUTER, m.DelistSeries([CALL])),
    ],
)
def test_each_role_has_its_own_commands(sender, command):
    assert refusal(Market().send(sender, command)) == Reason.NOT_PERMITTED
