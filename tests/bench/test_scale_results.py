"""The workload, the CSV file, the ratios, the projection and the report, on made-up rows."""

import csv
import re
from collections import Counter
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from phlox.engine import messages as m
from phlox.engine.exchange import Engine
from phlox.lab.bench.scale.costs import per_quote
from phlox.lab.bench.scale.files import Files
from phlox.lab.bench.scale.loaded_log import load, membership
from phlox.lab.bench.scale.plan import Plan, Workload
from phlox.lab.bench.scale.report import render
from phlox.lab.bench.scale.rows import Row, read_csv, to_csv
from phlox.lab.bench.scale.sizing import Sizing
from phlox.lab.bench.scale.summary import ratios, tables
from phlox.runtime.bus import Record
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.log.commands import HEADER, read_commands

ROW = Row(
    "local", "2021-02-01T10:00:00Z", "a machine", "drain", 32, "even", 1, 1, 0, 0, 900, 1, 900
)
FLOOD = replace(
    ROW,
    experiment="flood",
    order_entry_replicas=1,
    market_data_instances=1,
    shard_us=9.0,
    order_entry_us=1.3,
    spare_replica_us=0.2,
    market_data_us=2.0,
    router_us=0.25,
    risk_us=0.125,
    kafka_us=1.0,
    command_bytes=30.0,
    event_bytes=70.0,
)


def drain(shards, rate, cost, **others):
    return replace(ROW, shards=shards, quotes_per_second=rate, shard_us=cost, **others)


DRAINS = [
    *(drain(1, rate, cost) for rate, cost in ((100, 4.0), (10, 40.0), (110, 3.0))),
    *(drain(2, rate, 4.0) for rate in (150, 160, 900)),
    drain(8, 140, 4.4),
    drain(2, 1, 1.0, spread="hot"),
    drain(2, 1, 1.0, underlyings=1),
]


def test_hot_underlyings_have_four_fifths_of_the_quotes():
    hot = Workload(13, "hot")
    assert Counter(hot.turns(150)) == {n: 40 if n < 3 else 3 for n in range(13)}
    assert sum(hot.weights()[:3]) / sum(hot.weights()) == pytest.approx(0.8)
    assert Counter(Workload(5, "even").turns(100)) == dict.fromkeys(range(5), 20)


def test_a_few_underlyings_cannot_have_hot_ones():
    assert Plan(underlyings=(2, 8, 8)).workloads() == [(8, "even"), (8, "hot"), (2, "even")]


def test_the_loaded_log_is_accepted_whole_and_trades():
    loaded, quotes, events = load(Workload(4, "even"), 3_000, 3, "A"), 0, Counter()
    for number in range(3):
        engine, timed = Engine(), []
        for log in (membership(3), loaded.opening, loaded.timed):
            records = [Record(number, 0, 0, 0, HEADER, value) for value in log[number]]
            timed = [command for record in records for command in read_commands(record)]
            for event in (event for command in timed for event in engine.apply(command)):
                events[type(event)] += 1
                assert not (isinstance(event, m.QuotesAccepted) and event.refusals)
        assert len(timed) == loaded.commands[number]
        quotes += sum(len(each.symbols) for each in timed if isinstance(each, m.QuoteBlock))
    assert quotes == loaded.quotes == 3_000
    assert events[m.Filled]
    assert not events[m.Rejected]


def test_ratios_are_of_medians_on_the_widest_even_workload():
    assert ratios(DRAINS) == pytest.approx({"two_shards": 1.6, "cpu_at_eight_shards": 1.1})
    assert [cells[-1] for cells in tables(DRAINS)[0].rows] == ["MISSED", "met"]
    assert ratios([row for row in DRAINS if row.shards != 1]) == {}


def test_no_ratio_spans_two_runs():
    rows = [drain(1, 100, 4.0), drain(2, 200, 4.0, started="later")]
    assert "Targets" not in [table.title for table in tables(rows)]


def test_the_projection_follows_from_the_costs():
    sizing = Sizing.of([drain(8, 100, 5.0), FLOOD])
    assert sizing.at(1_000_000) == pytest.approx(
        {
            "quotes_per_second": 1_000_000,
            "shards": 8,
            "order_entry_replicas": 3,
            "market_data_instances": 3,
            "follower_cores": 0.25,
            "kafka_cores": 1,
            "written_mb_per_second": 100,
            "read_mb_per_second": 30 + 7 * 70,
            "tb_a_session": 2.34,
            "limits_passed": 0,
        }
    )
    assert sizing.at(10_000_000)["order_entry_replicas"] is None
    (first, why), (second, then), *_ = sizing.limits()
    assert (first, second) == pytest.approx((2e6, 4e6))
    assert "shard" in why
    assert "router" in then


def test_nothing_is_projected_from_costs_that_were_not_measured():
    assert Sizing.of([*DRAINS, replace(FLOOD, router_us=None)]) is None


def test_a_process_that_restarted_is_not_taken_for_a_cheap_one():
    with pytest.raises(PhloxError, match="shard_us fell"):
        per_quote({"shard_us": 9.0}, {"shard_us": 1.0}, 100)


@pytest.mark.parametrize(
    "label", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "'quoted", 'a;=1,"b"', "<b>&é</b>"]
)
def test_a_label_stays_text(tmp_path, label):
    rows = [replace(row, label=label) for row in (*DRAINS, FLOOD)] + [FLOOD]
    files = Files(tmp_path, appends=False)
    files.write(rows)
    assert read_csv(files.csv) == rows
    cell = list(csv.reader(files.csv.read_text(encoding="utf-8").splitlines()))[1][0]
    assert cell.lstrip()[0] not in "=+-@"
    page = files.report.read_text(encoding="utf-8")
    body = ElementTree.fromstring(re.search("<body>.*</body>", page, re.S)[0])
    assert label in [each.text for each in body.iter("td")]
    assert any(each.text.startswith(f"{label}: ") for each in body.iter("text"))


def test_the_report_stands_alone_and_says_what_is_projected():
    page = render([*DRAINS, FLOOD, replace(FLOOD, experiment="paced", p99_ms=0.0)])
    assert page.count("<svg") == 6
    assert not re.search(r"<script|<link|src=|href=|url\(|\bnan\b", page)
    assert "a projection, not a measurement" in page
    assert "10,000,000" in page


def test_earlier_runs_are_added_to_or_moved_aside(tmp_path):
    Files(tmp_path, appends=True).write([ROW])
    Files(tmp_path, appends=True).write([FLOOD])
    Files(tmp_path, appends=False).write(DRAINS)
    assert read_csv(tmp_path / "scale.previous.csv") == [ROW, FLOOD]
    assert read_csv(tmp_path / "scale.csv") == DRAINS


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"label"', '"name"', "line 1: these are not the columns"),
        (",32,", ",many,", "line 2: underlyings must be a number"),
        (",900,1,", ",900,nan,", "line 2: seconds must be a number"),
        (",32,", ",", "line 2: there are 25 cells"),
        ('"drain"', '"leak"', "line 2: 'leak' is not one of"),
    ],
)
def test_a_damaged_file_is_not_added_to(tmp_path, old, new, cause):
    (tmp_path / "scale.csv").write_text(to_csv([ROW]).replace(old, new))
    with pytest.raises(BadInput, match=cause):
        Files(tmp_path, appends=True)
