"""An embedded exchange whose log, store, network and processes can each be made to fail."""

import asyncio
from collections.abc import Sequence
from random import Random

from phlox.lab.embedded import SETTINGS, Embedded, Process
from phlox.lab.simulation.broker import Broker, Link, State
from phlox.risk.store import Entry, MemoryStore
from phlox.runtime.errors import Unavailable
from phlox.runtime.rpc.local import LocalNetwork
from phlox.runtime.settings import Settings


class FaultyStore(MemoryStore):
    def __init__(self) -> None:
        super().__init__()
        self.is_down = False
        self.refuses_writes = False

    async def write(self, partition: int, since: int, until: int, entries: Sequence[Entry]) -> bool:
        if self.is_down or self.refuses_writes:
            raise Unavailable("Redis takes no writes")
        return await super().write(partition, since, until, entries)

    async def read(self, keys: Sequence[str]) -> list[str]:
        if self.is_down:
            raise Unavailable("Redis is down")
        return await super().read(keys)


class FaultyNetwork(LocalNetwork):
    def __init__(self, random: Random) -> None:
        super().__init__()
        self.delay_seconds = 0.0
        self._random = random

    async def carry(self) -> None:
        if self.delay_seconds:
            await asyncio.sleep(self._random.uniform(0, self.delay_seconds))


class FaultyExchange(Embedded):
    """It runs on virtual time, and nothing fails until it is told to."""

    bus: Broker
    store: FaultyStore
    network: FaultyNetwork

    def __init__(self, settings: Settings = SETTINGS, *, seed: int = 0) -> None:
        random = Random(seed)
        super().__init__(
            settings,
            seed=random.getrandbits(64),
            bus=Broker(settings.partitions, random),
            store=FaultyStore(),
            network=FaultyNetwork(random),
        )
        self._links: dict[Process, Link] = {}

    def bus_for(self, process: Process) -> Link:
        self._links[process] = Link(self.bus, process.settings.session_ms / 1_000)
        return self._links[process]

    def link(self, process: Process) -> Link:
        return self._links[process]

    async def crash(self, process: Process) -> None:
        """Unlike `kill`, it does not leave its consumer group."""
        self.link(process).set_state(State.CRASHED)
        await self.kill(process)
