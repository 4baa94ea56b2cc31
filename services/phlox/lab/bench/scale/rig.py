"""The experiment's own Kafka and Redis, on which each trial has new topics and new processes."""

import asyncio
import shutil
import subprocess
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import replace

from confluent_kafka.admin import AdminClient

from phlox.client import Unknown
from phlox.lab.access import Access
from phlox.lab.bench.rig import Tell, temporary_cluster
from phlox.lab.bench.scale.costs import Costs, cpu_of
from phlox.lab.cluster import Layout, LocalCluster, Node, free_base_port
from phlox.lab.cluster.node import PROBE_SECONDS
from phlox.lab.cluster.process import failure, kill_together
from phlox.matching.shard import LINGER_SECONDS
from phlox.runtime.bus import Topic, kafka
from phlox.runtime.bus.kafka_config import admin_config, topic_name
from phlox.runtime.errors import PhloxError
from phlox.runtime.settings import Settings

PATIENCE_SECONDS = 300
_POLL_SECONDS = 0.1
# Its input ends only if the experiment dies without cleaning up, as by SIGKILL.
_WARDEN = f"import sys; sys.stdin.read(); from {__name__} import remove; remove(sys.argv[1])"


@contextmanager
def stores(partitions: int, tell: Tell) -> Iterator[LocalCluster]:
    # A shard that is paused while its log is loaded must keep its place in the group.
    environment = {"PHLOX_SESSION_MS": "60000"}
    layout = Layout(partitions=partitions, base_port=free_base_port(), environment=environment)
    with temporary_cluster(layout, tell, services=False) as cluster:
        command = [sys.executable, "-c", _WARDEN, str(cluster.directory)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as warden:
            try:
                yield cluster
            finally:
                warden.kill()


def remove(directory: str) -> None:
    LocalCluster(directory).kill()
    shutil.rmtree(directory)


class Rig:
    def __init__(self, cluster: LocalCluster, settings: Settings, bus: kafka.KafkaBus) -> None:
        self.cluster = cluster
        self.bus = bus
        self.running: list[Node] = []
        self._settings = settings
        self._access = Access({}, cluster.tokens.staff, cluster.tokens.away)

    def start(self, name: str, **variables: str) -> Node:
        node = self.cluster.node(name)
        node.overrides = {"PHLOX_PREFIX": self._settings.prefix, **variables}
        node.start()
        self.running.append(node)
        return node

    def start_shards(self, count: int) -> list[Node]:
        return [self.start(f"matching-a{number + 1}") for number in range(count)]

    async def until(self, what: str, holds: Callable[[], Awaitable[object]]) -> None:
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                while not await holds():
                    self.check_alive()
                    await asyncio.sleep(_POLL_SECONDS)
        except TimeoutError:
            raise PhloxError(f"waited {PATIENCE_SECONDS} s in vain until {what}") from None

    def check_alive(self) -> None:
        for node in (*self.cluster.nodes(), *self.running):
            if node.pid is None:
                raise failure(f"{node.name} has ended by itself", node.log_path)

    async def shares(self, shards: Sequence[Node]) -> list[list[int]]:
        """The partitions that each owns and has caught up on."""
        found = []
        for shard in shards:
            found.append(list[int]())
            with suppress(Unknown):
                async with self._access.shard(shard.address, timeout=PROBE_SECONDS) as client:
                    status = await client.status()
                found[-1] = [each.partition for each in status.partitions if each.caught_up]
        return found

    async def settled(self, shards: Sequence[Node]) -> list[list[int]]:
        """Waits until each has a fair share, and none still matches what it has given up."""
        shares: list[list[int]] = []

        async def is_fair() -> bool:
            shares[:] = await self.shares(shards)
            owned, sizes = sorted(n for share in shares for n in share), list(map(len, shares))
            return owned == list(range(self.bus.partitions)) and max(sizes) - min(sizes) <= 1

        await self.until("the shards have shared out the partitions", is_fair)
        if len(shards) > 1:
            await asyncio.sleep(LINGER_SECONDS)
        return shares

    def costs(self, services: Mapping[str, Sequence[Node]]) -> Costs:
        return {
            **cpu_of({**services, "kafka_us": self.cluster.nodes("kafka")}),
            "command_bytes": self._stored(Topic.COMMANDS),
            "event_bytes": self._stored(Topic.EVENTS),
        }

    def _stored(self, topic: Topic) -> int:
        data = self.cluster.state.data_path("kafka-1")
        segments = data.glob(f"{topic_name(self._settings, topic)}-*/*.log")
        return sum(segment.stat().st_size for segment in segments)


@asynccontextmanager
async def fresh_rig(cluster: LocalCluster, prefix: str) -> AsyncIterator[Rig]:
    settings = replace(Settings.from_environment(cluster.environment()), prefix=prefix)
    async with asyncio.timeout(PATIENCE_SECONDS):
        await kafka.create_topics(settings)
    async with kafka.connect(settings) as bus:
        rig = Rig(cluster, settings, bus)
        try:
            yield rig
        finally:
            kill_together(rig.running)
    admin = AdminClient(admin_config(settings))
    deleting = admin.delete_topics([topic_name(settings, topic) for topic in Topic])
    # If that fails, they only take room until the end.
    await asyncio.gather(*map(asyncio.wrap_future, deleting.values()), return_exceptions=True)
