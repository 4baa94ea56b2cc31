"""Reaching a service through whichever of its replicas answers."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from os import PathLike
from random import Random
from typing import Any, Self, TypeVar

import grpc
from grpc import StatusCode

from phlox.client.errors import CallFailed, Unknown
from phlox.runtime.rpc.guard import bearer
from phlox.runtime.rpc.network import Network, Sockets, certificate_trouble
from phlox.runtime.tasks import stop
from phlox.runtime.tls import Tls
from phlox.runtime.tokens import is_token

_Response = TypeVar("_Response")

TIMEOUT_SECONDS = 30
RETRY_SECONDS = 0.1
# One attempt gets no longer than this, so that a frozen replica does not use up all the time.
_ATTEMPT_SECONDS = 10
# A stream has a heartbeat every second.
SILENCE_SECONDS = 5
CLOSED = "the client is closed"

_PASSING = (
    StatusCode.UNAVAILABLE,
    StatusCode.DEADLINE_EXCEEDED,
    StatusCode.CANCELLED,
    StatusCode.INTERNAL,
)


class Caller:
    """`addresses` is host:port, or several, as a list or with commas. Close it after use.

    `tls` is the PEM file of the exchange's certificate authority, or True if that is a public one.
    """

    def __init__(
        self,
        addresses: str | Sequence[str],
        token: str,
        *,
        tls: bool | str | PathLike[str] | Tls | None = False,
        timeout: float = TIMEOUT_SECONDS,
        network: Network | None = None,
        random: Random | None = None,
    ) -> None:
        listed = addresses.split(",") if isinstance(addresses, str) else addresses
        self._addresses = [address.strip() for address in listed if address.strip()]
        if not self._addresses:
            raise ValueError("no address is given")
        check_token(token)
        self.timeout = timeout
        self._metadata = bearer(token)
        self._network = network or Sockets(_as_tls(tls))
        self._random = random or Random()
        self._channels: dict[str, grpc.aio.Channel] = {}
        self._current = self._random.randrange(len(self._addresses))
        self._trouble = ""
        # The replicas whose last failure was their certificate.
        self._distrusted: set[int] = set()
        self._closed = False

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        self._closed = True
        while self._channels:
            await self._channels.popitem()[1].close()

    def _channel(self, replica: int | None = None) -> grpc.aio.Channel:
        if self._closed:
            raise Unknown(CLOSED)
        address = self._addresses[self._current if replica is None else replica]
        if address not in self._channels:
            self._channels[address] = self._network.channel(address)
        return self._channels[address]

    async def _call(
        self,
        method: Callable[[grpc.aio.Channel], Callable[..., Awaitable[_Response]]],
        request: Any,
    ) -> _Response:
        """Every call of the API is safe to repeat, so it is repeated until the time is up."""
        try:
            async with asyncio.timeout(self.timeout):
                while True:
                    tried = self._current
                    try:
                        return await method(self._channel())(
                            request, metadata=self._metadata, timeout=_ATTEMPT_SECONDS
                        )
                    except grpc.aio.AioRpcError as error:
                        await self._recover(tried, error)
        except TimeoutError:
            raise self._unanswered_error() from None

    async def _call_urgently(
        self,
        method: Callable[[grpc.aio.Channel], Callable[..., Awaitable[_Response]]],
        request: Any,
        patience: float,
        seconds: float,
    ) -> _Response:
        """If the usual replica has not answered within `patience`, asks all the others as well."""

        async def ask(replica: int, wait: float) -> _Response:
            await asyncio.sleep(wait)
            while True:
                try:
                    call = method(self._channel(replica))
                    response = await call(request, metadata=self._metadata, timeout=seconds)
                except grpc.aio.AioRpcError as error:
                    self._note(replica, error)
                    await asyncio.sleep(RETRY_SECONDS)
                else:
                    self._current = replica
                    return response

        asking = [
            asyncio.create_task(ask(replica, 0 if replica == self._current else patience))
            for replica in range(len(self._addresses))
        ]
        try:
            done, _ = await asyncio.wait(asking, timeout=seconds, return_when="FIRST_COMPLETED")
        finally:
            await stop(*asking)
        if not done:
            raise self._unanswered_error(seconds)
        return next(each for each in asking if each in done).result()

    async def _recover(self, tried: int, error: grpc.aio.AioRpcError | None) -> None:
        """Moves on to the next replica, or raises if that cannot help. None is silence."""
        self._note(tried, error)
        self._current = (tried + 1) % len(self._addresses)
        await asyncio.sleep(RETRY_SECONDS)

    def _note(self, tried: int, error: grpc.aio.AioRpcError | None) -> None:
        text = "no heartbeat" if error is None else error.details() or ""
        if error is not None and not _is_passing(error):
            raise CallFailed(error.code(), text) from None
        cause = certificate_trouble(text)
        self._trouble = f"{self._addresses[tried]}: {cause or text}"
        if "Socket closed" in text and "failed to connect" in text:
            self._trouble += "; if it speaks TLS, give the client `tls` or set PHLOX_TLS_CA"
        (self._distrusted.add if cause else self._distrusted.discard)(tried)
        if len(self._distrusted) == len(self._addresses):
            self._distrusted.clear()
            raise CallFailed(StatusCode.UNAVAILABLE, self._trouble) from None

    def _unanswered_error(self, seconds: float = 0) -> Unknown:
        trouble = f" (last: {self._trouble})" if self._trouble else ""
        return Unknown(
            f"no answer from {', '.join(self._addresses)} in {seconds or self.timeout:g} s{trouble}"
        )


def check_token(token: str) -> None:
    if not is_token(token):
        raise ValueError("a token is 16 to 256 ASCII characters, without spaces")


def _as_tls(given: bool | str | PathLike[str] | Tls | None) -> Tls | None:
    if given is None or isinstance(given, bool):
        return Tls() if given else None
    return given if isinstance(given, Tls) else Tls(given)


def _is_passing(error: grpc.aio.AioRpcError) -> bool:
    # Overload and slow reading pass. A request that is too large has the same code, and does not.
    if error.code() is StatusCode.RESOURCE_EXHAUSTED:
        return "larger than max" not in (error.details() or "")
    return error.code() in _PASSING
