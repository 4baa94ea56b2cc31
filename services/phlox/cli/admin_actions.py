"""What the actions of `phlox admin` share."""

import argparse
from collections.abc import Awaitable, Callable, Iterable, Sequence
from typing import Any, NamedTuple

from phlox.client import Staff
from phlox.lab.access import Access


class Job(NamedTuple):
    access: Access
    staff: Staff
    args: argparse.Namespace


class Outcome(NamedTuple):
    """For --json, and for people."""

    facts: Any
    lines: Sequence[str]
    failed: bool = False


class Actions:
    def __init__(self, parser: argparse.ArgumentParser, common: argparse.ArgumentParser) -> None:
        self._parsers = parser.add_subparsers(required=True, metavar="ACTION", title="actions")
        self._common = common

    def add(
        self,
        name: str,
        action: Callable[[Any], Awaitable[Outcome]],
        summary: str,
        *,
        changes: bool = True,
    ) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        parser = self._parsers.add_parser(
            name, help=summary, description=description, parents=[self._common]
        )
        parser.set_defaults(action=action, changes=changes)
        return parser


def table(rows: Iterable[Sequence[object]]) -> list[str]:
    cells = [[_written(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _written(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        value = ",".join(value)
    return "-" if value in ("", None) else str(value)
