"""Quote sequences, blocks, and the edges of the thresholds."""

import pytest

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Reason
from tests.engine.market import (
    ADJUSTED,
    BUY,
    CALL,
    OTHER,
    PUT,
    SELL,
    TOMORROW,
    Market,
    only,
    refusal,
    shares,
)


def guarded(period_ms=1_000, percentage=0, volume=0, size=100):
    market = Market()
    market.send("maker", m.SetThresholds("M", "XYZ", period_ms, percentage, volume))
    market.quote("maker", 100, 110, size=size, symbols=[CALL, PUT, ADJUSTED])
    return market


def lift(market, quantity, symbol=CALL, side=BUY):
    """Trades with the quote, and returns the reasons of any purges."""
    id, price = f"o{market.next_sequence()}", 110 if side == BUY else 100
    events = market.order("alice", id, side, quantity, price, symbol)
    assert shares(events)
    return [purged.reason for purged in only(m.Purged, events)]


def test_a_late_block_never_overwrites_a_newer_one():
    market = Market()
    older, newer = market.block(100, 110), market.block(101, 109)
    market.send("maker", newer, request=2)
    assert refusal(market.send("maker", older, request=1)) == Reason.STALE
    assert refusal(market.send("maker", newer, request=3)) == Reason.STALE
    assert market.top() == (101, 10, 109, 10)


def test_a_repeated_block_does_not_refill_the_quote():
    market = Market()
    block = market.block(100, 110)
    market.send("maker", block, request=1)
    lift(market, 4)
    assert [type(each) for each in market.send("maker", block, request=1)] == [m.Done]
    assert market.top() == (100, 10, 110, 6)


def test_a_block_delayed_past_a_purge_and_reentry_is_stale():
    market = guarded(volume=5)
    delayed = market.block(100, 110)
    lift(market, 5)
    market.send("maker", m.Reenter("M", market.next_sequence(), "XYZ"))
    assert refusal(market.send("maker", delayed)) == Reason.STALE
    market.quote("maker", 101, 109)
    assert market.top() == (101, 10, 109, 10)


def test_a_block_refused_for_want_of_reentry_is_refused_again_when_repeated():
    market = guarded(volume=5)
    lift(market, 5)
    block = market.block(100, 110)
    for _ in range(2):
        assert refusal(market.send("maker", block, request=7)) == Reason.REENTRY_REQUIRED


def test_a_late_reentry_does_not_undo_a_later_removal():
    market = guarded(volume=5)
    lift(market, 5)
    reentry = m.Reenter("M", market.next_sequence(), "XYZ")
    market.send("maker", reentry, request=1)
    market.quote("maker", 100, 110)
    lift(market, 5)
    assert refusal(market.send("maker", reentry, request=1)) == Reason.STALE
    assert refusal(market.quote("maker", 100, 110)) == Reason.REENTRY_REQUIRED


@pytest.mark.parametrize(
    ("bid", "ask", "size", "reason"),
    [
        (110, 110, 1, Reason.MALFORMED),
        (100, 301, 1, Reason.INCREMENT),
        (100, 0, 1, Reason.INCREMENT),
        (100, 110, 1_000_000, Reason.SIZE),
    ],
)
def test_a_refused_quote_removes_the_earlier_one(bid, ask, size, reason):
    market = Market()
    market.quote("maker", 100, 110)
    [answer] = only(m.QuotesAccepted, market.quote("maker", bid, ask, size=size))
    assert (answer.accepted, [each.reason for each in answer.refusals]) == (0, [reason])
    assert market.top() == (0, 0, 0, 0)


def test_a_bid_of_zero_is_no_bid():
    market = Market()
    market.quote("maker", 0, 5)
    assert market.top() == (0, 0, 5, 10)


def test_a_block_is_in_the_underlying_of_its_first_symbol():
    [answer] = only(
        m.QuotesAccepted, Market().quote("maker", 1, 5, symbols=[CALL, OTHER, ADJUSTED])
    )
    assert (answer.accepted, [each.symbol for each in answer.refusals]) == (2, [OTHER])


def test_a_threshold_reached_inside_a_block_stops_the_rest_of_it():
    market = Market()
    market.send("maker", m.SetThresholds("M", "XYZ", 1_000, 0, 5))
    market.order("alice", "a", SELL, 5, 100)
    [answer] = only(m.QuotesAccepted, market.quote("maker", 100, 110, symbols=[CALL, PUT]))
    assert [(each.symbol, each.reason) for each in answer.refusals] == [
        (PUT, Reason.REENTRY_REQUIRED)
    ]
    assert market.top() == market.top(PUT) == (0, 0, 0, 0)


@pytest.mark.parametrize(("later_ms", "purges"), [(999, [Reason.VOLUME_THRESHOLD]), (1_000, [])])
def test_a_period_ends_exactly_on_time_and_spans_the_underlyings_classes(later_ms, purges):
    market = guarded(volume=10)
    lift(market, 5)
    market.wait(later_ms)
    assert lift(market, 5, ADJUSTED) == purges


def test_a_longer_period_does_not_revive_one_that_has_ended():
    market = guarded(volume=10)
    lift(market, 5)
    market.wait(1_000)
    market.send("maker", m.SetThresholds("M", "XYZ", 15_000, 0, 10))
    assert lift(market, 5) == []
    assert lift(market, 5) == [Reason.VOLUME_THRESHOLD]


def test_a_later_period_can_reach_the_percentage_while_an_earlier_one_nets():
    market = guarded(percentage=50)
    lift(market, 40, side=SELL)
    assert lift(market, 50) == [Reason.PERCENTAGE_THRESHOLD]


def test_an_exact_half_rounds_up_whatever_the_quoted_size():
    market = guarded(percentage=13, size=136)
    assert [lift(market, 1) for _ in range(17)] == [[]] * 16 + [[Reason.PERCENTAGE_THRESHOLD]]


def test_a_market_makers_orders_neither_count_nor_are_purged():
    market = guarded(volume=5)
    market.order("maker", "m", SELL, 20, 105, capacity=Capacity.MAKER)
    assert lift(market, 10) == []
    assert lift(market, 5, PUT) == [Reason.VOLUME_THRESHOLD]
    assert market.top() == (0, 0, 105, 10)


def test_a_late_repeat_does_not_undo_newer_thresholds():
    market = guarded()
    market.send("maker", m.SetThresholds("M", "XYZ", 1_000, 0, 50), request=1)
    market.send("maker", m.SetThresholds("M", "XYZ", 1_000, 0, 5), request=2)
    market.send("maker", m.SetThresholds("M", "XYZ", 1_000, 0, 50), request=1)
    assert lift(market, 5) == [Reason.VOLUME_THRESHOLD]


def test_a_removal_lasts_into_the_next_day():
    market = guarded(volume=5)
    lift(market, 5)
    market.staff(m.StartDay(TOMORROW))
    assert refusal(market.quote("maker", 100, 110)) == Reason.REENTRY_REQUIRED
