"""The options that several commands have, and how they are read."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from phlox.runtime.errors import BadInput

SYMBOL_OF_CHAIN = "the ticker, if the file names none; if it has several, the one to keep"


def add_command(
    commands: "argparse._SubParsersAction[argparse.ArgumentParser]", name: str, summary: str
) -> argparse.ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = commands.add_parser(name, help=summary, description=description)
    # With no default, it does not undo a --json that came before the name.
    parser.add_argument(
        "--json", action="store_true", default=argparse.SUPPRESS, help="print only JSON"
    )
    return parser


def add_number(
    parser: argparse.ArgumentParser, name: str, default: float, meaning: str, kind: type = int
) -> None:
    described = f"{meaning} (default: %(default)s)"
    parser.add_argument(f"--{name}", type=kind, default=default, metavar="N", help=described)


def add_directory(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir",
        type=Path,
        help="a local cluster's directory (default: the exchange that the PHLOX_* variables name,"
        " or else the cluster that was started from this directory)",
    )


def add_chain(parser: "argparse._ActionsContainer", meaning: str) -> None:
    parser.add_argument("--chain", metavar="FILE", help=meaning)
    parser.add_argument("--symbol", metavar="S", help=SYMBOL_OF_CHAIN)


def check_chain(args: argparse.Namespace) -> None:
    if args.symbol is not None and args.chain is None:
        raise BadInput("--symbol goes with --chain")


def check_seconds(args: argparse.Namespace) -> None:
    if args.seconds is not None and not 0 <= args.seconds < math.inf:
        raise BadInput(f"--seconds must be a number from 0 up, not {args.seconds:g}")


def name_and_value(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name, value


def checked(read: Callable[[str], Any]) -> Callable[[str], Any]:
    """Otherwise argparse would hide the message of a ValueError."""

    def convert(text: str) -> Any:
        try:
            return read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def given(terms: type, args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, of those that are named as the fields of `terms`."""
    found = {name: getattr(args, name, None) for name in terms.__annotations__}
    return {name: value for name, value in found.items() if value is not None}
