"""The four kinds of probe. Each is called with a stage and a container's name."""

import socket
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

_SECONDS = 10


@dataclass(frozen=True)
class Exec:
    command: Sequence[str]

    def __call__(self, stage, name):
        return stage.execute(name, self.command).returncode == 0


@dataclass(frozen=True)
class Tcp:
    port: int

    def __call__(self, stage, name):
        with socket.socket() as client:
            client.settimeout(_SECONDS)
            return client.connect_ex((stage.address(name), self.port)) == 0


@dataclass(frozen=True)
class Http:
    port: int
    path: str

    def __call__(self, stage, name):
        with closing(HTTPConnection(stage.address(name), self.port, _SECONDS)) as client:
            try:
                client.request("GET", self.path)
                return client.getresponse().status < 400
            except OSError:
                return False


@dataclass(frozen=True)
class Grpc:
    """In plaintext, as a kubelet asks."""

    port: int
    service: str = ""

    def __call__(self, stage, name):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        request = health_pb2.HealthCheckRequest(service=self.service)
        with grpc.insecure_channel(f"{stage.address(name)}:{self.port}", options) as channel:
            try:
                reply = health_pb2_grpc.HealthStub(channel).Check(request, timeout=_SECONDS)
            except grpc.RpcError:
                return False
        return reply.status == health_pb2.HealthCheckResponse.SERVING
