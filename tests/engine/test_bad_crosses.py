"""A bad cross, response or improvement is refused with its cause, and changes nothing."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Capacity, Mechanism, Party, Reason, Status
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine.market import (
    BUY,
    CALL,
    PUT,
    TOMORROW,
    Market,
    cents,
    contras,
    cross,
    in_auction,
    only,
    reasons,
    refusal,
    response,
)

PIXL, SOLICITATION, QCC = Mechanism.PIXL, Mechanism.SOLICITATION, Mechanism.QCC
FIRM, UNLISTED = Capacity.FIRM, "XYZ210319C00099000"


def maker(badge):
    return Party("c", Capacity.MAKER, badge=badge)


# By reason: the cross, and words that the refusal must have.
BAD_CROSSES = {
    Reason.MALFORMED: [
        (cross(0), "mechanism is missing"),
        (cross(4), "mechanism 4"),
        (cross(side=0), "side is missing"),
        (cross(agency=None), "id"),
        (cross(agency=Party("x" * 65, FIRM)), "id"),
        (cross(contras=[]), "needs an agency order and a contra order"),
        (cross(contras=[Party("", FIRM)]), "id"),
        (cross(contra=0), "capacity is missing"),
        (cross(contras=[Party("c", FIRM, 3)]), "position 3"),
        (cross(contras=[Party("c", FIRM, badge="M")]), "a badge goes only"),
        (cross(stop_price=None), "the stop price is missing"),
        (cross(auto_match=True, not_worse_than=9_900), "auto-match has no Not Worse Than"),
        (cross(auto_match=True, surrender=True), "Surrender goes only"),
        (cross(SOLICITATION, 500, surrender=True), "only PIXL"),
        (cross(QCC, 1_000, iso=True), "only PIXL"),
        (cross(agency=Party("a", FIRM), contra=Capacity.CUSTOMER, auto_match=True), "matches"),
    ],
    Reason.DUPLICATE_ID: [
        (cross(contras=[Party("a", FIRM)]), "'a'"),
        (cross(contras=[Party("resting", FIRM)]), "'resting'"),
        (cross(QCC, 1_000, contras=contras(500) * 2), "'c0'"),
    ],
    Reason.INCREMENT: [
        *[(cross(stop_price=each), "0.01") for each in (0, -100, 10_050, HIGHEST_PRICE + 100)],
        (cross(limit=0), "0.01"),
        (cross(not_worse_than=9_950), "0.995"),
        (cross(QCC, 1_000, 301), "3.01 is not a multiple of 0.05"),
        (cross(stop=301, contra=Capacity.CUSTOMER), "3.01 is not a multiple of 0.05"),
    ],
    Reason.SIZE: [
        (cross(quantity=0), "0 is not from 1"),
        (cross(quantity=1_000_000), "999,999"),
        (cross(contras=contras(99)), "99 contracts, not 100"),
        (cross(agency=Party("a", FIRM, quantity=101)), "101 contracts, not 100"),
        (cross(QCC, 1_000, contras=contras(500, 0)), "1,500 contracts, not 1,000"),
    ],
    Reason.LIMIT: [(cross(contras=contras(50, 50)), "contra orders")],
    Reason.AUCTION_PRICE: [
        (cross(limit=9_900), "limit of 0.99"),
        (cross(not_worse_than=10_100), "Not Worse Than price of 1.01"),
        (cross(stop_price=None, auto_match=True), "no offer"),
    ],
    Reason.NOT_PERMITTED: [
        (cross(contras=[Party("c", FIRM, mnemonic="X")]), "'X'"),
        (cross(contras=[maker("X")]), "Market Maker"),
        (cross(contras=[maker("M")]), "may not be solicited"),
        (cross(agency=Party("a", Capacity.MAKER, badge="M")), "Market Maker"),
    ],
    Reason.UNKNOWN_SERIES: [(cross(symbol=UNLISTED), UNLISTED)],
    Reason.WRONG_DATE: [(cross(trading_date=TOMORROW), str(TOMORROW))],
}
# The same for what is sent during alice's PIXL Auction, with its sender.
BAD_IN_AUCTION = {
    Reason.MALFORMED: [
        (("bob", response("")), "id"),
        (("bob", response(side=0)), "side is missing"),
        (("bob", response(side=BUY)), "on the other side"),
        (("bob", response(capacity=7)), "capacity 7"),
        (("bob", response(position=3)), "position 3"),
        (("maker", response(sweep=True)), "Market Maker capacity"),
        (("maker", response(badge="M")), "Market Maker capacity"),
        (("alice", m.ImproveCross("a", PUT, 9_900)), f"is in {CALL}"),
        (("alice", m.ImproveCross("a", CALL, None, 9_900, True)), "auto-match has no"),
        (("alice", m.ImproveCross("a", CALL)), "no price is improved"),
        (("alice", m.ImproveCross("a", CALL, 9_900, 9_800)), "no Not Worse Than price"),
    ],
    Reason.INCREMENT: [
        (("bob", response(price=0)), "0.01"),
        (("alice", m.ImproveCross("a", CALL, 9_950)), "0.995"),
        (("alice", m.ImproveCross("a", CALL, 0)), "0.01"),
    ],
    Reason.SIZE: [(("bob", response(quantity=0)), "0 is not from 1")],
    Reason.AUCTION_PRICE: [(("alice", m.ImproveCross("a", CALL, 10_100)), "worse")],
    Reason.AUCTION_RUNNING: [
        (("alice", m.CancelOrder("c", CALL)), "cannot be changed or cancelled"),
        (("alice", m.ReplaceOrder("a", CALL, "x", 1, 100)), "cannot be changed or cancelled"),
    ],
    Reason.NO_AUCTION: [
        (("bob", response(symbol=PUT)), PUT),
        (("bob", response(auction=2**64 - 1)), str(2**64 - 1)),
        (("bob", m.ImproveCross("a", CALL, 9_900)), "'a'"),
    ],
    Reason.NOT_PERMITTED: [
        (("maker", response(capacity=Capacity.MAKER, badge="L")), "the badge 'L'"),
        ((STAFF, response()), "may not send"),
        ((STAFF, cross()), "may not send"),
        ((STAFF, m.ImproveCross("a", CALL, 9_900)), "may not send"),
        (("alice", m.PlanClose(1)), "may not send"),
    ],
    Reason.UNKNOWN_SERIES: [(("bob", response(symbol=UNLISTED)), UNLISTED)],
    Reason.WRONG_DATE: [
        (("bob", response(trading_date=TOMORROW)), str(TOMORROW)),
        (("alice", m.ImproveCross("a", CALL, 9_900, trading_date=TOMORROW)), str(TOMORROW)),
        ((STAFF, m.PlanClose(1, 1, TOMORROW)), str(TOMORROW)),
    ],
}


def each_case(table):
    cases = [
        pytest.param(sent, reason, words, id=words)
        for reason, rows in table.items()
        for sent, words in rows
    ]
    return pytest.mark.parametrize(("sent", "reason", "words"), cases)


@each_case(BAD_CROSSES)
def test_a_bad_cross_is_refused_with_its_cause(sent, reason, words):
    market = Market()
    market.order("alice", "resting", BUY, 5, 95)
    events = market.send("alice", sent)
    assert reasons(events) == {reason}
    assert words in events[0].text
    assert market.state("alice", "resting") == (Status.OPEN, 0, 5)
    assert market.engine.next_deadline_ms() is None


@each_case(BAD_IN_AUCTION)
def test_a_bad_command_leaves_an_auction_as_it_was(sent, reason, words):
    market = in_auction()
    events = market.send(*sent)
    assert refusal(events) == reason
    assert words in events[0].text
    [trade] = only(m.Trade, market.wait(100))
    assert (trade.quantity, trade.price) == (500, cents(100))


@pytest.mark.parametrize("id", ["a", "c"])
def test_a_cancel_that_came_first_stops_a_cross(id):
    market = Market()
    market.send("alice", m.CancelOrder(id, CALL))
    assert reasons(market.send("alice", cross())) == {Reason.TOO_LATE}


def test_an_order_that_changed_places_keeps_its_limit():
    market = in_auction(agency=Party("a", FIRM), contra=Capacity.CUSTOMER, limit=cents(102))
    assert only(m.Done, market.send("alice", m.ImproveCross("a", CALL, cents(102))))
    events = market.send("alice", m.ImproveCross("a", CALL, cents(103)))
    assert refusal(events) == Reason.AUCTION_PRICE


def test_an_iso_mark_takes_no_two_customers_through_an_away_market():
    market = Market()
    market.away(90, 95)
    events = market.send("alice", cross(contra=Capacity.CUSTOMER, iso=True))
    assert reasons(events) == {Reason.AUCTION_PRICE}


def test_a_response_far_through_the_market_is_not_held():
    market = in_auction(stop=200)
    market.quote("maker", 190, 210)
    market.send("bob", response(price=200))
    far = market.send("bob", response("far", price=1))[-1]
    assert (type(far), far.reason) == (m.Cancelled, Reason.ORDER_PRICE_PROTECTION)
    replacement = m.ReplaceOrder("r", CALL, "x", 10, cents(1))
    assert refusal(market.send("bob", replacement)) == Reason.ORDER_PRICE_PROTECTION
    assert market.state("bob", "r") == (Status.OPEN, 0, 10)
