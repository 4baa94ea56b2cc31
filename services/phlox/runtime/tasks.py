"""Small tools for tasks that wait on each other and outlast outages."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any, TypeVar

from phlox.runtime.errors import Unavailable

_T = TypeVar("_T")
_log = logging.getLogger(__name__)

RETRY_SECONDS = 0.25


class Signal:
    """Tells waiting tasks that something has changed."""

    def __init__(self) -> None:
        self._waiting: list[asyncio.Future[None]] = []

    def notify(self) -> None:
        if self._waiting:
            waiting, self._waiting = self._waiting, []
            for future in waiting:
                _wake(future)

    async def wait(self, seconds: float | None = None) -> None:
        """Returns at the next change, or once this time has passed."""
        loop = asyncio.get_running_loop()
        future = loop.create_future()
        self._waiting.append(future)
        timer = None if seconds is None else loop.call_later(seconds, _wake, future)
        try:
            await future
        finally:
            if timer is not None:
                timer.cancel()
            if future in self._waiting:
                self._waiting.remove(future)

    async def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            await self.wait()


def _wake(future: asyncio.Future[None]) -> None:
    if not future.done():
        future.set_result(None)


async def patiently(attempt: Callable[[], Awaitable[_T]], doing: str = "waiting") -> _T:
    """Tries until Kafka answers, however long that takes. Each new cause is logged once."""
    told = ""
    while True:
        try:
            return await attempt()
        except Unavailable as error:
            if str(error) != told:
                told = str(error)
                _log.warning(doing, extra={"cause": told})
            await asyncio.sleep(RETRY_SECONDS)


async def stop(*tasks: asyncio.Future[Any]) -> None:
    """Cancels tasks and waits for them to end."""
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


async def together(*jobs: Awaitable[Any]) -> None:
    """Runs jobs until the first of them ends, and ends as that one does."""
    tasks = [asyncio.ensure_future(job) for job in jobs]
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in tasks:
            if task.done():
                task.result()
    finally:
        await stop(*tasks)


@asynccontextmanager
async def in_background(job: Coroutine[Any, Any, Any]) -> AsyncIterator[None]:
    """Runs a job beside the block. If the job fails, the block fails with its error."""
    try:
        async with asyncio.TaskGroup() as group:
            task = group.create_task(job)
            yield
            task.cancel()
    except BaseExceptionGroup as errors:
        raise errors.exceptions[0] from errors.exceptions[0].__cause__
