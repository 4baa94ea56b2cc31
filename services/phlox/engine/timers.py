"""Timers fire in the order of their deadlines, and equal ones in the order they were started.

A timer is saved and restored by the mechanism that owns it, which knows what it is for.
"""

from collections.abc import Callable
from heapq import heappop, heappush

from phlox.engine.journal import Journal
from phlox.engine.messages import SavedTimer


class Timer:
    def __init__(self, deadline_ms: int, number: int, action: Callable[[], None]) -> None:
        self.deadline_ms = deadline_ms
        self.number = number
        self.action = action
        self.cancelled = False

    def saved(self) -> SavedTimer:
        return SavedTimer(self.deadline_ms, self.number)


class Timers:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._heap: list[tuple[int, int, Timer]] = []
        self.last_number = 0

    def plan(self, period_ms: int) -> SavedTimer:
        """When a new timer is due. It is then started just as a restored one is."""
        self.last_number += 1
        return SavedTimer(self._journal.now_ms + period_ms, self.last_number)

    def start(self, due: SavedTimer, action: Callable[[], None]) -> Timer:
        timer = Timer(due.deadline_ms, due.number, action)
        heappush(self._heap, (timer.deadline_ms, timer.number, timer))
        return timer

    def earliest(self) -> Timer | None:
        while self._heap:
            timer = self._heap[0][2]
            if not timer.cancelled:
                return timer
            heappop(self._heap)
        return None

    def take_due(self, time_ms: int) -> Timer | None:
        timer = self.earliest()
        if timer is None or timer.deadline_ms > time_ms:
            return None
        heappop(self._heap)
        return timer
