"""A bad command is refused with its cause, and changes nothing that trades."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF, Engine
from phlox.engine.messages import Product, Reason, TimeInForce, TradeCondition
from tests.engine.market import BUY, CALL, OTHER, RISK, TOMORROW, Market, refusal, sent_by

UNLISTED = "XYZ210319C00099000"


def order(price=10_000, **terms):
    return "alice", m.NewOrder("x", CALL, BUY, 1, price, m.Capacity.CUSTOMER, **terms)


def sweep(symbol=CALL, side=BUY, quantity=1, price=10_000, **terms):
    return "maker", m.Sweep("x", symbol, side, quantity, price, **terms)


def option_class(**terms):
    return STAFF, m.SetClass(m.OptionClass("XYZ", **terms))


def late_trade(symbol=CALL, price=100, quantity=1, condition=TradeCondition.LATE):
    return STAFF, m.ReportTrade(symbol, price, quantity, condition)


# By reason: the sender and command, and words that the refusal must have.
BAD = {
    Reason.MALFORMED: [
        (order(market=True), "a Market Order has no price"),
        (order(0, market=True, iso=True), "an ISO is a Limit Order"),
        (order(stop_price=20_000, iso=True), "an ISO is a Limit Order"),
        (order(stop_price=20_000, time_in_force=TimeInForce.IOC), "Day or GTC"),
        (order(stop_price=20_000, time_in_force=TimeInForce.OPG), "Day or GTC"),
        (order(position=3), "position 3"),
        (order(time_in_force=5), "time in force 5"),
        (order(routing=4), "routing strategy 4"),
        (("alice", m.ReplaceOrder("a", CALL, "x", 1, 100, stop_price=100)), "no Stop Order"),
        (sweep(side=0), "side is missing"),
        (("maker", m.KillSwitch()), "neither quotes nor orders"),
        (("maker", m.KillSwitch(m.Scope(badges=["M"]))), "neither quotes nor orders"),
        (("maker", m.RenewLease("a")), "neither quotes nor orders"),
        (("maker", m.RenewLease("a\n", 0, m.Scope(True))), r"the lease 'a\n'"),
        (("maker", m.EndLease()), "the lease ''"),
        (("maker", m.SetMultiTrigger("M", "", 0, 1)), "the period"),
        (("maker", m.SetMultiTrigger("M", "G", 1, 1)), "not both"),
        (("maker", m.SetMultiTrigger("", "G G", 1, 1)), "the Group 'G G'"),
        ((RISK, m.MultiTriggerPurge()), "the badge ''"),
        ((RISK, m.MultiTriggerPurge("M", "G")), "not both"),
        ((STAFF, m.StaffReenter("X")), "has the badge 'X'"),
        ((STAFF, m.StaffReenter(group="G")), "is in the Group 'G'"),
        ((STAFF, m.ReleaseKillSwitch("eve")), "no member is named 'eve'"),
        ((STAFF, m.Halt(symbols=[CALL])), "not their class"),
        ((STAFF, m.UnderlyingQuote("XYZ", -100, 100)), "-0.01"),
        ((STAFF, m.SetMember(m.Member("eve", clearing_firm="a b"))), "the clearing firm"),
        ((STAFF, m.SetMember(m.Member("eve", makers=[m.MarketMaker("E", group="*")]))), "Group"),
        (late_trade(condition=0), "late or out of sequence"),
        (late_trade(condition=TradeCondition.OPENING), "late or out of sequence"),
        (option_class(product=5), "product 5"),
        (option_class(product=Product.INDEX, mini=True), "mini options"),
        (option_class(closes_late=True), "closes late"),
        (option_class(switched_off=[0]), "order type is missing"),
        (option_class(switched_off=[99]), "order type 99"),
    ],
    Reason.INCREMENT: [
        (order(0), "not above zero"),
        (order(stop_price=-100), "not above zero"),
        (order(stop_price=30_100), "3.01 is not a multiple of 0.05"),
        (("alice", m.ReplaceOrder("a", CALL, "x", 1, 0)), "not above zero"),
        (sweep(price=0), "not above zero"),
        (late_trade(price=150), "0.015"),
    ],
    Reason.SIZE: [
        (sweep(quantity=0), "0 is not from 1"),
        (late_trade(quantity=0), "0 is not from 1"),
    ],
    Reason.NOT_PERMITTED: [
        (sweep(badge="L"), "the badge 'L'"),
        (("alice", sweep()[1]), "has no Market Maker"),
        (("maker", m.KillSwitch(m.Scope(True, badges=["L"]))), "no badge 'L'"),
        (("alice", m.KillSwitch(m.Scope(orders=True, mnemonics=["X"]))), "no mnemonic 'X'"),
        (("maker", m.SetMultiTrigger("L", "", 1, 1)), "the badge 'L'"),
        (("maker", m.SetMultiTrigger("", "G", 1, 1)), "no Market Maker in the Group G"),
        (("maker", m.MultiTriggerPurge("L")), "may not send"),
        (("maker", m.StaffReenter("M")), "may not send"),
        (("maker", m.ReleaseKillSwitch("maker")), "may not send"),
        (("maker", m.UnderlyingQuote("XYZ")), "may not send"),
        (("alice", m.OpenClass()), "may not send"),
        (("alice", m.Close()), "may not send"),
        (("alice", m.SetClosingOnly("XYZ")), "may not send"),
        (("alice", late_trade()[1]), "may not send"),
        ((RISK, m.Halt()), "may not send"),
        ((STAFF, m.KillSwitch(m.Scope(True))), "may not send"),
    ],
    Reason.UNKNOWN_SERIES: [
        (sweep(UNLISTED), UNLISTED),
        (late_trade(UNLISTED), UNLISTED),
        ((STAFF, m.OpenClass("QQQ")), "QQQ"),
        ((STAFF, m.Close("QQQ")), "QQQ"),
        ((STAFF, m.UnderlyingQuote("XYZ1")), "XYZ1"),
        ((STAFF, m.Halt("XYZ", 0, [CALL, OTHER])), OTHER),
        ((STAFF, m.SetClosingOnly("XYZ", [CALL, OTHER], True)), OTHER),
    ],
    Reason.WRONG_DATE: [
        (sweep(trading_date=TOMORROW), str(TOMORROW)),
        *[((STAFF, kind("", TOMORROW)), str(TOMORROW)) for kind in (m.OpenClass, m.Halt, m.Close)],
    ],
}
CASES = [
    pytest.param(*sent, reason, words, id=f"{type(sent[1]).__name__}: {words}")
    for reason, cases in BAD.items()
    for sent, words in cases
]


@pytest.mark.parametrize(("sender", "command", "reason", "words"), CASES)
def test_a_bad_command_is_refused_with_its_cause(sender, command, reason, words):
    market = Market()
    market.order("alice", "a", BUY, 5, 95)
    market.quote("maker", 90, 100)
    events = market.send(sender, command)
    assert refusal(events) == reason
    assert words in events[0].text
    assert market.top() == (95, 5, 100, 10)
    assert market.engine.next_deadline_ms() is None


@pytest.mark.parametrize("kind", [m.OpenClass, m.OpenAsItStands, m.Halt, m.Close, m.ReportTrade])
def test_the_days_commands_need_a_day(kind):
    assert refusal(Engine().apply(sent_by(STAFF, kind()))) == Reason.NOT_OPEN


@pytest.mark.parametrize("kind", [m.OpenClass, m.OpenAsItStands, m.Halt])
def test_a_closed_class_stays_closed(kind):
    market = Market()
    market.staff(m.Close("XYZ"))
    assert refusal(market.staff(kind("XYZ"))) == Reason.NOT_OPEN
