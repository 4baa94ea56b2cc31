"""What a scenario tells of its run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Cause(NamedTuple):
    """Why the exchange refused, cancelled or removed something."""

    reason: str
    detail: str


NO_CAUSE = Cause("none", "")


@dataclass(frozen=True)
class Event:
    """`fields` are for programs. `text` says it to people, unless another event's text does.

    `why` names the rule, and shows its arithmetic.
    """

    type: str
    fields: Mapping[str, object]
    text: str = ""
    why: str = ""

    @property
    def is_failure(self) -> bool:
        return self.type == "expect" and not self.fields["ok"]

    @property
    def refusal(self) -> Cause | None:
        if self.type != "refused" and self.fields.get("status") != "rejected":
            return None
        return Cause(str(self.fields["reason"]), str(self.fields["detail"]))


def check(expected: str, actual: str, also: tuple[str, ...] = ()) -> Event:
    """The event of an `expect`. `also` lists other answers that meet it."""
    ok = actual == expected or actual in also
    text = "" if ok else f"expected {expected}, but got {actual}"
    return Event("expect", {"ok": ok, "expected": expected, "actual": actual}, text)
