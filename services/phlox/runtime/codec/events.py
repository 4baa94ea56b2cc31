"""Numbering the engine's events, and writing them into the sections of an EventRecord."""

from typing import Final

from librt.strings import BytesWriter

from phlox.engine.messages import Event, Report
from phlox.runtime.codec import wire
from phlox.runtime.codec.encoders import EVENTS
from phlox.runtime.codec.tally import Tally

# The fields of an EventRecord. Each is also the number of its bit in a header's `sections`.
REPORTS: Final = 2
TOPO: Final = 3
ORDERS: Final = 4
DEPTH: Final = 5
NOTICES: Final = 6
TIME: Final = 1
TOPO_COUNT: Final = 7
ORDERS_COUNT: Final = 8
DEPTH_COUNT: Final = 9

# A record ends with the event that takes it past this size, which keeps it within Kafka's 1 MB.
RECORD_BYTES: Final = 256 * 1024


class Counts:
    """How many events a partition has had, and how many messages each of its feeds."""

    def __init__(self, events: int = 0, topo: int = 0, orders: int = 0, depth: int = 0) -> None:
        self.events = events
        self.topo = topo
        self.orders = orders
        self.depth = depth


class Body:
    """The value of an event record, and what its header says of it."""

    def __init__(self, value: bytes, last: int, sections: int, members: list[str]) -> None:
        self.value = value
        self.last = last
        self.sections = sections
        self.members = members


class EventWriter:
    def __init__(self, counts: Counts) -> None:
        self.counts = counts
        self.tally = Tally()
        self._time_ms = 0
        self._bodies: list[Body] = []
        self._reports: dict[str, BytesWriter] = {}
        self._reports_bytes = 0
        self._notices = BytesWriter()
        # The feeds' messages, in the order that they happened.
        self._feeds = BytesWriter()
        self._sections = 0

    def begin(self, time_ms: int) -> None:
        self._time_ms = time_ms

    def add(self, events: list[Event], sender: str, request: int) -> None:
        """Adds the events of one command. Its sender's first report is marked as the answer."""
        counts, tally = self.counts, self.tally
        answered = False
        for event in events:
            counts.events += 1
            tally.count(event)
            place = EVENTS[type(event)]
            if isinstance(event, Report):
                own = event.member == sender
                self._add_report(event, place, request if own else 0, own and not answered)
                answered = answered or own
            else:
                counts.topo += 1 if place.topo else 0
                counts.orders += 1 if place.orders else 0
                counts.depth += 1 if place.depth else 0
                self._add_public(event, place, counts.events)
            if len(self._feeds) + len(self._notices) + self._reports_bytes >= RECORD_BYTES:
                self._cut()

    def finish(self) -> list[Body]:
        if self._sections:
            self._cut()
        bodies = self._bodies
        self._bodies = []
        return bodies

    def image(self, events: list[Event]) -> bytes:
        """One record of any size, whose messages restate what is known and so have no numbers."""
        self.restate(events)
        self._cut()
        return self._bodies.pop().value

    def restate(self, events: list[Event]) -> None:
        """Adds to the image that is to come."""
        for event in events:
            self._add_public(event, EVENTS[type(event)], 0)

    def _add_report(self, event: Report, place: wire.Placement, request: int, answer: bool) -> None:
        out = self._reports.get(event.member)
        if out is None:
            out = self._reports[event.member] = BytesWriter()
            wire.text(out, 1, event.member)
            self._sections |= 1 << REPORTS
            # The name is in the header too.
            self._reports_bytes += 2 * len(out)
        before = len(out)
        envelope = wire.begin(out, 2)
        wire.unsigned(out, 1, self.counts.events)
        if request:
            wire.unsigned(out, 2, request)
        if answer:
            wire.flag(out, 3, True)
        _write_kind(out, envelope, place.reports, place, event)
        self._reports_bytes += len(out) - before

    def _add_public(self, event: Event, place: wire.Placement, sequence: int) -> None:
        if place.topo:
            self._add_message(TOPO, place.topo, place, event, sequence)
        if place.orders:
            self._add_message(ORDERS, place.orders, place, event, sequence)
        if place.depth:
            self._add_message(DEPTH, place.depth, place, event, sequence)
        if place.notices:
            self._add_message(NOTICES, place.notices, place, event, sequence)

    def _add_message(
        self, section: int, kind: int, place: wire.Placement, event: Event, sequence: int
    ) -> None:
        self._sections |= 1 << section
        out = self._notices if section == NOTICES else self._feeds
        envelope = wire.begin(out, section)
        if sequence:
            wire.unsigned(out, 1, sequence)
        _write_kind(out, envelope, kind, place, event)

    def _cut(self) -> None:
        """The feeds are most of a record. They go last, so that other readers can stop there."""
        out, counts = BytesWriter(), self.counts
        wire.unsigned(out, TIME, self._time_ms)
        wire.unsigned(out, TOPO_COUNT, counts.topo)
        wire.unsigned(out, ORDERS_COUNT, counts.orders)
        wire.unsigned(out, DEPTH_COUNT, counts.depth)
        for reports in self._reports.values():
            wire.blob(out, REPORTS, reports.getvalue())
        value = b"".join([out.getvalue(), self._notices.getvalue(), self._feeds.getvalue()])
        self._bodies.append(Body(value, counts.events, self._sections, list(self._reports)))
        self._reports = {}
        self._notices, self._feeds = BytesWriter(), BytesWriter()
        self._reports_bytes = self._sections = 0


def _write_kind(
    out: BytesWriter, envelope: int, kind: int, place: wire.Placement, event: Event
) -> None:
    start = wire.begin(out, kind)
    place.encode(out, event)
    wire.end(out, start)
    wire.end(out, envelope)
