"""A process of the exchange: `phlox serve NAME`, with its settings in the environment."""

import sys
from collections.abc import Callable, Mapping

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from phlox.lab.cluster.layout import Slot
from phlox.lab.cluster.node import PROBE_SECONDS, Node
from phlox.lab.cluster.ports import HOST
from phlox.lab.cluster.state import StateDirectory
from phlox.runtime.tokens import hash_token

# A probe goes straight to the process, and inherits no other channel's back-off.
_PROBE_OPTIONS = (("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1))


def serve_command(program: str) -> list[str]:
    return [sys.executable, "-m", "phlox", "serve", program]


class ServiceNode(Node):
    def __init__(
        self, slot: Slot, state: StateDirectory, shared_environment: Callable[[], Mapping[str, str]]
    ) -> None:
        super().__init__(slot, state)
        self.metrics_address = f"{HOST}:{slot.second_port}"
        self._shared_environment = shared_environment

    def _prepare(self) -> list[str]:
        return serve_command(self.slot.program)

    def _environment(self) -> Mapping[str, str]:
        own = {"PHLOX_PORT": str(self.slot.port), "PHLOX_METRICS_PORT": str(self.slot.second_port)}
        if self.slot.lane:
            own["PHLOX_LANE"] = self.slot.lane
        environment = {**self._shared_environment(), **own}
        if self._credentials() and self.slot.program != "traders":
            _keep_only_hashes(environment, self.slot.program)
        return environment

    def _answers(self) -> bool:
        with self._channel() as channel:
            check = health_pb2_grpc.HealthStub(channel).Check
            try:
                reply = check(health_pb2.HealthCheckRequest(service=""), timeout=PROBE_SECONDS)
            except grpc.RpcError:
                return False
        return bool(reply.status == health_pb2.HealthCheckResponse.SERVING)

    def _channel(self) -> grpc.Channel:
        if credentials := self._credentials():
            trust = grpc.ssl_channel_credentials(credentials.ca.read_bytes())
            return grpc.secure_channel(self.address, trust, _PROBE_OPTIONS)
        return grpc.insecure_channel(self.address, _PROBE_OPTIONS)


def _keep_only_hashes(environment: dict[str, str], program: str) -> None:
    """A service needs a token in clear only to call another, which only the router does."""
    environment.pop("PHLOX_MEMBER_TOKEN", None)
    for name in ("PHLOX_STAFF_TOKEN", *(["PHLOX_AWAY_TOKEN"] if program != "router" else [])):
        others = environment.get(f"{name}_HASHES", "")
        environment[f"{name}_HASHES"] = f"{hash_token(environment.pop(name))},{others}"
