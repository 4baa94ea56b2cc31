"""Each stated limit admits its own value, and refuses the next."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Reason
from tests.engine.market import BUY, CALL, RISK, ROUTER, Market, member, only, refusal


def order(id="a", quantity=1, price=100, **terms):
    return "alice", m.NewOrder(id, CALL, BUY, quantity, price, m.Capacity.CUSTOMER, **terms)


def block(count):
    columns = [[value] * count for value in (100, 1, 200, 1)]
    return "maker", m.QuoteBlock("M", 1, [CALL] * count, *columns)


def new_member(name="eve", **terms):
    return STAFF, m.SetMember(m.Member(name, **terms))


def kill_switch(badges):
    return "maker", m.KillSwitch(m.Scope(True, True, badges))


def lease(name="a", timeout_ms=0, orders=False):
    return "maker", m.RenewLease(name, timeout_ms, m.Scope(True, orders))


def switched_off(count):
    return STAFF, m.SetClass(m.OptionClass("XYZ", switched_off=[m.OrderType.ISO] * count))


def late_trade(quantity):
    return STAFF, m.ReportTrade(CALL, 100, quantity, m.TradeCondition.LATE)


def multi_trigger(period_ms, triggers):
    return "maker", m.SetMultiTrigger("M", "", period_ms, triggers)


def names(count):
    return [f"N{number}" for number in range(count)]


# What is limited: the most, the command that asks for a given amount, and the reason for refusing.
LIMITS = {
    "id": (64, lambda n: order(id="x" * n), Reason.MALFORMED),
    "size": (999_999, lambda n: order(quantity=n), Reason.SIZE),
    "nickels": (3_999_999, lambda n: order(price=500 * n), Reason.INCREMENT),
    "block": (200, block, Reason.LIMIT),
    "period": (15_000, lambda n: ("maker", m.SetThresholds("M", "XYZ", n, 1)), Reason.MALFORMED),
    "stop price": (3_999_999, lambda n: order(stop_price=500 * n), Reason.INCREMENT),
    "sweep": (999_999, lambda n: ("maker", m.Sweep("s", CALL, BUY, n, 100)), Reason.SIZE),
    "late trade": (999_999, late_trade, Reason.SIZE),
    "triggers": (100, lambda n: multi_trigger(1, n), Reason.LIMIT),
    "period of triggers": (15_000, lambda n: multi_trigger(n, 1), Reason.MALFORMED),
    "scope": (500, lambda n: kill_switch(["M"] * n), Reason.LIMIT),
    "lease": (32, lambda n: lease("x" * n), Reason.MALFORMED),
    "timeout of quotes": (99_999, lambda n: lease(timeout_ms=n), Reason.MALFORMED),
    "timeout of orders": (30_000, lambda n: lease("a", n, orders=True), Reason.MALFORMED),
    "order types": (m.OrderType.LAST, switched_off, Reason.LIMIT),
    "stock price": (
        199_999_990_000,
        lambda n: (STAFF, m.UnderlyingQuote("XYZ", 1, n)),
        Reason.MALFORMED,
    ),
    "name": (32, lambda n: new_member("x" * n), Reason.MALFORMED),
    "tokens": (500, lambda n: new_member(token_hashes=["a" * 64] * n), Reason.LIMIT),
    "mnemonics": (500, lambda n: new_member(mnemonics=names(n)), Reason.LIMIT),
    "badges": (500, lambda n: new_member(makers=list(map(m.MarketMaker, names(n)))), Reason.LIMIT),
    "assignments": (
        20_000,
        lambda n: new_member(makers=[m.MarketMaker("E", assignments=names(n))]),
        Reason.LIMIT,
    ),
    "series at once": (10_000, lambda n: (STAFF, m.ListSeries([CALL] * n)), Reason.LIMIT),
    "partitions": (1_024, lambda n: (STAFF, m.PlaceClass("XYZ", partitions=n)), Reason.LIMIT),
}

# The most that a table holds, the table, and a command that adds one entry.
TABLES = {
    "open orders": (1_000_000, lambda p: p.members.accounts["alice"].open, lambda x: order(id=x)),
    "members": (100_000, lambda p: p.members.accounts, new_member),
    "leases": (10_000, lambda p: p.leases.held.setdefault("maker", {}), lease),
    "Multi-Trigger Thresholds": (
        1_000_000,
        lambda p: p.triggers.statuses,
        lambda x: (RISK, m.MultiTriggerPurge(x)),
    ),
    "classes": (
        100_000,
        lambda p: p.register.placements,
        lambda x: (STAFF, m.PlaceClass(x, partitions=1)),
    ),
    "series": (
        2_000_000,
        lambda p: p.listings.series,
        lambda x: (STAFF, m.ListSeries([f"XYZ210319{x}00070000"])),
    ),
}


@pytest.mark.parametrize("what", LIMITS)
def test_the_limit_on_one_command(what):
    most, asking_for, reason = LIMITS[what]
    assert not only(m.Rejected, Market().send(*asking_for(most)))
    assert refusal(Market().send(*asking_for(most + 1))) == reason


@pytest.mark.parametrize("what", TABLES)
def test_the_limit_on_a_table(what):
    most, table_of, adding = TABLES[what]
    market = Market()
    table = table_of(market.engine.parts)
    # Placeholders, as real entries would take minutes to make.
    table.update(dict.fromkeys(range(most - len(table) - 1)))
    assert not only(m.Rejected, market.send(*adding("C")))
    assert refusal(market.send(*adding("P"))) == Reason.LIMIT


@pytest.mark.parametrize(("least_ms", "orders"), [(100, False), (1_000, True)])
def test_the_shortest_timeout(least_ms, orders):
    assert only(m.Done, Market().send(*lease("a", least_ms, orders)))
    assert refusal(Market().send(*lease("a", least_ms - 1, orders))) == Reason.MALFORMED


def test_a_member_with_10000_leases_can_still_renew_them():
    market = Market()
    for name in names(10_000):
        market.send(*lease(name))
    assert only(m.Done, market.send(*lease("N7")))


def test_a_member_has_at_most_1000_kill_switches():
    market = Market()
    for _ in range(1_000):
        assert only(m.Done, market.send(*kill_switch([])))
    assert refusal(market.send(*kill_switch([]))) == Reason.LIMIT


def test_a_member_has_at_most_200_all_or_none_orders_in_a_series():
    market = Market()
    for id in names(200):
        assert only(m.Accepted, market.send(*order(id, all_or_none=True)))
    assert refusal(market.send(*order(all_or_none=True))) == Reason.LIMIT
    assert only(m.Accepted, market.order("bob", "b", BUY, 1, 1, all_or_none=True))
    assert only(m.Accepted, market.send("alice", m.ReplaceOrder("N0", CALL, "r", 2, 100)))


@pytest.mark.parametrize(("bid", "shown"), [(19_999_899, 19_999_900), (19_999_900, 100)])
def test_the_highest_price_of_an_away_market(bid, shown):
    market = Market()
    market.away(bid, 0)
    market.quote("maker", 0, 100, size=1)
    assert market.top() == (0, 0, shown, 1)


def test_an_epoch_stays_within_64_bits():
    market = Market()
    market.send(RISK, m.MultiTriggerPurge("M", epoch=2**64 - 2))
    assert only(m.Done, market.staff(m.StaffReenter("M")))
    market.send(RISK, m.MultiTriggerPurge("M", epoch=2**64 - 1))
    assert refusal(market.staff(m.StaffReenter("M"))) == Reason.LIMIT


def test_a_series_follows_at_most_32_venues():
    market = Market()
    for number in range(33):
        market.away(0, 200 - number, venue=f"V{number}")
    market.order("alice", "a", BUY, 1, 250)
    assert market.top() == (200 - 31 - 1, 1, 0, 0)


def test_a_repeat_is_known_among_the_last_20000_requests():
    market = Market()
    for request in range(1, 20_002):
        market.staff(m.OpenAsItStands("ABC"), request)
    assert not only(m.MemberSet, market.staff(m.SetMember(member("bob")), request=2))
    assert only(m.MemberSet, market.staff(m.SetMember(member("bob")), request=1))


def test_a_members_version_stays_within_64_bits():
    market = Market()
    market.staff(m.SetMember(member("bob"), 2**64 - 1))
    assert refusal(market.staff(m.SetMember(member("bob")))) == Reason.LIMIT


def test_a_threshold_needs_a_period():
    assert refusal(Market().send("maker", m.SetThresholds("M", "XYZ", 0, 50))) == Reason.MALFORMED


def test_an_away_quote_with_uneven_lists_is_refused():
    uneven = m.AwayQuotes("CBOE", 1, [CALL], [100], [1], [], [1])
    assert refusal(Market().send(ROUTER, uneven)) == Reason.MALFORMED
