"""How services are reached: the interface, and the real thing."""

from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from functools import partial
from typing import Any, Protocol

import grpc
from grpc_health.v1.health import SERVICE_NAME as HEALTH
from grpc_reflection.v1alpha import reflection

from phlox.runtime.errors import BadInput
from phlox.runtime.rpc.guard import Handlers
from phlox.runtime.rpc.health import reporting_health
from phlox.runtime.tls import Identity, Tls, read_certificates, read_file

LARGEST_REQUEST_BYTES = 4 * 2**20
LARGEST_RESPONSE_BYTES = 256 * 2**20

_BOTH_ENDS = [
    ("grpc.keepalive_time_ms", 5_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
]
_SERVER = [
    *_BOTH_ENDS,
    ("grpc.max_receive_message_length", LARGEST_REQUEST_BYTES),
    ("grpc.http2.min_ping_interval_without_data_ms", 1_000),
    # A connection belongs to no member until it makes a call, so it may not linger without one.
    ("grpc.server_handshake_timeout_ms", 20_000),
    ("grpc.max_connection_idle_ms", 300_000),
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


# By what gRPC says of a failed handshake.
_TLS_CAUSES = {
    "certificate has expired": "its certificate has expired",
    "CERTIFICATE_VERIFY_FAILED": "its certificate is not from an authority that is trusted here",
    "Hostname Verification": "its certificate is for another name",
    "WRONG_VERSION_NUMBER": "it does not speak TLS",
}


def certificate_trouble(details: str) -> str:
    """Why TLS failed, from the details of a call's error. Empty if it did not."""
    return next((cause for sign, cause in _TLS_CAUSES.items() if sign in details), "")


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
    """With `tls` its channels speak only TLS, and with an `identity` its servers do."""

    def __init__(self, tls: Tls | None = None, identity: Identity | None = None) -> None:
        self.tls = tls
        # Its servers then fail their health checks, and still answer calls.
        self.is_draining = False
        self._identity = identity
        self._roots = read_certificates(tls.ca, f"tls={tls.ca}") if tls and tls.ca else None

    def channel(self, address: str) -> grpc.aio.Channel:
        if self.tls is None:
            return grpc.aio.insecure_channel(address, _CHANNEL)
        name = [("grpc.ssl_target_name_override", self.tls.name)] if self.tls.name else []
        credentials = grpc.ssl_channel_credentials(self._roots)
        return grpc.aio.secure_channel(address, credentials, [*_CHANNEL, *name])

    def is_healthy(self, service: Service | None) -> bool:
        return service is not None and service.is_ready() and not self.is_draining

    @asynccontextmanager
    async def listen(self, service: Service, host: str, port: int) -> AsyncIterator[str]:
        server = grpc.aio.server(options=_SERVER)
        services = handlers_of(service).services
        server.add_generic_rpc_handlers(
            [grpc.method_handlers_generic_handler(*each) for each in services.items()]
        )
        reflection.enable_server_reflection([*services, HEALTH, reflection.SERVICE_NAME], server)
        async with (
            reporting_health(server, partial(self.is_healthy, service), list(services)),
            _serving(server, host, port, self._identity) as address,
        ):
            yield address


@asynccontextmanager
async def health_port(is_ready: Callable[[], bool], host: str, port: int) -> AsyncIterator[str]:
    """A port with nothing but health, and never TLS, which Kubernetes' probes do not speak."""
    server = grpc.aio.server(options=_SERVER)
    async with reporting_health(server, is_ready), _serving(server, host, port) as address:
        yield address


@asynccontextmanager
async def _serving(
    server: grpc.aio.Server, host: str, port: int, identity: Identity | None = None
) -> AsyncIterator[str]:
    host = f"[{host}]" if ":" in host else host
    try:
        if identity is None:
            port = server.add_insecure_port(f"{host}:{port}")
        else:
            key = read_file(identity.key, "PHLOX_TLS_KEY")
            pair = key, read_file(identity.certificate, "PHLOX_TLS_CERT")
            port = server.add_secure_port(f"{host}:{port}", grpc.ssl_server_credentials([pair]))
    except RuntimeError:
        raise BadInput(f"cannot listen on {host}:{port}: is the port in use?") from None
    await server.start()
    try:
        yield f"{host}:{port}"
    finally:
        await server.stop(0)
