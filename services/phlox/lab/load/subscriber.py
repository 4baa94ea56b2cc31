"""A subscriber that records one feed."""

from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing
from typing import Any

from phlox.api.terms_pb2 import Cursor
from phlox.lab.load.entries import Kind
from phlox.lab.load.recorder import Recorder
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import Signal


class Subscriber:
    def __init__(self, kind: Kind, responses: AsyncGenerator[Any, None], record: Recorder) -> None:
        self.kind = kind
        self._responses = responses
        self._recorder = record
        self._sequences: dict[int, int] = {}
        self._has_failed = False
        self._moved = Signal()

    async def begin(self) -> None:
        """Returns once the snapshots are in."""
        async for response in self._responses:
            self._take(response)
            if not response.header.snapshot:
                return

    async def run(self) -> None:
        try:
            async with aclosing(self._responses):
                async for response in self._responses:
                    self._take(response)
        except PhloxError as error:
            self._recorder.fail(f"the {self.kind.name} feed ended: {error}")
            self._has_failed = True
            self._moved.notify()

    async def reach(self, cursors: Sequence[Cursor]) -> None:
        """In the partitions that its instance serves."""
        await self._moved.until(
            lambda: (
                self._has_failed
                or all(self._sequences.get(c.partition, c.sequence) >= c.sequence for c in cursors)
            )
        )

    def _take(self, response: Any) -> None:
        self._recorder.add(self.kind, response.SerializeToString())
        for cursor in response.header.cursors:
            self._sequences[cursor.partition] = cursor.sequence
        self._moved.notify()
