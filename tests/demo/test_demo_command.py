"""`phlox demo` as a user runs it."""

import asyncio
import io
import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from rich.console import Console

from phlox.cli.main import main
from phlox.client import Client
from phlox.lab.cluster import free_base_port
from phlox.lab.demo import Demo, run
from phlox.lab.demo.view import View
from phlox.runtime.tasks import together
from tests.support.exchange import virtual

CHAIN = str(Path(__file__).with_name("dmo.dat"))


@contextmanager
def demo(*arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if "PHLOX_" not in name}
    command = [sys.executable, "-m", "phlox", "demo", "--port", "0", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=environment | variables, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_json_is_the_only_output():
    with demo("--chain", CHAIN, "--seconds", "3", "--seed", "1", "--json") as process:
        out, err = process.communicate(timeout=120)
    assert process.returncode == 0, err
    summary = json.loads(out)
    assert summary["series"] == 8
    assert all(summary[name] > 0 for name in ("orders", "quotes", "trades", "routed"))
    assert "8 series of DMO on 2021-02-01" in err


@pytest.mark.parametrize(
    ("number", "chosen"), [(signal.SIGINT, ""), (signal.SIGTERM, "a-token-of-my-own")]
)
def test_a_user_trades_and_a_signal_ends_it(number, chosen):
    async def buy(address, symbol):
        async with Client(address, chosen or "phlox-demo-token") as client:
            order = await client.buy(symbol, 1, "9.00", routing="find")
            return (await client.done(order)).status

    with demo(PHLOX_MEMBER_TOKEN=chosen) as process:
        greeting = "".join(process.stdout.readline() for _ in range(6))
        assert "keeps nothing" in greeting
        assert "a-token-of-my-own" not in greeting
        address, symbol = (re.search(p, greeting)[1] for p in (r'Client\("(.+?)"', r"as (XYZ\w+)"))
        assert asyncio.run(asyncio.wait_for(buy(address, symbol), 60)) == "filled"
        process.send_signal(number)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 0, err
    assert "126 series" in out.splitlines()[-1]
    assert "Traceback" not in err


def test_a_second_demo_finds_other_ports(monkeypatch):
    base = free_base_port()
    monkeypatch.setattr(run, "BASE_PORT", base)
    first, second = Demo(), Demo()
    asyncio.run(first.run(lambda: second.run(lambda: asyncio.sleep(0))))
    assert first.access.addresses["order-entry"] == [f"127.0.0.1:{base}"]
    assert first.access.addresses["market-data"] == [f"127.0.0.1:{base + 1}"]
    assert second.access.addresses["order-entry"] != first.access.addresses["order-entry"]


def test_a_port_that_was_asked_for_must_be_free():
    base = free_base_port()
    with socket.create_server(("127.0.0.1", base + 1)), demo("--port", str(base)) as process:
        _, err = process.communicate(timeout=60)
    assert process.returncode == 2
    assert f"cannot listen on 127.0.0.1:{base + 1}" in err
    assert "Traceback" not in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--chain", "absent.csv"], "absent.csv"),
        (["--chain", CHAIN, "--symbol", "ABC"], "has no series of ABC"),
        (["--symbol", "ABC"], "--symbol goes with --chain"),
        (["--seconds", "-1"], "--seconds must be"),
        (["--seconds", "nan"], "--seconds must be"),
        (["--port", "65535"], "--port must be"),
    ],
)
def test_bad_arguments_are_named(arguments, cause, capsys):
    assert main(["demo", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, cause in err) == ("", True)


def test_a_short_token_is_refused(monkeypatch, capsys):
    monkeypatch.setenv("PHLOX_MEMBER_TOKEN", "short")
    assert main(["demo"]) == 2
    assert "PHLOX_MEMBER_TOKEN must be 16 to 256" in capsys.readouterr().err


@pytest.mark.parametrize(("columns", "lines"), [(80, 24), (140, 50)])
@virtual
async def test_the_view_fits_the_terminal(columns, lines):
    screen, running = io.StringIO(), Demo(seed=1)
    console = Console(
        file=screen, force_terminal=True, width=columns, height=lines, _environ={"TERM": "xterm"}
    )
    await running.run(lambda: together(View(running, console).show(), asyncio.sleep(2)))
    frame = re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", screen.getvalue().rpartition("\x1b[H")[2])
    assert "…" not in frame
    assert re.search(r"(\d\.\d\d( x\d+)? +){4}50\.00( +\d\.\d\d( x\d+)?){4}", frame)
    assert re.search(r"XYZ2\d{5}[CP]\d{8}", frame)
    assert '"phlox-demo-token")' in frame
    assert "keeps nothing" in frame.splitlines()[-1]
