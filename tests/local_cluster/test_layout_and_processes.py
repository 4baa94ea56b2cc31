"""The parts of the local cluster that need no Kafka."""

import os
import socket
import sys

import pytest

from phlox.cli.main import main
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from phlox.lab.cluster.ports import HOST, PORTS_PER_CLUSTER
from phlox.lab.cluster.process import Process, wait_until
from phlox.lab.cluster.tools import MissingTool, find_java
from phlox.runtime.errors import BadInput

STUBBORN = """
import signal, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
print("ready", flush=True)
time.sleep(60)
"""


@pytest.fixture
def process(tmp_path):
    process = Process(tmp_path / "one.pid", tmp_path / "one.log")
    process.spawn([sys.executable, "-c", STUBBORN], os.environ)
    assert wait_until(lambda: "ready" in process.log_path.read_text(), 30)
    yield process
    process.kill()


def test_the_largest_layout_shares_no_port_and_leaves_the_last_free():
    slots = Layout(brokers=3, lanes=2, base_port=2_000).all_slots()
    ports = [
        port
        for slot in slots
        for port in (slot.port, slot.second_port, slot.fix_port, slot.page_port)
        if port
    ]
    ports += [port for slot in slots if slot.program == "kafka" for port in slot.relay_ports]
    assert len(set(ports)) == len(ports)
    assert set(ports) <= set(range(2_000, 2_000 + PORTS_PER_CLUSTER - 1))


def test_traders_run_only_when_asked_for():
    *others, last = Layout(traders=True).slots()
    assert (others, last.name) == (Layout().slots(), "traders")


def test_a_process_that_ignores_sigterm_is_killed(process):
    process.stop(grace_seconds=0.1)
    assert process.pid is None


def test_a_stranger_with_a_reused_pid_is_left_alone(process, tmp_path):
    (tmp_path / "stale.pid").write_text(f"{process.pid} 0.00\n")
    Process(tmp_path / "stale.pid", tmp_path / "stale.log").kill()
    assert process.pid is not None


def test_a_taken_port_is_named(tmp_path):
    node = LocalCluster(tmp_path, Layout(base_port=free_base_port())).node("redis")
    with (
        socket.create_server((HOST, node.slot.port)),
        pytest.raises(BadInput, match=f"port {node.slot.port}, which redis needs, is taken"),
    ):
        node.start()


def test_a_users_own_directory_is_neither_taken_nor_wiped(tmp_path):
    own = tmp_path / "data" / "own.txt"
    own.parent.mkdir()
    own.touch()
    cluster = LocalCluster(tmp_path)
    with pytest.raises(BadInput, match="holds other files"):
        cluster.state.create()
    cluster.down(wipe=True)
    assert own.exists()


def test_missing_java_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    with pytest.raises(MissingTool, match="apt install"):
        find_java()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("up --brokers 2", "1 or 3 brokers"),
        ("up --base-port 80", "the base port must be from 1024"),
        ("up --env 1A=b", "not the name of an environment variable"),
        ("up --chain absent.csv", "absent.csv: there is no such file"),
        ("up --chain absent.csv --no-traders", "--chain is for the traders"),
        ("up --symbol XYZ", "--symbol goes with --chain"),
        ("status --no-traders", "only `up` takes a layout"),
        ("up --wipe", "--wipe goes with `down`"),
    ],
)
def test_bad_arguments_start_nothing(tmp_path, capsys, words, message):
    assert main(["cluster", *words.split(), "--dir", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert not any(tmp_path.iterdir())
