"""Each stated limit admits its own value, and refuses the next."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Reason
from tests.engine.market import BUY, CALL, ROUTER, Market, member, only, option_class, refusal


def order(id="a", quantity=1, price=100):
    return "alice", m.NewOrder(id, CALL, BUY, quantity, price, m.Capacity.CUSTOMER)


def block(count):
    columns = [[value] * count for value in (100, 1, 200, 1)]
    return "maker", m.QuoteBlock("M", 1, [CALL] * count, *columns)


def new_member(name="eve", **terms):
    return STAFF, m.SetMember(m.Member(name, **terms))


def setting(name):
    return lambda value: (STAFF, m.SetClass(option_class("XYZ", **{name: value})))


def names(count):
    return [f"N{number}" for number in range(count)]


# What is limited: the most, the command that asks for a given amount, and the reason for refusing.
LIMITS = {
    "id": (64, lambda n: order(id="x" * n), Reason.MALFORMED),
    "size": (999_999, lambda n: order(quantity=n), Reason.SIZE),
    "nickels": (3_999_999, lambda n: order(price=500 * n), Reason.INCREMENT),
    "block": (200, block, Reason.LIMIT),
    "period": (15_000, lambda n: ("maker", m.SetThresholds("M", "XYZ", n, 1)), Reason.MALFORMED),
    "route timer": (1_000, setting("route_timer_ms"), Reason.MALFORMED),
    "small order": (5, setting("small_order_size"), Reason.MALFORMED),
    "largest order": (9_999_999, setting("largest_order"), Reason.MALFORMED),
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
