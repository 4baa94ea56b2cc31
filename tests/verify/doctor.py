"""One good run, and copies of its history and log in which to plant faults."""

import functools
import re
import struct
from dataclasses import replace
from hashlib import sha256

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import EventRecord
from phlox.lab.embedded import Embedded
from phlox.lab.load import History, Plan, run_load
from phlox.lab.load.actions import EVENTS, TRADING
from phlox.lab.load.entries import Kind
from phlox.lab.simulation.traffic import end_the_day
from phlox.lab.verify import verify
from phlox.runtime.bus import Topic
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.clock import run_virtual
from tests.support.exchange import START_MS

PLAN = Plan(rate=60, seconds=8, seed=3, classes=2, members=4)
# Enough of the rare actions that each check has something to do in partition 0.
TRAFFIC = {
    **TRADING,
    **{name: (5 * weight, action) for name, (weight, action) in EVENTS.items()},
    "late trade": (20, EVENTS["late trade"][1]),
    "halt": (60, EVENTS["halt"][1]),
    "purge": (20, TRADING["purge"][1]),
    "next day": (6, end_the_day),
}


async def records_of(bus, topic, partition):
    count, found = len(await bus.bounds(topic, partition)), []
    reading = bus.read(topic, {partition: 0})
    while len(found) < count:
        found += await anext(reading)
    await reading.aclose()
    return found


def record_run(plan, traffic):
    async def run():
        async with Embedded(seed=plan.seed) as exchange:
            history = await run_load(exchange.access, plan, traffic=traffic)
            places = [(t, p) for t in (Topic.COMMANDS, Topic.EVENTS) for p in range(2)]
            return history, {place: await records_of(exchange.bus, *place) for place in places}

    return run_virtual(run(), START_MS)


@functools.cache
def good_run():
    """Of the first seed that has the rarest events, so a change of rules needs no new seed here."""
    seeds = range(PLAN.seed, PLAN.seed + 40)
    runs = (record_run(replace(PLAN, seed=seed), TRAFFIC) for seed in seeds)
    return next(each for each in runs if _is_rich(*each))


def _is_rich(history, logs):
    bodies = [EventRecord.FromString(record.value) for record in logs[Topic.EVENTS, 0]]
    reports = [report for body in bodies for each in body.reports for report in each.reports]
    depth = [message for body in bodies for message in body.depth]
    conditions = {each.trade.condition for each in depth}
    return (
        history.of(Kind.LOCKED_OUT)
        and any(each.HasField("imbalance") for each in depth)
        and terms.TRADE_CONDITION_LATE in conditions
        and conditions & {terms.TRADE_CONDITION_OPENING, terms.TRADE_CONDITION_REOPENING}
        and all(any(map(has(kind), reports)) for kind in ("elected", "returned"))
        and any(each.order_state.status == terms.STATUS_OPEN for each in reports)
        and any(each.filled.venue for each in reports)
        and any(each.purged.reason == terms.REASON_REQUESTED for each in reports)
        and any(each.cancelled.reason == terms.REASON_DAY_ENDED for each in reports)
    )


def sealed(record, previous, value):
    fields = previous + record.header[35:]
    digest = sha256(struct.pack(">I", len(fields)) + fields + value).digest()[:16]
    return record._replace(header=record.header[:3] + digest + fields, value=value)


def _lists(body, section):
    if section == "reports":
        return [each.reports for each in body.reports]
    return [getattr(body, section)]


def fires(patient, pattern, *, lost=None, duplicated=None):
    verdict = patient.verdict()
    assert not verdict.ok
    assert any(re.match(pattern, each) for each in verdict.violations), verdict.violations
    assert lost in (None, verdict.lost)
    assert duplicated in (None, verdict.duplicated)
    return verdict


def has(kind):
    return lambda message: message.HasField(kind)


def drop(messages, message):
    messages.remove(message)


def repeat(messages, message):
    messages.append(message)


def shift(kind, field, by):
    def change(_, message):
        body = getattr(message, kind)
        setattr(body, field, getattr(body, field) + by)

    return change


class Patient:
    """`entries` is the history. `commands` and `events` are the log of partition 0."""

    def __init__(self, run=None):
        history, logs = run or good_run()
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

    def logged(self, section):
        bodies = [EventRecord.FromString(record.value) for record in self.events]
        return [each for body in bodies for some in _lists(body, section) for each in some]

    def edit_events(self, section, is_wanted, change):
        """Changes the first such message, and seals the chain again as a faulty shard would."""
        for index, record in enumerate(self.events):
            body = EventRecord.FromString(record.value)
            for messages in _lists(body, section):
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
