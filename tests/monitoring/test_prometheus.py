"""A real Prometheus scrapes the local cluster, and runs the dashboard's and the alerts' queries."""

import asyncio
import json
import re
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest
from prometheus_client.parser import text_string_to_metric_families

from phlox.lab.access import Access
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.process import wait_until
from tests.support.exchange import token
from tests.support.queries import ALERTS, ALERTS_FILE, QUERIES, ROOT, Query, Unknown, check
from tests.support.tools import require_program

PATIENCE_SECONDS = 90
PROGRAMS_OF = {
    "All": ["order-entry", "market-data", "risk", "router", "matching", "away-markets"],
    "Readers": ["order-entry", "market-data", "risk", "router"],
    "Order entry, market data": ["order-entry", "market-data"],
    "Order entry": ["order-entry"],
    "Market data": ["market-data"],
    "Matching": ["matching"],
    "Risk monitor": ["risk"],
    "Router": ["router"],
}


def get(address, path):
    with closing(HTTPConnection(address, timeout=PATIENCE_SECONDS)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        text = response.read().decode()
    assert response.status == 200, text
    return text


class Prometheus:
    def __init__(self, address):
        self.address = address

    def is_ready(self):
        try:
            return bool(get(self.address, "/-/ready"))
        except (OSError, AssertionError):
            return False

    def ask(self, what, **parameters):
        return json.loads(get(self.address, f"/api/v1/{what}?{urlencode(parameters)}"))["data"]

    def values(self, expr):
        return [float(each["value"][1]) for each in self.ask("query", query=expr)["result"]]


@pytest.fixture(scope="module")
def services(cluster):
    require_program("promtool", "it comes with Prometheus")
    return [node for node in cluster.nodes() if node.slot.is_service]


@pytest.fixture(scope="module")
def prometheus(services, tmp_path_factory):
    """It has scraped every service, and every partition is matched."""
    require_program("prometheus", "install it")
    folder, server = tmp_path_factory.mktemp("p"), Prometheus(f"127.0.0.1:{free_base_port()}")
    targets = [{"targets": [node.metrics_address for node in services]}]
    config = {
        "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
        "rule_files": [str(ALERTS_FILE)],
        "scrape_configs": [{"job_name": "any", "static_configs": targets}],
    }
    (folder / "prometheus.yml").write_text(json.dumps(config))
    command = [
        "prometheus",
        "--config.file=prometheus.yml",
        "--storage.tsdb.path=data",
        f"--web.listen-address={server.address}",
        "--log.level=warn",
    ]
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            assert wait_until(server.is_ready, PATIENCE_SECONDS)
            assert wait_until(
                lambda: server.values("phlox_ready") == [1] * len(services), PATIENCE_SECONDS
            )
            yield server
        finally:
            process.kill()


@pytest.fixture(scope="module")
def series(prometheus):
    return prometheus.ask("series", **{"match[]": '{job="any"}'})


def test_every_service_keeps_prometheus_conventions(services):
    for node in services:
        page = get(node.metrics_address, "/metrics")
        ran = subprocess.run(
            ["promtool", "check", "metrics"], input=page, capture_output=True, text=True
        )
        assert (node.name, ran.returncode, ran.stderr) == (node.name, 0, "")


def test_each_service_shows_what_the_manual_says_and_no_more(services):
    page = (ROOT / "docs/monitoring.md").read_text()
    rows = re.findall(r"^\| `(phlox_\w+)` \| (.+?) \|(.+?)\|", page, re.MULTILINE)
    documented = {
        (program, name.removesuffix("_total"), frozenset(re.findall(r"\w+", labels)))
        for name, source, labels in rows
        for program in PROGRAMS_OF[source]
    }
    assert documented == {
        (node.slot.program, family.name, frozenset(sample.labels) - {"le"})
        for node in services
        for family in text_string_to_metric_families(get(node.metrics_address, "/metrics"))
        for sample in family.samples
        if family.name.startswith("phlox_")
    }


def test_every_query_runs_and_names_only_what_exists(prometheus, series):
    for query in QUERIES:
        assert prometheus.ask("query", query=query.expr)["resultType"] == "vector"
        check(query, series)


@pytest.mark.parametrize(
    ("expr", "caption", "complaint"),
    [
        ("sum(rate(phlox_trade_total[1m])) > 0", "", "no series phlox_trade_total"),
        ('absent(phlox_ready{program="shard"})', "", 'program="shard"'),
        ('phlox_calls_total{code=~"OK|FINE"}', "", 'code="FINE"'),
        ("max by (lane) (phlox_trades_total)", "", "label lane"),
        ("phlox_ready and on (pod) up", "", "label pod"),
        ("histogram_quantile(0.5, sum(phlox_answer_seconds_bucket))", "", "label le"),
        ("sum(phlox_trades_total)", "{{partition}}", "label partition"),
        ("max(phlox_ready)", "{{ $labels.instance }} is down.", "label instance"),
    ],
)
def test_a_wrong_name_is_found(series, expr, caption, complaint):
    with pytest.raises(Unknown, match=complaint):
        check(Query("planted", expr, caption), series)


def test_a_trade_reaches_the_dashboard_and_nothing_is_critical(cluster, prometheus):
    def panel(title):
        return prometheus.values(next(query.expr for query in QUERIES if query.title == title))

    def critical():
        rules = [rule for rule in ALERTS if rule["labels"]["severity"] == "critical"]
        return [rule["alert"] for rule in rules if prometheus.values(rule["expr"])]

    asyncio.run(trade(Access.of_cluster(cluster)))
    assert wait_until(lambda: sum(panel("Trades")) > 0, PATIENCE_SECONDS)
    assert wait_until(lambda: not critical(), PATIENCE_SECONDS), critical()
    tiles = {"Partitions unmatched": [0], "Fewest lanes": [1], "Shards stopped": [0]}
    assert wait_until(lambda: {title: panel(title) for title in tiles} == tiles, PATIENCE_SECONDS)
    loaded = [rule for group in prometheus.ask("rules")["groups"] for rule in group["rules"]]
    assert [rule.get("lastError") for rule in loaded] == [None] * len(ALERTS)


async def trade(access):
    symbol = "PROM210319C00050000"
    async with access.staff(timeout=PATIENCE_SECONDS) as staff:
        await staff.add_member("watched", token("watched"))
        await staff.set_class("PROM")
        await staff.list_series([symbol])
        await staff.open_as_it_stands("PROM")
    async with access.client(token("watched"), timeout=PATIENCE_SECONDS) as member:
        await member.buy(symbol, 1, "1.00")
        assert (await member.sell(symbol, 1, "1.00")).filled == 1
