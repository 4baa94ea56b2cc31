"""The whole exchange in this process, with the log and the store in memory. It keeps nothing.

    async with Embedded() as exchange, exchange.access.staff() as staff:
        await staff.set_class("XYZ")

On a real clock it serves real gRPC ports. Under `run_virtual` it needs no sockets.
"""

import asyncio
import secrets
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from dataclasses import dataclass, replace
from random import Random
from typing import Any, Self

from phlox.lab.access import Access
from phlox.lab.feeds.access import FeedAccess
from phlox.lab.programs import PROGRAMS, build
from phlox.market_data.service import MarketData
from phlox.order_entry.service import OrderEntry
from phlox.risk.store import MemoryStore, Store
from phlox.runtime.bus import Bus
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import VirtualLoop, settle
from phlox.runtime.rpc.local import LocalNetwork
from phlox.runtime.rpc.network import Network, Service, Sockets
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import Signal, in_background, stop

# The log is in memory, so little of it is kept.
SETTINGS = Settings(partitions=2, snapshot_bytes=4 * 2**20, retention_seconds=60)
# Where virtual time begins: 10:00 in New York on 2021-02-01.
START_MS = 1_612_191_600_000


@dataclass(eq=False)
class Process:
    """One program, as if it were a process. It can be killed, and started again on its port."""

    program: str
    settings: Settings
    service: Service | None = None
    task: asyncio.Task[None] | None = None

    @property
    def address(self) -> str:
        return f"{self.settings.host}:{self.settings.port}"


class Embedded:
    """`base_port` zero takes any free ports. A failure in any service is raised in the block."""

    def __init__(
        self,
        settings: Settings = SETTINGS,
        *,
        base_port: int = 0,
        seed: int | None = None,
        bus: Bus | None = None,
        store: Store | None = None,
        network: Network | None = None,
    ) -> None:
        self.settings = replace(
            settings,
            staff_token=settings.staff_token or secrets.token_urlsafe(18),
            away_token=settings.away_token or secrets.token_urlsafe(18),
        )
        self.bus = bus or MemoryBus(settings.partitions)
        self.store = store or MemoryStore()
        self._virtual = isinstance(asyncio.get_running_loop(), VirtualLoop)
        self.network = network or (LocalNetwork() if self._virtual else Sockets())
        self.processes: list[Process] = []
        self._base_port = base_port
        self._random = Random(seed)
        self._failure: Exception | None = None
        self._changed = Signal()
        self._stack = AsyncExitStack()

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            stack.push_async_callback(self._stop_all)
            watching: AbstractAsyncContextManager[None] = in_background(self._watch())
            await stack.enter_async_context(watching)
            away = await self.add("away-markets")
            self.settings = replace(self.settings, away_address=away.address)
            for program in PROGRAMS:
                if program != "away-markets":
                    await self.add(program)
            await self.ready()
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *failure: Any) -> bool | None:
        return await self._stack.__aexit__(*failure)

    @property
    def access(self) -> Access:
        addresses = {name: [each.address for each in self.of(name)] for name in PROGRAMS}
        tokens = self.settings.staff_token, self.settings.away_token
        return Access(addresses, *tokens, self.network, Random(self._random.getrandbits(64)))

    @property
    def fix_addresses(self) -> list[str]:
        """Of the replicas that are up, if the settings have a `fix_port`."""
        services = [each.service for each in self.processes if isinstance(each.service, OrderEntry)]
        return [f"{self.settings.host}:{each.fix.port}" for each in services if each.fix]

    def feeds(self, password: str) -> FeedAccess:
        """Those of the first market-data instance, if the settings have FeedSettings.local."""
        service = self.of("market-data")[0].service
        assert isinstance(service, MarketData)
        assert service.servers
        ports = service.servers.soup_port, service.servers.request_port
        return FeedAccess.local(self.settings.partitions, *ports, password)

    def of(self, program: str) -> list[Process]:
        return [process for process in self.processes if process.program == program]

    async def add(self, program: str, **changes: Any) -> Process:
        """Starts one more of a program. `changes` are to its settings, such as `lane="b"`."""
        usual = self._base_port and not self.of(program)
        port = self._base_port + PROGRAMS.index(program) if usual else 0
        process = Process(program, replace(self.settings, port=port, **changes))
        self.processes.append(process)
        await self.start(process)
        return process

    async def start(self, process: Process) -> None:
        """Returns once it listens, which may be before it is ready."""
        process.task = asyncio.create_task(self._run(process))
        await self._changed.until(lambda: process.service)

    async def kill(self, process: Process) -> None:
        if process.task is not None:
            await stop(process.task)
        process.task = process.service = None

    async def remove(self, process: Process) -> None:
        await self.kill(process)
        self.processes.remove(process)

    async def ready(self) -> None:
        if self._virtual:
            await settle()
        while not all(each.service.is_ready() for each in self.processes if each.service):  # noqa: ASYNC110
            await asyncio.sleep(0.01)

    async def _run(self, process: Process) -> None:
        settings, random = process.settings, Random(self._random.getrandbits(64))
        try:
            async with (
                build(
                    process.program,
                    settings,
                    bus=self.bus_for(process),
                    store=self.store,
                    network=self.network,
                    random=random,
                ) as service,
                self.network.listen(service, settings.host, settings.port) as address,
            ):
                process.settings = replace(settings, port=int(address.rpartition(":")[2]))
                process.service = service
                self._changed.notify()
                await service.run()
        except Exception as error:
            self._failure = self._failure or error
            self._changed.notify()

    def bus_for(self, process: Process) -> Bus:
        """A subclass may give each process a connection of its own, with faults."""
        return self.bus

    async def _watch(self) -> None:
        await self._changed.until(lambda: self._failure)
        assert self._failure is not None
        raise self._failure

    async def _stop_all(self) -> None:
        # The away markets go last, or the router would complain of them.
        for process in reversed(self.processes):
            await self.kill(process)
