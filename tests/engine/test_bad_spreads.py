"""Complex Orders that are bad, repeated, or at a limit."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Capacity, Reason, ShortSale, Status, TimeInForce
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine.market import (
    ADJUSTED,
    BUY,
    CALL,
    OTHER,
    PUT,
    ROUTER,
    SELL,
    Market,
    cents,
    cross,
    only,
    reasons,
    refusal,
    response,
)
from tests.engine.runs import restored, saved

STRADDLE, FLIPPED = f"+1*{CALL} +1*{PUT}", f"-1*{PUT} -1*{CALL}"
BUY_WRITE = f"+100*stock -1*{CALL}"
CALLS = [f"XYZ210319C000{strike}000" for strike in range(60, 67)]


def order(symbol=STRADDLE, side=BUY, quantity=1, price=20_000, id="x", **terms):
    terms = {"capacity": Capacity.CUSTOMER, "no_auction": True} | terms
    sender = "maker" if terms["capacity"] == Capacity.MAKER else "alice"
    return sender, m.NewOrder(id, symbol, side, quantity, price, **terms)


def quoted():
    market = Market()
    market.staff(m.ListSeries(CALLS))
    market.staff(m.UnderlyingQuote("XYZ", cents(5_000), cents(5_002)))
    market.quote("maker", 95, 105, symbols=(CALL, PUT))
    return market


BAD = {
    Reason.STRATEGY: [
        (order(f"+1*{CALL}"), "2 to 6 legs"),
        (order(f"+1*{CALL}  +1*{PUT}"), "is not a leg"),
        (order(f"+1*{CALL} 1*{PUT}"), "is not a leg"),
        (order(f"+1*{CALL} +0*{PUT}"), "is not a leg"),
        (order(f"+1*{CALL} +\u0661*{PUT}"), "is not a leg"),
        (order(f"+1*{CALL} +{'9' * 5_000}*{PUT}"), "is not a leg"),
        (order(f"+1*{CALL} -1*{CALL}"), "in two legs"),
        (order("+100*stock -100*stock"), "in two legs"),
        (order(f"+1*{CALL} +1*XYZ"), "XYZ"),
        (order(f"+1*{CALL} +1*{OTHER}"), "as the others are"),
        (order(f"+1*{CALL} +1*{ADJUSTED}"), "as the others are"),
        (order(f"+1*{CALL} +4*{PUT}"), "1:4 is not from 1:3 to 3:1"),
        (order(f"+100*stock +9*{PUT}"), "9 contracts to 100 shares"),
        (order(f"+2*{CALL} +2*{PUT}"), "lowest terms"),
        (order(f"+200*stock -2*{CALL}"), "lowest terms"),
    ],
    Reason.UNKNOWN_SERIES: [(order(f"+1*{CALL} -1*XYZ210319C00099000"), "XYZ210319C00099000")],
    Reason.MALFORMED: [
        (order(iso=True), "no ISO"),
        (order(stop_price=cents(100)), "Stop Order"),
        (order(cancels_at_trade_range=True), "no trade range"),
        (order(routing=m.Routing.FIND), "does not route"),
        (order(time_in_force=TimeInForce.OPG), "Day, GTC or IOC"),
        (order(market=True), "a Market Order has no price"),
        (order(side=SELL, short_sale=ShortSale.SHORT), "sells stock"),
        (order(BUY_WRITE, short_sale=ShortSale.EXEMPT), "sells stock"),
        (order(BUY_WRITE, SELL, short_sale=3), "short-sale mark 3"),
        (order(CALL, SELL, no_auction=False, short_sale=ShortSale.SHORT), "sells stock"),
        (order(CALL), "for Complex Orders"),
        (order(CALL, no_auction=False, leg_positions=[1]), "for Complex Orders"),
        (order(BUY_WRITE, leg_positions=[1, 1]), "2 positions for 1 legs"),
        (order(leg_positions=[1, 3]), "position 3"),
    ],
    Reason.INCREMENT: [
        (order(price=150), "0.015"),
        (order(price=-(2**63)), "is not a multiple of 0.01"),
        (("maker", m.Sweep("x", STRADDLE, BUY, 1, -50)), "-0.005"),
    ],
    Reason.SIZE: [
        (order(quantity=0), "0 is not from 1"),
        (order(f"+1*{CALL} +3*{PUT}", quantity=333_334), "a leg of 1,000,002"),
    ],
    Reason.NOT_PERMITTED: [
        (order(capacity=Capacity.MAKER, time_in_force=TimeInForce.GTC), "Day or IOC"),
        (order(capacity=Capacity.AWAY_MAKER, time_in_force=TimeInForce.GTC), "Day or IOC"),
        (order(capacity=Capacity.FIRM, all_or_none=True), "All-or-None"),
        (("alice", m.StockResult(1, True)), "may not send"),
        ((STAFF, m.StockResult(1, True)), "may not send"),
    ],
    Reason.NO_AUCTION: [(("bob", response(symbol=STRADDLE, price=200)), "auction")],
}
CASES = [
    pytest.param(*sent, reason, words, id=f"{type(sent[1]).__name__}: {words}")
    for reason, cases in BAD.items()
    for sent, words in cases
]


@pytest.mark.parametrize(("sender", "command", "reason", "words"), CASES)
def test_a_bad_command_is_refused_with_its_cause_and_makes_no_strategy(
    sender, command, reason, words
):
    market = quoted()
    events = market.send(sender, command)
    assert refusal(events) == reason
    assert words in events[0].text
    assert not market.engine.parts.listings.strategies


def test_an_index_has_no_stock_leg():
    market = quoted()
    market.staff(m.SetClass(m.OptionClass("XYZ", product=m.Product.INDEX)))
    assert refusal(market.send(*order(BUY_WRITE))) == Reason.STRATEGY


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"stop_price": None, "auto_match": True}, Reason.MALFORMED),
        ({"stop_price": cents(210)}, Reason.AUCTION_PRICE),
        ({"stop_price": cents(190)}, Reason.AUCTION_PRICE),
        ({"stop_price": cents(200) + 1}, Reason.INCREMENT),
        ({"mechanism": m.Mechanism.SOLICITATION, "quantity": 499}, Reason.SIZE),
        ({"mechanism": m.Mechanism.QCC, "quantity": 1_000}, Reason.MALFORMED),
    ],
)
def test_a_bad_cross_is_refused_and_makes_no_strategy(terms, reason):
    market = quoted()
    assert reasons(market.send("alice", cross(stop=200, symbol=STRADDLE, **terms))) == {reason}
    assert not market.engine.parts.listings.strategies


def spread(count):
    return " ".join(f"+1*{name}" for name in CALLS[:count])


# What is limited: the most, the command that asks for a given amount, and the reason for refusing.
LIMITS = {
    "legs": (6, lambda n: order(spread(n)), Reason.STRATEGY),
    "legs with stock": (5, lambda n: order(f"{spread(n)} -100*stock"), Reason.STRATEGY),
    "ratio": (3, lambda n: order(f"+1*{CALL} -{n}*{PUT}"), Reason.STRATEGY),
    "contracts to 100 shares": (8, lambda n: order(f"+100*stock +{n}*{PUT}"), Reason.STRATEGY),
    "contracts a unit": (50, lambda n: order(f"+49*{CALL} -{n}*{PUT}"), Reason.STRATEGY),
    "shares a unit": (5_000, lambda n: order(f"+{n}*stock +1*{PUT}"), Reason.STRATEGY),
    "shares": (200_000, lambda n: order(f"+5000*stock +1*{PUT}", quantity=n), Reason.SIZE),
    "debit": (HIGHEST_PRICE // 100, lambda n: order(price=cents(n)), Reason.INCREMENT),
    "credit": (HIGHEST_PRICE // 100, lambda n: order(price=-cents(n)), Reason.INCREMENT),
}


@pytest.mark.parametrize("what", LIMITS)
def test_the_limit_on_one_order(what):
    most, asking_for, reason = LIMITS[what]
    assert only(m.Accepted, quoted().send(*asking_for(most)))
    assert refusal(quoted().send(*asking_for(most + 1))) == reason


def test_a_partition_has_at_most_500000_strategies():
    market = quoted()
    # Placeholders, as real ones would take minutes to make.
    market.engine.parts.listings.strategies.update(dict.fromkeys(range(499_999)))
    assert only(m.Accepted, market.send(*order()))
    assert refusal(market.send(*order(BUY_WRITE, id="y"))) == Reason.LIMIT
    assert only(m.Accepted, market.send(*order(FLIPPED, SELL, price=-cents(200), id="z")))


def test_a_member_has_at_most_200_all_or_none_orders_in_a_strategy():
    market = quoted()
    for number in range(200):
        assert only(m.Accepted, market.send(*order(id=str(number), all_or_none=True)))
    flipped = order(FLIPPED, SELL, price=-cents(200), all_or_none=True)
    assert refusal(market.send(*flipped)) == Reason.LIMIT
    assert only(m.Accepted, market.send(*order(BUY_WRITE, id="y", all_or_none=True)))


def test_a_repeated_order_legs_once_even_after_a_restart():
    market, sent = quoted(), order(FLIPPED, SELL, 4, -cents(210))
    market.send(*sent)
    market.engine = restored(saved(market.engine))
    [state] = market.send(*sent)
    assert (state.status, state.filled) == (Status.FILLED, 4)
    assert market.top() == market.top(PUT) == (95, 10, 105, 6)


@pytest.mark.parametrize(
    "change",
    [
        {"symbol": f"+100*stock -1*{PUT}"},
        {"no_auction": False},
        {"short_sale": ShortSale.SHORT},
        {"leg_positions": [m.Position.CLOSE]},
        {"price": -cents(200)},
    ],
)
def test_an_id_with_other_terms_is_no_repeat(change):
    market, terms = quoted(), {"symbol": BUY_WRITE, "side": SELL}
    market.send(*order(**terms))
    assert refusal(market.send(*order(**terms | change))) == Reason.DUPLICATE_ID


@pytest.mark.parametrize("executed", [True, False])
def test_only_the_dealers_first_answer_counts_even_after_a_restart(executed):
    market, selling = quoted(), order(BUY_WRITE, SELL, 3, cents(4_900), "y")
    market.send(*order(BUY_WRITE, BUY, 3, cents(4_900)))
    [sent] = only(m.StockSent, market.send(*selling))
    [state] = market.send(*selling)
    assert (state.leaves, state.away) == (3, 3)
    market.engine = restored(saved(market.engine))
    events = market.send(ROUTER, m.StockResult(sent.number, executed))
    assert (len(only(m.Trade, events)), len(only(m.Cancelled, events))) == (
        executed,
        2 - 2 * executed,
    )
    market.engine = restored(saved(market.engine))
    for again in (True, False):
        assert market.send(ROUTER, m.StockResult(sent.number, again)) == []


def test_legging_orders_leave_the_feeds_before_the_next_day_starts():
    market = quoted()
    shown = market.send(*order(price=cents(201), time_in_force=TimeInForce.GTC))
    refs = {each.ref for each in shown if isinstance(each, m.BookOrder) and each.legging}
    events = market.staff(m.StartDay(20210202))
    before = events[: [type(each) for each in events].index(m.DayStarted)]
    assert len(refs) == 2
    assert {each.ref for each in before if isinstance(each, m.BookOrder) and not each.size} == refs
