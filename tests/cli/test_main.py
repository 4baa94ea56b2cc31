"""What every command does about its help, Ctrl-C, and output that cannot be written."""

import importlib
import logging
import os
import sys
from pathlib import Path

import pytest

from phlox.cli import chain
from phlox.cli.main import COMMANDS, main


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
