"""How a file's reader says what is wrong, and where."""

from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_SHOWN = 40


class LineFault(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@contextmanager
def on_line(line: int) -> Iterator[None]:
    """Gives a ValueError its line."""
    try:
        yield
    except ValueError as error:
        raise LineFault(line, str(error)) from None


def shown(text: str) -> str:
    """A user's text, shortened and safe for a terminal."""
    return repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "...")
