"""Following one feed for a scenario, and knowing when all of it has arrived."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterable, Sequence
from contextlib import aclosing
from typing import Any

from phlox.api.terms_pb2 import Cursor
from phlox.client.streaming import Cursors
from phlox.runtime.tasks import Signal

POLL_SECONDS = 0.01


class Tape:
    """`subscribe` opens the feed for some classes, and `hear` gets each update of the `kinds`."""

    def __init__(
        self,
        subscribe: Callable[[Iterable[str]], AsyncGenerator[Any, None]],
        kinds: Sequence[str],
        hear: Callable[[Any], None],
    ) -> None:
        self._subscribe = subscribe
        self._kinds = kinds
        self._hear = hear
        self._counts: dict[int, int] = {}
        self._is_live = False
        self._moved = Signal()

    async def follow(self) -> None:
        async with aclosing(self._subscribe(())) as responses:
            async for response in responses:
                header = response.header
                if header.snapshot or response.messages:
                    self._counts[header.partition] = header.count
                else:
                    self._is_live = True
                for message in () if header.snapshot else response.messages:
                    if message.WhichOneof("kind") in self._kinds:
                        self._hear(message)
                self._moved.notify()

    async def live(self) -> None:
        await self._moved.until(lambda: self._is_live)

    async def reach(self, goal: Sequence[Cursor], class_symbol: str, partition: int) -> None:
        """An idle stream's cursors move only each second. A new snapshot tells at once how many
        messages the feed has had, so this waits for that many."""
        while True:
            cursors, count = Cursors(), 0
            async with aclosing(self._subscribe([class_symbol])) as responses:
                async for response in responses:
                    if not response.header.snapshot:
                        break
                    cursors.update(response.header.cursors)
                    if response.header.partition == partition:
                        count = response.header.count
            if cursors.have_reached(each for each in goal if each.partition == partition):
                break
            await asyncio.sleep(POLL_SECONDS)
        await self._moved.until(lambda: self._counts[partition] >= count)
