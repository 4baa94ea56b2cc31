"""The checks of orders' conditions, series' states and Multi-Triggers fire on a planted fault."""

from dataclasses import replace

import pytest

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.market_data_pb2 import StreamDepthResponse, StreamOrdersResponse
from phlox.api.risk_pb2 import ListRemovalsResponse
from phlox.lab.embedded import Embedded
from phlox.lab.load import History, run_load
from phlox.lab.load.actions import EVENTS, TRADING
from phlox.lab.load.entries import Kind
from phlox.lab.verify import verify
from phlox.risk import multi_trigger
from phlox.risk.purges import Purges
from tests.support.exchange import virtual
from tests.verify.doctor import PLAN, Patient, drop, fires, has, repeat, shift


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr("phlox.lab.verify.verdict.MOST_TOLD_BY_A_CHECK", 10**6)
    return Patient()


def setting(kind, **values):
    def change(_, message):
        for field, value in values.items():
            setattr(getattr(message, kind), field, value)

    return change


def resend(patient, **values):
    """Makes the record say that every order was sent on these terms."""
    for index, entry in enumerate(patient.entries):
        command = Command.FromString(entry.data if entry.kind is Kind.SENT else b"")
        if command.HasField("new_order"):
            setting("new_order", **values)(None, command)
            patient.put(index, command)


@pytest.mark.parametrize(
    ("values", "wrong"),
    [
        ({"stop_price": 20_000}, "is on a feed before its election"),
        ({"stop_price": 0}, "is elected, and is no stop"),
        ({"all_or_none": False}, "is shown with other conditions"),
    ],
)
def test_orders_that_do_not_keep_their_conditions(patient, values, wrong):
    resend(patient, **values)
    fires(patient, f"conditions: .* {wrong}")


def ids(patient, is_wanted):
    sent = (Command.FromString(entry.data) for entry in History(patient.entries).of(Kind.SENT))
    return {each.new_order.id for each in sent if is_wanted(each.new_order)} - {""}


def reterm(patient, is_wanted, **values):
    """The same for one order: that of the first such report that is about a new order."""
    known = ids(patient, lambda _: True)
    bodies = (
        getattr(each, each.WhichOneof("kind"))
        for each in patient.logged("reports")
        if is_wanted(each)
    )
    id = next(body.id for body in bodies if body.id in known)
    index, command = patient.find(Kind.SENT, Command, lambda each: each.new_order.id == id)
    setting("new_order", **values)(None, command)
    patient.put(index, command)


def is_added(report):
    return report.filled.liquidity == terms.LIQUIDITY_ADDED


@pytest.mark.parametrize(
    ("is_wanted", "values", "wrong"),
    [
        (is_added, {"stop_price": 20_000}, "is filled before its election"),
        (is_added, {"time_in_force": terms.TIME_IN_FORCE_OPG}, "trades outside one"),
        (has("routed"), {"all_or_none": True}, "is routed, though"),
        (
            lambda report: report.cancelled.reason == terms.REASON_DAY_ENDED,
            {"time_in_force": terms.TIME_IN_FORCE_GTC},
            "is GTC, and ended with the day",
        ),
    ],
)
def test_one_order_that_does_not_keep_its_conditions(patient, is_wanted, values, wrong):
    reterm(patient, is_wanted, **values)
    fires(patient, f"conditions: .* {wrong}")


def test_an_all_or_none_order_that_is_filled_in_part(patient):
    resend(patient, all_or_none=True)
    reports = patient.logged("reports")
    assert any(is_added(each) and each.filled.id and each.filled.leaves for each in reports)
    fires(patient, "conditions: .* left partly filled")


def test_an_ioc_order_that_rests(patient):
    resend(patient, time_in_force=terms.TIME_IN_FORCE_IOC)
    change = setting("order", time_in_force=terms.TIME_IN_FORCE_IOC)
    patient.edit_events("orders", lambda each: each.order.size, change)
    fires(patient, "conditions: .* is IOC, and rests")


def is_opening_trade(message):
    return message.trade.condition in (
        terms.TRADE_CONDITION_OPENING,
        terms.TRADE_CONDITION_REOPENING,
    )


def is_late(message):
    return message.trade.condition == terms.TRADE_CONDITION_LATE


def is_ordinary(message):
    return message.HasField("trade") and not message.trade.condition


def ends_with_the_day(report):
    return report.cancelled.reason == terms.REASON_DAY_ENDED


def is_locked_out(report):
    return report.purged.reason == terms.REASON_MULTI_TRIGGER


def print_again_higher(messages, message):
    messages.append(message)
    messages[-1].trade.price += 500


FAULTY_SHARDS = [
    ("reports", ends_with_the_day, drop, "conditions: .* outlasts its day"),
    ("topo", is_opening_trade, print_again_higher, "states: .* opens at two prices"),
    (
        "topo",
        is_opening_trade,
        setting("trade", condition=0),
        "states: .* trade while it is OPENING",
    ),
    ("topo", is_opening_trade, setting("trade", condition=0), "trades: .* differs in its terms"),
    ("topo", has("top"), setting("top", bid_non_firm=True), "states: .* is not firm"),
    ("depth", is_late, drop, "trades: .* has no Depth print"),
    (
        "topo",
        is_ordinary,
        setting("trade", condition=terms.TRADE_CONDITION_LATE),
        "trades: .* is only reported, and has a buyer",
    ),
    ("orders", has("order"), shift("order", "price", 500), "books: PHLX Orders and Depth differ"),
    ("depth", has("imbalance"), drop, "books: PHLX Orders and Depth differ"),
    ("reports", is_locked_out, repeat, "multi-trigger: .* is purged twice"),
    (
        "reports",
        lambda report: report.purged.reason == terms.REASON_REQUESTED,
        setting("purged", reason=terms.REASON_MULTI_TRIGGER),
        "multi-trigger: .* with no cause",
    ),
    (
        "notices",
        lambda notice: notice.multi_trigger.triggers,
        setting("multi_trigger", removed=True),
        "multi-trigger: .* quotes while it is purged",
    ),
]


@pytest.mark.parametrize(
    ("section", "is_wanted", "change", "pattern"), FAULTY_SHARDS, ids=[f[3] for f in FAULTY_SHARDS]
)
def test_a_faulty_shard(patient, section, is_wanted, change, pattern):
    patient.edit_events(section, is_wanted, change)
    fires(patient, pattern)


@pytest.mark.parametrize("state", ["HALTED", "CLOSED"])
def test_a_series_that_trades_while_it_is_shut(patient, state):
    topo = patient.logged("topo")
    first = next(each for each in topo if is_ordinary(each))

    def shut(messages, message):
        status = {"symbol": message.trade.symbol, "state": f"TRADING_STATE_{state}"}
        messages.add(sequence=message.sequence - 1, series=status)

    patient.edit_events("topo", lambda each: each == first, shut)
    verdict = fires(patient, f"states: .* has a trade while it is {state}")
    assert any(f"has a top while it is {state}" in each for each in verdict.violations)


def test_an_all_or_none_order_that_counts_toward_the_top(patient):
    for index, entry in enumerate(patient.entries):
        if entry.kind is Kind.DEPTH:
            response = StreamDepthResponse.FromString(entry.data)
            for message in filter(has("order"), response.messages):
                message.order.all_or_none = False
            patient.put(index, response)
    fires(patient, "books: .* on TOPO at event")


def test_a_snapshot_of_orders_with_one_that_is_not_there(patient):
    index, response = patient.find(Kind.ORDERS, StreamOrdersResponse, lambda r: r.header.snapshot)
    symbol = response.messages[0].series.symbol
    response.messages.add(order={"symbol": symbol, "ref": 10**6, "price": 90_000, "size": 1})
    patient.put(index, response)
    fires(patient, "books: PHLX Orders and Depth end apart")


def lose_the_lockout(told):
    del told.removals[:]


def misdate_the_lockout(told):
    for removal in told.removals:
        removal.time_ms += 1


@pytest.mark.parametrize(
    ("change", "pattern"),
    [
        (lose_the_lockout, "risk: .* the monitor omits it"),
        (misdate_the_lockout, "risk: the log has no purge of"),
    ],
)
def test_a_risk_monitor_that_misstates_a_lockout(patient, change, pattern):
    index, told = patient.find(Kind.LOCKED_OUT, ListRemovalsResponse, lambda _: True)
    change(told)
    patient.put(index, told)
    fires(patient, pattern)


def test_a_risk_monitor_that_misses_a_reentry_by_staff(patient):
    index, told = patient.find(Kind.REMOVALS, ListRemovalsResponse, lambda _: True)
    told.removals.add(badge="load-1.mm", reason=terms.REASON_MULTI_TRIGGER)
    patient.put(index, told)
    fires(patient, "risk: only the monitor ends with load-1.mm purged")


async def violations_of_multi_triggers():
    # The weights are its own, since not every draw reaches the threshold.
    traffic = {"quote block": (190, TRADING["quote block"][1])}
    traffic["Multi-Trigger"] = 100, EVENTS["Multi-Trigger"][1]
    plan = replace(PLAN, rate=20, seconds=1, patience_seconds=3)
    async with Embedded(seed=1) as exchange:
        history = await run_load(exchange.access, plan, traffic=traffic)
        return "\n".join((await verify(history, exchange.bus)).violations)


@virtual
async def test_a_risk_monitor_that_leaves_out_a_partition(monkeypatch):
    assert await violations_of_multi_triggers() == ""
    order = Purges.order
    monkeypatch.setattr(
        Purges,
        "order",
        lambda it, target, epoch, lacking: order(it, target, epoch, {*lacking} - {1}),
    )
    assert "epoch 0 never purged partition 1" in await violations_of_multi_triggers()


@virtual
async def test_a_risk_monitor_that_purges_too_soon(monkeypatch):
    monkeypatch.setattr(multi_trigger, "epoch_to_purge", lambda _: 0)
    assert "its threshold was not reached" in await violations_of_multi_triggers()
