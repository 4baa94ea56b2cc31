"""A service as a process of its own: logs, metrics, a port, and a clean stop on SIGTERM."""

import asyncio
import faulthandler
import gc
import logging
import signal
import sys
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Protocol, runtime_checkable

from prometheus_client import start_http_server
from pythonjsonlogger.json import JsonFormatter

from phlox.engine.exchange import is_compiled
from phlox.runtime.errors import BadInput
from phlox.runtime.metrics import show_only
from phlox.runtime.rpc.network import Service, Sockets, health_port
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import together

_log = logging.getLogger(__name__)
_RELAXED = (20_000, 2, 1_000)

INTERPRETED = (
    "The engine is running interpreted, which is slower. Where there is a C compiler,"
    " `make install` or `pip install .` compiles it."
)


@runtime_checkable
class HandsOver(Protocol):
    def hand_over(self) -> None:
        """The process will stop soon, so another should begin to take over its work."""


def configure_logs(service: str, level: str) -> None:
    """One JSON object a line, on standard error."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(
        JsonFormatter(
            "{levelname}{name}{message}",
            style="{",
            rename_fields={"levelname": "level", "name": "logger"},
            static_fields={"service": service},
            timestamp="time",
        )
    )
    logging.basicConfig(level=level, handlers=[handler], force=True)


def relax_collector(holds_books: bool = True) -> None:
    """Books are many long-lived objects, and Python's defaults would walk them again and again.

    Elsewhere garbage must not wait: a gRPC call is a cycle that holds kilobytes outside Python.
    """
    gc.freeze()
    if holds_books:
        gc.set_threshold(*_RELAXED)


def collect_if_relaxed() -> None:
    if gc.get_threshold() == _RELAXED:
        gc.collect()


async def until_signalled() -> None:
    signalled, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGTERM, signal.SIGINT):
        loop.add_signal_handler(number, signalled.set)
    await signalled.wait()


def run_process(
    name: str, settings: Settings, build: Callable[[Settings], AbstractAsyncContextManager[Service]]
) -> None:
    sockets = Sockets(identity=settings.identity)
    listening: Service | None = None

    def is_healthy() -> bool:
        return sockets.is_healthy(listening)

    async def until_drained() -> None:
        """Meanwhile callers go elsewhere, and others take over. A second signal ends it."""
        await until_signalled()
        if settings.drain_seconds and listening is not None:
            _log.info("draining", extra={"seconds": settings.drain_seconds})
            sockets.is_draining = True
            if isinstance(listening, HandsOver):
                listening.hand_over()
            await together(asyncio.sleep(settings.drain_seconds), until_signalled())

    async def serve() -> None:
        nonlocal listening
        # It opens first, so that a service that waits for Kafka is seen to be alive.
        probes = health_port(is_healthy, settings.host, settings.health_port)
        async with (
            probes if settings.health_port else nullcontext(),
            build(settings) as service,
            sockets.listen(service, settings.host, settings.port) as address,
        ):
            listening = service
            _log.info("listening", extra={"address": address, "compiled": is_compiled()})
            await service.run()

    configure_logs(name, settings.log_level)
    # A crash inside a C library then leaves a trace in the log.
    faulthandler.enable(sys.__stderr__ or sys.stderr)
    relax_collector(holds_books=name == "matching")
    if not is_compiled():
        _log.warning(INTERPRETED)
    if settings.metrics_port:
        show_only(name, is_healthy)
        try:
            start_http_server(settings.metrics_port, settings.host)
        except OSError as error:
            raise BadInput(
                f"cannot show metrics on {settings.host}:{settings.metrics_port}: {error.strerror}"
            ) from None
    asyncio.run(together(until_drained(), serve()))
    _log.info("stopped")
