"""The services of docker-compose.yml, from its own commands, settings, files and health checks.

Grafana is left out, since nothing stands in for its image.
"""

import asyncio
import json
from contextlib import aclosing, suppress
from urllib.request import ProxyHandler, build_opener

import pytest
import yaml

from phlox.client import CallFailed, Client, MarketData
from phlox.client.soup import SoupReceiver
from phlox.lab.cluster.process import wait_until
from phlox.runtime.wire.channels import DEPTH, ChannelId
from tests.deploy import compose
from tests.deploy.stage import PATIENCE_SECONDS, Stage
from tests.support.console import lanes_shown
from tests.support.tools import require_cluster_tools, require_program

pytestmark = [pytest.mark.cluster, pytest.mark.timeout(600)]


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    require_cluster_tools()
    require_program("prometheus", "install it with `apt install prometheus`")
    require_program("redis-cli", "install it with `apt install redis-tools`")
    require_program("wget", "install it with `apt install wget`")
    usual = [name for name, service in compose.services().items() if "profiles" not in service]
    with Stage(tmp_path_factory.mktemp("compose")) as stage:
        compose.up(stage, [name for name in usual if name != "grafana"])
        yield stage


def published(stage, name, index=0):
    port = compose.services()[name]["ports"][index]
    return f"{stage.address(name)}:{port['target']}"


def ask_prometheus(stage, path):
    url = f"http://{published(stage, 'prometheus')}/api/v1/{path}"
    with build_opener(ProxyHandler({})).open(url, timeout=60) as reply:
        return json.load(reply)["data"]


def ones(stage, metric):
    """The instances in which a metric is 1."""
    found = ask_prometheus(stage, f"query?query={metric}")["result"]
    return {each["metric"]["instance"] for each in found if each["value"][1] == "1"}


async def offers(stage, token):
    async with MarketData(published(stage, "market-data"), token) as market:
        return [top for top in (await market.tops()).values() if top.ask]


async def buy_one(stage, token):
    """It tries again while market data has not heard of the member, or the offer has gone."""
    entry = published(stage, "order-entry")
    async with asyncio.timeout(PATIENCE_SECONDS), Client(entry, token) as client:
        while True:
            with suppress(CallFailed):
                for top in await offers(stage, token):
                    order = await client.buy(top.symbol, 1, top.ask, time_in_force="ioc")
                    await client.done(order)
                    if order.filled:
                        return order, top
            await asyncio.sleep(0.2)


def test_the_console_shows_who_owns_each_partition(stage):
    assert lanes_shown(f"http://{published(stage, 'console')}", PATIENCE_SECONDS) == {"a"}


def test_a_user_reads_the_token_and_trades(stage):
    token = stage.execute("traders", ["cat", "/secrets/tokens/member"]).stdout.strip()
    order, top = asyncio.run(buy_one(stage, token))
    [fill] = order.fills
    assert (fill.symbol, fill.quantity) == (top.symbol, 1)
    assert 0 < fill.price <= top.ask


def test_the_depth_feed_is_replayed_to_the_password_from_the_shell(stage):
    async def first_message():
        address = published(stage, "market-data", 1)
        receiver = SoupReceiver(address, ChannelId(DEPTH, 0), compose.FEED_PASSWORD)
        async with asyncio.timeout(PATIENCE_SECONDS), aclosing(aiter(receiver)) as messages:
            return await anext(messages)

    assert asyncio.run(first_message()).data.startswith(b"T")


def test_the_demo_token_does_not_work(stage):
    with pytest.raises(CallFailed, match="token"):
        asyncio.run(offers(stage, "phlox-demo-token"))


def test_redis_wants_its_password(stage):
    assert "NOAUTH" in stage.execute("redis", ["redis-cli", "ping"]).stdout


def test_staff_reach_every_service_from_the_command_line(stage):
    assert "XYZ" in stage.run(compose.container("phlox", ["admin", "status", "--timeout", "120"]))


def test_prometheus_sees_every_program_and_has_the_alerts(stage):
    checked = {name: each for name, each in compose.services().items() if "healthcheck" in each}
    wanted = {
        f"{stage.address(name)}:{service['environment']['PHLOX_METRICS_PORT']}"
        for name, service in checked.items()
        if service["image"].startswith("phlox:")
    }
    wait_until(lambda: ones(stage, "up") == wanted, PATIENCE_SECONDS)
    assert ones(stage, "up") == wanted
    assert len(ask_prometheus(stage, "targets")["activeTargets"]) == len(wanted) == 9
    # Health checks pass without these two links, which need the generated secrets.
    assert wait_until(lambda: ones(stage, "phlox_store_up"), PATIENCE_SECONDS)
    assert wait_until(lambda: ones(stage, "phlox_away_connected"), PATIENCE_SECONDS)

    written = yaml.safe_load((compose.ROOT / "helm/files/alerts.yml").read_text())["groups"]
    loaded = ask_prometheus(stage, "rules")["groups"]
    assert {group["name"] for group in loaded} == {group["name"] for group in written}


def test_no_log_holds_a_secret(stage):
    volumes = [each["source"] for each in compose.services()["secrets"]["volumes"]]
    secrets = [
        path.read_text().strip() for name in volumes for path in stage.volume(name).iterdir()
    ]
    assert len(secrets) == 5
    for name in compose.services().keys() - {"grafana", "phlox"}:
        assert not any(secret in stage.log(name) for secret in secrets), name
