"""The manual's examples run, and what it names exists."""

import asyncio
import json
import re
import signal
import subprocess
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

import pytest

from phlox.client import CallFailed, MarketData
from phlox.lab.cluster import free_base_port

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCE = "".join(path.read_text() for path in (ROOT / "services").rglob("*.py"))


async def until_quoted(port):
    async with asyncio.timeout(60), MarketData(f"127.0.0.1:{port}", "phlox-demo-token") as market:
        while True:
            # The token is unknown until the demo has registered its member.
            with suppress(CallFailed):
                tops = (await market.tops()).values()
                if tops and all(top.ask for top in tops):
                    return
            await asyncio.sleep(0.2)


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture(scope="module")
def port():
    """The first port of a running demo."""
    port = free_base_port()
    command = [sys.executable, "-m", "phlox", "demo", "--port", str(port), "--seconds", "300"]
    with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE) as demo:
        try:
            asyncio.run(until_quoted(port + 1))
            yield port
        finally:
            demo.send_signal(signal.SIGTERM)
        assert json.load(demo.stdout)["quotes"] > 0


def program(example, port):
    example = example.replace(":7700", f":{port}").replace(":7701", f":{port + 1}")
    return [sys.executable, "-u", "-c", example]


def output(example, port):
    ran = subprocess.run(program(example, port), capture_output=True, text=True, timeout=60)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def test_the_readme_trades_in_ten_lines(port):
    example = examples(PAGES[0])[0]
    assert len(example.splitlines()) <= 10
    assert re.fullmatch(r"bought 1 XYZ\d{6}[CP]\d{8} at \d+\.\d\d\n", output(example, port))


def client_example(call):
    [found] = [e for e in examples(ROOT / "docs/client.md") if "asyncio.run" in e and call in e]
    return found


def test_the_example_starts_a_pixl(port):
    printed = output(client_example("client.pixl("), port)
    assert re.fullmatch(r"(bought \d+ at \d+\.\d\d\n)+", printed)
    assert sum(map(int, re.findall(r"bought (\d+)", printed))) == 20


def test_the_example_buys_a_spread(port):
    printed = output(client_example("strategy(("), port)
    assert re.fullmatch(r"(bought \d at 0\.\d\d, as \['\d\.\d\d'(, '\d\.\d\d')+\]\n)+", printed)
    assert sum(map(int, re.findall(r"bought (\d)", printed))) == 5


def test_the_example_answers_auctions(port):
    command = program(client_example("client.respond("), port)
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as responder:
        try:
            assert any("status='open'" in line for line in islice(responder.stdout, 50))
        finally:
            responder.kill()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", PAGES[0].read_text()))
    assert listed == {page.name for page in PAGES[1:]}


def test_the_metrics_are_those_documented():
    defined = set(re.findall(r'(?:Counter|Gauge|Histogram)\(\s*"(phlox_\w+)"', SOURCE))
    documented = re.findall(r"`(phlox_\w+)`", (ROOT / "docs/monitoring.md").read_text())
    assert {name.removesuffix("_total") for name in documented} == defined


def test_every_setting_is_documented():
    names = set(re.findall(r'given\.\w+\("([A-Z_]+)"', SOURCE))
    page = (ROOT / "docs/operating.md").read_text()
    assert len(names) > 10
    assert [name for name in names if f"`PHLOX_{name}`" not in page] == []
