"""Staff's changes while the exchange trades, and the next day."""

import pytest

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Reason, Rule, Status
from tests.engine.market import (
    ADJUSTED,
    BUY,
    CALL,
    EXPIRING,
    OTHER,
    SELL,
    TODAY,
    TOMORROW,
    Market,
    cents,
    member,
    only,
    option_class,
    refusal,
    shares,
)

TOKEN_HASH = "a" * 64


def test_a_suspended_member_loses_its_quotes_and_can_cancel():
    market = Market()
    market.quote("maker", 100, 110)
    market.order("maker", "a", BUY, 1, 90)
    [purged] = only(m.Purged, market.staff(m.SetMember(member("maker", suspended=True))))
    assert (purged.reason, market.top()) == (Reason.REFERENCE_CHANGED, (90, 1, 0, 0))
    for events in (
        market.quote("maker", 100, 110),
        market.order("maker", "b", BUY, 1, 90),
        market.send("maker", m.ReplaceOrder("a", CALL, "c", 2, cents(90))),
        market.send("maker", m.Reenter("M", market.next_sequence(), "XYZ")),
    ):
        assert refusal(events) == Reason.NOT_PERMITTED
    assert only(m.Cancelled, market.send("maker", m.CancelOrder("a", CALL)))


def test_quotes_need_an_assignment_and_orders_do_not():
    market = Market()
    market.quote("maker", 100, 110, symbols=[CALL, ADJUSTED])
    [removed] = only(m.QuoteRemoved, market.staff(m.SetMember(member("maker", ["XYZ1"]))))
    assert (removed.symbol, market.top(ADJUSTED)) == (CALL, (100, 10, 110, 10))
    [answer] = only(m.QuotesAccepted, market.quote("maker", 100, 110))
    assert [each.reason for each in answer.refusals] == [Reason.NOT_PERMITTED]
    market.order("bob", "firm", BUY, 10, 100, capacity=Capacity.FIRM)
    market.order("maker", "own", BUY, 10, 100, capacity=Capacity.MAKER)
    assert shares(market.order("alice", "a", SELL, 8, 100)) == [("own", 8, Rule.MARKET_MAKER)]


def test_a_badge_is_its_members_for_good():
    market = Market()
    market.quote("maker", 100, 110)
    assert only(m.QuoteRemoved, market.staff(m.SetMember(m.Member("maker"))))
    assert refusal(market.quote("maker", 100, 110, badge="M")) == Reason.NOT_PERMITTED
    taken = m.Member("bob", makers=[m.MarketMaker("M")])
    assert refusal(market.staff(m.SetMember(taken))) == Reason.DUPLICATE_ID


def test_a_token_has_one_holder_at_a_time():
    market = Market()
    market.staff(m.SetMember(member("alice", token_hashes=[TOKEN_HASH])))
    taking = m.SetMember(member("bob", token_hashes=[TOKEN_HASH]))
    assert refusal(market.staff(taking)) == Reason.DUPLICATE_ID
    market.staff(m.SetMember(member("alice")))
    assert only(m.MemberSet, market.staff(taking))


def test_a_late_or_repeated_change_does_not_undo_a_newer_one():
    market = Market()
    market.staff(m.SetMember(member("alice")), request=1)
    market.staff(m.SetMember(member("alice", suspended=True), version=9))
    for late, request in [(m.SetMember(member("alice")), 1), (m.SetMember(member("alice"), 8), 2)]:
        assert [type(each) for each in market.staff(late, request)] == [m.Done]
    assert refusal(market.order("alice", "a", BUY, 1, 100)) == Reason.NOT_PERMITTED


def test_a_market_maker_that_declines_directed_orders_has_no_entitlement():
    market, declining = Market(), member("maker")
    declining.makers[0].declines_directed_orders = True
    market.staff(m.SetMember(declining))
    market.quote("maker", 100, 110)
    market.quote("lead", 100, 110)
    assert shares(market.order("alice", "a", BUY, 10, 110, directed_to="M")) == [
        ("L", 6, Rule.LEAD_MARKET_MAKER),
        ("M", 4, Rule.MARKET_MAKER),
    ]


def test_a_new_lead_market_maker_is_entitled_at_once():
    market = Market()
    market.quote("lead", 100, 110)
    market.quote("maker", 100, 110)
    market.staff(m.SetClass(option_class("XYZ", lead="M")))
    assert shares(market.order("alice", "a", BUY, 5, 110)) == [("M", 5, Rule.SMALL_ORDER)]


def test_the_seed_draws_the_days_order_for_odd_lots():
    winners = set()
    for seed in range(20):
        market = Market()
        market.staff(m.StartDay(TOMORROW, seed))
        market.staff(m.OpenAsItStands())
        for badge in ("D1", "D2", "D3"):
            market.quote("desk", 100, 110, badge=badge)
        winners.update(shares(market.order("alice", "a", BUY, 1, 110)))
    assert winners == {(badge, 1, Rule.ODD_LOT) for badge in ("D1", "D2", "D3")}


def test_wider_increments_cancel_what_is_between_them():
    market = Market()
    market.order("alice", "off", BUY, 1, 101)
    market.order("alice", "on", BUY, 1, 100)
    market.quote("maker", 95, 111)
    events = market.staff(m.SetClass(option_class("XYZ", m.Increments.NICKEL)))
    assert [each.id for each in only(m.Cancelled, events)] == ["off"]
    assert only(m.QuoteRemoved, events)
    assert market.top() == (100, 1, 0, 0)


def test_a_strategy_is_not_listed_as_a_series():
    assert refusal(Market().staff(m.ListSeries([f"+100*stock -1*{CALL}"]))) == Reason.MALFORMED


def test_delisting_cancels_everything_and_is_the_feeds_last_word():
    market = Market()
    market.order("alice", "a", BUY, 1, 100)
    market.quote("maker", 95, 110)
    *earlier, status, _ = market.staff(m.DelistSeries([CALL]))
    assert status.delisted
    assert (len(only(m.Cancelled, earlier)), len(only(m.QuoteRemoved, earlier))) == (1, 1)
    assert refusal(market.order("alice", "b", BUY, 1, 100)) == Reason.UNKNOWN_SERIES
    market.staff(m.ListSeries([CALL]))
    market.quote("maker", 96, 109)
    assert market.top() == (96, 10, 109, 10)


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (m.SetMember(), Reason.MALFORMED),
        (m.SetMember(m.Member("@staff")), Reason.MALFORMED),
        (m.SetMember(m.Member("eve", ["not a hash"])), Reason.MALFORMED),
        (m.SetMember(m.Member("eve", makers=[m.MarketMaker("E")] * 2)), Reason.DUPLICATE_ID),
        (m.SetClass(m.OptionClass("xyz")), Reason.MALFORMED),
        (m.SetClass(m.OptionClass("XYZ", "ABC")), Reason.NOT_PERMITTED),
        (m.SetClass(option_class("XYZ", lead="NOBODY")), Reason.NOT_PERMITTED),
        (m.ListSeries(["XYZ210319C00060000", OTHER]), Reason.MALFORMED),
        (m.ListSeries(["XYZ210319C00060000", "XYZ210231C00060000"]), Reason.MALFORMED),
        (m.ListSeries(["XYZ210319C00060000", "XYZ210129C00060000"]), Reason.WRONG_DATE),
        (m.DelistSeries([CALL, "XYZ210319C00060000"]), Reason.UNKNOWN_SERIES),
        (m.OpenAsItStands("NONE"), Reason.UNKNOWN_SERIES),
        (m.StartDay(20210131), Reason.WRONG_DATE),
        (m.StartDay(20210230), Reason.MALFORMED),
    ],
)
def test_a_bad_change_is_refused_whole(command, reason):
    market = Market()
    listed = list(market.engine.parts.listings.series)
    assert refusal(market.staff(command)) == reason
    assert list(market.engine.parts.listings.series) == listed


def test_an_underlying_keeps_its_partition():
    market = Market()
    places = [m.PlaceClass(*names, partitions=2) for names in [["XYZ"], ["ABC"], ["XYZ1", "XYZ"]]]
    assert [market.staff(place)[0].partition for place in places] == [0, 1, 0]
    assert refusal(market.staff(m.PlaceClass("XYZ", "", 1, 2))) == Reason.NOT_PERMITTED


def test_the_next_day_ends_all_interest_frees_ids_and_drops_expired_series():
    market = Market()
    market.order("alice", "a", BUY, 1, 100)
    market.quote("maker", 95, 110)
    assert [type(each) for each in market.staff(m.StartDay(TODAY))] == [m.Done]
    events = market.staff(m.StartDay(TOMORROW))
    ended = only(m.Cancelled, events) + only(m.Purged, events)
    assert [each.reason for each in ended] == [Reason.DAY_ENDED] * 2
    assert [each.symbol for each in only(m.SeriesStatus, events) if each.delisted] == [EXPIRING]
    late = market.order("alice", "a", BUY, 1, 100, trading_date=TODAY)
    assert refusal(late) == Reason.WRONG_DATE
    market.order("alice", "a", SELL, 2, 120)
    assert market.state("alice", "a") == (Status.OPEN, 0, 2)
    assert market.top() == (0, 0, 0, 0)
    market.staff(m.OpenAsItStands())
    assert market.top() == (0, 0, 120, 2)
