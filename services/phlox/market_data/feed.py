"""One of the three feeds: a snapshot of each partition, and then its updates."""

from collections.abc import AsyncGenerator, Collection, Iterator
from contextlib import aclosing
from typing import Any

from phlox.api.market_data_pb2 import FeedHeader
from phlox.engine.symbols import root_of
from phlox.market_data.picture import Picture
from phlox.runtime.clock import now_ms
from phlox.runtime.codec.events import TOPO
from phlox.runtime.codec.reading import Front
from phlox.runtime.log.chain import Events, Position
from phlox.runtime.log.follower import Follower
from phlox.runtime.log.subscription import Subscription

SNAPSHOT_PART = 2_000


class Feed:
    """`name` and `section` are its field in an EventRecord, and `response` is what it sends."""

    def __init__(self, follower: Follower, name: str, section: int, response: type[Any]) -> None:
        self.name = name
        self.section = section
        self._response = response
        descriptor = response.DESCRIPTOR.fields_by_name["messages"].message_type
        self._pictures = {each: Picture(section, descriptor) for each in follower.partitions}
        follower.on_image.append(
            lambda partition, image: self._take(partition, image, Front(image))
        )
        follower.on_events.append(self._take_events)

    async def stream(
        self, subscription: Subscription, resumed: Collection[int], classes: Collection[str]
    ) -> AsyncGenerator[Any, None]:
        """Must begin in the instant of subscribing, so that snapshot and updates meet exactly."""
        snapshots = [
            self._parts(partition, subscription.positions[partition], classes)
            for partition in self._pictures
            if partition not in resumed
        ]
        for parts in snapshots:
            for part in parts:
                yield part
        async with aclosing(subscription.stream()) as stream:
            async for events in stream:
                if events is None:
                    header = FeedHeader(time_ms=now_ms(), cursors=subscription.cursors())
                    yield self._response(header=header)
                elif (update := self._update(events, classes)).messages:
                    yield update

    def _take_events(self, events: Events) -> None:
        if events.has(self.section):
            self._take(events.partition, events.value, events.front)

    def _take(self, partition: int, record: bytes, front: Front) -> None:
        picture = self._pictures[partition]
        picture.take(record)
        picture.count, picture.time_ms = front.counts[self.section - TOPO], front.time_ms

    def _parts(self, partition: int, position: Position, classes: Collection[str]) -> Iterator[Any]:
        """Copies the picture now, and makes the parts as they are sent."""
        picture = self._pictures[partition]
        messages, count, time_ms = picture.snapshot(classes), picture.count, picture.time_ms

        def part(start: int) -> Any:
            header = FeedHeader(
                partition=partition, time_ms=time_ms, snapshot=True, reset=start == 0, count=count
            )
            if start + SNAPSHOT_PART >= len(messages):
                header.cursors.append(position.cursor(partition))
            response = self._response(header=header)
            for encoded in messages[start : start + SNAPSHOT_PART]:
                message = response.messages.add()
                message.MergeFromString(encoded)
                message.sequence = 0
            return response

        return map(part, range(0, max(len(messages), 1), SNAPSHOT_PART))

    def _update(self, events: Events, classes: Collection[str]) -> Any:
        messages = getattr(events.body, self.name)
        if classes:
            messages = [message for message in messages if _class_of(message) in classes]
        header = FeedHeader(
            partition=events.partition,
            time_ms=events.body.time_ms,
            count=getattr(events.body, f"{self.name}_count"),
            cursors=[events.position.cursor(events.partition)],
        )
        return self._response(header=header, messages=messages)


def _class_of(message: Any) -> str:
    return root_of(getattr(message, message.WhichOneof("kind")).symbol)
