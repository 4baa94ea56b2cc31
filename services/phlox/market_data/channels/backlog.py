"""The messages of each channel's session that this process still has."""

from array import array
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from itertools import accumulate

from phlox.market_data.channels.base import Replay
from phlox.runtime.tasks import Signal
from phlox.runtime.wire.channels import ChannelId

BLOCK_MESSAGES = 1_024

Recall = Callable[[ChannelId, int], Awaitable[Replay | None]]


class Backlog:
    """A Session. Its older messages are packed in blocks, which are dropped whole."""

    def __init__(self, name: str, next_sequence: int) -> None:
        self.name = name
        self.next_sequence = next_sequence
        self.ended = False
        # In blocks.
        self.size = 0
        self._first = next_sequence
        # Each has its messages end to end, and where each begins and the last ends.
        self._blocks: deque[tuple[bytes, array[int]]] = deque()
        self._newest: list[bytes] = []
        self._grown = Signal()

    def extend(self, messages: list[bytes], is_last: bool) -> None:
        self._newest += messages
        self.next_sequence += len(messages)
        self.ended = is_last
        # The newest stay loose, so that those who keep up never find a message gone.
        packed = (len(self._newest) - len(messages)) // BLOCK_MESSAGES * BLOCK_MESSAGES
        for start in range(0, packed, BLOCK_MESSAGES):
            block = self._newest[start : start + BLOCK_MESSAGES]
            edges = array("I", accumulate(map(len, block), initial=0))
            self._blocks.append((b"".join(block), edges))
            self.size += self._size_of(edges)
        del self._newest[:packed]
        self._grown.notify()

    def drop_oldest(self) -> int:
        """Returns the bytes that this frees."""
        freed = self._size_of(self._blocks.popleft()[1])
        self._first += BLOCK_MESSAGES
        self.size -= freed
        return freed

    async def read(self, first: int, limit: int) -> Sequence[bytes]:
        if first < self._first:
            return []
        block, start = divmod(first - self._first, BLOCK_MESSAGES)
        if block >= len(self._blocks):
            start += (block - len(self._blocks)) * BLOCK_MESSAGES
            return self._newest[start : start + limit]
        data, edges = self._blocks[block]
        stop = min(start + limit, BLOCK_MESSAGES)
        return [data[edges[index] : edges[index + 1]] for index in range(start, stop)]

    async def wait(self, sequence: int) -> None:
        await self._grown.until(lambda: self.ended or sequence < self.next_sequence)

    @staticmethod
    def _size_of(edges: "array[int]") -> int:
        return edges[-1] + len(edges) * edges.itemsize


class Outlet:
    """A Channel. Without `recall`, it has only what is in memory."""

    def __init__(self, id: ChannelId, recall: Recall | None = None) -> None:
        self.id = id
        self._recall = recall
        self.backlog = Backlog("", 1)
        self.is_live = False

    @property
    def session(self) -> Backlog | None:
        return self.backlog if self.is_live else None

    async def recall(self, first: int) -> Replay | None:
        return await self._recall(self.id, first) if self._recall else None

    def start(self, suffix: str, next_sequence: int) -> None:
        self.backlog = Backlog(self.id.session(suffix), next_sequence)

    def extend(self, suffix: str, messages: list[bytes], is_last: bool) -> int:
        """Returns by how many bytes its blocks have grown."""
        before = self.backlog.size
        if self.backlog.ended:
            self.start(suffix, 1)
        self.backlog.extend(messages, is_last)
        return self.backlog.size - before
