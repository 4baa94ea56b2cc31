"""Appending to Kafka from an event loop."""

import asyncio
import threading
from contextlib import suppress
from functools import partial

from confluent_kafka import KafkaError, KafkaException, Message, Producer

from phlox.runtime.bus.base import Appended
from phlox.runtime.bus.kafka_config import HEADER, producer_config
from phlox.runtime.errors import Unavailable
from phlox.runtime.settings import Settings

_POLL_SECONDS = 0.1


class OneProducer:
    """A producer that is used until its first failure.

    After one, later records could land behind a gap. So all that it has in flight fail too, and
    their writers begin again on a new producer, from the first that was not acknowledged.
    """

    def __init__(self, settings: Settings, for_events: bool) -> None:
        self._loop = asyncio.get_running_loop()
        self._producer = Producer(producer_config(settings, for_events))
        self._in_flight: dict[asyncio.Future[Appended], None] = {}
        self.retired = False
        self._thread = threading.Thread(target=self._poll, name="kafka-producer", daemon=True)
        self._thread.start()

    def append(
        self, topic: str, partition: int, header: bytes, value: bytes, key: bytes | None = None
    ) -> asyncio.Future[Appended]:
        future: asyncio.Future[Appended] = self._loop.create_future()
        self._in_flight[future] = None
        try:
            self._producer.produce(
                topic,
                value,
                key,
                partition=partition,
                headers=[(HEADER, header)],
                on_delivery=partial(self._delivered, future),
            )
        except (BufferError, KafkaException) as error:
            self.retire(str(error))
        return future

    def retire(self, cause: str) -> None:
        self.retired = True
        in_flight, self._in_flight = self._in_flight, {}
        for future in in_flight:
            if not future.done():
                future.set_exception(Unavailable(f"Kafka did not acknowledge: {cause}"))

    async def close(self) -> None:
        for future in self._in_flight:
            future.cancel()
        self.retired = True
        await asyncio.to_thread(self._thread.join)

    def _poll(self) -> None:
        try:
            while not self.retired:
                self._producer.poll(_POLL_SECONDS)
        except (KafkaException, SystemError) as error:
            # A fatal error, which only a new producer cures.
            self._loop.call_soon_threadsafe(self.retire, str(error))
        with suppress(KafkaException, SystemError):
            self._producer.purge()
            self._producer.poll(0)

    def _delivered(
        self, future: asyncio.Future[Appended], error: KafkaError | None, message: Message
    ) -> None:
        if self.retired:
            return
        if error is None:
            appended = Appended(message.offset() or 0, message.timestamp()[1])
            self._loop.call_soon_threadsafe(self._acknowledge, future, appended)
        else:
            self._loop.call_soon_threadsafe(self.retire, error.str())

    def _acknowledge(self, future: asyncio.Future[Appended], appended: Appended) -> None:
        self._in_flight.pop(future, None)
        if not future.done():
            future.set_result(appended)
