"""`phlox admin`: staff's work on a running exchange."""

import argparse
import asyncio
import os

from phlox.cli.actions import Actions, Outcome, as_staff, check_exchange_options, explaining
from phlox.cli.admin import floor, reference, rules, trading, views
from phlox.cli.admin.job import Job
from phlox.lab.access import Access
from phlox.lab.target import find_exchange


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It finds the demo or the cluster that was started from this directory, unless"
        " PHLOX_STAFF_TOKEN and PHLOX_ORDER_ENTRY name another exchange."
    )
    actions = Actions(parser)
    for module in (views, trading, reference, rules, floor):
        module.add_actions(actions)


def run(args: argparse.Namespace) -> int:
    check_exchange_options(args)
    access = find_exchange(args.dir, args.demo, os.environ)
    return asyncio.run(carry_out(access, args)).show(args.json)


async def carry_out(access: Access, args: argparse.Namespace) -> Outcome:
    with explaining(args), as_staff():
        async with access.staff(timeout=args.timeout) as staff:
            outcome: Outcome = await args.action(Job(access, staff, args))
    return outcome
