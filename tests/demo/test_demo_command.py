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
from datetime import date
from pathlib import Path

import pytest
from rich.console import Console

from phlox.api.feeds_pb2 import Top, TopoMessage
from phlox.api.market_data_pb2 import StreamTopoResponse
from phlox.cli.main import main
from phlox.client import Client
from phlox.lab.chains import read_chain
from phlox.lab.cluster import free_base_port
from phlox.lab.demo import Demo, run
from phlox.lab.demo.board import Board
from phlox.lab.demo.tape import Tape
from phlox.lab.demo.view import View
from phlox.lab.traders import Market
from phlox.runtime.tasks import together
from tests.support.exchange import TODAY, virtual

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
    assert summary.keys() >= {"auctions", "improved", "crosses", "complex_trades", "colas"}
    assert "8 series of DMO on 2021-02-01" in err


@pytest.mark.parametrize(
    ("number", "chosen"), [(signal.SIGINT, ""), (signal.SIGTERM, "a-token-of-my-own")]
)
def test_a_user_trades_and_a_signal_ends_it(number, chosen):
    async def buy(address, symbol):
        async with Client(address, chosen or "phlox-demo-token") as client:
            order = await client.buy(symbol, 1, "market")
            return (await client.done(order)).status

    with demo(PHLOX_MEMBER_TOKEN=chosen) as process:
        greeting = "".join(process.stdout.readline() for _ in range(11))
        assert "keeps nothing" in greeting
        assert re.search(r"Console +http://127.0.0.1:[0-9]+", greeting)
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


def frame_of(screen):
    return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", screen.getvalue().rpartition("\x1b[H")[2])


def terminal(screen, columns=80, lines=24):
    return Console(
        file=screen, force_terminal=True, width=columns, height=lines, _environ={"TERM": "xterm"}
    )


@virtual
async def test_the_view_shows_states_and_a_later_day():
    screen, running, frames = io.StringIO(), Demo(read_chain(CHAIN), seed=1), []

    async def staff_act():
        async with running.access.staff() as staff:
            for step in (
                lambda: staff.halt("DMO", symbols=["DMO210219C00100000"]),
                lambda: staff.start_day(date(2021, 3, 1)),
                lambda: staff.start_day(date(2021, 4, 1)),
            ):
                await asyncio.sleep(0.5)
                await step()
                await asyncio.sleep(2)
                frames.append(frame_of(screen))

    await running.run(lambda: together(View(running, terminal(screen)).show(), staff_act()))
    assert "7 open  1 halted" in frames[0]
    assert re.search(r"halted +100\.00", frames[0])
    assert re.search("2 (series )?pre-open", frames[1])
    assert "DMO 19 Mar 2021" in frames[1]
    assert re.search(r"pre-open +100\.00 +pre-open", frames[1])
    assert "2021-04-01" in frames[2]


def test_the_board_marks_a_side_that_is_not_firm():
    tape, screen, symbol = Tape(), io.StringIO(), "DMO210219C00100000"
    top = Top(symbol=symbol, bid=11_000, bid_size=5, ask=12_000, ask_size=5, ask_non_firm=True)
    tape.tops.take(StreamTopoResponse(messages=[TopoMessage(top=top)]))
    terminal(screen).print(Board(Market(read_chain(CHAIN), TODAY), tape).table(5, 80))
    assert re.search(r" 1\.10 +\*1\.20 +100\.00", frame_of(screen))


@pytest.mark.parametrize(("columns", "lines"), [(80, 24), (140, 50)])
@virtual
async def test_the_view_fits_the_terminal(columns, lines):
    screen, running = io.StringIO(), Demo(seed=1)
    console = terminal(screen, columns, lines)
    await running.run(lambda: together(View(running, console).show(), asyncio.sleep(2)))
    frame = frame_of(screen)
    assert "126 series open" in frame
    assert "…" not in frame
    assert re.search(r"(\*?\d\.\d\d( x\d+)? +){4}50\.00( +\*?\d\.\d\d( x\d+)?){4}", frame)
    assert re.search(r"XYZ2\d{5}[CP]\d{8}", frame)
    assert '"phlox-demo-token")' in frame
    assert "keeps nothing" in frame.splitlines()[-1]
