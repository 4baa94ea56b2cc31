"""A stream that outlives its connections: it resumes from its cursors on any replica."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterable
from typing import Any

import grpc

from phlox.api.terms_pb2 import Cursor
from phlox.client.calls import SILENCE_SECONDS, Caller


class Cursors:
    def __init__(self, cursors: Iterable[Cursor] = ()) -> None:
        self._by_partition: dict[int, tuple[int, int, bytes]] = {}
        self.update(cursors)

    def update(self, cursors: Iterable[Cursor]) -> None:
        for cursor in cursors:
            self._by_partition[cursor.partition] = cursor.sequence, cursor.offset, cursor.digest

    def as_list(self) -> list[Cursor]:
        return [
            Cursor(partition=partition, sequence=sequence, offset=offset, digest=digest)
            for partition, (sequence, offset, digest) in sorted(self._by_partition.items())
        ]

    def have_reached(self, goals: Iterable[Cursor]) -> bool:
        return all(self._by_partition.get(g.partition, (-1,))[0] >= g.sequence for g in goals)


class StreamingCaller(Caller):
    async def _stream(self, begin: Callable[[grpc.aio.Channel], Any]) -> AsyncGenerator[Any, None]:
        """The responses of one call after another. `begin` makes each call."""
        while True:
            tried, error = self._current, None
            call = begin(self._channel())
            responses = aiter(call)
            try:
                while True:
                    async with asyncio.timeout(SILENCE_SECONDS):
                        response = await anext(responses)
                    yield response
            except grpc.aio.AioRpcError as failure:
                error = failure
            except (TimeoutError, StopAsyncIteration):
                pass
            finally:
                call.cancel()
            await self._recover(tried, error)
