"""Each service as a real process on Kafka and Redis, as an operator meets it."""

import json
import os
import subprocess
from contextlib import ExitStack
from http.client import HTTPConnection

import grpc
import psutil
import pytest
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from prometheus_client.parser import text_string_to_metric_families

from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.process import wait_until
from phlox.lab.cluster.service_node import serve_command

PATIENCE_SECONDS = 60
# Each program's gRPC service, and a metric that it moves.
PROGRAMS = {
    "order-entry": ("phlox.v1.OrderEntryService", "phlox_entered_commands"),
    "market-data": ("phlox.v1.MarketDataService", "phlox_partition_followed"),
    "risk": ("phlox.v1.RiskService", "phlox_store_up"),
    "router": ("phlox.v1.RouterService", "phlox_partition_followed"),
    "matching": ("phlox.v1.MatchingService", "phlox_partitions_owned"),
}
each_program = pytest.mark.parametrize("program", PROGRAMS)


def channel_to(address):
    return grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])


def is_serving(address, service=""):
    with channel_to(address) as channel:
        try:
            answer = HealthStub(channel).Check(HealthCheckRequest(service=service), timeout=3)
        except grpc.RpcError:
            return False
    return answer.status == HealthCheckResponse.SERVING


def metrics(address):
    connection = HTTPConnection(address, timeout=PATIENCE_SECONDS)
    connection.request("GET", "/metrics")
    families = text_string_to_metric_families(connection.getresponse().read().decode())
    connection.close()
    return {family.name: [sample.value for sample in family.samples] for family in families}


@each_program
def test_health_and_reflection_name_the_service(cluster, program):
    service, address = PROGRAMS[program][0], cluster.addresses(program)[0]
    assert wait_until(lambda: is_serving(address, service), PATIENCE_SECONDS)
    with channel_to(address) as channel:
        database = ProtoReflectionDescriptorDatabase(channel)
        assert {service, "grpc.health.v1.Health"} <= set(database.get_services())
        assert database.FindFileContainingSymbol(service).service[0].method


@each_program
def test_prometheus_can_read_its_metrics(cluster, program):
    def moved():
        shown = [metrics(node.metrics_address) for node in cluster.nodes(program)]
        return any(value for each in shown for value in each[PROGRAMS[program][1]])

    assert wait_until(moved, PATIENCE_SECONDS)


def test_every_process_listens_on_loopback_only(cluster):
    for node in cluster.nodes():
        sockets = psutil.Process(node.pid).net_connections()
        hosts = {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}
        assert {host.removeprefix("::ffff:") for host in hosts} == {"127.0.0.1"}, node.name


def test_each_service_logs_json_and_ends_cleanly_on_sigterm(cluster, tmp_path):
    """These are extra processes, since only a parent learns an exit status."""
    base_port, started = free_base_port(), {}
    with ExitStack() as stack:
        for port, program in enumerate(["away-markets", *PROGRAMS], base_port):
            own = {
                "PHLOX_PORT": str(port),
                "PHLOX_LANE": "extra",
                "PHLOX_AWAY_ADDRESS": f"127.0.0.1:{base_port}",
            }
            log = stack.enter_context((tmp_path / program).open("w"))
            environment = os.environ | cluster.environment() | own
            child = subprocess.Popen(
                serve_command(program), env=environment, stdout=log, stderr=log
            )
            stack.callback(child.wait)
            stack.callback(child.kill)
            started[program] = child, f"127.0.0.1:{port}"
        assert wait_until(
            lambda: all(is_serving(address) for _, address in started.values()), PATIENCE_SECONDS
        )

        # The away markets go first, so the router's log has the loss of a peer in it.
        for program, (child, _) in started.items():
            child.terminate()
            assert (program, child.wait(PATIENCE_SECONDS)) == (program, 0)

    for program in started:
        lines = [json.loads(line) for line in (tmp_path / program).read_text().splitlines()]
        assert all(line["service"] == program and line["time"] for line in lines)
        assert {line["level"] for line in lines} <= {"INFO", "WARNING"}
        assert "listening" in [line["message"] for line in lines]
        assert lines[-1]["message"] == "stopped"
        assert cluster.tokens.staff not in str(lines)
