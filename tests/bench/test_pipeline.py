"""The pipeline benchmark's parts, and the whole of it on a cluster. No test asserts a speed."""

import asyncio
import json
import os
import subprocess
import sys
import time

import psutil
import pytest

from phlox.api.reports_pb2 import Report
from phlox.cli.bench import pages
from phlox.lab.bench.driver import drive, highest_rate
from phlox.lab.bench.null import Echo, Entry, null_session
from phlox.lab.bench.traffic import check_accepted, trading
from phlox.lab.embedded import Embedded
from phlox.runtime.bus import Topic
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.errors import PhloxError
from phlox.runtime.rpc.network import Sockets
from phlox.runtime.tasks import in_background, together
from tests.support.tools import require_cluster_tools


class Stalling:
    """Answers at once, but its first command holds up the generator itself."""

    def send(self, command):
        if command == 0:
            time.sleep(0.2)
        future = asyncio.get_running_loop().create_future()
        future.set_result(command)
        return future


@pytest.mark.parametrize("rate", [200, 2_000])
def test_a_stall_counts_against_every_command_that_was_due_in_it(rate):
    count = rate // 10
    trial = asyncio.run(drive([(Stalling(), number) for number in range(count)], rate))
    assert trial.answers == list(range(count))
    assert trial.waits_us.get_total_count() == count
    assert trial.percentile_ms(1) >= 100
    assert not trial.held


@pytest.mark.parametrize(
    ("short", "long", "found"),
    [(5_200, 5_200, 5_000), (5_200, 4_500, 4_000), (300, 300, 281.25), (10, 10, 0), (5_200, 10, 0)],
)
def test_the_search_believes_only_a_rate_that_passed_its_proof(short, long, found):
    async def holds(rate, is_proof):
        return rate <= (long if is_proof else short)

    assert asyncio.run(highest_rate(holds, 1_000, 3)) == found


def test_the_search_ends_when_every_rate_holds():
    async def holds(*_):
        return True

    assert 512 <= asyncio.run(highest_rate(holds, 1, 3)) < 1_024


def test_the_traffic_trades_and_nothing_of_it_is_refused():
    async def run():
        async with Embedded() as exchange, trading(exchange.access, [3, 1], 100) as traffic:
            load = traffic.orders(500) + traffic.quotes(20) + traffic.orders(500)
            return load, (await drive(load, 20_000)).answers

    load, answers = asyncio.run(run())
    kinds = [answer.WhichOneof("kind") for answer in answers]
    assert set(kinds) == {"accepted", "cancelled", "quotes_accepted"}
    assert sum(answer.quotes_accepted.accepted for answer in answers) == 1_000
    roots = [command.new_order.symbol[:6] for _, command in load if command.HasField("new_order")]
    quiet, hot = sorted(map(roots.count, set(roots)))
    assert hot > 2 * quiet


@pytest.mark.parametrize(
    "answer",
    [Report(rejected={"text": "why"}), Report(quotes_accepted={"refusals": [{"text": "why"}]})],
)
def test_a_refusal_fails_the_run(answer):
    with pytest.raises(PhloxError, match="why"):
        check_accepted([Report(accepted={}), answer])


def test_the_null_pipeline_answers_through_both_topics():
    async def run():
        bus = MemoryBus(2)
        entry = Entry(bus)
        async with (
            in_background(together(entry.run(), Echo(bus, 0).run(), Echo(bus, 1).run())),
            Sockets().listen(entry, "127.0.0.1", 0) as address,
            null_session(address, 0) as first,
            null_session(address, 1) as second,
        ):
            trial = await drive([(first, b"<a>"), (second, b"<b>"), (second, b"<b>")] * 50, 5_000)
            return trial, await anext(bus.read(Topic.EVENTS, {1: 0}))

    trial, records = asyncio.run(run())
    assert len(trial.answers) == 150
    echoed = b"".join(record.value for record in records)
    assert (echoed.count(b"<a>"), echoed.count(b"<b>")) == (0, 100)


@pytest.mark.cluster
def test_the_command_measures_a_cluster_of_its_own_and_leaves_nothing(tmp_path):
    require_cluster_tools()
    words = "bench pipeline --seconds 0.1 --repeats 1 --steps 0 --commands 500 --json"
    ran = subprocess.run(
        [sys.executable, "-m", "phlox", *words.split()],
        env={**os.environ, "TMPDIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr
    result = json.loads(ran.stdout)
    assert list(result["ratios"]) == ["shard_vs_codec", "p50_vs_null", "p99_vs_null"]
    assert all(value > 0 for value in result["ratios"].values())
    for waits in result["latency_ms"].values():
        assert 0 < waits["p50"] <= waits["p99"] <= waits["max"]
    for found in result["sustained"].values():
        assert found["trials"][-1]["held"] == (found["rate"] > 0)
        assert {"kafka", "order-entry", "matching", "load generator"} <= set(found["cpu_us"])
    assert "Microseconds of CPU" in pages.pipeline(result)
    assert list(tmp_path.glob("phlox-bench-*")) == []
    commands = [" ".join(each.info["cmdline"] or ()) for each in psutil.process_iter(["cmdline"])]
    assert [each for each in commands if str(tmp_path) in each] == []
