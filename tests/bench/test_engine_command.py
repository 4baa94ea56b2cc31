"""`phlox bench engine`, small: the shape of what it says, and never a speed."""

import json

import pytest

from phlox.cli.bench import pages
from phlox.cli.main import main
from phlox.lab.bench import engine, footprint
from phlox.lab.bench.peers import PEERS, Phlox, installed_peers

SMALL = ["--commands", "1000", "--repeats", "1"]


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr(footprint, "in_new_process", lambda *_: 0)


def test_it_gives_every_ratio_and_a_table_of_them(capsys):
    assert main(["bench", "engine", *SMALL, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    peers = [f"vs_{name}" for name in installed_peers()]
    assert list(result["ratios"]) == [*peers, "deep_book", "quotes", "complex_quotes"]
    assert all(value > 0 for value in result["ratios"].values())
    assert result["workload"]["fills"] > 100
    assert result["quoted_bytes"] > 0

    result["ratios"] |= {"deep_book": 0.69, "complex_quotes": 0.5}
    result["bytes_an_order"] = 601
    page = pages.engine(result)
    lines = {line.split()[0]: " ".join(line.split()) for line in page.splitlines() if line}
    assert lines["bytes"].endswith("601.00 at most 600 MISSED")
    assert "0.69 at least 0.7 MISSED" in " ".join(page.split())
    assert "0.50 at least 0.5 met" in " ".join(page.split())
    assert {"Workload:", "Hardware:", "Excluded:"} <= set(lines)


def test_it_says_how_to_get_missing_peers(capsys, monkeypatch, in_this_process):
    monkeypatch.setattr(engine, "installed_peers", list)
    assert main(["bench", "--json", "engine", *SMALL]) == 0
    told = capsys.readouterr()
    assert json.loads(told.out)["missing_peers"] == list(PEERS)
    assert "lightmatchingengine or liquibook" in told.err
    assert ".[bench]" in told.err


def test_a_peer_with_other_fills_fails_the_run(capsys, monkeypatch):
    class Careless(Phlox):
        def fills(self):
            return super().fills()[1:]

    monkeypatch.setattr(engine, "installed_peers", lambda: ["liquibook"])
    monkeypatch.setitem(PEERS, "liquibook", Careless)
    assert main(["bench", "engine", *SMALL]) == 1
    assert "the fills of liquibook differ" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [
        "engine --commands 0",
        "engine --repeats 0",
        "pipeline --seconds nan",
        "pipeline --rate 251",
        "pipeline --steps -1",
        "pipeline --shards 9",
    ],
)
def test_a_bad_number_is_named(words, capsys):
    assert main(["bench", *words.split()]) == 2
    assert f"{words.split()[1]} must be from" in capsys.readouterr().err
