"""Reading Kafka from an event loop. A consumer blocks, so each has a thread to itself."""

import asyncio
import logging
from collections.abc import AsyncGenerator, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing
from typing import Any, TypeVar

from confluent_kafka import OFFSET_END, Consumer, KafkaError, Message, TopicPartition

from phlox.runtime.bus.base import BATCH, Record
from phlox.runtime.bus.kafka_config import HEADER
from phlox.runtime.errors import OutOfRange, PhloxError

_T = TypeVar("_T")
_log = logging.getLogger(__name__)
_POLL_SECONDS = 0.2


async def read(
    config: dict[str, Any], topic: str, starts: Mapping[int, int]
) -> AsyncGenerator[list[Record], None]:
    consumer = Consumer(config)
    consumer.assign([TopicPartition(topic, *start) for start in starts.items()])
    async with aclosing(_repeat(consumer, _take)) as batches:
        async for batch in batches:
            if batch:
                yield batch


async def membership(config: dict[str, Any], topic: str) -> AsyncGenerator[frozenset[int], None]:
    """This consumer only holds a place in the group. Its partitions are paused: it reads none."""
    share: set[int] = set()
    joined = False

    def assigned(consumer: Consumer, partitions: list[TopicPartition]) -> None:
        nonlocal joined
        places = [TopicPartition(topic, each.partition, OFFSET_END) for each in partitions]
        consumer.incremental_assign(places)
        consumer.pause(places)
        share.update(each.partition for each in partitions)
        joined = True

    def revoked(_: Consumer, partitions: list[TopicPartition]) -> None:
        share.difference_update(each.partition for each in partitions)

    def lost(consumer: Consumer, partitions: list[TopicPartition]) -> None:
        # The group's broker may have died, and then nobody else has them either. Writing twice is
        # harmless, so the share that was told stands until the group gives another.
        nonlocal joined
        revoked(consumer, partitions)
        joined = False

    def poll(consumer: Consumer) -> frozenset[int] | None:
        message = consumer.poll(_POLL_SECONDS)
        if message is not None:
            _is_record(message)
        return frozenset(share) if joined else None

    consumer = Consumer(config)
    consumer.subscribe([topic], on_assign=assigned, on_revoke=revoked, on_lost=lost)
    told = None
    async with aclosing(_repeat(consumer, poll)) as shares:
        async for current in shares:
            if current is not None and current != told:
                yield (told := current)


async def _repeat(consumer: Consumer, step: Callable[[Consumer], _T]) -> AsyncGenerator[_T, None]:
    loop, thread = asyncio.get_running_loop(), ThreadPoolExecutor(1, "kafka-consumer")
    try:
        while True:
            yield await loop.run_in_executor(thread, step, consumer)
    finally:
        # The thread closes it once its poll returns. Python waits for that before it exits.
        thread.submit(consumer.close)
        thread.shutdown(wait=False)


def _take(consumer: Consumer) -> list[Record]:
    # consume() would wait for a full batch, so poll() waits and consume() only drains.
    first = consumer.poll(_POLL_SECONDS)
    if first is None:
        return []
    return [_record(each) for each in [first, *consumer.consume(BATCH, 0)] if _is_record(each)]


def _is_record(message: Message) -> bool:
    error = message.error()
    if error is None:
        return True
    if error.code() in (KafkaError._AUTO_OFFSET_RESET, KafkaError.OFFSET_OUT_OF_RANGE):
        raise OutOfRange(f"{message.topic()} {message.partition()}: {error.str()}")
    if error.fatal():
        raise PhloxError(f"Kafka: {error.str()}")
    _log.warning("Kafka reports an error", extra={"cause": error.str()})
    return False


def _record(message: Message) -> Record:
    header = dict(message.headers() or ()).get(HEADER)
    return Record(
        message.partition() or 0,
        message.offset() or 0,
        message.leader_epoch() or 0,
        message.timestamp()[1],
        header if isinstance(header, bytes) else b"",
        message.value() or b"",
    )
