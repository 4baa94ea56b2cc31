"""The checks of floor trades fire on a planted fault."""

import functools
from dataclasses import replace

import pytest

from phlox.api import terms_pb2 as terms
from phlox.lab.load.actions import FBMS, TRADING
from tests.verify.doctor import PLAN, Patient, drop, fires, has, record_run, repeat, shift


@functools.cache
def floor_run():
    return record_run(
        replace(PLAN, rate=20, seconds=15), FBMS | {"quotes": (3, TRADING["quote block"][1])}
    )


@pytest.fixture
def patient():
    return Patient(floor_run())


def in_the_crowd(report):
    return report.filled.rule == terms.RULE_CROWD and not report.filled.id


def test_the_good_run_passes_and_gives_each_check_work(patient):
    verdict = patient.verdict()
    assert verdict.violations == []
    assert verdict.checked["floor trades"] > 0
    assert verdict.checked["broken trades"] > 0


@pytest.mark.parametrize(
    ("section", "is_wanted", "change", "wrong"),
    [
        ("reports", in_the_crowd, drop, "trades: .* has no (buyer|seller)"),
        ("reports", in_the_crowd, shift("filled", "quantity", 1), "fills: .* in the crowd"),
        (
            "reports",
            has("floor_executed"),
            shift("floor_executed", "quantity", 1),
            "floor: .* short",
        ),
        ("topo", has("broken_trade"), repeat, "floor: .* no standing print"),
        (
            "topo",
            lambda each: each.trade.condition == terms.TRADE_CONDITION_FLOOR,
            repeat,
            "trades: .* more than one TOPO print",
        ),
    ],
)
def test_a_fault_in_the_log_is_caught(patient, section, is_wanted, change, wrong):
    patient.edit_events(section, is_wanted, change)
    fires(patient, wrong)


def test_a_repeat_that_takes_another_snapshot_is_caught(patient):
    def take_again(reports, report):
        reports.append(report)
        reports[-1].snapshot_taken.expires_ms += 1

    patient.edit_events("reports", has("snapshot_taken"), take_again)
    fires(patient, "commands: .* acted twice")


def test_a_trade_through_an_away_market_is_caught(patient):
    def outbid(_, report):
        away = report.snapshot_taken.markets[0].away
        away.bid, away.bid_size = 10**6, 1

    trades = [each.floor_executed for each in patient.logged("reports")]
    used = {each.snapshot for each in trades if each.snapshot and " " not in each.symbol}
    patient.edit_events("reports", lambda each: each.snapshot_taken.id in used, outbid)
    fires(patient, "floor: .* trades through the market")


def test_a_trade_through_the_book_is_caught(patient):
    def outbid(_, message):
        message.top.bid, message.top.bid_size = 10**6, 1

    tops = [each for each in patient.logged("topo") if each.HasField("top")]
    for report in patient.logged("reports"):
        trade = report.floor_executed
        earlier = [e for e in tops if e.top.symbol == trade.symbol and e.sequence < report.sequence]
        if earlier and trade.quantity == 1_000:
            patient.edit_events("topo", earlier[-1].__eq__, outbid)
            break
    fires(patient, "floor: .* trades through the market")
