"""What every command does about its help, Ctrl-C, and output that cannot be written."""

import importlib
import logging
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from phlox.cli import chain
from phlox.cli.main import COMMANDS, main
from phlox.lab.cluster import Layout, LocalCluster
from phlox.lab.cluster.process import wait_until
from phlox.lab.cluster.state import Saved


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_is_shown(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"] if command else [])
    assert capsys.readouterr().out.startswith(f"usage: phlox {command}")


def test_ctrl_c_while_a_command_is_imported(monkeypatch, capsys):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(importlib, "import_module", interrupt)
        assert main(["cluster", "status"]) == 130
    assert capsys.readouterr().err == "phlox cluster: interrupted\n"


def test_ctrl_c_while_the_workers_of_a_simulation_start():
    with psutil.Popen(
        [sys.executable, "-m", "phlox", "simulate", "--seeds", "20", "--jobs", "2"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell's background job inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:

        def are_importing():
            workers = [each for each in command.children() if "spawn_main" in str(each.cmdline())]
            return len(workers) == 2 and all(each.cpu_times().user > 0.05 for each in workers)

        assert wait_until(are_importing, 120)
        os.killpg(command.pid, signal.SIGINT)
        # The workers hold the pipe too, so it ends only when they have.
        assert command.stderr.read() == b"phlox simulate: interrupted\n"
        assert command.wait() == 130


@pytest.mark.parametrize("words", ["load", "report trades", "admin status", "cluster status"])
def test_a_cluster_that_is_down_is_said_to_be(words, tmp_path, capsys):
    state = LocalCluster(tmp_path).state
    state.save(Saved(Layout(), "id", ["redis"]))
    state.make_tokens()
    assert main([*words.split(), "--dir", str(tmp_path)]) == 1
    assert f"cluster in {tmp_path.resolve()} is down" in "".join(capsys.readouterr())


def fail_a_check(_):
    print("FAILED")
    return 1


def test_a_closed_pipe_does_not_hide_a_failed_check(monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    monkeypatch.setattr(chain, "run", fail_a_check)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["chain", "any"]) == 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk_is_named(capsys, monkeypatch):
    monkeypatch.setattr(chain, "run", lambda _: print("a row") or 0)
    with Path("/dev/full").open("w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert main(["chain", "any"]) == 1
    assert capsys.readouterr().err == "phlox chain: No space left on device\n"


def test_a_warning_has_the_commands_name_and_its_cause(monkeypatch, capsys):
    alone = logging.Logger("alone")
    monkeypatch.setattr(chain, "run", lambda _: alone.warning("waiting", extra={"cause": "Kafka"}))
    main(["chain", "any"])
    assert capsys.readouterr().err == "phlox chain: waiting: Kafka\n"
