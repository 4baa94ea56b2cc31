"""The real services, Kafka and Redis, started from the rendered chart and nothing else.

CHART_VALUES names another values file to start from, and CHART_TLS=off leaves TLS out.
"""

import asyncio
import os
import ssl
from pathlib import Path

import pytest

from phlox.client import Client, Tls, hash_token
from phlox.lab.cluster.process import wait_until
from phlox.lab.cluster.tools import fetch_kafka
from tests.deploy.chart import Release, render
from tests.deploy.kubelet import Kubelet
from tests.deploy.stage import PATIENCE_SECONDS, Stage
from tests.support.console import lanes_shown
from tests.support.exchange import token
from tests.support.tools import require_cluster_tools, require_program

pytestmark = [pytest.mark.cluster, pytest.mark.timeout(900)]

HAS_TLS = os.environ.get("CHART_TLS") != "off"
SERIES = "ABC351221C00050000"
REFERENCE = {
    "members": [{"name": name, "token_hashes": [hash_token(token(name))]} for name in "AB"],
    "classes": [{"symbol": "ABC", "series": [SERIES]}],
    "day": {"date": "today", "open": True},
}
SCALE = ["--underlyings=1", "--quotes=3000", "--repeats=1", "--rate=1000", "--seconds=0.5"]
JOBS = {
    "resultsClaim": "results",
    "load": {"enabled": True, "args": ["--rate=50", "--seconds=1", "--patience=240"]},
    "verify": {"enabled": True},
    "scale": {"enabled": True, "args": SCALE},
}


@pytest.fixture(scope="module")
def kubelet(tmp_path_factory):
    """All start at once, as on a cluster. Only the traders wait, so that the day is the Job's."""
    require_cluster_tools()
    require_program("redis-cli", "install it with `apt install redis-tools`")
    require_program("openssl", "install it with `apt install openssl`")
    fetch_kafka(print)
    with Stage(tmp_path_factory.mktemp("chart")) as stage:
        # The names in the certificate become these addresses.
        network = stage.address("first").rpartition(".")[0]
        release = render(
            os.environ.get("CHART_VALUES", "values-laptop.yaml"),
            tls={"enabled": HAS_TLS, "extraAddresses": [f"{network}.{n}" for n in range(1, 40)]},
            matching={"lanes": 2, "replicas": 1},
            traders={"enabled": True},
            console={"enabled": True},
            reference=REFERENCE,
            jobs=JOBS,
        )
        kubelet = Kubelet(stage, release)
        owners = [owner for owner in kubelet.pods if owner != "phlox-traders"]
        kubelet.start(*owners)
        # With no topics it is not ready, and yet must not be restarted.
        assert wait_until(lambda: kubelet.passes("phlox-risk", "startupProbe"), PATIENCE_SECONDS)
        assert not kubelet.passes("phlox-risk", "readinessProbe")
        kubelet.wait_ready("phlox-kafka")
        kubelet.run(*release.of("Job"))
        kubelet.wait_ready(*owners)
        yield kubelet


def trade(kubelet, directory):
    tls = False
    if HAS_TLS:
        Path(directory, "ca.crt").write_bytes(kubelet.release.secret("phlox-tls", "ca.crt"))
        tls = Tls(str(directory / "ca.crt"), "phlox-order-entry.trading.svc")
    entry = f"{kubelet.stage.address('phlox-order-entry-0')}:7700"

    async def cross():
        async with (
            Client(entry, token("A"), tls=tls, timeout=PATIENCE_SECONDS) as seller,
            Client(entry, token("B"), tls=tls, timeout=PATIENCE_SECONDS) as buyer,
        ):
            await seller.sell(SERIES, 3, "1.00")
            order = await buyer.buy(SERIES, 3, "1.10", time_in_force="ioc")
            return [(fill.quantity, fill.price) async for fill in buyer.fills(order)]

    return asyncio.run(cross())


def test_members_of_the_reference_data_trade_before_and_after_a_second_setup(kubelet, tmp_path):
    assert trade(kubelet, tmp_path) == [(3, 10_000)]
    kubelet.run(*kubelet.release.of("Job"))
    assert trade(kubelet, tmp_path) == [(3, 10_000)]


def test_every_pod_is_seen_to_be_alive(kubelet):
    for owner in kubelet.pods.keys() - {"phlox-kafka", "phlox-traders"}:
        assert kubelet.passes(owner, "livenessProbe"), owner


def test_the_console_shows_a_member_who_owns_each_partition(kubelet):
    url, trust = f"http://{kubelet.stage.address('phlox-console-0')}:7798", True
    if HAS_TLS:
        authority = kubelet.release.secret("phlox-tls", "ca.crt").decode()
        url, trust = url.replace("http", "https"), ssl.create_default_context(cadata=authority)
    assert lanes_shown(url, PATIENCE_SECONDS, token=token("A"), ssl=trust) & {"a", "b"}


def test_helms_test_passes(kubelet):
    assert "are matched in lane a and in lane b" in kubelet.run("phlox-test")


def test_a_load_is_verified_and_verified_again(kubelet):
    for job in ("phlox-load", "phlox-verify"):
        assert "0 lost, 0 duplicated, 0 violations" in kubelet.run(job)


def test_the_scale_job_leaves_its_report(kubelet):
    kubelet.run("phlox-scale")
    assert "deployment" in (kubelet.stage.volume("results") / "scale.csv").read_text()


def test_another_release_takes_this_ones_kafka_and_redis_as_its_own(kubelet):
    ca = {"secret": "phlox-tls" if HAS_TLS else "", "key": "ca.crt"}
    kafka = {
        "bootstrap": "phlox-kafka-0.phlox-kafka:9092",
        "replication": 1,
        "tls": HAS_TLS,
        "ca": ca,
        "sasl": "PLAIN",
        "password": {"secret": "phlox-credentials", "key": "kafka-password"},
    }
    redis = {
        "url": f"{'rediss' if HAS_TLS else 'redis'}://phlox-redis:6379",
        "ca": ca,
        "password": {"secret": "phlox-credentials", "key": "redis-password"},
    }
    guest = render(
        "values-strimzi.yaml",
        "guest",
        kafka={"external": kafka},
        redis={"external": redis},
        auth={"existingSecret": "phlox-credentials"},
        env={"PHLOX_PREFIX": "guest"},
    )
    other = Kubelet(kubelet.stage, Release([*guest, *kubelet.release.of("Secret").values()]))
    other.start("guest-phlox-risk")
    other.run(*guest.of("Job"), only="topics")
    other.wait_ready("guest-phlox-risk")
    page = "import urllib.request as r; print(r.urlopen('http://127.0.0.1:9100').read().decode())"

    def has_redis():
        said = kubelet.stage.execute("guest-phlox-risk-0", ["python", "-c", page]).stdout
        return "\nphlox_store_up 1.0" in said

    assert wait_until(has_redis, PATIENCE_SECONDS)


def test_the_traders_trade_and_stop_within_their_grace(kubelet):
    kubelet.start("phlox-traders")
    kubelet.wait_ready("phlox-traders")
    grace = kubelet.release.pods()["phlox-traders"]["spec"]["terminationGracePeriodSeconds"]
    kubelet.stage.process("phlox-traders-0").stop(grace)
    assert '"stopped"' in kubelet.stage.log("phlox-traders-0")
