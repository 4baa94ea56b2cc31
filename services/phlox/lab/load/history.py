"""The record of one load: all that its clients sent and saw, in the order that it happened."""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from phlox.api.order_entry_pb2 import Resume
from phlox.api.terms_pb2 import Cursor
from phlox.lab.load import timing
from phlox.lab.load.entries import FIRST_LINE, Entry, Kind, read_entries
from phlox.runtime.errors import BadInput


@dataclass(frozen=True)
class Setup:
    started_ms: int
    rate: float
    seconds: float
    seed: int
    members: list[str]
    badges: list[str]
    # Each class's partition.
    classes: dict[str, int]
    # The Group, and its badges.
    group: str = ""
    grouped: list[str] = field(default_factory=list)

    def encode(self) -> bytes:
        return json.dumps(asdict(self)).encode()


class History:
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries
        self.setup = Setup(**json.loads(self.of(Kind.SETUP)[0].data))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        entries = read_entries(Path(path))
        try:
            return cls(entries)
        except (IndexError, TypeError, ValueError):
            raise BadInput(f"{path} holds no run: its load ended during the set-up") from None

    def save(self, path: str | Path) -> None:
        try:
            with Path(path).open("wb") as file:
                file.write(FIRST_LINE)
                file.writelines(entry.encode() for entry in self.entries)
        except OSError as error:
            raise BadInput(f"cannot write {path}: {error.strerror}") from None

    def of(self, kind: Kind) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind is kind]

    def cursors(self, kind: Kind) -> dict[int, Cursor]:
        """By partition. Empty if the run never got that far."""
        found = (Resume.FromString(entry.data).cursors for entry in self.of(kind))
        return {cursor.partition: cursor for cursors in found for cursor in cursors}

    def texts(self, kind: Kind) -> list[str]:
        return [entry.data.decode(errors="replace") for entry in self.of(kind)]

    @property
    def started_ms(self) -> int:
        return self.setup.started_ms

    @property
    def sent(self) -> int:
        return len(self._waits)

    @property
    def acknowledged(self) -> int:
        """Members' commands that got their answer, be it a rejection."""
        return sum(wait.is_answered for wait in self._waits)

    @property
    def longest_pause_ms(self) -> float:
        """The longest wait for an answer, from when the command was due."""
        return max(self.longest_pause_by_partition_ms.values(), default=0.0)

    @property
    def longest_pause_by_partition_ms(self) -> dict[int, float]:
        return timing.longest_by_partition_ms(self._waits)

    def latency_ms(self, percent: int) -> float | None:
        """A percentile of the whole run's waits."""
        return timing.percentile_ms(sorted(wait.length_us for wait in self._waits), percent)

    def timeline(self, step_ms: int) -> list[timing.Step]:
        return timing.timeline(self._waits, step_ms)

    @cached_property
    def _waits(self) -> list[timing.Wait]:
        return timing.waits(self.entries)
