"""The real command, on clusters of its own."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest

from tests.support.tools import require_cluster_tools

pytestmark = pytest.mark.cluster


@contextmanager
def chaos(directory, words):
    require_cluster_tools()
    with subprocess.Popen(
        [sys.executable, "-m", "phlox", "chaos", *words.split()],
        cwd=directory,
        env={**os.environ, "TMPDIR": str(directory)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


def test_a_short_set_of_faults_loses_nothing(tmp_path):
    faults = ["kill-shard", "kill-order-entry", "flush-redis", "partition", "rolling-restart"]
    words = f"--fault {','.join(faults)} --seconds 4 --rate 60 --report out.html --json"
    with chaos(tmp_path, words) as process:
        output, progress = process.communicate()
    assert process.returncode == 0, progress + output
    told = json.loads(output)
    assert (told["lost"], told["duplicated"], told["violations"]) == (0, 0, 0)
    assert [outcome["fault"] for outcome in told["outcomes"]] == faults
    for outcome in told["outcomes"]:
        assert outcome["acknowledged"] >= 200
        phases = [mark["phase"] for mark in outcome["marks"]]
        assert (phases[0], phases[-1]) == ("fault", "recovered")
    rolling = told["outcomes"][-1]
    stops_ms = [mark["at_ms"] for mark in rolling["marks"] if mark["phase"] == "fault"]
    assert len(stops_ms) == 7
    # The load, of 60 a second, lasted to the end.
    assert rolling["acknowledged"] >= 45 * stops_ms[-1] / 1_000
    assert (tmp_path / "out.html").read_text().count("<svg") == 2 * len(faults)
    assert list(tmp_path.glob("phlox-chaos-*")) == []


def test_sigterm_leaves_nothing_behind_not_even_a_paused_shard(tmp_path):
    with chaos(tmp_path, "--fault pause-shard --seconds 3") as process:
        assert any("paused matching-" in line for line in process.stderr)
        children = psutil.Process(process.pid).children()
        while not any(child.status() == psutil.STATUS_STOPPED for child in children):
            assert process.poll() is None
        process.terminate()
        progress = process.stderr.read()
        assert process.wait() == 130, progress
    assert "Traceback" not in progress
    assert psutil.wait_procs(children, timeout=10)[1] == []
    assert list(tmp_path.glob("phlox-chaos-*")) == []
