"""What the `phlox` fixture promises to a user's tests."""

import asyncio
import re
import subprocess
import sys
from pathlib import Path

import pytest

from phlox.client import Rejected, strategy
from phlox.runtime.errors import BadInput

pytest_plugins = ["phlox.lab.testing"]


def test_the_manuals_test_passes_in_a_project_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    page = (Path(__file__).parents[2] / "docs/examples.md").read_text()
    [test] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    (tmp_path / "test_mine.py").write_text(test)
    command = [sys.executable, "-m", "pytest", tmp_path]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert "1 passed" in ran.stdout


def test_an_unmet_expectation_fails_with_the_story(phlox, caplog):
    phlox.play("quote MM C50 10x1.00 1.10x10")
    phlox.run(phlox.client().buy(phlox.symbol("C50"), 4, "1.10", id="mine"))
    with pytest.raises(AssertionError, match=r"expected 5@1\.10, but got 4@1\.10"):
        phlox.play("expect fills mine 5@1.10")
    assert "mine buys 4 C50 at 1.10 from MM" in caplog.text


def test_a_bad_statement_names_its_line_and_none_runs(phlox):
    with pytest.raises(BadInput, match=r"line 2: .*C60"):
        phlox.play("quote MM C50 10x1.00 1.10x10", "quote MM C60 - -")
    phlox.play("expect bbo C50 - -")


def test_a_started_program_that_fails_fails_the_test(phlox):
    async def program():
        await asyncio.sleep(5)
        raise KeyError("mine")

    phlox.start(program())
    phlox.play("wait 4s")
    with pytest.raises(KeyError, match="mine"):
        phlox.play("wait 2s")


def test_a_program_that_never_ends_is_stopped(phlox):
    client = phlox.client()
    order = phlox.run(client.buy(phlox.symbol("C50"), 1, "1.00"))
    with pytest.raises(TimeoutError, match="still waits after 5 s"):
        phlox.run(client.done(order), seconds=5)


def test_statements_know_every_kind_of_order_that_a_program_sends(phlox):
    phlox.play("quote MM C50 99x2.60 2.70x99", "quote MM C55 99x0.65 0.75x99", "stock XYZ 50 50.10")
    client, call = phlox.client(), phlox.symbol("C50")
    with pytest.raises(Rejected):
        phlox.run(client.buy(call, 1, "2.601"))
    phlox.run(client.buy(call, 3, "market", stop_price="2.70", id="stop"))
    phlox.run(client.pixl("buy", phlox.symbol("C55"), 7, "0.70", agency={"id": "agency"}))
    phlox.run(client.buy(strategy((-1, call), stock=100), 2, "47.40", id="write"))
    phlox.play("""
        order a firm buy 1 C50 2.70
        strategy W +100*stock -1*C50
        order b firm sell 2 W 47.40
        wait 2s
        expect fills stop 3@2.70
        expect fills agency 7@0.70
        expect fills write 2@47.40
    """)
    assert [fill.quantity for fill in phlox.fills if fill.id == "stop"] == [3]
