"""gRPC without sockets, for virtual time. The same stubs call the same servicers, in bytes."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncIterator, Callable, Generator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any, NoReturn, cast

import grpc
from grpc import StatusCode

from phlox.runtime.rpc.network import Service, handlers_of
from phlox.runtime.tasks import Signal

_log = logging.getLogger(__name__)
# Responses that may be on their way, as a socket's buffers would hold them.
_WINDOW = 64


class LocalNetwork:
    def __init__(self) -> None:
        self._servers: dict[str, dict[str, Any]] = {}
        self._calls: dict[str, dict[_Call, None]] = {}
        self._last_port = 0

    def channel(self, address: str) -> grpc.aio.Channel:
        return cast(grpc.aio.Channel, _Channel(self, address))

    @asynccontextmanager
    async def listen(self, service: Service, host: str, port: int) -> AsyncIterator[str]:
        if not port:
            port = self._last_port = self._last_port + 1
        address = f"{host}:{port}"
        self._servers[address] = {
            f"/{name}/{method}": handler
            for name, methods in handlers_of(service).services.items()
            for method, handler in methods.items()
        }
        try:
            yield address
        finally:
            del self._servers[address]
            self.sever(address)

    def sever(self, address: str) -> None:
        """Breaks every call to this address. Responses on their way are lost."""
        for call in list(self._calls.get(address, ())):
            call.break_off(StatusCode.UNAVAILABLE, "the connection is lost")

    async def carry(self) -> None:
        """Each message passes through this. A subclass may delay it."""

    def start(self, call: "_Call", address: str, method: str, request: Any) -> None:
        handler = self._servers.get(address, {}).get(method)
        if handler is None:
            call.break_off(StatusCode.UNAVAILABLE, f"nothing serves {method} at {address}")
            return
        calls = self._calls.setdefault(address, {})
        calls[call] = None
        call.serve(handler, request).add_done_callback(lambda _: calls.pop(call))


class _Channel:
    def __init__(self, network: LocalNetwork, address: str) -> None:
        self._network = network
        self._address = address

    def unary_unary(self, method: str, **codec: Any) -> Callable[..., "_Call"]:
        return partial(
            self._call, method, codec["request_serializer"], codec["response_deserializer"]
        )

    unary_stream = stream_stream = unary_unary

    async def close(self, grace: float | None = None) -> None:
        """There is no connection. Whoever began a call cancels it."""

    def _call(
        self,
        method: str,
        serialize: Callable[[Any], bytes],
        parse: Callable[[bytes], Any],
        request: Any,
        timeout: float | None = None,
        metadata: Any = (),
    ) -> "_Call":
        async def each() -> AsyncIterator[bytes]:
            async for message in request:
                await self._network.carry()
                yield serialize(message)

        call = _Call(self._network, parse, metadata, timeout)
        given = each() if isinstance(request, AsyncIterator) else serialize(request)
        self._network.start(call, self._address, method, given)
        return call


class _Aborted(Exception):
    pass


class _Call:
    """Both ends of one call: what a stub returns, and the context that a servicer gets."""

    def __init__(
        self,
        network: LocalNetwork,
        parse: Callable[[bytes], Any],
        metadata: Any,
        timeout: float | None,
    ) -> None:
        self._network = network
        self._parse = parse
        self._metadata = metadata
        self._responses: deque[bytes] = deque()
        self._status: tuple[StatusCode, str] | None = None
        self._changed = Signal()
        self._task: asyncio.Task[None] | None = None
        self._timer = None
        if timeout is not None:
            self._timer = asyncio.get_running_loop().call_later(
                timeout, self.break_off, StatusCode.DEADLINE_EXCEEDED, "Deadline Exceeded"
            )

    def serve(self, handler: Any, request: Any) -> asyncio.Task[None]:
        self._task = asyncio.create_task(self._serve(handler, request))
        return self._task

    def break_off(self, code: StatusCode, text: str) -> None:
        if self._status is None:
            self._responses.clear()
            self._end(code, text)
            if self._task is not None:
                self._task.cancel()

    def cancel(self) -> None:
        self.break_off(StatusCode.CANCELLED, "cancelled")

    def __await__(self) -> Generator[Any, None, Any]:
        return self.__anext__().__await__()

    def __aiter__(self) -> "_Call":
        return self

    async def __anext__(self) -> Any:
        try:
            await self._changed.until(lambda: self._responses or self._status)
        except asyncio.CancelledError:
            self.cancel()
            raise
        if self._responses:
            self._changed.notify()
            return self._parse(self._responses.popleft())
        assert self._status is not None
        code, text = self._status
        if code is StatusCode.OK:
            raise StopAsyncIteration
        raise grpc.aio.AioRpcError(code, grpc.aio.Metadata(), grpc.aio.Metadata(), text, None)

    def invocation_metadata(self) -> Any:
        return self._metadata

    async def write(self, response: bytes) -> None:
        await self._network.carry()
        await self._changed.until(lambda: len(self._responses) < _WINDOW)
        self._responses.append(response)
        self._changed.notify()

    async def abort(self, code: StatusCode, text: str) -> NoReturn:
        self._end(code, text)
        raise _Aborted

    async def _serve(self, handler: Any, request: Any) -> None:
        behaviour = handler.unary_unary or handler.unary_stream or handler.stream_stream
        try:
            await self._network.carry()
            response = await behaviour(request, self)
            if response is not None:
                await self.write(response)
            self._end(StatusCode.OK, "")
        except _Aborted:
            pass
        except Exception as error:
            _log.exception("a servicer failed")
            self._end(StatusCode.UNKNOWN, repr(error))

    def _end(self, code: StatusCode, text: str) -> None:
        self._status = self._status or (code, text)
        if self._timer is not None:
            self._timer.cancel()
        self._changed.notify()
