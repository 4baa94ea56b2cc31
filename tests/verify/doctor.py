"""One good run, and copies of its history and log in which to plant faults."""

import functools
import struct
from hashlib import sha256

from phlox.api.log_pb2 import EventRecord
from phlox.lab.embedded import Embedded
from phlox.lab.load import History, Plan, run_load
from phlox.lab.verify import verify
from phlox.runtime.bus import Topic
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import run_virtual
from tests.support.exchange import START_MS

PLAN = Plan(rate=80, seconds=10, seed=3, classes=2, members=4)


async def records_of(bus, topic, partition):
    count, found = len(await bus.bounds(topic, partition)), []
    reading = bus.read(topic, {partition: 0})
    while len(found) < count:
        found += await anext(reading)
    await reading.aclose()
    return found


@functools.cache
def good_run():
    async def run():
        async with Embedded(seed=3) as exchange:
            history = await run_load(exchange.access, PLAN)
            places = [(t, p) for t in (Topic.COMMANDS, Topic.EVENTS) for p in range(2)]
            return history, {place: await records_of(exchange.bus, *place) for place in places}

    return run_virtual(run(), START_MS)


def sealed(record, previous, value):
    fields = previous + record.header[35:]
    digest = sha256(struct.pack(">I", len(fields)) + fields + value).digest()[:16]
    return record._replace(header=record.header[:3] + digest + fields, value=value)


class Patient:
    """`entries` is the history. `commands` and `events` are the log of partition 0."""

    def __init__(self):
        history, logs = good_run()
        self.entries = list(history.entries)
        self.logs = {place: list(records) for place, records in logs.items()}
        self.commands = self.logs[Topic.COMMANDS, 0]
        self.events = self.logs[Topic.EVENTS, 0]

    def find(self, kind, message_type, is_wanted):
        """The index of the first such entry, and its message."""
        for index, entry in enumerate(self.entries):
            if entry.kind is kind and is_wanted(message := message_type.FromString(entry.data)):
                return index, message
        raise AssertionError("the good run has no such entry")

    def put(self, index, message):
        self.entries[index] = self.entries[index]._replace(data=message.SerializeToString())

    def edit_events(self, section, is_wanted, change):
        """Changes the first such message, and seals the chain again as a faulty shard would."""
        for index, record in enumerate(self.events):
            body = EventRecord.FromString(record.value)
            lists = [getattr(body, section)]
            if section == "reports":
                lists = [each.reports for each in body.reports]
            for messages in lists:
                for message in messages:
                    if is_wanted(message):
                        change(messages, message)
                        self.events[index] = record._replace(value=body.SerializeToString())
                        self._seal()
                        return
        raise AssertionError("the good run has no such event")

    def verdict(self):
        bus = MemoryBus(2)
        for (topic, partition), records in self.logs.items():
            for record in records:
                bus.store(topic, partition, record.header, record.value, record.time_ms)
        return run_virtual(verify(History(self.entries), bus), START_MS)

    def _seal(self):
        previous = bytes(16)
        for index, record in enumerate(self.events):
            self.events[index] = sealed(record, previous, record.value)
            previous = self.events[index].header[3:19]
