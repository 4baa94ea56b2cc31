"""What can be seen of a cluster from outside. Each raises Unavailable if it gets no answer."""

import asyncio
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple

from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient
from prometheus_client.parser import text_string_to_metric_families
from redis import RedisError
from redis.asyncio import Redis

from phlox.client import Unknown
from phlox.lab.access import Access
from phlox.lab.cluster import Node
from phlox.lab.cluster.node import PROBE_SECONDS
from phlox.lab.cluster.ports import HOST
from phlox.risk.redis_store import redis_client
from phlox.runtime.bus import Topic
from phlox.runtime.bus.kafka_config import admin_config, topic_name
from phlox.runtime.errors import Unavailable
from phlox.runtime.settings import Settings


class Placement(NamedTuple):
    topic: Topic
    partition: int
    leader: int
    in_sync: int


class Probes:
    def __init__(self, access: Access, settings: Settings) -> None:
        self._access = access
        self._settings = settings
        self._admin = AdminClient(admin_config(settings))

    async def matched(self, shard: Node) -> set[int]:
        """The partitions that a shard owns and has caught up on."""
        try:
            async with self._access.shard(shard.address, timeout=PROBE_SECONDS) as client:
                status = await client.status()
        except Unknown as error:
            raise Unavailable(str(error)) from None
        return {each.partition for each in status.partitions if each.caught_up}

    async def metric(self, service: Node, name: str) -> float:
        """Summed over its labels."""
        families = text_string_to_metric_families(await asyncio.to_thread(_scrape, service))
        return sum(s.value for family in families for s in family.samples if s.name == name)

    async def placements(self) -> list[Placement]:
        try:
            known = await asyncio.to_thread(self._admin.list_topics, timeout=PROBE_SECONDS)
            return [
                Placement(topic, each.id, each.leader, len(each.isrs))
                for topic in Topic
                for each in known.topics[topic_name(self._settings, topic)].partitions.values()
            ]
        except (KafkaException, KeyError) as error:
            raise Unavailable(f"Kafka: {error}") from None

    async def stored(self) -> dict[tuple[str, str], int]:
        """The version of each field in Redis, by key and field."""
        try:
            async with self.redis() as redis:
                return {
                    (key, str(field)): int(value.split()[0])
                    async for key in redis.scan_iter(count=1_000)
                    for field, value in (await redis.hgetall(key)).items()
                }
        except RedisError as error:
            raise Unavailable(f"Redis: {error}") from None

    def redis(self) -> Redis:
        return redis_client(self._settings)


def _scrape(service: Node) -> str:
    try:
        with closing(HTTPConnection(HOST, service.slot.second_port, timeout=PROBE_SECONDS)) as link:
            link.request("GET", "/metrics")
            return link.getresponse().read().decode()
    except (OSError, HTTPException) as error:
        raise Unavailable(f"the metrics of {service.name}: {error}") from None
