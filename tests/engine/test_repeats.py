"""A command that is sent again is answered, and does not act twice or undo a later one."""

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Reason, Status
from tests.engine.market import (
    BUY,
    CALL,
    RISK,
    SELL,
    TOMORROW,
    Market,
    cents,
    fields,
    only,
    refusal,
)
from tests.engine.runs import restored, saved

QUOTES = m.Scope(quotes=True)
# A command with its sender, and the later one that a repeat must not undo.
OVERTAKEN = {
    "halt": ((STAFF, m.Halt("XYZ")), (STAFF, m.OpenAsItStands("XYZ"))),
    "open": ((STAFF, m.OpenClass("XYZ")), (STAFF, m.Halt("XYZ"))),
    "close": ((STAFF, m.Close()), (STAFF, m.StartDay(TOMORROW))),
    "underlying": ((STAFF, m.UnderlyingQuote("XYZ", 1, 2)), (STAFF, m.UnderlyingQuote("XYZ"))),
    "closing only": ((STAFF, m.SetClosingOnly("XYZ", [], True)), (STAFF, m.SetClosingOnly("XYZ"))),
    "late trade": ((STAFF, m.ReportTrade(CALL, 100, 1, m.TradeCondition.LATE)), (STAFF, m.Sync())),
    "kill switch": (("maker", m.KillSwitch(QUOTES)), (STAFF, m.ReleaseKillSwitch("maker"))),
    "release": ((STAFF, m.ReleaseKillSwitch("maker")), ("maker", m.KillSwitch(QUOTES))),
    "end of a lease": (("maker", m.EndLease("a")), ("maker", m.RenewLease("b", 0, QUOTES))),
    "planned close": ((STAFF, m.PlanClose(1)), (STAFF, m.PlanClose(2))),
    "re-entry": ((STAFF, m.StaffReenter("M")), (RISK, m.MultiTriggerPurge("M"))),
    "Multi-Trigger": (
        ("maker", m.SetMultiTrigger("M", "", 100, 2)),
        ("maker", m.SetMultiTrigger("M", "", 100, 3)),
    ),
}


@pytest.mark.parametrize("what", OVERTAKEN)
def test_a_late_repeat_gets_the_first_answer_even_after_a_restart(what):
    first, later = OVERTAKEN[what]
    market = Market()
    [answer] = only(m.Done, market.send(*first, request=1))
    assert not only(m.Rejected, market.send(*later, request=2))
    state = saved(market.engine)
    market.engine = restored(state)
    assert [fields(each) for each in market.send(*first, request=1)] == [fields(answer)]
    assert saved(market.engine) == state


def test_a_repeated_sweep_trades_once():
    market, sweep = Market(), m.Sweep("s", CALL, BUY, 4, cents(100))
    market.order("alice", "a", SELL, 10, 100)
    market.send("maker", sweep)
    [state] = market.send("maker", sweep)
    assert (state.status, state.filled) == (Status.FILLED, 4)
    assert market.top() == (0, 0, 100, 6)


def test_a_late_repeat_of_an_opening_sweep_does_not_replace_its_successor():
    market = Market(opened=False)
    market.quote("maker", 90, 100)
    first, second = [m.Sweep(id, CALL, BUY, 4, cents(95), opening=True) for id in "st"]
    market.send("maker", first)
    market.send("maker", second)
    [state] = market.send("maker", first)
    assert state.status == Status.CANCELLED
    assert market.state("maker", "t") == (Status.OPEN, 0, 4)


@pytest.mark.parametrize("change", [{"opening": True}, {"iso": True}, {"badge": "M"}])
def test_a_sweep_with_other_terms_is_no_repeat(change):
    market = Market()
    market.send("maker", m.Sweep("s", CALL, BUY, 4, 100))
    other = m.Sweep("s", CALL, BUY, 4, 100, **change)
    assert refusal(market.send("maker", other)) == Reason.DUPLICATE_ID


@pytest.mark.parametrize(
    "term", ["market", "stop_price", "all_or_none", "iso", "position", "cancels_at_trade_range"]
)
def test_an_order_with_another_contingency_is_no_repeat(term):
    market = Market()
    market.order("alice", "a", BUY, 4, 100)
    assert refusal(market.order("alice", "a", BUY, 4, 100, **{term: True})) == Reason.DUPLICATE_ID


def test_a_repeated_stop_does_not_wait_again_once_elected():
    market = Market()
    market.order("alice", "a", BUY, 4, 90, stop_price=cents(95))
    assert only(m.Elected, market.quote("maker", 95, 100))
    [state] = market.order("alice", "a", BUY, 4, 90, stop_price=cents(95))
    assert (state.status, state.leaves) == (Status.OPEN, 4)


def test_a_gtc_order_keeps_its_id_into_the_next_day():
    market = Market()
    market.order("alice", "a", BUY, 4, 90, time_in_force=m.TimeInForce.GTC)
    market.staff(m.StartDay(TOMORROW))
    [state] = market.order("alice", "a", BUY, 4, 90, time_in_force=m.TimeInForce.GTC)
    assert (state.status, state.leaves) == (Status.OPEN, 4)


def test_an_epoch_has_one_purge_and_none_after_its_reentry():
    market, purge = Market(), m.MultiTriggerPurge("M")
    market.quote("maker", 90, 100)
    assert only(m.Purged, market.send(RISK, purge))
    assert market.send(RISK, purge) == []
    market.staff(m.StaffReenter("M"))
    market.quote("maker", 90, 100)
    assert market.send(RISK, purge) == []
    assert market.top() == (90, 10, 100, 10)


def test_a_repeated_heartbeat_restarts_the_timeout_and_removes_once():
    market, heartbeat = Market(), m.RenewLease("a", 100, QUOTES)
    market.quote("maker", 90, 100)
    market.send("maker", heartbeat, request=1)
    market.wait(60)
    market.send("maker", heartbeat, request=1)
    assert market.wait(99) == []
    assert [each.reason for each in only(m.Purged, market.wait(1))] == [Reason.DISCONNECTED]
    assert market.engine.next_deadline_ms() is None


def test_a_late_heartbeat_does_not_bring_back_a_lease_that_has_ended():
    market = Market()
    market.send("maker", m.EndLease("a"))
    assert refusal(market.send("maker", m.RenewLease("a", 100, QUOTES))) == Reason.TOO_LATE
    market.quote("maker", 90, 100)
    assert market.wait(200_000) == []
