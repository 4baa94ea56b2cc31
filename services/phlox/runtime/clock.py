"""Time. It comes from the running event loop, so the same services run on a virtual clock."""

import asyncio
import selectors
import time
from collections.abc import Coroutine
from typing import Any, TypeVar

_T = TypeVar("_T")


def now_ms(loop: asyncio.AbstractEventLoop | None = None) -> int:
    """Milliseconds since 1970 UTC. A thread that runs no loop says whose time it wants."""
    return now_us(loop) // 1_000


def now_us(loop: asyncio.AbstractEventLoop | None = None) -> int:
    loop = loop or asyncio.get_running_loop()
    if isinstance(loop, VirtualLoop):
        return loop.start_ms * 1_000 + round(loop.time() * 1_000_000)
    return time.time_ns() // 1_000


class _VirtualSelector(selectors.SelectSelector):
    """Where a real loop would sleep, this jumps ahead."""

    def __init__(self) -> None:
        super().__init__()
        self.seconds = 0.0
        self.idle: list[asyncio.Future[None]] = []

    def select(self, timeout: float | None = None) -> list[Any]:
        if timeout == 0:
            return []
        if self.idle:
            waiting, self.idle = self.idle, []
            for future in waiting:
                if not future.done():
                    future.set_result(None)
        elif timeout is None:
            raise RuntimeError("every task waits for another, and no timer is set")
        else:
            self.seconds += timeout
        return []


class VirtualLoop(asyncio.SelectorEventLoop):
    """An event loop whose time moves only when every task is waiting. It does no real I/O."""

    def __init__(self, start_ms: int) -> None:
        self.start_ms = start_ms
        self._virtual = _VirtualSelector()
        super().__init__(self._virtual)

    def time(self) -> float:
        return self._virtual.seconds

    def idle(self) -> asyncio.Future[None]:
        future = self.create_future()
        self._virtual.idle.append(future)
        return future


def run_virtual(main: Coroutine[Any, Any, _T], start_ms: int) -> _T:
    with asyncio.Runner(loop_factory=lambda: VirtualLoop(start_ms)) as runner:
        return runner.run(main)


async def settle() -> None:
    """On virtual time, waits until nothing is left to do without time passing."""
    loop = asyncio.get_running_loop()
    if not isinstance(loop, VirtualLoop):
        raise RuntimeError("only virtual time can tell that nothing is left to do")
    await loop.idle()
