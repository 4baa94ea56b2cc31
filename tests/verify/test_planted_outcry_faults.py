"""The checks of cabinet and FLEX trades fire on a planted fault."""

import functools
from dataclasses import replace

import pytest

from phlox.api import outcry_pb2 as outcry
from phlox.api import terms_pb2 as terms
from phlox.lab.load.actions import OUTCRY
from tests.verify.doctor import PLAN, Patient, drop, fires, record_run


@functools.cache
def outcry_run():
    return record_run(replace(PLAN, rate=4, seconds=15), OUTCRY)


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr("phlox.lab.verify.verdict.MOST_TOLD_BY_A_CHECK", 10**6)
    return Patient(outcry_run())


def rested(rule):
    return lambda each: (each.filled.rule, each.filled.liquidity) == (rule, terms.LIQUIDITY_ADDED)


def test_the_good_run_passes_and_has_each_kind_of_trade(patient):
    verdict = patient.verdict()
    assert verdict.violations == []
    assert min(verdict.checked["cabinet trades"], verdict.checked["FLEX trades"]) > 0
    rules = {each.filled.rule for each in patient.logged("reports")}
    assert rules >= set(range(terms.RULE_CABINET, terms.RULE_FLEX_BALANCE + 1))


def test_a_cabinet_order_that_is_passed_over(patient):
    patient.edit_events(
        "reports", lambda each: rested(terms.RULE_CABINET)(each) and not each.filled.leaves, drop
    )
    fires(patient, "floor: .* trades before an earlier cabinet order")


@pytest.mark.parametrize(
    ("rule", "terms_told", "wrong"),
    [
        (terms.RULE_FLEX_PRIORITY, {"price": 100}, "at another price than its own"),
        (terms.RULE_FLEX_PRIORITY, {"rule": terms.RULE_FLEX_BALANCE}, "in the wrong phase"),
        (terms.RULE_FLEX_CROSS, {"quantity": 99}, "more than it is entitled to"),
    ],
)
def test_a_wrong_flex_fill(patient, rule, terms_told, wrong):
    def change(_, report):
        report.filled.MergeFrom(type(report.filled)(**terms_told))

    patient.edit_events("reports", rested(rule), change)
    fires(patient, f"floor: .* {wrong}")


def test_a_better_flex_response_that_is_passed_over(patient):
    told = sorted(patient.logged("reports"), key=lambda each: each.sequence)
    fill = next(each for each in told if rested(terms.RULE_FLEX_PRIORITY)(each))
    began = max(
        each.flex_notice.number
        for each in told
        if each.sequence < fill.sequence
        and (each.flex_notice.symbol, each.flex_notice.phase)
        == (fill.filled.symbol, outcry.FLEX_PHASE_RESPONSE)
    )

    def is_rival(each):
        order = each.accepted
        is_alike = (order.symbol, order.side) == (fill.filled.symbol, fill.filled.side)
        return is_alike and began < order.ref != fill.filled.ref

    def improve(_, report):
        report.accepted.price += 9_000 if report.accepted.side == terms.SIDE_BUY else -9_000

    patient.edit_events("reports", is_rival, improve)
    fires(patient, "floor: .* trades behind the BBO")
