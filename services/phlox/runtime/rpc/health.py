"""gRPC's health checks. The empty name is readiness, and "live" only needs the loop to turn."""

import asyncio
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from phlox.runtime.tasks import stop

LIVE = "live"
_CHECK_SECONDS = 0.1
_ANSWERS = health_pb2.HealthCheckResponse
# A probe goes straight to the process, and inherits no other channel's back-off.
_PROBE_OPTIONS = (("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1))


def ask_health(address: str, seconds: float, name: str = "", ca: bytes | None = None) -> str:
    """Gives SERVING, NOT_SERVING, or the status with which the call failed."""
    if ca is None:
        channel = grpc.insecure_channel(address, _PROBE_OPTIONS)
    else:
        channel = grpc.secure_channel(address, grpc.ssl_channel_credentials(ca), _PROBE_OPTIONS)
    with channel:
        request = health_pb2.HealthCheckRequest(service=name)
        try:
            reply = health_pb2_grpc.HealthStub(channel).Check(request, timeout=seconds)
        except grpc.RpcError as error:
            return error.code().name
    return str(_ANSWERS.ServingStatus.Name(reply.status))


@asynccontextmanager
async def reporting_health(
    server: grpc.aio.Server, is_ready: Callable[[], bool], services: Sequence[str] = ()
) -> AsyncIterator[None]:
    """Enter it before the server starts."""
    checks = health.aio.HealthServicer()
    await checks.set("", _ANSWERS.NOT_SERVING)
    await checks.set(LIVE, _ANSWERS.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(checks, server)

    async def report() -> None:
        told = None
        while True:
            if is_ready() != told:
                told = is_ready()
                for name in ("", *services):
                    await checks.set(name, _ANSWERS.SERVING if told else _ANSWERS.NOT_SERVING)
            await asyncio.sleep(_CHECK_SECONDS)

    reporting = asyncio.create_task(report())
    try:
        yield
    finally:
        await stop(reporting)
