"""What a fault works with: a running cluster, the means to watch it, and a record of events.

Whatever blocks runs in a thread, and briefly, so the load keeps its pace and Ctrl-C is obeyed.
"""

import asyncio
import signal
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from random import Random

from phlox.lab.access import Access
from phlox.lab.chaos.outcome import Mark, Phase
from phlox.lab.chaos.probes import Probes
from phlox.lab.chaos.relay import Relay
from phlox.lab.cluster import Health, LocalCluster, Node
from phlox.lab.cluster.layout import LANES
from phlox.lab.cluster.process import failure, kill_together
from phlox.runtime.bus import Bus, Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import PhloxError, Unavailable
from phlox.runtime.log import snapshots
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import together

PATIENCE_SECONDS = 120
_POLL_SECONDS = 0.25


class Rig:
    def __init__(
        self, cluster: LocalCluster, bus: Bus, relay: Relay, tell: Callable[[str], None]
    ) -> None:
        self.cluster = cluster
        self.bus = bus
        self.relay = relay
        self.access = Access.of_cluster(cluster)
        self.probes = Probes(self.access, Settings.from_environment(cluster.environment()))
        self.random = Random()
        self.marks: list[Mark] = []
        # The partitions that the load is writing to.
        self.loaded: set[int] = set()
        self.load_over = asyncio.Event()
        self._tell = tell

    def begin(self, seed: int) -> None:
        self.random.seed(seed)
        self.marks.clear()
        self.load_over.clear()

    def mark(self, phase: Phase, text: str) -> None:
        self.marks.append(Mark(now_ms(), phase, text))
        self._tell(text)

    async def until(self, what: str, holds: Callable[[], Awaitable[object]]) -> None:
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                while True:
                    with suppress(Unavailable):
                        if await holds():
                            return
                    await asyncio.sleep(_POLL_SECONDS)
        except TimeoutError:
            raise PhloxError(f"waited {PATIENCE_SECONDS} s in vain until {what}") from None

    async def until_metric(self, node: Node, name: str, holds: Callable[[float], bool]) -> None:
        async def is_so() -> bool:
            return holds(await self.probes.metric(node, name))

        await self.until(f"{name} of {node.name} shows it", is_so)

    async def under_load(self, waiting: Awaitable[None]) -> bool:
        """Waits for what only the load can bring about. False if the load ended first."""
        task = asyncio.ensure_future(waiting)
        await together(task, self.load_over.wait())
        return not task.cancelled()

    async def watch_load(self, seconds: float) -> None:
        before = await self._command_ends()
        await asyncio.sleep(seconds)
        self.loaded = {n for n, end in enumerate(await self._command_ends()) if end > before[n]}

    async def kill(self, *nodes: Node, saying: str) -> None:
        self.mark(Phase.FAULT, saying)
        await asyncio.to_thread(kill_together, nodes)

    async def terminate(self, node: Node) -> None:
        """SIGTERM alone, so a process that does not stop by itself fails the run."""

        async def has_ended() -> bool:
            return node.pid is None

        self.mark(Phase.FAULT, f"stopping {node.name}")
        node.send(signal.SIGTERM)
        await self.until(f"{node.name} has stopped", has_ended)

    async def restart(self, *nodes: Node) -> None:
        for node in nodes:
            await asyncio.to_thread(node.start)
        await self.ready(*nodes)

    async def revive(self) -> None:
        """Undoes whatever a fault left half done, so that the run can still be judged."""
        self.relay.mend()
        for node in self.cluster.nodes():
            await asyncio.to_thread(node.start if node.pid is None else node.resume)

    async def ready(self, *nodes: Node) -> None:
        async def is_ready() -> bool:
            health = (await asyncio.to_thread(node.status)).health
            if health is Health.DOWN:
                raise failure(f"{node.name} has ended by itself", node.log_path)
            return health is Health.READY

        for node in nodes:
            await self.until(f"{node.name} is ready", is_ready)

    def shards(self, lane: str = LANES[0]) -> list[Node]:
        return [node for node in self.cluster.nodes("matching") if node.slot.lane == lane]

    async def shared_by(self, shards: list[Node]) -> None:
        """Waits until these shards match every partition between them, each a fair share."""

        async def is_shared() -> bool:
            shares = [await self.probes.matched(shard) for shard in shards]
            owned, sizes = sorted(n for share in shares for n in share), list(map(len, shares))
            return owned == list(range(self.bus.partitions)) and max(sizes) - min(sizes) <= 1

        await self.until(f"{names(shards)} match every partition", is_shared)

    async def in_sync(self) -> None:
        async def is_in_sync() -> bool:
            brokers = self.cluster.layout.brokers
            return all(each.in_sync == brokers for each in await self.probes.placements())

        await self.until("every replica is in sync", is_in_sync)

    async def steady(self) -> None:
        """Waits until the cluster is whole, so that no run inherits another's trouble."""
        await self.ready(*self.cluster.nodes())
        await self.in_sync()
        for lane in LANES[: self.cluster.layout.lanes]:
            await self.shared_by(self.shards(lane))

    async def trim(self) -> None:
        """As a shard trims. The checker replays all that is retained, and would slow run by run."""
        partitions = range(self.bus.partitions)
        await asyncio.gather(*(snapshots.trim(self.bus, n, now_ms()) for n in partitions))

    async def _command_ends(self) -> list[int]:
        asked = (self.bus.bounds(Topic.COMMANDS, n) for n in range(self.bus.partitions))
        return [held.stop for held in await asyncio.gather(*asked)]


def names(nodes: Iterable[Node]) -> str:
    return ", ".join(node.name for node in nodes)


def require(proof: object, otherwise: str) -> None:
    """A fault that hit nothing proves nothing, so its run fails."""
    if not proof:
        raise PhloxError(f"the fault did not bite: {otherwise}")
