"""How services are reached: the interface, and the real thing."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from typing import Any, Protocol

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from phlox.runtime.errors import BadInput
from phlox.runtime.rpc.guard import Handlers
from phlox.runtime.tasks import stop

LARGEST_REQUEST_BYTES = 4 * 2**20
LARGEST_RESPONSE_BYTES = 256 * 2**20
_HEALTH_SECONDS = 0.1

_BOTH_ENDS = [
    ("grpc.keepalive_time_ms", 5_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
]
_SERVER = [
    *_BOTH_ENDS,
    ("grpc.max_receive_message_length", LARGEST_REQUEST_BYTES),
    ("grpc.http2.min_ping_interval_without_data_ms", 1_000),
    # Otherwise a second exchange would silently share the first one's port.
    ("grpc.so_reuseport", 0),
]
_CHANNEL = [
    *_BOTH_ENDS,
    ("grpc.max_receive_message_length", LARGEST_RESPONSE_BYTES),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 500),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.enable_http_proxy", 0),
]


class Service(Protocol):
    def attach(self, server: Any) -> None:
        """Adds its servicer to the server."""

    def is_ready(self) -> bool: ...

    async def run(self) -> None:
        """Does its work until it is cancelled."""


class Network(Protocol):
    def channel(self, address: str) -> grpc.aio.Channel: ...

    def listen(self, service: Service, host: str, port: int) -> AbstractAsyncContextManager[str]:
        """Serves calls inside the block, and gives the address. Port zero is any free one."""


def handlers_of(service: Service) -> Handlers:
    handlers = Handlers(service.is_ready)
    service.attach(handlers)
    return handlers


class Sockets:
    def channel(self, address: str) -> grpc.aio.Channel:
        return grpc.aio.insecure_channel(address, _CHANNEL)

    @asynccontextmanager
    async def listen(self, service: Service, host: str, port: int) -> AsyncIterator[str]:
        server = grpc.aio.server(options=_SERVER)
        services = handlers_of(service).services
        server.add_generic_rpc_handlers(
            [grpc.method_handlers_generic_handler(*each) for each in services.items()]
        )
        checks = health.aio.HealthServicer()
        await checks.set("", health_pb2.HealthCheckResponse.NOT_SERVING)
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        names = [*services, health.SERVICE_NAME, reflection.SERVICE_NAME]
        reflection.enable_server_reflection(names, server)
        host = f"[{host}]" if ":" in host else host
        try:
            port = server.add_insecure_port(f"{host}:{port}")
        except RuntimeError:
            raise BadInput(f"cannot listen on {host}:{port}: is the port in use?") from None
        await server.start()
        reporting = asyncio.create_task(_report_health(service, checks, ["", *services]))
        try:
            yield f"{host}:{port}"
        finally:
            await stop(reporting)
            await server.stop(0)


async def _report_health(service: Service, checks: Any, names: list[str]) -> None:
    answers, told = health_pb2.HealthCheckResponse, None
    while True:
        if service.is_ready() != told:
            told = service.is_ready()
            for name in names:
                await checks.set(name, answers.SERVING if told else answers.NOT_SERVING)
        await asyncio.sleep(_HEALTH_SECONDS)
