"""What a family of statements adds to the language."""

from collections.abc import Awaitable, Callable
from typing import NamedTuple

from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.words import Words

# Does what the line says. An `expect` changes nothing, and returns its verdict.
Action = Callable[[Stage], Awaitable[Event | None]]


class Statement(NamedTuple):
    keyword: str
    arguments: str
    # Reads the words after the keyword, or raises ValueError with the cause.
    parse: Callable[[Words, Declared], Action]

    @property
    def usage(self) -> str:
        return f"{self.keyword} {self.arguments}".strip()
