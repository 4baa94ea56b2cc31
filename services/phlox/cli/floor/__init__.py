"""`phlox floor`: a member's work on the trading floor of a running exchange."""

import argparse
import asyncio
import os

from phlox.cli.actions import Actions, Outcome, check_exchange_options, explaining, with_token
from phlox.cli.floor import broker, outcry
from phlox.cli.floor.job import Job
from phlox.lab.access import Access
from phlox.lab.target import find_as_member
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
    access = find_as_member(args.dir, args.demo, os.environ, token)
    return asyncio.run(carry_out(access, token, args)).show(args.json)


async def carry_out(access: Access, token: str, args: argparse.Namespace) -> Outcome:
    with explaining(args), with_token("a member's: set PHLOX_MEMBER_TOKEN"):
        async with access.client(token, timeout=args.timeout) as client:
            outcome: Outcome = await args.action(Job(client, args))
    return outcome
