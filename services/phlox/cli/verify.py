"""`phlox verify FILE`: judges what a load recorded against the log."""

import argparse
import asyncio
import json
import os

from phlox.cli.arguments import add_directory
from phlox.cli.text import printable
from phlox.lab.load import History
from phlox.lab.target import find_log
from phlox.lab.verify import Verdict, verify_on_kafka


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a record that `phlox load` wrote")
    add_directory(parser)


def run(args: argparse.Namespace) -> int:
    history = History.load(args.file)
    verdict = asyncio.run(verify_on_kafka(history, *find_log(args.dir, os.environ)))
    if args.json:
        told = ("ok", "acknowledged", "lost", "duplicated", "violations", "notes", "checked")
        summary = {name: getattr(verdict, name) for name in told}
        print(json.dumps({**summary, "longest_pause_ms": history.longest_pause_ms}))
    else:
        _print(verdict)
    return 0 if verdict.ok else 1


def _print(verdict: Verdict) -> None:
    print("Checked")
    for what, count in verdict.checked.items():
        print(f"{count:>12,}  {what}")
    for heading, texts in (("Note", verdict.notes), ("VIOLATION", verdict.violations)):
        for text in texts:
            print(f"{heading}: {printable(text)}")
    print(
        f"{'Passed' if verdict.ok else 'FAILED'}: {verdict.acknowledged:,} acknowledged,"
        f" {verdict.lost:,} lost, {verdict.duplicated:,} duplicated,"
        f" {verdict.found.total():,} violations."
    )
