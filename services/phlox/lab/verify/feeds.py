"""Each subscriber saw exactly the log's messages about its classes, once each and in order."""

from collections.abc import Sequence
from typing import Any

from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict


def check_feeds(run: Run, logs: Sequence[Log], verdict: Verdict) -> None:
    for kind, responses in run.feeds.items():
        section = kind.name.lower()
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        updates: dict[int, list[Any]] = {}
        for response in responses:
            header = response.header
            if header.reset and header.partition in first:
                verdict.violate("feeds", f"{kind.name} began partition {header.partition} again")
            if not header.snapshot:
                updates.setdefault(header.partition, []).extend(response.messages)
            for cursor in header.cursors:
                first.setdefault(cursor.partition, cursor.sequence)
                last[cursor.partition] = cursor.sequence
        for log in logs:
            name = f"{kind.name}, partition {log.partition}"
            if log.partition in first:
                after, until = max(first[log.partition], log.unseen), last[log.partition]
                logged = {
                    message.sequence: message
                    for body in log.bodies
                    for message in getattr(body, section)
                    if after < message.sequence <= until and _is_wanted(run, message)
                }
                seen = [m for m in updates.get(log.partition, ()) if m.sequence > log.unseen]
                _compare(name, seen, logged, verdict)
            elif responses:
                verdict.notes.append(f"{name}: the market-data instance did not serve it")


def _is_wanted(run: Run, message: Any) -> bool:
    return run.partition_of(getattr(message, message.WhichOneof("kind")).symbol) is not None


def _compare(name: str, seen: list[Any], logged: dict[int, Any], verdict: Verdict) -> None:
    delivered: set[int] = set()
    newest = 0
    for message in seen:
        sequence = message.sequence
        if sequence in delivered:
            verdict.double("feeds", f"{name}: event {sequence} came twice")
        elif logged.get(sequence) != message:
            verdict.violate("feeds", f"{name}: event {sequence} is not as the log has it")
        elif sequence < newest:
            verdict.violate("feeds", f"{name}: event {sequence} came out of order")
        delivered.add(sequence)
        newest = max(newest, sequence)
    for sequence in logged:
        if sequence not in delivered:
            verdict.lose("feeds", f"{name}: event {sequence} never came")
    verdict.checked["feed messages"] += len(seen)
