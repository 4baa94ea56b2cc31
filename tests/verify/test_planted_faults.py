"""Each check fires when a good history or log is doctored."""

import re

import pytest

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.log_pb2 import CommandRecord
from phlox.api.market_data_pb2 import StreamDepthResponse, StreamOrdersResponse, StreamTopoResponse
from phlox.api.reports_pb2 import Report
from phlox.api.risk_pb2 import ListRemovalsResponse
from phlox.lab.load import History
from phlox.lab.load.entries import Entry, Kind
from tests.verify.doctor import Patient, drop, fires, has, repeat, sealed, shift


@pytest.fixture
def patient():
    return Patient()


def bought(report):
    fill = report.filled
    return fill.id and fill.trade and fill.side == terms.SIDE_BUY


def bought_at_a_limit(report):
    return bought(report) and report.filled.liquidity == terms.LIQUIDITY_ADDED


def quote_bought(report):
    return report.filled.trade and not report.filled.id and report.filled.side == terms.SIDE_BUY


def filled_away(report):
    return report.filled.venue


def worsen(_, report):
    report.filled.price += 100 if report.filled.side == terms.SIDE_BUY else -100


def is_update(response):
    return len(response.messages) > 1 and not response.header.snapshot


def test_the_good_run_passes_and_gives_every_check_something_to_do(patient):
    verdict = patient.verdict()
    assert (verdict.violations, verdict.lost, verdict.duplicated) == ([], 0, 0)
    assert verdict.acknowledged == History(patient.entries).sent
    for what in (
        *("reports", "fills", "trades", "routes", "feed messages", "twin messages", "states"),
        *("tops", "final books", "Stop Orders", "All-or-None Orders", "orders carried over"),
        *("Multi-Trigger purges", "lockouts"),
    ):
        assert verdict.checked[what] > 0, what


def test_repeats_records_beyond_a_gap_and_junk_are_no_violation(patient):
    events = patient.events
    events[60:60] = [events[58], events[59], events[62], events[61]._replace(value=b"junk")]
    verdict = patient.verdict()
    assert verdict.violations == []
    assert "partition 0: 1 records are junk, and were passed over" in verdict.notes


def test_a_record_that_was_cut_short_is_checked_as_far_as_it_goes(patient):
    del patient.entries[len(patient.entries) // 2 :]
    verdict = patient.verdict()
    assert verdict.violations == []
    assert any("stopped early" in note for note in verdict.notes)
    del patient.entries[patient.find(Kind.REPORT, Report, bought)[0]]
    fires(patient, "reports: .* never saw", lost=1)


def test_a_log_that_lost_its_tail(patient):
    del patient.events[-40:]
    fires(patient, "acknowledged: .* which the log lacks")
    verdict = fires(patient, "log: partition 0 lacks event .* when the run ended")
    assert verdict.lost > 10
    assert any(re.fullmatch(r"\w+: and \d+ more", each) for each in verdict.violations)


def test_an_acknowledged_change_of_staff_that_the_log_lacks(patient):
    index, answer = patient.find(Kind.STAFF_ANSWER, Report, has("done"))
    answer.request += 10**9
    patient.put(index, answer)
    fires(patient, "acknowledged: staff saw", lost=1)


def test_a_report_that_came_twice(patient):
    index, _ = patient.find(Kind.REPORT, Report, bought)
    patient.entries.insert(index, patient.entries[index])
    fires(patient, "reports: .* twice", lost=0, duplicated=1)


def test_a_report_that_came_late(patient):
    index, _ = patient.find(Kind.REPORT, Report, bought)
    patient.entries.append(patient.entries.pop(index))
    fires(patient, "reports: .* out of order", lost=0, duplicated=0)


def test_a_report_that_went_to_another_member(patient):
    index, _ = patient.find(Kind.REPORT, Report, bought)
    entry = patient.entries[index]
    patient.entries[index] = entry._replace(member=(entry.member + 1) % 4)
    fires(patient, "reports: .* which the log lacks")
    fires(patient, "reports: .* never saw")


def test_a_rejection_may_be_dropped_only_if_its_command_had_an_answer(patient):
    index, _ = patient.find(Kind.REPORT, Report, lambda r: r.HasField("rejected") and r.sequence)
    del patient.entries[index]
    fires(patient, "reports: .* never saw", lost=1)
    fires(patient, "answers: 1 commands were never answered")


def test_a_failure_that_the_load_recorded(patient):
    patient.entries.append(Entry(Kind.FAILURE, 0, b"the TOPO feed ended"))
    fires(patient, "load: the TOPO feed ended")


@pytest.mark.parametrize("kind", ["new_order", "replace_order", "sweep"])
def test_an_order_accepted_on_other_terms(patient, kind):
    accepted = {r.request for r in patient.logged("reports") if r.HasField("accepted")}
    index, command = patient.find(
        Kind.SENT, Command, lambda each: each.HasField(kind) and each.request in accepted
    )
    getattr(command, kind).price += 500
    patient.put(index, command)
    fires(patient, "commands: .* on other terms")


def reject_first(reports, report):
    reports.insert(0, Report(sequence=1, request=report.request, answer=True, rejected={}))


def forget(_, report):
    id = report.cancelled.id
    report.rejected.reason = terms.REASON_UNKNOWN_ORDER
    report.rejected.original_id = id


def requested(report):
    return report.cancelled.reason == terms.REASON_REQUESTED


def is_open(report):
    return report.order_state.status == terms.STATUS_OPEN


def replaces(report):
    return report.accepted.replaces


FAULTY_SHARDS = [
    ("reports", has("quotes_accepted"), repeat, "commands: .* acted twice"),
    ("reports", has("accepted"), reject_first, "commands: .* accepted after it was rejected"),
    ("reports", has("accepted"), repeat, "orders: .* is accepted twice"),
    ("reports", has("cancelled"), repeat, "orders: .* is cancelled twice"),
    ("reports", has("cancelled"), shift("cancelled", "quantity", 1), "orders: .* ends with"),
    ("reports", replaces, shift("accepted", "filled", 1), "orders: .* begins with"),
    ("reports", is_open, shift("order_state", "filled", 1), "orders: .* said to have .* filled"),
    ("reports", requested, forget, "orders: .* has vanished"),
    ("reports", bought, shift("filled", "leaves", 1), "orders: .* said to have .* open"),
    ("reports", bought_at_a_limit, shift("filled", "price", 5_000), "orders: .* beyond its limit"),
    ("reports", quote_bought, shift("filled", "price", 5_000), "orders: .*quote.* beyond its"),
    ("reports", bought, shift("filled", "side", 1), "orders: .* on the other side"),
    ("reports", bought, repeat, "fills: "),
    ("reports", bought, shift("filled", "filled", 1), "fills: "),
    ("reports", bought, drop, "trades: .* has no buyer"),
    ("reports", bought, repeat, "trades: .* more than one buyer"),
    ("reports", bought, shift("filled", "price", -100), "trades: .* differs"),
    ("topo", has("trade"), drop, "trades: .* has no TOPO print"),
    ("depth", has("trade"), shift("trade", "quantity", 1), "trades: .* differs"),
    ("depth", has("order"), shift("order", "size", 1), "books: Depth shows"),
    ("reports", filled_away, shift("filled", "quantity", 100), "routes: .* more than the"),
    ("reports", filled_away, drop, "routes: .* at its venue"),
    ("reports", filled_away, worsen, "routes: .* beyond its price"),
    ("reports", filled_away, shift("filled", "venue", "X"), "routes: .* never routed to"),
    ("reports", has("returned"), drop, "routes: .* neither filled nor returned"),
    ("reports", has("routed"), drop, "routes: .* for no order's contracts"),
    ("notices", has("route_sent"), drop, "routes: .* never sent"),
    ("notices", has("route_ended"), drop, "routes: .* never ended"),
    ("orders", has("order"), drop, "replay: .* gives other events"),
]


@pytest.mark.parametrize(
    ("section", "is_wanted", "change", "pattern"), FAULTY_SHARDS, ids=[f[3] for f in FAULTY_SHARDS]
)
def test_a_faulty_shard(patient, section, is_wanted, change, pattern):
    patient.edit_events(section, is_wanted, change)
    fires(patient, pattern)


def test_a_routed_fill_that_no_venue_gave(patient):
    for index, record in enumerate(patient.commands):
        body = CommandRecord.FromString(record.value)
        for submission in body.submissions:
            for command in filter(has("route_result"), submission.commands):
                del command.route_result.fills[:]
        patient.commands[index] = record._replace(value=body.SerializeToString())
    fires(patient, "routes: .* and 0 at its venue")


def test_a_lane_that_forks(patient):
    record = patient.events[50]
    patient.events.insert(55, sealed(record, record.header[19:35], record.value + b"\x08\x01"))
    verdict = fires(patient, "lanes: partition 0: the record at offset 55")
    assert len(verdict.violations) == 1


def test_events_whose_commands_are_gone(patient):
    del patient.commands[-5:]
    fires(patient, "replay: .* no command in the log gives")


@pytest.mark.parametrize(
    ("kind", "response_type"),
    [
        (Kind.TOPO, StreamTopoResponse),
        (Kind.ORDERS, StreamOrdersResponse),
        (Kind.DEPTH, StreamDepthResponse),
    ],
)
@pytest.mark.parametrize(
    ("change", "pattern"),
    [
        (lambda response: response.messages.pop(), "never came"),
        (lambda response: response.messages.append(response.messages[0]), "came twice"),
        (lambda response: response.messages.reverse(), "out of order"),
        (lambda response: response.messages[0].series.SetInParent(), "not as the log has it"),
        (lambda response: setattr(response.header, "reset", True), "began partition . again"),
    ],
)
def test_a_faulty_feed(patient, kind, response_type, change, pattern):
    index, response = patient.find(kind, response_type, is_update)
    change(response)
    patient.put(index, response)
    fires(patient, f"feeds: {kind.name}.*{pattern}")


def test_a_snapshot_with_an_order_that_is_not_there(patient):
    index, response = patient.find(Kind.DEPTH, StreamDepthResponse, lambda r: r.header.snapshot)
    symbol = response.messages[0].series.symbol
    response.messages.add(order={"symbol": symbol, "ref": 10**6, "price": 90_000, "size": 1})
    patient.put(index, response)
    fires(patient, "books: .* on TOPO")


def test_a_risk_monitor_that_makes_up_a_removal(patient):
    setup = History(patient.entries).setup
    index, told = patient.find(Kind.REMOVALS, ListRemovalsResponse, lambda _: True)
    told.removals.add(badge=setup.badges[0], underlying=next(iter(setup.classes)), reason=20)
    patient.put(index, told)
    fires(patient, "risk: .* the monitor says removed")


def test_a_risk_monitor_that_forgets_a_removal(patient):
    setup = History(patient.entries).setup
    removed = {"badge": setup.badges[0], "underlying": next(iter(setup.classes)), "removed_for": 20}

    def remove_at_last(notices, _):
        notices.add(sequence=1, quoting=removed)

    last = max(index for index, record in enumerate(patient.events) if record.header[63] >> 6)
    last_sequence = int.from_bytes(patient.events[last].header[35:43])
    patient.edit_events("notices", lambda notice: notice.sequence >= last_sequence, remove_at_last)
    fires(patient, "risk: .* and the log removed at 0")
