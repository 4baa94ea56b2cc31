"""The checks of Complex Orders fire on a planted fault."""

import functools
from dataclasses import replace

import pytest

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import CommandRecord
from phlox.api.market_data_pb2 import StreamOrdersResponse
from phlox.lab.load.actions import COMPLEX, EVENTS, TRADING
from phlox.lab.load.entries import Kind
from phlox.lab.load.symbols import STOCK, canonical, has_stock, is_strategy
from phlox.lab.verify.replay import Replay
from phlox.runtime.bus import Topic
from tests.verify.doctor import PLAN, Patient, drop, fires, has, record_run, repeat, shift
from tests.verify.test_planted_auction_faults import sent, worsen

TRAFFIC = {
    **COMPLEX,
    "Complex Order": (10, COMPLEX["Complex Order"][1]),
    "stock leg": (80, COMPLEX["stock leg"][1]),
    "quote block": (10, TRADING["quote block"][1]),
    "halt": (6, EVENTS["halt"][1]),
}
COOP, COLA, PIXL = (
    terms.ComplexAuction.Value(f"COMPLEX_AUCTION_{each}") for each in ("COOP", "COLA", "PIXL")
)


@functools.cache
def complex_run():
    """Of the first seed that has all that the tests change, in partition 0."""
    plans = (replace(PLAN, rate=10, seconds=16, seed=seed) for seed in range(1, 40))
    return next(run for plan in plans if is_rich(run := record_run(plan, TRAFFIC)))


def is_rich(run):
    patient = Patient(run)
    reports, orders = patient.logged("reports"), patient.logged("orders")
    return (
        {COOP, COLA, PIXL} <= {each.complex_notice.kind for each in orders}
        and all(any(map(wanted, reports)) for wanted in (with_stock, by_legging, at_zero, in_cola))
        and any(each.cancelled.reason == terms.REASON_STOCK_LEG for each in reports)
        and any(map(expired_sweep(patient), reports))
    )


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr("phlox.lab.verify.verdict.MOST_TOLD_BY_A_CHECK", 10**6)
    # It finds every edit of the log, and is the slowest check.
    monkeypatch.setattr(Replay, "take", lambda *_: None)
    monkeypatch.setattr(Replay, "finish", lambda *_: None)
    return Patient(complex_run())


def of_options(report):
    return is_strategy(report.filled.symbol) and not has_stock(report.filled.symbol)


def with_stock(report):
    return has_stock(report.filled.symbol)


def by_legging(report):
    return of_options(report) and report.filled.rule == terms.RULE_LEGGING_ORDER


def at_zero(report):
    told = report.filled
    return of_options(report) and not told.price and told.liquidity == terms.LIQUIDITY_ADDED


def in_cola(report):
    """An auctioned order trades with the legs."""
    told = report.filled
    return (told.rule, told.liquidity) == (terms.RULE_LEG_MARKETS, terms.LIQUIDITY_AGENCY)


def expired_sweep(patient):
    ids = {each.id for each in sent(patient, "sweep") if is_strategy(each.symbol)}
    return lambda each: each.cancelled.id in ids


def noticed(kind):
    return lambda each: each.complex_notice.kind == kind


def shift_leg(field, by, is_stock=False):
    def change(_, report):
        leg = next(each for each in report.filled.legs if (each.symbol == STOCK) == is_stock)
        setattr(leg, field, getattr(leg, field) + by)

    return change


def turn_leg(_, report):
    report.filled.legs[0].side = terms.SIDE_BUY + terms.SIDE_SELL - report.filled.legs[0].side


def edit_feed(patient, is_wanted, change):
    """Changes every such message in what the subscriber to PHLX Orders saw."""
    for index, entry in enumerate(patient.entries):
        if entry.kind is Kind.ORDERS:
            response = StreamOrdersResponse.FromString(entry.data)
            for message in list(filter(is_wanted, response.messages)):
                change(response.messages, message)
            patient.put(index, response)


def edit_answers(patient, change):
    """Changes every answer of the broker-dealer in the command log."""
    for index, record in enumerate(patient.commands):
        body = CommandRecord.FromString(record.value)
        for command in (command for each in body.submissions for command in each.commands):
            if command.HasField("stock_result"):
                change(command.stock_result)
        patient.logs[Topic.COMMANDS, 0][index] = record._replace(value=body.SerializeToString())


def test_the_good_run_passes_and_gives_each_check_work():
    verdict = Patient(complex_run()).verdict()
    assert verdict.violations == []
    for what in ("complex fills", "CBOOK messages", "stock legs", "COOPs", "COLAs", "Sweeps"):
        assert verdict.checked[what] > 0, what
    assert verdict.checked["Legging Orders"] > verdict.checked["fills of Legging Orders"] > 0


@pytest.mark.parametrize(
    ("is_wanted", "change", "wrong"),
    [
        (of_options, shift_leg("price", 100), "legs: .* do not add up"),
        (of_options, shift_leg("price", 1), "legs: .* no price in cents"),
        (of_options, shift_leg("quantity", 1), "legs: .* out of ratio"),
        (of_options, turn_leg, "legs: .* on a side that its strategy has not"),
        (with_stock, shift_leg("price", 100, True), "legs: .* do not add up"),
        (with_stock, shift_leg("quantity", 1, True), "legs: .* out of ratio"),
        (of_options, drop, "trades: .* has no (buyer|seller)"),
        (of_options, repeat, "trades: .* has more than one (buyer|seller)"),
        (of_options, shift_leg("price", 100), "trades: .* differs in its terms"),
        (with_stock, drop, "stock: .* is executed, and .* has no fill"),
        (with_stock, repeat, "stock: .* does not cover"),
        (with_stock, shift_leg("price", 100, True), "stock: .* does not cover"),
        (has("stock_pending"), drop, r"stock: .* crosses for \d+ reports"),
        (has("stock_pending"), shift("stock_pending", "quantity", 1), "stock: .* differs from"),
    ],
)
def test_a_wrong_report(patient, is_wanted, change, wrong):
    patient.edit_events("reports", is_wanted, change)
    fires(patient, wrong)


def test_a_limit_of_zero_is_a_limit(patient):
    accepted = [each.accepted for each in patient.logged("reports") if each.HasField("accepted")]
    ids = {each.id for each in accepted if not (each.price or each.market)}
    patient.edit_events("reports", lambda each: at_zero(each) and each.filled.id in ids, worsen)
    fires(patient, "orders: .* beyond its limit of 0")


def test_a_leg_that_prints_as_a_simple_trade(patient):
    def is_leg(message):
        return message.trade.condition == terms.TRADE_CONDITION_COMPLEX

    for section in ("topo", "depth"):
        patient.edit_events(section, is_leg, lambda _, each: each.trade.ClearField("condition"))
    fires(patient, "trades: .* wrong condition for 2 Complex Orders")


@pytest.mark.parametrize(
    ("is_wanted", "change", "wrong"),
    [
        (has("complex_order"), shift("complex_order", "size", 1), "books: the CBOOK shows"),
        (has("complex_order"), shift("complex_order", "price", 100), "books: .* other terms"),
        (noticed(COLA), shift("complex_notice", "size", 1), "notices: PHLX Orders .* other terms"),
        (noticed(PIXL), shift("complex_notice", "price", 0), "notices: PHLX Orders .* other terms"),
        (noticed(PIXL), drop, "notices: PHLX Orders never hears"),
        (noticed(COOP), drop, "notices: PHLX Orders never hears"),
        (noticed(COLA), repeat, "notices: PHLX Orders hears .* twice"),
    ],
)
def test_a_wrong_message_on_phlx_orders(patient, is_wanted, change, wrong):
    patient.edit_events("orders", is_wanted, change)
    fires(patient, wrong)


def test_a_sweep_on_the_cbook_feed(patient):
    ids = {each.id for each in sent(patient, "sweep") if is_strategy(each.symbol)}
    ref = next(each.accepted.ref for each in patient.logged("reports") if each.accepted.id in ids)
    patient.edit_events(
        "orders", has("complex_order"), lambda _, each: setattr(each.complex_order, "ref", ref)
    )
    fires(patient, "notices: .* Sweep .* is on PHLX Orders")


def test_a_sweep_that_outlasts_its_timer(patient):
    patient.edit_events("reports", expired_sweep(patient), drop)
    fires(patient, "strategies: .* is open with no COOP or COLA")


def test_a_trade_before_the_colas_timer_ends(patient):
    reports = patient.logged("reports")
    ids = {each.filled.id for each in reports if in_cola(each)}
    refs = {each.accepted.ref for each in reports if each.accepted.id in ids}
    later = shift("complex_notice", "start_time_ms", 5_000)
    patient.edit_events("orders", lambda each: each.complex_notice.auction in refs, later)
    fires(patient, "strategies: .* trades before its COLA's timer ends")


def test_a_trade_in_a_strategy_that_is_not_open(patient):
    fill = next(filter(of_options, patient.logged("reports")))
    named = canonical(fill.filled.symbol)[0]
    states = [each for each in patient.logged("orders") if each.strategy.symbol == named]
    last = [each for each in states if each.sequence < fill.sequence][-1]
    halt = shift("strategy", "state", terms.TRADING_STATE_HALTED - terms.TRADING_STATE_OPEN)
    patient.edit_events("orders", lambda each: each == last, halt)
    fires(patient, "strategies: .* trades while it is not open")


def twin(messages, message):
    messages.append(message)
    messages[-1].order.ref += 10**6


@pytest.mark.parametrize(
    ("is_wanted", "change", "wrong"),
    [
        (lambda each: each.order.legging, drop, "fills by a Legging Order that was not shown"),
        (lambda each: each.order.legging, twin, "is the second on its side"),
        (lambda each: each.order.legging and not each.order.size, drop, "stands for no order"),
        (has("complex_order"), drop, "stands for no order"),
    ],
)
def test_legging_orders_that_disagree(patient, is_wanted, change, wrong):
    edit_feed(patient, is_wanted, change)
    fires(patient, f"legging: .* {wrong}")


def sell_short_at_the_bid(_, notice):
    told = notice.stock_sent
    told.stock.restricted, told.stock.bid = True, told.crosses[0].price
    told.crosses[0].short_sale = terms.SHORT_SALE_SHORT


def change_the_mark(_, notice):
    cross = notice.stock_sent.crosses[0]
    cross.short_sale = (cross.short_sale + 1) % 3


@pytest.mark.parametrize(
    ("kind", "change", "wrong"),
    [
        ("stock_ended", drop, "never ended"),
        ("stock_ended", repeat, "ends twice"),
        ("stock_sent", repeat, "is sent twice"),
        ("stock_sent", drop, "never sent"),
        (
            "stock_sent",
            lambda _, each: each.stock_sent.stock.ClearField("ask"),
            "outside the stock",
        ),
        ("stock_sent", sell_short_at_the_bid, "sells short at the bid"),
        ("stock_sent", change_the_mark, "differs from"),
    ],
)
def test_a_wrong_stock_leg(patient, kind, change, wrong):
    patient.edit_events("notices", has(kind), change)
    fires(patient, f"stock: .* {wrong}")


@pytest.mark.parametrize(
    ("field", "value", "wrong"),
    [
        ("executed", False, "fills with no executed stock leg"),
        ("executed", False, "is refused, and .* is not cancelled"),
        ("executed", True, "is executed, and .* has no fill"),
        ("number", 10**6, "ends with no answer"),
    ],
)
def test_an_outcome_that_is_not_the_dealers_answer(patient, field, value, wrong):
    edit_answers(patient, lambda answer: setattr(answer, field, value))
    fires(patient, f"stock: .* {wrong}")
