"""What came of a run, and of many."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self


class Phase(StrEnum):
    FAULT = "fault"
    RECOVERED = "recovered"


class Mark(NamedTuple):
    at_ms: int
    phase: Phase
    text: str


class Point(NamedTuple):
    """One step of a run. The latencies are None if it had nothing to measure."""

    at_ms: int
    sent_per_second: float
    answered_per_second: float
    p50_ms: float | None
    p99_ms: float | None


@dataclass(frozen=True)
class Outcome:
    """Times count from the start of the load. `findings` describes the first few violations."""

    fault: str
    run: int
    seed: int
    brokers: int
    acknowledged: int
    lost: int
    duplicated: int
    violations: int
    findings: list[str]
    notes: list[str]
    longest_pause_ms: int
    marks: list[Mark]
    points: list[Point]

    @property
    def ok(self) -> bool:
        return not (self.lost or self.duplicated or self.violations)


@dataclass(frozen=True)
class Tally:
    runs: int
    acknowledged: int
    lost: int
    duplicated: int
    violations: int
    longest_pause_ms: int
    ok: bool

    HEADINGS = ("Runs", "Acknowledged", "Lost", "Doubled", "Violations", "Longest pause")

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> Self:
        return cls(
            runs=len(outcomes),
            acknowledged=sum(each.acknowledged for each in outcomes),
            lost=sum(each.lost for each in outcomes),
            duplicated=sum(each.duplicated for each in outcomes),
            violations=sum(each.violations for each in outcomes),
            longest_pause_ms=max((each.longest_pause_ms for each in outcomes), default=0),
            ok=bool(outcomes) and all(each.ok for each in outcomes),
        )

    def cells(self) -> list[str]:
        counts = (self.runs, self.acknowledged, self.lost, self.duplicated, self.violations)
        return [*(f"{count:,}" for count in counts), f"{self.longest_pause_ms:,} ms"]

    def verdict(self) -> str:
        return (
            f"{'PASSED' if self.ok else 'FAILED'}: {self.acknowledged:,} acknowledged,"
            f" {self.lost:,} lost, {self.duplicated:,} doubled, {self.violations:,} violations,"
            f" longest pause {self.longest_pause_ms:,} ms"
        )


def by_fault(outcomes: Sequence[Outcome]) -> dict[str, Tally]:
    faults = dict.fromkeys(each.fault for each in outcomes)
    return {name: Tally.of([each for each in outcomes if each.fault == name]) for name in faults}
