"""What the commands that call a running exchange share, and above all `admin` and `floor`."""

import argparse
import json
from collections.abc import Awaitable, Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from grpc import StatusCode

from phlox.cli.arguments import add_command
from phlox.cli.text import printable
from phlox.client import CallFailed, Rejected, Unknown
from phlox.runtime.errors import BadInput, PhloxError

_USUAL_SECONDS = 15
_MOST_SECONDS = 3_600
_WRONG_TOKEN = (StatusCode.UNAUTHENTICATED, StatusCode.PERMISSION_DENIED)


class Outcome(NamedTuple):
    """For --json, and for people."""

    facts: Any
    lines: Sequence[str]
    failed: bool = False

    def show(self, as_json: bool) -> int:
        print(json.dumps(self.facts) if as_json else "\n".join(map(printable, self.lines)))
        return int(self.failed)


class Actions:
    """The options that name the exchange may come before an action, or after it."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        _add_exchange(parser)
        parser.set_defaults(dir=None, demo=None, timeout=_USUAL_SECONDS)
        self._parsers = parser.add_subparsers(required=True, metavar="ACTION", title="actions")

    def add(
        self,
        name: str,
        action: Callable[[Any], Awaitable[Outcome]],
        summary: str,
        *,
        changes: bool = True,
    ) -> argparse.ArgumentParser:
        parser = add_command(self._parsers, name, summary)
        _add_exchange(parser)
        parser.set_defaults(action=action, changes=changes)
        return parser


def _add_exchange(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the exchange", argument_default=argparse.SUPPRESS)
    group.add_argument("--dir", type=Path, help="the local cluster in this directory")
    group.add_argument("--demo", type=int, metavar="PORT", help="the demo with this first port")
    group.add_argument(
        "--timeout",
        type=float,
        metavar="N",
        help=f"seconds to wait for each answer (default: {_USUAL_SECONDS})",
    )


def check_exchange_options(args: argparse.Namespace) -> None:
    if not 0 < args.timeout <= _MOST_SECONDS:
        raise BadInput(f"--timeout must be above 0 and at most {_MOST_SECONDS:,}")
    if args.dir is not None and args.demo is not None:
        raise BadInput("--dir and --demo name two exchanges: give one")


def as_staff() -> AbstractContextManager[None]:
    return with_token("staff's")


@contextmanager
def with_token(whose: str) -> Iterator[None]:
    """A wrong token is bad input."""
    try:
        yield
    except CallFailed as error:
        if error.code in _WRONG_TOKEN:
            raise BadInput(f"the exchange does not take this token as {whose}") from None
        raise


@contextmanager
def explaining(args: argparse.Namespace) -> Iterator[None]:
    """Turns the client's errors in an action into the command's."""
    try:
        yield
    except (Rejected, ValueError) as error:
        raise BadInput(printable(str(error))) from None
    except Unknown as error:
        advice = ". The outcome is unknown: look before you repeat it" if args.changes else ""
        raise PhloxError(f"{error}{advice}") from None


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
