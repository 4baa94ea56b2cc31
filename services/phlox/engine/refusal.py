"""Bad input is an ordinary outcome. Raise a Refusal before changing anything."""

import re
from typing import Final

from phlox.engine.messages import Reason

LONGEST_ID: Final = 64
LONGEST_ACCOUNT: Final = 128
_NAME: Final = re.compile(r"[A-Za-z0-9_.-]{1,32}")


class Refusal(Exception):
    def __init__(self, reason: int, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text


def quoted(text: str) -> str:
    """A sender's text as it may appear in a report: short, and the same in every Python."""
    return ascii(text[:LONGEST_ID])


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None


def check_name(what: str, text: str) -> None:
    if not is_name(text):
        raise Refusal(
            Reason.MALFORMED,
            f'{what} {quoted(text)} is not 1 to 32 letters, digits, "_", "." or "-"',
        )


def check_choice(what: str, value: int, first: int, last: int) -> None:
    if not first <= value <= last:
        problem = "is missing" if value == 0 else f"{value} is unknown"
        raise Refusal(Reason.MALFORMED, f"the {what} {problem}")


def check_count(what: str, count: int, most: int) -> None:
    if count > most:
        raise Refusal(Reason.LIMIT, f"{count:,} {what} are more than the limit of {most:,}")
