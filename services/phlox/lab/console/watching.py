"""Which classes the console follows: those that are watched, and those that just were."""

import asyncio
from dataclasses import dataclass

from phlox.lab.access import Access
from phlox.lab.console.market import ClassView
from phlox.lab.console.overview import Overview
from phlox.runtime.errors import BadInput
from phlox.runtime.tasks import stop

# Each takes three of the streams that market data allows to one token.
MOST_CLASSES = 32
# So that a page that is loaded again still has its trades.
_LINGER_SECONDS = 300


@dataclass
class _Followed:
    view: ClassView
    task: asyncio.Task[None]
    watchers: int = 0
    left_at: float = 0


class Watching:
    def __init__(self, access: Access, overview: Overview) -> None:
        self._access = access
        self._overview = overview
        self._followed: dict[str, _Followed] = {}

    def join(self, symbol: str) -> ClassView:
        if symbol not in self._followed:
            if len(self._followed) >= MOST_CLASSES and not self._drop_idle(0):
                raise BadInput(f"this console already follows {MOST_CLASSES} classes")
            view = ClassView(self._access, self._overview, symbol)
            self._followed[symbol] = _Followed(view, asyncio.create_task(view.run()))
        self._followed[symbol].watchers += 1
        return self._followed[symbol].view

    def leave(self, symbol: str) -> None:
        if followed := self._followed.get(symbol):
            followed.watchers -= 1
            followed.left_at = asyncio.get_running_loop().time()

    async def run(self) -> None:
        """Fails if following a class does, so that no page shows a dead market as live."""
        try:
            while True:
                await asyncio.sleep(1)
                self._drop_idle(_LINGER_SECONDS)
                for each in self._followed.values():
                    if each.task.done():
                        each.task.result()
        finally:
            await stop(*(each.task for each in self._followed.values()))

    def _drop_idle(self, seconds: float) -> bool:
        latest = asyncio.get_running_loop().time() - seconds
        idle = [s for s, e in self._followed.items() if not e.watchers and e.left_at <= latest]
        for symbol in idle:
            self._followed.pop(symbol).task.cancel()
        return bool(idle)
