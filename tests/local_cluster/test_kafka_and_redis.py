"""The local cluster on real Kafka and Redis."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import redis
from confluent_kafka import Consumer, Producer
from confluent_kafka.admin import AdminClient, NewTopic

from phlox.cli.main import main
from phlox.lab.cluster import Health, Layout, LocalCluster, free_base_port, local, service_node
from phlox.lab.cluster.process import wait_until
from phlox.runtime.errors import BadInput, PhloxError
from tests.support.tools import require_cluster_tools

pytestmark = pytest.mark.cluster

TOPIC = "kept"
PATIENCE_SECONDS = 60


@pytest.fixture(autouse=True)
def _tools():
    require_cluster_tools()


def stores(directory, **shape):
    return LocalCluster(directory, Layout(base_port=free_base_port(), **shape), services=False)


def settings(cluster):
    return {"bootstrap.servers": cluster.kafka_bootstrap, "log_level": 0}


def create_topic(cluster):
    admin = AdminClient(settings(cluster))
    admin.create_topics([NewTopic(TOPIC, 1)])[TOPIC].result(PATIENCE_SECONDS)


def metadata(cluster):
    return AdminClient(settings(cluster)).list_topics(timeout=PATIENCE_SECONDS)


def write(cluster, value):
    errors = []
    producer = Producer(settings(cluster) | {"enable.idempotence": True})
    producer.produce(TOPIC, value, on_delivery=lambda error, _: errors.append(error))
    producer.flush(PATIENCE_SECONDS)
    assert errors == [None]


def read(cluster, count):
    """Joins a group with a session that a broker refuses by default."""
    group = {"group.id": "reader", "session.timeout.ms": 3_000, "heartbeat.interval.ms": 500}
    with Consumer(settings(cluster) | group | {"auto.offset.reset": "earliest"}) as consumer:
        consumer.subscribe([TOPIC])
        return [record.value() for record in consumer.consume(count, PATIENCE_SECONDS)]


def serve_with(monkeypatch, *command):
    for module in (local, service_node):
        monkeypatch.setattr(module, "serve_command", lambda name: [sys.executable, *command, name])


def test_data_survives_down_and_up_beside_another_cluster(tmp_path):
    with stores(tmp_path / "first café") as first:
        create_topic(first)
        write(first, b"one")
        with redis.Redis.from_url(first.redis_url) as client:
            client.set("key", "value")
        tokens = first.tokens
        with pytest.raises(BadInput, match="running with another layout"):
            stores(first.directory).up()
    assert {status.health for status in first.status()} == {Health.DOWN}
    with pytest.raises(BadInput, match="is for --brokers 1 --partitions 4"):
        LocalCluster(first.directory, replace(first.layout, partitions=8)).up()

    with stores(first.directory) as again, stores(tmp_path / "second") as second:
        assert read(again, 1) == [b"one"]
        assert TOPIC not in metadata(second).topics
        for cluster, value in ((again, b"value"), (second, None)):
            with redis.Redis.from_url(cluster.redis_url) as client:
                assert client.get("key") == value
        assert again.tokens == tokens != second.tokens
    again.down(wipe=True)
    assert [path.name for path in again.directory.iterdir()] == ["cluster.lock"]


def test_three_brokers_outlive_a_partitions_leader(tmp_path):
    with stores(tmp_path, brokers=3) as cluster:
        create_topic(cluster)
        write(cluster, b"one")
        leader = metadata(cluster).topics[TOPIC].partitions[0].leader
        cluster.node(f"kafka-{leader}").kill()
        assert wait_until(lambda: leader not in metadata(cluster).brokers, PATIENCE_SECONDS)
        write(cluster, b"two")
        cluster.up()
        assert {status.health for status in cluster.status()} == {Health.READY}
        assert read(cluster, 2) == [b"one", b"two"]


def test_the_command_starts_the_traders_last_and_stops_them_first(tmp_path, monkeypatch, capsys):
    serve_with(monkeypatch, str(Path(__file__).with_name("stand_in.py")))
    monkeypatch.setenv("PHLOX_LEFT_OVER", "from another exchange")
    monkeypatch.chdir(tmp_path)
    Path("chain.txt").write_text("XYZ210219C00050000\n")
    base = free_base_port()
    up = f"cluster up --base-port {base} --order-entry 2 --shards 1 --chain chain.txt"
    try:
        assert main(up.split()) == 0
        cluster = LocalCluster(".phlox/cluster")
        printed = capsys.readouterr().out
        assert f"$(cat {cluster.directory / 'member.token'})" in printed
        assert cluster.tokens.member not in printed
        cluster.add_shard().wait_ready()
        cluster.node("risk").pause()
        assert main(["cluster", "status", "--json"]) == 1
        processes = json.loads(capsys.readouterr().out)["processes"]
        health = {process["name"]: process["health"] for process in processes}
        assert health.pop("risk") == "paused"
        assert (health["matching-a2"], set(health.values())) == ("ready", {"ready"})
    finally:
        assert main(["cluster", "down"]) == 0

    def log(name):
        return json.loads(cluster.node(name).log_path.read_text().splitlines()[-1])

    traders = log("traders")
    for name in ("order-entry-2", "market-data-1", "matching-a1", "risk", "router"):
        assert log(name)["ready"] < traders["started"] < traders["stopped"] < log(name)["stopped"]
    assert traders["PHLOX_ORDER_ENTRY"] == f"127.0.0.1:{base},127.0.0.1:{base + 21}"
    assert traders["PHLOX_MARKET_DATA"] == f"127.0.0.1:{base + 1}"
    assert traders["PHLOX_CHAIN"] == str(tmp_path.resolve() / "chain.txt")
    assert traders["PHLOX_MEMBER_TOKEN"] == cluster.tokens.member
    assert "PHLOX_LEFT_OVER" not in traders


def test_a_failed_start_shows_the_log_and_leaves_nothing_running(tmp_path, monkeypatch):
    serve_with(monkeypatch, "-c", "raise SystemExit('the reason')")
    cluster = LocalCluster(tmp_path, Layout(base_port=free_base_port()))
    with pytest.raises(PhloxError, match=r"(?s)creating the topics failed.*the reason"), cluster:
        pass
    assert {status.health for status in cluster.status()} == {Health.DOWN}
