"""The log on Apache Kafka, and the creation of its topics."""

import asyncio
import concurrent.futures
from collections.abc import AsyncGenerator, AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any

from confluent_kafka import KafkaError, KafkaException, TopicPartition
from confluent_kafka.cimpl import NewTopic

from phlox.runtime.bus import kafka_config as config
from phlox.runtime.bus import kafka_consumer
from phlox.runtime.bus.base import Appended, Record, Topic
from phlox.runtime.bus.kafka_admin import Admin
from phlox.runtime.bus.kafka_config import TIMEOUT_SECONDS, topic_name
from phlox.runtime.bus.kafka_offsets import Offsets
from phlox.runtime.bus.kafka_producer import OneProducer
from phlox.runtime.errors import BadInput, Unavailable
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import patiently

_COMPACTED = {
    "cleanup.policy": "compact",
    # Kafka compacts only the segments that it has closed.
    "segment.ms": str(86_400_000),
    # A reader that has fixed its end must not lose a record to one beyond it.
    "min.compaction.lag.ms": str(3_600_000),
}


class KafkaBus:
    def __init__(self, settings: Settings, admin: Admin, partitions: int) -> None:
        self.partitions = partitions
        self._settings = settings
        self._admin = admin
        self._offsets = Offsets(config.asker_config(settings))
        # One for the events, and one for the rest.
        self._producers: dict[bool, OneProducer] = {}

    def append(
        self, topic: Topic, partition: int, header: bytes, value: bytes, *, key: bytes | None = None
    ) -> asyncio.Future[Appended]:
        for_events = topic is Topic.EVENTS
        producer = self._producers.get(for_events)
        if producer is None or producer.retired:
            producer = self._producers[for_events] = OneProducer(self._settings, for_events)
        return producer.append(self._name(topic), partition, header, value, key)

    def read(
        self, topic: Topic, starts: Mapping[int, int], *, leisurely: bool = False
    ) -> AsyncGenerator[list[Record], None]:
        reader = config.reader_config(self._settings, leisurely)
        return kafka_consumer.read(reader, self._name(topic), starts)

    async def bounds(self, topic: Topic, partition: int) -> range:
        return await self._offsets.bounds(self._name(topic), partition)

    async def offset_at(self, topic: Topic, partition: int, time_ms: int) -> int:
        return await self._offsets.first_at(self._name(topic), partition, time_ms)

    async def trim(self, topic: Topic, partition: int, before: int) -> None:
        # This puts the leaders in the admin client's cache: see `kafka_offsets`.
        await _count_partitions(self._admin, self._settings)
        place = TopicPartition(self._name(topic), partition, before)
        await _answer(self._admin.client.delete_records([place], request_timeout=TIMEOUT_SECONDS))

    def membership(self, group: str) -> AsyncGenerator[frozenset[int], None]:
        member = config.member_config(self._settings, group)
        return kafka_consumer.membership(member, self._name(Topic.COMMANDS))

    async def close(self) -> None:
        for producer in list(self._producers.values()):
            await producer.close()
        await self._offsets.close()

    def _name(self, topic: Topic) -> str:
        return topic_name(self._settings, topic)


@asynccontextmanager
async def connect(settings: Settings) -> AsyncIterator[KafkaBus]:
    """Waits for Kafka and the topics. The number of partitions is the topics' own."""
    admin = Admin(settings)
    bus = KafkaBus(settings, admin, await patiently(lambda: _count_partitions(admin, settings)))
    try:
        yield bus
    finally:
        await bus.close()


async def create_topics(settings: Settings) -> None:
    """Safe to run again. It changes no topic that exists."""
    admin = Admin(settings)
    await patiently(admin.topics)
    for topic in Topic:
        await patiently(lambda: _create(admin, settings, topic))  # noqa: B023
    found = await patiently(lambda: _count_partitions(admin, settings))
    if found != settings.partitions:
        raise BadInput(
            f"the topics have {found} partitions, not the {settings.partitions} of"
            " PHLOX_PARTITIONS, and that number cannot change"
        )


async def _create(admin: Admin, settings: Settings, topic: Topic) -> None:
    options = {
        # The engine's time is the broker's, so that every replay sees the same.
        "message.timestamp.type": "LogAppendTime",
        # Only the services know what their snapshots and checkpoints still need, so they trim.
        "retention.ms": "-1",
        "retention.bytes": "-1",
        "cleanup.policy": "delete",
        "segment.bytes": str(128 * 2**20),
        "unclean.leader.election.enable": "false",
        "min.insync.replicas": str(settings.replication // 2 + 1),
    }
    if topic is Topic.TOTALS:
        options |= _COMPACTED
    name = topic_name(settings, topic)
    new = NewTopic(name, settings.partitions, settings.replication, config=options)
    try:
        await _answer(admin.client.create_topics([new], request_timeout=TIMEOUT_SECONDS))
    except Unavailable as error:
        cause = error.__cause__
        if cause is None or cause.args[0].code() != KafkaError.TOPIC_ALREADY_EXISTS:
            raise


async def _count_partitions(admin: Admin, settings: Settings) -> int:
    known = await admin.topics()
    names = [topic_name(settings, topic) for topic in Topic]
    for name in names:
        if name not in known or not known[name].partitions:
            raise Unavailable(f"the topic {name} does not exist: `phlox serve setup` creates it")
    counts = {len(known[name].partitions) for name in names}
    if len(counts) > 1:
        raise BadInput(f"{', '.join(names)} must have the same number of partitions")
    return counts.pop()


async def _answer(asked: Mapping[Any, concurrent.futures.Future[Any]]) -> Any:
    [future] = asked.values()
    try:
        return await asyncio.wrap_future(future)
    except KafkaException as error:
        raise Unavailable(f"Kafka: {error.args[0].str()}") from error
