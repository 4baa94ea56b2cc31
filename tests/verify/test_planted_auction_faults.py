"""The checks of auctions, crosses and their notices fire on a planted fault."""

import functools
from dataclasses import replace

import pytest

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.lab.load import History
from phlox.lab.load.actions import TRADING
from phlox.lab.load.entries import Kind
from tests.verify.doctor import PLAN, Patient, drop, fires, has, record_run, repeat, shift

ACTIONS = ("PIXL Auction", "Solicitation Auction", "customer cross", "Qualified Contingent Cross")
PIXL, SOLICITATION, QCC = terms.MECHANISM_PIXL, terms.MECHANISM_SOLICITATION, terms.MECHANISM_QCC


@functools.cache
def auction_run():
    traffic = {name: TRADING[name] for name in ACTIONS}
    traffic["resting order"] = 3, TRADING["resting order"][1]
    return record_run(replace(PLAN, rate=12, seconds=15), traffic)


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr("phlox.lab.verify.verdict.MOST_TOLD_BY_A_CHECK", 10**6)
    return Patient(auction_run())


def sent(patient, kind):
    commands = (Command.FromString(each.data) for each in History(patient.entries).of(Kind.SENT))
    return [getattr(each, kind) for each in commands if each.HasField(kind)]


def agency_fill(patient, mechanism):
    """Matches the fills of that mechanism's agency orders, but not two Public Customers'."""
    ids = {
        party.id
        for cross in sent(patient, "cross")
        for party in (cross.agency, *cross.contras)
        if cross.mechanism == mechanism and cross.agency.capacity != cross.contras[0].capacity
    }
    return lambda each: each.filled.id in ids and each.filled.liquidity == terms.LIQUIDITY_AGENCY


def worsen(_, report):
    report.filled.price += 1_000 if report.filled.side == terms.SIDE_BUY else -1_000


def test_the_good_run_passes_and_gives_each_check_work(patient):
    verdict = patient.verdict()
    assert verdict.violations == []
    for what in ("auctions", "crosses", "notices", "responses", "crossing orders"):
        assert verdict.checked[what] > 0, what


@pytest.mark.parametrize(
    ("kind", "change", "wrong"),
    [
        ("auction_ended", repeat, "ends twice"),
        ("auction_ended", drop, "has not ended by its deadline"),
        ("auction_ended", drop, "trades before its auction ends"),
        ("auction_ended", shift("auction_ended", "stop_price", 100), "ends stopped at"),
        ("auction_began", repeat, "begins two auctions"),
        ("auction_began", drop, "ends an auction that never began"),
    ],
)
def test_an_auction_that_does_not_begin_and_end_once(patient, kind, change, wrong):
    patient.edit_events("reports", has(kind), change)
    fires(patient, f"auctions: .* {wrong}")


def test_an_auction_that_ends_before_its_period(patient):
    ended = [each.auction_ended for each in patient.logged("reports")]
    number = next(each.auction for each in ended if each.ending == terms.ENDING_PERIOD)
    later = shift("auction_began", "deadline_ms", 5_000)
    patient.edit_events("reports", lambda each: each.auction_began.auction == number, later)
    fires(patient, "auctions: .* before that is over")


@pytest.mark.parametrize(
    ("mechanism", "change", "wrong"),
    [
        (PIXL, drop, "must fill whole"),
        (PIXL, repeat, "must fill whole"),
        (PIXL, worsen, r"trades at \d+, worse than"),
        (SOLICITATION, shift("filled", "quantity", -1), "is all or none"),
        (SOLICITATION, worsen, r"trades at \d+, worse than"),
        (QCC, shift("filled", "quantity", -1), "is all or none"),
    ],
)
def test_an_agency_order_that_fills_wrongly(patient, mechanism, change, wrong):
    patient.edit_events("reports", agency_fill(patient, mechanism), change)
    fires(patient, f"auctions: .* {wrong}")


def test_a_solicited_order_that_trades_beyond_its_stop_price(patient):
    ids = {each.auction_began.contra_id for each in patient.logged("reports")} - {""}
    patient.edit_events(
        "reports",
        lambda each: each.filled.id in ids and each.filled.rule == terms.RULE_CROSS,
        worsen,
    )
    fires(patient, "auctions: .* has a contra order that trades beyond")


def test_a_response_that_outlasts_its_auction(patient):
    ids = {each.id for each in sent(patient, "respond")}
    patient.edit_events("reports", lambda each: each.cancelled.id in ids, drop)
    fires(patient, "auctions: .* is still open")


@pytest.mark.parametrize(("section", "feed"), [("orders", "PHLX Orders"), ("depth", "Depth")])
def test_a_response_on_a_feed(patient, section, feed):
    ids = {each.id for each in sent(patient, "respond")}
    told = next(each.accepted for each in patient.logged("reports") if each.accepted.id in ids)

    def leak(messages, notice):
        order = {"symbol": told.symbol, "ref": told.ref, "price": told.price, "size": 1}
        messages.add(sequence=notice.sequence, order=order)

    patient.edit_events(section, has("pixl"), leak)
    fires(patient, f"notices: .* response .* is on {feed}")


@pytest.mark.parametrize(
    ("section", "kind", "place"),
    [
        ("topo", "pixl", "TOPO"),
        ("orders", "solicitation", "PHLX Orders"),
        ("depth", "pixl", "Depth"),
        ("reports", "auction_notice", r"load-\d"),
    ],
)
@pytest.mark.parametrize(("change", "wrong"), [(drop, "never hears"), (repeat, "hears .* twice")])
def test_a_notice_that_is_not_told_once(patient, section, kind, place, change, wrong):
    patient.edit_events(section, has(kind), change)
    fires(patient, f"notices: {place} {wrong}")


def test_a_notice_of_another_size(patient):
    patient.edit_events("topo", has("pixl"), shift("pixl", "size", 1))
    fires(patient, "notices: TOPO hears .* on other terms")


def test_a_notice_of_no_auction(patient):
    patient.edit_events("topo", has("pixl"), shift("pixl", "auction", 10**6))
    fires(patient, "notices: TOPO hears .* and should not")
