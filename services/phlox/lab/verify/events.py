"""Some sections of a partition's events and its reports, as one stream."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from phlox.api.reports_pb2 import Report
from phlox.lab.verify.log import Log


class Event(NamedTuple):
    sequence: int
    # The field that is set, such as "filled" or "top", and its content.
    kind: str
    told: Any
    # Of a report.
    member: str = ""
    report: Report | None = None


def in_order(log: Log, reports: Sequence[tuple[str, Report]], *sections: str) -> list[Event]:
    messages = (each for body in log.bodies for name in sections for each in getattr(body, name))
    return merged(messages, reports)


def merged(messages: Iterable[Any], reports: Sequence[tuple[str, Report]]) -> list[Event]:
    events = [Event(*_parts(each)) for each in messages]
    events += [Event(*_parts(report), member, report) for member, report in reports]
    events.sort(key=lambda event: event.sequence)
    return events


def _parts(message: Any) -> tuple[int, str, Any]:
    kind = message.WhichOneof("kind")
    return message.sequence, kind, getattr(message, kind)
