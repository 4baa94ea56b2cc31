"""The limits, settings and repeats of crosses and responses."""

import pytest

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Ending, Mechanism, Reason, Status
from tests.engine.market import (
    BUY,
    CALL,
    PUT,
    SELL,
    TOMORROW,
    Market,
    cents,
    contras,
    cross,
    in_auction,
    only,
    option_class,
    reasons,
    refusal,
    response,
)
from tests.engine.runs import restored, saved

PIXL, SOLICITATION, QCC = Mechanism.PIXL, Mechanism.SOLICITATION, Mechanism.QCC
each_auction = pytest.mark.parametrize("mechanism", [PIXL, SOLICITATION])


def with_settings(**settings):
    market = Market()
    assert only(m.Done, market.staff(m.SetClass(option_class("XYZ", **settings))))
    return market


@pytest.mark.parametrize("mini", [False, True])
@pytest.mark.parametrize(("mechanism", "least"), [(SOLICITATION, 500), (QCC, 1_000)])
def test_the_least_size(mechanism, least, mini):
    least *= 10 if mini else 1
    for size in (least - 1, least):
        market = Market()
        market.staff(m.SetClass(m.OptionClass("XYZ", mini=mini)))
        rejected = only(m.Rejected, market.send("alice", cross(mechanism, size)))
        assert [each.reason for each in rejected] == [Reason.SIZE] * 2 * (size < least)


def test_a_qualified_contingent_cross_has_at_most_100_contra_orders():
    most, more = (cross(QCC, 10 * n, contras=contras(*[10] * n)) for n in (100, 101))
    assert len(only(m.Trade, Market().send("alice", most))) == 100
    assert reasons(Market().send("alice", more)) == {Reason.LIMIT}


@pytest.mark.parametrize("room", [1, 2])
def test_both_orders_of_a_cross_count_as_open(room):
    market = Market()
    # Placeholders, as real orders would take minutes to make.
    market.engine.parts.members.accounts["alice"].open.update(dict.fromkeys(range(10**6 - room)))
    rejected = only(m.Rejected, market.send("alice", cross()))
    assert [each.reason for each in rejected] == [Reason.LIMIT] * 2 * (room < 2)


@each_auction
def test_a_member_has_at_most_1000_responses_in_an_auction(mechanism):
    market = in_auction(mechanism)
    for number in range(1_000):
        [accepted] = market.send("bob", response(f"r{number}", 1, 100 - number % 10))
        assert type(accepted) is m.Accepted
    assert market.send("bob", response(quantity=1))[-1].reason == Reason.LIMIT
    assert only(m.Accepted, market.send("bob", m.ReplaceOrder("r0", CALL, "x", 2, 9_900)))
    market.send("desk", response())
    assert market.state("desk", "r") == (Status.OPEN, 0, 10)


@pytest.mark.parametrize(
    ("mechanism", "name"), [(PIXL, "pixl_period_ms"), (SOLICITATION, "solicitation_period_ms")]
)
def test_an_auction_lasts_the_period_that_was_set_when_it_began(mechanism, name):
    market = with_settings(**{name: 700})
    market.send("alice", cross(mechanism, 500))
    market.staff(m.SetClass(option_class("XYZ", **{name: 100})))
    assert market.wait(699) == []
    assert [each.ending for each in only(m.AuctionEnded, market.wait(1))] == [Ending.PERIOD]


@each_auction
@pytest.mark.parametrize(("setting", "last_ms"), [(None, 2_000), (10_000, 10_000)])
def test_no_auction_begins_near_the_planned_close(mechanism, setting, last_ms):
    for left_ms in (last_ms + 1, last_ms):
        market = with_settings(last_auction_ms=setting)
        market.staff(m.PlanClose(left_ms))
        rejected = only(m.Rejected, market.send("alice", cross(mechanism, 500)))
        assert [each.reason for each in rejected] == [Reason.NEAR_CLOSE] * 2 * (left_ms == last_ms)


def test_a_class_that_closes_late_has_its_own_planned_close():
    market = Market()
    market.staff(m.SetClass(m.OptionClass("XYZ", product=m.Product.INDEX, closes_late=True)))
    market.staff(m.PlanClose(1, 2_001))
    assert only(m.AuctionBegan, market.send("alice", cross()))
    market.wait(1)
    assert reasons(market.send("bob", cross(symbol=PUT))) == {Reason.NEAR_CLOSE}


def test_a_planned_close_lasts_one_day():
    market = Market()
    for command in (m.PlanClose(1), m.StartDay(TOMORROW), m.OpenAsItStands()):
        market.staff(command)
    assert only(m.AuctionBegan, market.send("alice", cross()))


@pytest.mark.parametrize("name", ["PIXL", "SOLICITATION", "QCC"])
def test_staff_can_switch_off_one_mechanism(name):
    for mechanism in (PIXL, SOLICITATION, QCC):
        market = Market()
        market.staff(m.SetClass(m.OptionClass("XYZ", switched_off=[getattr(m.OrderType, name)])))
        events = market.send("alice", cross(mechanism, 1_000))
        assert bool(only(m.Rejected, events)) == (mechanism == getattr(Mechanism, name))


def test_a_solicitation_makes_room_for_an_all_or_none_order_that_it_needs():
    """Moved to 0.96 as one level, it would come second, and not fit."""
    market = in_auction(SOLICITATION)
    market.send("bob", response("early", 200, 96, Capacity.CUSTOMER))
    market.order("desk", "bid", BUY, 1, 95, capacity=Capacity.FIRM)
    market.order("desk", "whole", SELL, 500, 95, all_or_none=True)
    fills = [each for each in only(m.Filled, market.wait(500)) if each.side == SELL]
    assert [(each.id, each.quantity, each.price) for each in fills] == [("whole", 500, cents(96))]


def answer_after_restart(market, sender, command):
    state = saved(market.engine)
    market.engine = restored(state)
    [answer] = market.send(sender, command)
    assert saved(market.engine) == state
    return answer


@each_auction
def test_a_repeated_cross_or_response_is_only_answered(mechanism):
    market = in_auction(mechanism)
    sent = [("alice", cross(mechanism, 500)), ("bob", response(quantity=500, price=99))]
    market.send(*sent[1])
    for status in (Status.OPEN, Status.FILLED):
        assert [answer_after_restart(market, *each).status for each in sent] == [status] * 2
        market.wait(500)


def test_a_repeated_immediate_cross_trades_once():
    market = Market()
    assert only(m.Trade, market.send("alice", cross(QCC, 1_000)))
    answer = answer_after_restart(market, "alice", cross(QCC, 1_000))
    assert (answer.status, answer.filled) == (Status.FILLED, 1_000)


def test_what_was_rejected_stays_rejected():
    market = Market()
    assert refusal(market.send("bob", response())) == Reason.NO_AUCTION
    market.send("alice", cross())
    assert refusal(market.send("bob", response())) == Reason.NO_AUCTION
    assert reasons(market.send("desk", cross())) == {Reason.AUCTION_RUNNING}
    market.wait(100)
    assert reasons(market.send("desk", cross())) == {Reason.AUCTION_RUNNING}
    assert market.state("desk", "c") == (Status.REJECTED, 0, 0)


@pytest.mark.parametrize(
    "terms",
    [
        {"quantity": 501},
        {"stop": 99},
        {"limit": 10_000},
        {"surrender": True},
        {"auto_match": True},
        {"not_worse_than": 10_000},
        {"iso": True},
        {"contra": Capacity.BROKER_DEALER},
        {"contras": contras(0)},
        {"mechanism": SOLICITATION},
    ],
    ids=lambda terms: next(iter(terms)),
)
def test_a_cross_with_other_terms_is_no_repeat(terms):
    events = in_auction().send("alice", cross(**{"quantity": 500} | terms))
    assert refusal(events) == Reason.DUPLICATE_ID


def test_a_late_repeat_of_an_improvement_undoes_no_later_one():
    market = in_auction()
    for request, price in ((1, 99), (2, 98), (1, 99)):
        assert only(m.Done, market.send("alice", m.ImproveCross("a", CALL, cents(price)), request))
    assert [each.price for each in only(m.Trade, market.wait(100))] == [cents(98)]
