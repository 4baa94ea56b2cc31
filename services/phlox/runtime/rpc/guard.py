"""What every call to every service passes through: readiness, parsing, errors and metrics."""

from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import aclosing
from typing import Any, TypeAlias

import grpc
from google.protobuf.message import DecodeError
from grpc import StatusCode
from prometheus_client import Counter

from phlox.runtime.errors import OutOfRange, Unavailable

Context: TypeAlias = "grpc.aio.ServicerContext[Any, Any]"
Handler: TypeAlias = "grpc.RpcMethodHandler[Any, Any]"

_CALLS = Counter("phlox_calls", "gRPC calls that have ended.", ["method", "code"])


class Failure(Exception):
    """Ends a call with this status."""

    def __init__(self, code: StatusCode, text: str) -> None:
        super().__init__(text)
        self.code = code


def bearer(token: str) -> tuple[tuple[str, str], ...]:
    """The metadata of a call."""
    return (("authorization", f"Bearer {token}"),)


def bearer_token(context: Context) -> str:
    for key, value in context.invocation_metadata() or ():
        scheme, _, token = str(value).partition(" ")
        if key == "authorization" and scheme.lower() == "bearer":
            return token.strip()
    raise Failure(StatusCode.UNAUTHENTICATED, 'the metadata lacks "authorization: Bearer TOKEN"')


class Handlers:
    """Takes a server's place in a generated add_..._to_server(), and guards what is added."""

    def __init__(self, is_ready: Callable[[], bool]) -> None:
        self.services: dict[str, dict[str, Handler]] = {}
        self._is_ready = is_ready

    def add_generic_rpc_handlers(self, _: object) -> None:
        """The generated code adds each method in two ways. The other one is enough."""

    def add_registered_method_handlers(self, service: str, methods: Mapping[str, Handler]) -> None:
        self.services[service] = {name: self._guard(name, each) for name, each in methods.items()}

    def _guard(self, method: str, handler: Any) -> Handler:
        parse, serialize = handler.request_deserializer, handler.response_serializer
        ended = {code: _CALLS.labels(method, code.name) for code in StatusCode}

        async def parse_each(requests: AsyncIterator[bytes]) -> AsyncIterator[Any]:
            async for request in requests:
                yield parse(request)

        async def answer(given: Any, context: Context) -> bytes | None:
            if not self._is_ready():
                raise Failure(StatusCode.UNAVAILABLE, "this service is not caught up with the log")
            request = parse_each(given) if handler.request_streaming else parse(given)
            if not handler.response_streaming:
                return bytes(serialize(await handler.unary_unary(request, context)))
            # Writing, and not yielding, lets a cancelled call close its generator at once.
            behaviour = handler.stream_stream or handler.unary_stream
            async with aclosing(behaviour(request, context)) as responses:
                async for response in responses:
                    await context.write(serialize(response))
            return None

        async def call(given: Any, context: Context) -> bytes | None:
            code = StatusCode.CANCELLED
            try:
                response = await answer(given, context)
                code = StatusCode.OK
                return response
            except (Failure, DecodeError, Unavailable, OutOfRange) as error:
                code = _code_of(error)
                await context.abort(code, str(error))
            except Exception:
                code = StatusCode.UNKNOWN
                raise
            finally:
                ended[code].inc()

        if handler.request_streaming:
            return grpc.stream_stream_rpc_method_handler(call)
        if handler.response_streaming:
            return grpc.unary_stream_rpc_method_handler(call)
        return grpc.unary_unary_rpc_method_handler(call)


def _code_of(error: Exception) -> StatusCode:
    if isinstance(error, Failure):
        return error.code
    if isinstance(error, DecodeError):
        return StatusCode.INVALID_ARGUMENT
    return StatusCode.OUT_OF_RANGE if isinstance(error, OutOfRange) else StatusCode.UNAVAILABLE
