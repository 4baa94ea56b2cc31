"""What a load is asked to do."""

import re
from dataclasses import dataclass

from phlox.runtime.errors import BadInput, check_range

# The whole record is held in memory, at about a kilobyte a command.
MOST_COMMANDS = 10_000_000


@dataclass(frozen=True)
class Plan:
    """`rate` is in commands a second. There are more `classes` if a partition would have none.

    Half of the members are Market Makers. Runs under one `tag` share their members and classes.
    `patience_seconds` bounds the wait for the exchange to settle once the load has ended.
    """

    rate: float
    seconds: float
    seed: int
    classes: int = 4
    members: int = 6
    tag: str = ""
    patience_seconds: float = 60

    def __post_init__(self) -> None:
        for what, value, least, most in (
            ("the rate", self.rate, 0.01, 1_000_000),
            ("the seconds", self.seconds, 0.001, 1_000_000),
            ("the classes", self.classes, 1, 1_024),
            ("the members", self.members, 2, 1_000),
            ("the patience", self.patience_seconds, 1, 86_400),
        ):
            check_range(what, value, least, most)
        if self.commands > MOST_COMMANDS:
            raise BadInput(f"a run has at most {MOST_COMMANDS:,} commands, not {self.commands:,}")
        if not re.fullmatch(r"[A-Za-z0-9_.-]{0,20}", self.tag):
            raise BadInput(
                f'a tag is up to 20 letters, digits, "_", "." or "-", not {self.tag[:40]!a}'
            )

    @property
    def commands(self) -> int:
        return max(round(self.rate * self.seconds), 1)
