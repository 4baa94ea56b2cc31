"""Where a Kafka partition begins and ends.

The admin client can ask too, but its `list_offsets` can crash the process when the leader is not
in its cache. A consumer's blocking calls look the leader up by another way.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from confluent_kafka import Consumer, KafkaException, TopicPartition

from phlox.runtime.bus.kafka_config import QUESTION_SECONDS
from phlox.runtime.errors import Unavailable

_T = TypeVar("_T")
_QUESTIONS_AT_ONCE = 8


class Offsets:
    def __init__(self, config: dict[str, Any]) -> None:
        self._consumer = Consumer(config)
        self._threads = ThreadPoolExecutor(_QUESTIONS_AT_ONCE, "kafka-offsets")

    async def bounds(self, topic: str, partition: int) -> range:
        place = TopicPartition(topic, partition)
        found = await self._ask(
            lambda: self._consumer.get_watermark_offsets(place, QUESTION_SECONDS)
        )
        if found is None:
            raise Unavailable(f"Kafka: no answer about {topic} {partition}")
        return range(*found)

    async def first_at(self, topic: str, partition: int, time_ms: int) -> int:
        """The first record at or after a time, or else the end."""
        end = (await self.bounds(topic, partition)).stop
        place = TopicPartition(topic, partition, max(time_ms, 0))
        [found] = await self._ask(
            lambda: self._consumer.offsets_for_times([place], QUESTION_SECONDS)
        )
        if found.error is not None:
            raise Unavailable(f"Kafka: {found.error.str()}")
        return found.offset if found.offset >= 0 else end

    async def close(self) -> None:
        await asyncio.to_thread(self._close)

    def _close(self) -> None:
        # A consumer must not be closed under a call.
        self._threads.shutdown(cancel_futures=True)
        self._consumer.close()

    async def _ask(self, question: Callable[[], _T]) -> _T:
        def ask() -> _T:
            # Word of lost connections would otherwise pile up unread.
            while self._consumer.poll(0) is not None:
                pass
            return question()

        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, ask)
        except KafkaException as error:
            raise Unavailable(f"Kafka: {error.args[0].str()}") from error
