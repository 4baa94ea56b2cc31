"""Reading a whole scenario, before any of it runs."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass

from phlox.lab.files.text import read_lines
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.statements import parse
from phlox.lab.scenario.statements.table import Action
from phlox.runtime.errors import BadInput

MOST_STATEMENTS = 1_000_000
LONGEST_STATEMENT = 10_000

# Text that was pasted from a web page brings these along.
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


@dataclass(frozen=True)
class Step:
    line: int
    # Without its comment, and with single spaces.
    text: str
    action: Action


@dataclass(frozen=True)
class Scenario:
    path: str
    steps: list[Step]
    declared: Declared


def read_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Raises BadInput, which names the line and the cause."""
    return parse_scenario(read_lines(path), os.fspath(path), Declared())


def parse_scenario(lines: Iterable[str], path: str, declared: Declared) -> Scenario:
    """The lines may use the names in `declared`, and add theirs to it."""
    scenario = Scenario(path, [], declared)
    for number, line in enumerate(lines, 1):
        try:
            if text := _statement(line):
                if len(scenario.steps) == MOST_STATEMENTS:
                    raise ValueError(f"a scenario has at most {MOST_STATEMENTS:,} statements")
                scenario.steps.append(Step(number, text, parse(text.split(), scenario.declared)))
        except ValueError as error:
            raise BadInput(f"{path}, line {number}: {error}") from None
    if not scenario.steps:
        raise BadInput(f"{path}: has no statements")
    return scenario


def _statement(line: str) -> str:
    text = " ".join(_INVISIBLE.sub("", line.partition("#")[0]).split())
    if len(text) > LONGEST_STATEMENT:
        raise ValueError(f"a statement has at most {LONGEST_STATEMENT:,} characters")
    return text.replace(" = ", "=").replace(" @ ", "@")
