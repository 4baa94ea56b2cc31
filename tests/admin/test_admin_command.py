"""`phlox admin` as a user runs it: finding the exchange, its output and its exit status."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from phlox.cli.main import main
from phlox.lab.access import Access
from phlox.lab.signpost import posted
from phlox.lab.target import find_exchange
from phlox.runtime.errors import BadInput

SECRET = "a-secret-of-some-length"


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("PHLOX_")]:
        monkeypatch.delenv(name)


def access_on(port):
    return Access({"order-entry": [f"127.0.0.1:{port}"]}, SECRET, "")


def test_it_finds_a_demo_that_was_started_here(capsys):
    command = [sys.executable, "-m", "phlox", "demo", "--port", "0", "--seconds", "120"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as demo:
        try:
            demo.stdout.readline()
            assert [path.stat().st_mode & 0o777 for path in Path(".phlox").iterdir()] == [0o600]
            assert main(["admin", "halt", "XYZ"]) == 0
            assert capsys.readouterr().out == "Halted: XYZ.\n"
            for words in (["--json", "class", "XYZ"], ["class", "XYZ", "--json"]):
                assert main(["admin", *words]) == 0
                assert json.loads(capsys.readouterr().out)["lead_market_maker"] == "SIM-LMM"
            assert main(["admin", "halt", "ABC", "--json"]) == 2
            assert capsys.readouterr() == ("", "phlox admin: the class 'ABC' is not listed\n")
        finally:
            demo.terminate()
            demo.communicate()
    assert list(Path().iterdir()) == []


def test_it_does_not_guess_between_two_and_the_variables_come_first():
    with posted(access_on(1)), posted(access_on(2)):
        with pytest.raises(BadInput, match="choose --demo 1 or --demo 2"):
            find_exchange(None, None, {})
        assert find_exchange(None, 2, {}).at("order-entry") == ["127.0.0.1:2"]
        given = {"PHLOX_STAFF_TOKEN": SECRET, "PHLOX_ORDER_ENTRY": "127.0.0.1:3"}
        assert find_exchange(None, None, given).at("order-entry") == ["127.0.0.1:3"]


def test_what_a_killed_demo_left_is_passed_over():
    path = Path(".phlox/demo-1.json")
    with posted(access_on(1)):
        text = path.read_text()
    path.parent.mkdir()
    path.write_text(text)
    with pytest.raises(BadInput, match="no exchange that was started from this directory"):
        find_exchange(None, None, {})


def test_a_demo_runs_where_it_cannot_write(caplog):
    Path(".phlox").touch()
    with posted(access_on(1)):
        assert "will not find this demo" in caplog.text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("status", "`phlox demo` or `phlox cluster up`"),
        ("status --dir absent", "there is no cluster in"),
        ("--demo 7 status", "on port 7"),
        ("--demo 7 status --dir x", "give one"),
        ("status --timeout nan", "--timeout must be"),
    ],
)
def test_bad_arguments_are_named(words, cause, capsys):
    assert main(["admin", *words.split()]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("words", [f"--token {SECRET}", f"--token-from={SECRET}"])
def test_a_token_is_not_taken_on_the_command_line(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["admin", "add-member", "carol", *words.split()])
    error = capsys.readouterr().err
    assert ("never given on the command line" in error, SECRET in error) == (True, False)


def test_it_works_on_the_cluster(cluster, capsys):
    def do(words):
        assert main(["admin", "--dir", str(cluster.directory), "--json", *words.split()]) == 0
        return json.loads(capsys.readouterr().out)

    for root, partition in (("ADMA", 0), ("ADMB", 3)):
        do(f"add-class {root} --partition {partition}")
        do(f"list {root}210319C00050000")
        do(f"halt {root}")
        assert do(f"book {root}210319C00050000")["state"] == "halted"
    assert {"ADMA", "ADMB"} <= {each["class"] for each in do("status")["classes"]}
