"""Text for a terminal."""

import sys
import time
from collections.abc import Callable

WIDTH = 100


def printable(text: str) -> str:
    """Others' text may hold control characters."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def progress() -> Callable[[str], None]:
    """What tells each step of a long command, with the seconds since this call."""
    began = time.monotonic()

    def tell(text: str) -> None:
        print(f"{time.monotonic() - began:7.1f} s  {printable_lines(text)}", file=sys.stderr)

    return tell


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))
