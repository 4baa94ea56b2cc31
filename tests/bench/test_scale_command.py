"""`phlox bench scale` itself: bad input, a deployment, and a cluster of its own."""

import asyncio
import json
import os
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest
from prometheus_client import CollectorRegistry, Counter, start_http_server

from phlox.cli.main import main
from phlox.lab.bench.scale.costs import metrics_addresses, scraped
from phlox.lab.bench.scale.rows import read_csv
from phlox.lab.cluster.process import wait_until
from phlox.lab.embedded import Embedded
from phlox.runtime.errors import PhloxError
from tests.support.tools import require_cluster_tools

SHORT = "--quotes 6000 --repeats 1 --rate 2000 --seconds 0.5 --json"


@pytest.fixture(autouse=True)
def _alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("PHLOX_")]:
        monkeypatch.delenv(name)


@contextmanager
def metrics_page(name):
    registry = CollectorRegistry()
    Counter(name, "", registry=registry).inc(2.5)
    server, _ = start_http_server(0, "127.0.0.1", registry)
    try:
        yield f"127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--shards 0", "--shards must be from 1"),
        ("--shards 1,9", "--shards must be from 1 to 8, not 9"),
        ("--replicas 8", "--replicas must be from 1 to 7"),
        ("--partitions 2", "8 processes cannot share --partitions 2"),
        ("--shards none --replicas none", "nothing to measure"),
        ("--underlyings none", "at least one value"),
        ("--underlyings 2 --spread hot", "more than 3 underlyings"),
        ("--spread lumpy", "not 'lumpy'"),
        ("--seconds nan", "--seconds must be from"),
        ("--label \x1b[2J", "printable"),
        ("--out taken", "cannot write in 'taken'"),
        ("--metrics risk=127.0.0.1:1", "is for a --deployment"),
        ("--deployment", "PHLOX_STAFF_TOKEN must be set"),
        ("--deployment --shards 1,2", "measured as it is"),
        ("--deployment --metrics shard=127.0.0.1:1", "not 'shard'"),
        ("--deployment --metrics risk=127.0.0.1", "takes host:port"),
        ("--dir nowhere", "there is no cluster in"),
    ],
)
def test_bad_input_is_told_before_anything_starts(tmp_path, capsys, words, cause):
    (tmp_path / "taken").touch()
    assert main(["bench", "scale", *words.split()]) == 2
    assert cause in capsys.readouterr().err


def test_cpu_is_summed_over_the_pages_of_a_service():
    with metrics_page("process_cpu_seconds") as one, metrics_page("process_cpu_seconds") as two:
        addresses = metrics_addresses([f"matching={one},{two}", f"matching={one}", f"risk={two}"])
        assert scraped(addresses) == {"shard_us": 5e6, "risk_us": 2.5e6}
    with metrics_page("other") as address, pytest.raises(PhloxError, match="have no process_cpu"):
        scraped({"risk_us": [address]})


def test_runs_on_a_deployment_add_up(tmp_path, monkeypatch, capsys):
    async def measure():
        async with Embedded() as exchange:
            monkeypatch.setenv("PHLOX_STAFF_TOKEN", exchange.access.staff_token)
            monkeypatch.setenv("PHLOX_ORDER_ENTRY", exchange.access.at("order-entry")[0])
            monkeypatch.setenv("PHLOX_MARKET_DATA", exchange.access.at("market-data")[0])
            for shards in (1, 2):
                words = f"bench scale --deployment --label =lab --shards {shards} --append"
                words += f" --underlyings 1 {SHORT}"
                assert await asyncio.to_thread(main, words.split()) == 0

    asyncio.run(measure())
    told = json.loads(capsys.readouterr().out.splitlines()[-1])
    assert (told["ratios"], told["projection"], len(told["rows"])) == ({}, None, 2)
    rows = read_csv(tmp_path / told["csv"])
    assert [(row.label, row.experiment, row.shards, row.quotes, row.shard_us) for row in rows] == [
        ("=lab", experiment, shards, quotes, None)
        for shards in (1, 2)
        for experiment, quotes in (("flood", 2_000), ("paced", 1_000))
    ]
    assert ">shards</text>" in (tmp_path / told["report"]).read_text(encoding="utf-8")


@pytest.mark.cluster
def test_a_short_run_on_its_own_cluster_leaves_only_its_results(tmp_path):
    require_cluster_tools()
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    words = f"bench scale --shards 1,2 --replicas 2 --partitions 2 --underlyings 2 {SHORT}"
    with subprocess.Popen(
        [sys.executable, "-m", "phlox", *words.split()],
        env={**os.environ, "TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            started, progress = set(), ""
            for line in process.stderr:
                progress += line
                started.update(psutil.Process(process.pid).children(recursive=True))
            output = process.stdout.read()
        except BaseException:
            process.terminate()
            raise
    assert process.returncode == 0, progress
    told = json.loads(output)
    assert list(told["ratios"]) == ["two_shards"]
    assert told["projection"]["rates"][-1]["quotes_per_second"] == 10_000_000
    one, two, flood, paced = read_csv(tmp_path / told["csv"])
    assert (one.busiest_share, two.busiest_share) == (1, 0.5)
    # Each quote was matched and published once, by two shards as by one.
    assert one.event_bytes > one.command_bytes > 0
    assert two.event_bytes == pytest.approx(one.event_bytes, rel=0.05)
    assert (flood.order_entry_replicas, flood.market_data_instances) == (2, 2)
    assert 0 < paced.p50_ms <= paced.p99_ms
    assert started
    assert wait_until(lambda: not any(each.is_running() for each in started), 10)
    assert not list(scratch.iterdir())
