"""What every kind of trader has: a way to begin, a turn that it takes again and again, an end."""

import asyncio
import logging
from abc import ABC, abstractmethod
from random import Random

from phlox.client import Rejected, Unknown
from phlox.lab.traders.market import Market

_log = logging.getLogger(__name__)


class Trader(ABC):
    def __init__(self, market: Market, random: Random) -> None:
        self._market = market
        self._random = random

    @abstractmethod
    async def act(self) -> None:
        """Takes one turn."""

    @abstractmethod
    def pause_seconds(self) -> float:
        """The time from the start of one turn to the start of the next."""

    @abstractmethod
    async def withdraw(self) -> None:
        """Takes what it has resting out of the market."""

    async def run(self) -> None:
        """A turn waits for its answers, so a slow exchange slows the traders and nothing queues."""
        loop = asyncio.get_running_loop()
        while True:
            due = loop.time() + self.pause_seconds()
            try:
                await self.act()
            except Rejected as refusal:
                # Ordinary: a cancel can lose its race with a fill.
                _log.debug("rejected", extra={"cause": str(refusal)})
            except Unknown as silence:
                _log.warning("no answer", extra={"cause": str(silence)})
            await asyncio.sleep(max(due - loop.time(), 0))
