"""The retained commands, run again one at a time, so that each event has its cause and its market.

Partitions follow each other, so memory holds one engine and no history.
"""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from contextlib import aclosing
from typing import Any, Generic, NamedTuple, TypeVar

from phlox.api.log_pb2 import EventRecord
from phlox.api.snapshot_pb2 import EngineState, Snapshot
from phlox.engine import messages as m
from phlox.lab.surveillance.inquiry import EVERY_DAY, Inquiry, day_text, time_text
from phlox.lab.surveillance.orders import Orders
from phlox.lab.verify.log import scan
from phlox.matching.core import Core
from phlox.runtime.bus import Record, Topic
from phlox.runtime.log import snapshots
from phlox.runtime.log.commands import read_commands

_Row = TypeVar("_Row")


class Moment(NamedTuple):
    """What one command caused, or with no command the timers of one millisecond."""

    day: int
    time_ms: int
    command: m.Command | None
    events: list[m.Event]

    @property
    def when(self) -> tuple[str, str]:
        return day_text(self.day), time_text(self.time_ms)


class Replay:
    def __init__(self, partition: int, oldest: Snapshot | None) -> None:
        self.partition = partition
        self._engine = Core(partition, oldest).engine
        self.parts = self._engine.parts
        oldest = oldest or Snapshot()
        self.orders = Orders(self.parts.members, EngineState.FromString(oldest.engine))
        # By series, the PBBO as it was shown before the present moment.
        self.tops: dict[str, Any] = {
            each.top.symbol: each.top for each in EventRecord.FromString(oldest.image).topo
        }

    def take(self, record: Record) -> Iterator[Moment]:
        engine = self._engine
        try:
            commands = read_commands(record)
        except ValueError:
            commands = []
        now_ms = max(record.time_ms, engine.now_ms)
        while (due_ms := engine.next_deadline_ms()) is not None and due_ms <= now_ms:
            yield from self._tell(None, engine.advance(due_ms))
        engine.advance(now_ms)
        for command in commands:
            yield from self._tell(command, engine.apply(command))

    def _tell(self, command: m.Command | None, events: list[m.Event]) -> Iterator[Moment]:
        journal = self.parts.journal
        self.orders.enter(command, events, journal.now_ms)
        yield Moment(journal.trading_date, journal.now_ms, command, events)
        self.orders.forget_finished(events)
        self.tops.update((each.symbol, each) for each in events if isinstance(each, m.Top))


class Watcher(ABC, Generic[_Row]):
    """A report's state in one partition."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay

    @abstractmethod
    def take(self, moment: Moment) -> Iterable[_Row]: ...

    def finish(self) -> Iterable[_Row]:
        return ()


async def watch(
    inquiry: Inquiry, watcher_of: Callable[[Replay], Watcher[_Row]]
) -> AsyncIterator[_Row]:
    """A watcher hears only of the days that were asked for."""
    bus, days = inquiry.bus, inquiry.days
    for partition in range(bus.partitions):
        oldest = await snapshots.oldest(bus, partition)
        replay = Replay(partition, oldest)
        journal, watcher = replay.parts.journal, watcher_of(replay)
        if oldest is not None and journal.trading_date >= days.start:
            inquiry.is_incomplete = days != EVERY_DAY
            inquiry.notes.append(
                f"the log of partition {partition} reaches back only to"
                f" {time_text(journal.now_ms)}, in the trading day {day_text(journal.trading_date)}"
            )
        first = 0 if oldest is None else oldest.command_offset + 1
        offsets = range(first, (await bus.bounds(Topic.COMMANDS, partition)).stop)
        async with aclosing(scan(bus, Topic.COMMANDS, partition, offsets)) as batches:
            async for batch in batches:
                moments = (each for record in batch for each in replay.take(record))
                for moment in moments:
                    for row in watcher.take(moment) if moment.day in days else ():
                        yield row
                if journal.trading_date >= days.stop:
                    break
        for row in watcher.finish():
            yield row
