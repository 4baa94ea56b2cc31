"""`phlox admin`: staff's work on a running exchange."""

import argparse
import asyncio
import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from grpc import StatusCode

from phlox.cli import admin_floor, admin_reference, admin_rules, admin_trading, admin_views
from phlox.cli.admin_actions import Actions, Job, Outcome
from phlox.cli.text import printable
from phlox.client import CallFailed, Rejected, Unknown
from phlox.lab.access import Access
from phlox.lab.admin.target import find_exchange
from phlox.runtime.errors import BadInput, PhloxError

_USUAL_SECONDS = 15
_MOST_SECONDS = 3_600
_WRONG_TOKEN = (StatusCode.UNAUTHENTICATED, StatusCode.PERMISSION_DENIED)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It finds the demo or the cluster that was started from this directory, unless"
        " PHLOX_STAFF_TOKEN and PHLOX_ORDER_ENTRY name another exchange."
    )
    modules = admin_views, admin_trading, admin_reference, admin_rules, admin_floor
    add_actions(parser, [module.add_actions for module in modules])


def add_actions(
    parser: argparse.ArgumentParser, adders: Iterable[Callable[[Actions], None]]
) -> None:
    _add_common(parser)
    parser.set_defaults(dir=None, demo=None, timeout=_USUAL_SECONDS)
    # The same options may also follow the action.
    common = argparse.ArgumentParser(add_help=False)
    _add_common(common)
    common.add_argument(
        "--json", action="store_true", default=argparse.SUPPRESS, help="print only JSON"
    )
    actions = Actions(parser, common)
    for add in adders:
        add(actions)


def _add_common(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the exchange", argument_default=argparse.SUPPRESS)
    group.add_argument("--dir", type=Path, help="the local cluster in this directory")
    group.add_argument("--demo", type=int, metavar="PORT", help="the demo with this first port")
    group.add_argument(
        "--timeout",
        type=float,
        metavar="N",
        help=f"seconds to wait for each answer (default: {_USUAL_SECONDS})",
    )


def run(args: argparse.Namespace) -> int:
    check_common(args)
    return show(asyncio.run(carry_out(find_exchange(args.dir, args.demo, os.environ), args)), args)


def check_common(args: argparse.Namespace) -> None:
    if not 0 < args.timeout <= _MOST_SECONDS:
        raise BadInput(f"--timeout must be above 0 and at most {_MOST_SECONDS:,}")
    if args.dir is not None and args.demo is not None:
        raise BadInput("--dir and --demo name two exchanges: give one")


def show(outcome: Outcome, args: argparse.Namespace) -> int:
    print(json.dumps(outcome.facts) if args.json else "\n".join(map(printable, outcome.lines)))
    return int(outcome.failed)


async def carry_out(access: Access, args: argparse.Namespace) -> Outcome:
    with explaining(args, "staff's"):
        async with access.staff(timeout=args.timeout) as staff:
            outcome: Outcome = await args.action(Job(access, staff, args))
    return outcome


@contextmanager
def explaining(args: argparse.Namespace, whose: str) -> Iterator[None]:
    """Turns a client's errors into the command's."""
    try:
        yield
    except (Rejected, ValueError) as error:
        raise BadInput(printable(str(error))) from None
    except CallFailed as error:
        if error.code in _WRONG_TOKEN:
            raise BadInput(f"the exchange does not take this token as {whose}") from None
        raise
    except Unknown as error:
        advice = "The outcome is unknown: look before you repeat it" if args.changes else ""
        raise PhloxError(". ".join(filter(None, (str(error), advice)))) from None
