"""The manual's examples run, and what it names exists."""

import asyncio
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from phlox.client import CallFailed, MarketData
from phlox.lab.cluster import free_base_port
from tests.support.tools import require_program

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


def on_port(example, port):
    return example.replace(":7700", f":{port}").replace(":7701", f":{port + 1}")


def program(example, port):
    return [sys.executable, "-u", "-c", on_port(example, port)]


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


def feed_handler(port, token):
    given = {"PHLOX_MARKET_DATA": f"127.0.0.1:{port + 1}", "PHLOX_MEMBER_TOKEN": token}
    return subprocess.Popen(
        [sys.executable, "-u", ROOT / "examples/feed_handler.py"],
        env=os.environ | given,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        # A shell's background job inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_an_example_runs_as_a_program_until_ctrl_c(port):
    with feed_handler(port, "phlox-demo-token") as handler:
        try:
            assert any(re.match(r"XYZ\w{15} +\d+ at ", line) for line in handler.stdout)
            handler.send_signal(signal.SIGINT)
            handler.communicate(timeout=60)
            assert handler.returncode == 0
        finally:
            handler.kill()


def test_an_example_names_a_wrong_token(port):
    with feed_handler(port, "nobody-has-this-token") as handler:
        assert "The exchange refuses: UNAUTHENTICATED" in handler.stdout.read()
    assert handler.returncode == 1


def test_grpcurl_needs_no_protos(port):
    require_program("grpcurl", "install it from conda-forge, or with Homebrew")
    [commands] = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/examples.md").read_text(), re.DOTALL)
    command = ["bash", "-ec", on_port(commands, port)]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ran.returncode == 0, ran.stderr
    assert "\nphlox.v1.OrderEntryService\n" in ran.stdout
    assert "message NewOrder {" in ran.stdout
    assert re.search(r'"accepted": {\s+"id": "first"', ran.stdout)
    assert '"snapshot": true' in ran.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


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
