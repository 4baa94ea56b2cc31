"""What the checks found."""

from collections import Counter
from dataclasses import dataclass, field

MOST_TOLD_BY_A_CHECK = 10


@dataclass
class Verdict:
    """Each violation begins with its check's name. `notes` say what could not be checked."""

    acknowledged: int = 0
    lost: int = 0
    duplicated: int = 0
    violations: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # How many of each thing were checked, and how many violations each check found.
    checked: Counter[str] = field(default_factory=Counter)
    found: Counter[str] = field(default_factory=Counter)

    @property
    def ok(self) -> bool:
        return not (self.violations or self.lost or self.duplicated)

    def violate(self, check: str, text: str) -> None:
        self.found[check] += 1
        if self.found[check] <= MOST_TOLD_BY_A_CHECK:
            self.violations.append(f"{check}: {text}")

    def lose(self, check: str, text: str) -> None:
        self.lost += 1
        self.violate(check, text)

    def double(self, check: str, text: str) -> None:
        self.duplicated += 1
        self.violate(check, text)
