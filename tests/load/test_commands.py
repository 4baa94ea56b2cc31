"""`phlox load` and `phlox verify`, as a user runs them."""

import json
import os
import socket
import subprocess
import sys

import pytest

from phlox.lab.load import History
from phlox.lab.load.entries import Kind
from tests.verify.doctor import good_run


def phlox(*words, cwd, **variables):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PHLOX_")} | variables
    command = [sys.executable, "-m", "phlox", *map(str, words)]
    return subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=120
    )


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def test_without_an_exchange_it_says_how_to_name_one(tmp_path):
    ran = phlox("load", cwd=tmp_path)
    assert ran.returncode == 2
    assert "phlox cluster up" in ran.stderr
    assert "PHLOX_ORDER_ENTRY" in ran.stderr


def test_an_unreachable_exchange_is_an_error_and_costs_no_earlier_record(tmp_path, closed_port):
    (tmp_path / "load.history").write_text("earlier")
    ran = phlox("load", cwd=tmp_path, PHLOX_ORDER_ENTRY=closed_port, PHLOX_STAFF_TOKEN="s" * 16)
    assert ran.returncode == 1
    assert ran.stderr.startswith(f"phlox load: no answer from {closed_port}")
    assert (tmp_path / "load.history").read_text() == "earlier"


def test_an_unreachable_kafka_is_an_error(tmp_path, closed_port):
    good_run()[0].save(tmp_path / "run")
    ran = phlox("verify", "run", cwd=tmp_path, PHLOX_KAFKA=closed_port)
    assert ran.returncode == 1
    assert f"phlox verify: Kafka at {closed_port} did not answer" in ran.stderr
    assert "Traceback" not in ran.stderr


def test_a_run_on_the_cluster_passes_and_a_doctored_one_fails(cluster, tmp_path):
    ran = phlox("load", "--dir", cluster.directory, "--seconds", 2, "--json", cwd=tmp_path)
    assert ran.returncode == 0, ran.stderr
    loaded = json.loads(ran.stdout)
    assert loaded["acknowledged"] == loaded["sent"] > 300

    ran = phlox("verify", "load.history", "--dir", cluster.directory, "--json", cwd=tmp_path)
    verdict = json.loads(ran.stdout)
    assert (ran.returncode, verdict["violations"]) == (0, [])
    assert verdict["acknowledged"] == loaded["acknowledged"]
    assert verdict["checked"]["shard digests"] == 4

    history = History.load(tmp_path / "load.history")
    history.entries += history.of(Kind.REPORT)[:5]
    history.save(tmp_path / "doctored")
    ran = phlox("verify", "doctored", cwd=tmp_path, PHLOX_KAFKA=cluster.kafka_bootstrap)
    assert ran.returncode == 1
    assert "VIOLATION: reports: " in ran.stdout
