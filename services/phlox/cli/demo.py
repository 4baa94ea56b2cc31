"""`phlox demo`: the embedded exchange on real ports, with simulated traders."""

import argparse
import asyncio
import json
import os
import sys

from rich.console import Console

from phlox.cli.arguments import add_chain, check_chain, check_seconds
from phlox.engine.exchange import is_compiled
from phlox.lab.chains import read_chain
from phlox.lab.cluster.ports import HIGHEST_PORT, LOWEST_PORT
from phlox.lab.demo import Demo, Summary, words
from phlox.lab.demo.view import View
from phlox.lab.programs import BASE_PORT, PROGRAMS
from phlox.lab.signpost import posted
from phlox.lab.traders import member_token
from phlox.lab.traders.listing import USUAL_TOKEN
from phlox.runtime.errors import BadInput
from phlox.runtime.process import INTERPRETED, relax_collector, until_signalled
from phlox.runtime.tasks import stop, together

_LINE_SECONDS = 5
_HIGHEST_BASE_PORT = HIGHEST_PORT + 1 - len(PROGRAMS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_chain(parser, "an option chain to trade, instead of XYZ")
    parser.add_argument(
        "--seconds", type=float, metavar="N", help="how long to trade (default: until Ctrl-C)"
    )
    parser.add_argument(
        "--port",
        type=int,
        metavar="P",
        help=f"order entry's, which the others follow, or 0 for any (default: {BASE_PORT} if free)",
    )
    parser.add_argument("--seed", type=int, metavar="N", help="seeds the stock and the traders")


def run(args: argparse.Namespace) -> int:
    _check(args)
    token = member_token(os.environ) or USUAL_TOKEN
    chain = None if args.chain is None else read_chain(args.chain, args.symbol)
    for note in chain.notes if chain else ():
        print(f"phlox demo: {args.chain}: {note}", file=sys.stderr)
    if not is_compiled():
        print(INTERPRETED, file=sys.stderr)
    relax_collector()
    summary = asyncio.run(_trade(Demo(chain, token=token, port=args.port, seed=args.seed), args))
    print(json.dumps(summary._asdict()) if args.json else f"Ended after {words.counts(summary)}.")
    return 0


def _check(args: argparse.Namespace) -> None:
    check_chain(args)
    check_seconds(args)
    if args.port and not LOWEST_PORT <= args.port <= _HIGHEST_BASE_PORT:
        raise BadInput(
            f"--port must be 0, or from {LOWEST_PORT} to {_HIGHEST_BASE_PORT}, not {args.port}"
        )


async def _trade(demo: Demo, args: argparse.Namespace) -> Summary:
    signalled = asyncio.create_task(until_signalled())

    async def watch() -> None:
        with posted(demo.access):
            print(words.greeting(demo), file=sys.stderr if args.json else sys.stdout, flush=True)
            ended = asyncio.wait([signalled], timeout=args.seconds)
            await (ended if args.json else together(ended, _show(demo)))

    try:
        await demo.run(watch)
    finally:
        await stop(signalled)
    return demo.summary


async def _show(demo: Demo) -> None:
    console = Console()
    if sys.stdout.isatty() and not console.is_dumb_terminal:
        await View(demo, console).show()
    while True:
        await asyncio.sleep(_LINE_SECONDS)
        print(words.counts(demo.summary), flush=True)
