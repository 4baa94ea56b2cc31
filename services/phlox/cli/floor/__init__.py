"""`phlox floor`: a member's work on the trading floor of a running exchange."""

import argparse
import asyncio
import os
from collections.abc import Mapping

from phlox.cli.actions import Actions, Outcome, check_exchange_options, explaining, with_token
from phlox.cli.floor import broker, outcry
from phlox.cli.floor.job import Job
from phlox.lab.access import Access
from phlox.lab.admin.target import find_exchange
from phlox.lab.traders.listing import USUAL_TOKEN, member_token


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It finds the demo or the cluster that was started from this directory, unless"
        " PHLOX_ORDER_ENTRY names another exchange. It acts as the member of PHLOX_MEMBER_TOKEN,"
        " or else as the demo's user."
    )
    actions = Actions(parser)
    broker.add_actions(actions)
    outcry.add_actions(actions)


def run(args: argparse.Namespace) -> int:
    check_exchange_options(args)
    token = member_token(os.environ) or USUAL_TOKEN
    return asyncio.run(carry_out(_find(args, token, os.environ), token, args)).show(args.json)


async def carry_out(access: Access, token: str, args: argparse.Namespace) -> Outcome:
    with explaining(args), with_token("a member's: set PHLOX_MEMBER_TOKEN"):
        async with access.client(token, timeout=args.timeout) as client:
            outcome: Outcome = await args.action(Job(client, args))
    return outcome


def _find(args: argparse.Namespace, token: str, environment: Mapping[str, str]) -> Access:
    if args.dir is None and args.demo is None and environment.get("PHLOX_ORDER_ENTRY"):
        # A member needs no token but its own.
        theirs = {name: each for name, each in environment.items() if "STAFF_TOKEN" not in name}
        return Access.from_environment(theirs | {"PHLOX_STAFF_TOKEN": token})
    return find_exchange(args.dir, args.demo, environment)
