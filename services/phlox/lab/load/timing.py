"""How long commands waited for their answers.

A wait counts from when the command was due, so a load that falls behind hides no delay. One that
was never answered counts until the record ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.lab.load.entries import Entry, Kind


class Wait(NamedTuple):
    partition: int
    due_us: int
    length_us: int
    is_answered: bool


class Step(NamedTuple):
    """`answered` counts the answers that came in it. The latencies are of the commands due in it,
    and None if there were none."""

    # Since the load began.
    start_ms: int
    sent: int
    answered: int
    p50_ms: float | None
    p99_ms: float | None


def waits(entries: Sequence[Entry]) -> list[Wait]:
    unanswered: dict[tuple[int, int], Entry] = {}
    found = []

    def end(sent: Entry, time_us: int, is_answered: bool) -> None:
        length_us = max(time_us - sent.time_us, 0)
        found.append(Wait(sent.partition, sent.time_us, length_us, is_answered))

    for entry in entries:
        if entry.kind is Kind.SENT:
            unanswered[entry.member, Command.FromString(entry.data).request] = entry
        elif entry.kind is Kind.REPORT:
            report = Report.FromString(entry.data)
            if report.answer and (sent := unanswered.pop((entry.member, report.request), None)):
                end(sent, entry.time_us, True)
    for sent in unanswered.values():
        end(sent, entries[-1].time_us, False)
    return found


def longest_by_partition_ms(waits: Sequence[Wait]) -> dict[int, float]:
    longest_us: dict[int, int] = {}
    for wait in waits:
        longest_us[wait.partition] = max(longest_us.get(wait.partition, 0), wait.length_us)
    return {partition: longest_us[partition] / 1_000 for partition in sorted(longest_us)}


def timeline(waits: Sequence[Wait], step_ms: int) -> list[Step]:
    step_us = step_ms * 1_000
    last_us = max((wait.due_us + wait.length_us for wait in waits), default=-1)
    lengths: list[list[int]] = [[] for _ in range(last_us // step_us + 1)]
    answered = [0] * len(lengths)
    for wait in waits:
        lengths[wait.due_us // step_us].append(wait.length_us)
        answered[(wait.due_us + wait.length_us) // step_us] += wait.is_answered
    return [
        Step(i * step_ms, len(due), answered[i], percentile_ms(due, 50), percentile_ms(due, 99))
        for i, due in enumerate(map(sorted, lengths))
    ]


def percentile_ms(ascending_us: Sequence[int], percent: int) -> float | None:
    if not ascending_us:
        return None
    return ascending_us[max(-(-len(ascending_us) * percent // 100) - 1, 0)] / 1_000
