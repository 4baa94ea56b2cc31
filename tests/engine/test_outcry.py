"""Cabinet and FLEX orders under random traffic, and their repeats and limits."""

from collections import Counter

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import Engine
from phlox.engine.off_book import cabinet, flex, flex_rfq, outcry
from tests.engine.market import BUY, CALL, SELL, Market, cents, member, only, reasons
from tests.engine.runs import naming, steps
from tests.engine.traffic.mixes import OUTCRY_MIXES, OUTCRY_RUNS

FLEX = "2" + CALL


@pytest.mark.parametrize(("mix", "seed"), OUTCRY_RUNS)
def test_every_contract_is_accounted_for_and_none_outlasts_the_day(mix, seed):
    engine, leaves, sides = Engine(), Counter(), Counter()
    with naming(seed, engine):
        for command, events in steps(engine, seed, OUTCRY_MIXES[mix]):
            is_ours = type(command) in (m.CabinetOrder, m.FlexRequest, m.FlexResponse)
            for event in events:
                key = getattr(event, "member", ""), getattr(event, "id", "")
                if type(event) is m.Accepted and is_ours:
                    leaves[key] = event.quantity
                elif type(event) is m.Filled and key in leaves:
                    leaves[key] -= event.quantity
                    assert event.leaves == leaves[key] >= 0
                    sides[event.trade] += event.quantity * (1 if event.side == BUY else -1)
                elif type(event) is m.Cancelled and key in leaves:
                    assert event.quantity == leaves.pop(key)
                elif type(event) is m.DayStarted:
                    assert not +leaves
            accounts = engine.parts.members.accounts.values()
            assert +leaves == {(a.name, id): o.size for a in accounts for id, o in a.outcry.items()}
    assert sides
    assert not any(sides.values())


@pytest.fixture
def market():
    market = Market()
    market.staff(m.SetMember(member("alice", floor_broker=True)))
    return market


def terms(side=BUY, price=0, quantity=10):
    return m.OutcryTerms(side, quantity, price, m.Capacity.CUSTOMER, m.Position.CLOSE)


KINDS = [(m.CabinetOrder, CALL), (m.FlexRequest, FLEX)]


@pytest.mark.parametrize(("kind", "symbol"), KINDS)
def test_an_id_names_one_order_of_any_kind(market, kind, symbol):
    market.send("alice", kind("a", symbol, terms()))
    [state] = market.send("alice", kind("a", symbol, terms()))
    assert (state.status, state.leaves) == (m.Status.OPEN, 10)
    assert reasons(market.send("alice", kind("a", symbol, terms(SELL)))) == {m.Reason.DUPLICATE_ID}
    assert reasons(market.order("alice", "a", BUY, 10, 100)) == {m.Reason.DUPLICATE_ID}
    replace = m.ReplaceOrder("a", symbol, "b", 5, 100)
    assert reasons(market.send("alice", replace)) == {m.Reason.NOT_PERMITTED}


@pytest.mark.parametrize(("kind", "symbol"), KINDS)
def test_a_kill_switch_and_a_suspension_cancel_it(market, kind, symbol):
    market.send("alice", kind("a", symbol, terms()))
    market.send("alice", m.KillSwitch(m.Scope(orders=True)))
    assert market.state("alice", "a") == (m.Status.CANCELLED, 0, 0)
    assert reasons(market.send("alice", kind("b", symbol, terms()))) == {m.Reason.KILL_SWITCH}
    market.staff(m.ReleaseKillSwitch("alice"))
    market.send("alice", kind("c", symbol, terms()))
    events = market.staff(m.SetMember(member("alice", floor_broker=True, suspended=True)))
    assert [each.id for each in only(m.Cancelled, events)] == ["c"]


@pytest.mark.parametrize(("kind", "symbol"), KINDS)
def test_it_ends_with_the_brokers_role(market, kind, symbol):
    market.send("alice", kind("a", symbol, terms()))
    events = market.staff(m.SetMember(member("alice")))
    assert [each.id for each in only(m.Cancelled, events)] == ["a"]


@pytest.mark.parametrize(("kind", "symbol"), KINDS)
def test_it_ends_when_the_market_maker_that_it_is_for_is_suspended(market, kind, symbol):
    client = m.Member("client", makers=[m.MarketMaker("CLIENT")])
    market.staff(m.SetMember(client))
    theirs = m.OutcryTerms(BUY, 10, 0, m.Capacity.MAKER, m.Position.CLOSE, badge="CLIENT")
    market.send("alice", kind("a", symbol, theirs))
    events = market.staff(m.SetMember(m.Member("client", makers=client.makers, suspended=True)))
    assert [each.id for each in only(m.Cancelled, events)] == ["a"]


def test_a_repeated_rejection_of_the_bbo_does_not_reject_the_next(market):
    market.send("alice", m.FlexRequest("a", FLEX, terms()))
    for _ in range(2):
        market.wait(120_000)
        assert only(m.Done, market.send("alice", m.FlexDecision("a", FLEX), request=7))
    assert market.state("alice", "a") == (m.Status.OPEN, 0, 10)


def test_each_limit_refuses_one_more(market):
    def last_of(count, command):
        answers = [market.send("alice", command(f"{count}-{n}", n))[0] for n in range(count + 1)]
        assert len(only(m.Accepted, answers)) == count
        return answers[-1].reason

    def request(id, n):
        return m.FlexRequest(f"r{id}", f"{FLEX[:-4]}{n:04}", terms())

    def response(id, _):
        return m.FlexResponse(id, FLEX, terms(SELL, cents(100)))

    def order(id, _):
        return m.CabinetOrder(id, CALL, terms())

    assert last_of(flex.MOST_RUNNING, request) == m.Reason.LIMIT
    assert last_of(flex_rfq.MOST_RESPONSES, response) == m.Reason.LIMIT
    assert last_of(cabinet.MOST_IN_A_SERIES, order) == m.Reason.LIMIT
    held = market.engine.parts.members.accounts["alice"].outcry
    held.update(dict.fromkeys(map(str, range(outcry.MOST_OPEN - len(held)))))
    assert reasons(market.send("alice", m.CabinetOrder("z", CALL, terms(SELL)))) == {m.Reason.LIMIT}
