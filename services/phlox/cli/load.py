"""`phlox load`: loads an exchange at a set rate, and records what its clients sent and saw."""

import argparse
import asyncio
import json
import os
import shlex
import sys
from functools import partial
from pathlib import Path
from typing import Any

from phlox.cli.actions import as_staff
from phlox.cli.arguments import add_directory, add_number
from phlox.cli.text import printable
from phlox.lab.load import History, Plan, Progress, run_load
from phlox.lab.load.entries import Kind
from phlox.lab.target import find_access


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = partial(add_number, parser)
    add("rate", 200, "commands a second", float)
    add("seconds", 30, "how long the load lasts", float)
    add("seed", 1, "decides the traffic")
    add("classes", Plan.classes, "option classes, and at least one in each partition")
    add("members", Plan.members, "members, of which half are Market Makers")
    add("patience", Plan.patience_seconds, "seconds to wait for answers at the end", float)
    parser.add_argument(
        "--tag", default="load", help="names its members and classes (default: %(default)s)"
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("load.history"),
        metavar="FILE",
        help="where the record is written, for `phlox verify` (default: %(default)s)",
    )
    add_directory(parser)


def run(args: argparse.Namespace) -> int:
    plan = Plan(
        args.rate, args.seconds, args.seed, args.classes, args.members, args.tag, args.patience
    )
    access = find_access(args.dir, os.environ)
    with as_staff():
        history = asyncio.run(
            run_load(
                access,
                plan,
                on_start=lambda: print(
                    f"Loading, and recording in {args.out} ...", file=sys.stderr
                ),
                on_progress=_show_progress,
                path=args.out,
            )
        )
    summary = _summary(history, args.out)
    if args.json:
        print(json.dumps(summary))
    else:
        _print(summary, args.dir)
    return 1 if summary["failures"] else 0


def _show_progress(progress: Progress) -> None:
    waiting = progress.sent - progress.answered
    line = f"{progress.seconds:6.0f} s {progress.sent:>12,} sent {waiting:>9,} unanswered"
    print(line, file=sys.stderr)


def _summary(history: History, path: Path) -> dict[str, Any]:
    return {
        "file": str(path),
        "sent": history.sent,
        "acknowledged": history.acknowledged,
        "p50_ms": history.latency_ms(50) or 0.0,
        "p99_ms": history.latency_ms(99) or 0.0,
        "longest_pause_ms": history.longest_pause_ms,
        "longest_pause_by_partition_ms": history.longest_pause_by_partition_ms,
        "failures": history.texts(Kind.FAILURE),
        "notes": list(dict.fromkeys(history.texts(Kind.NOTE))),
    }


def _print(summary: dict[str, Any], directory: Path | None) -> None:
    print(f"Sent {summary['sent']:,} commands, and {summary['acknowledged']:,} were answered.")
    print(
        f"Waits: median {summary['p50_ms']:,.1f} ms, p99 {summary['p99_ms']:,.1f} ms, longest"
        f" {summary['longest_pause_ms']:,.1f} ms."
    )
    for heading, texts in (("Note", summary["notes"]), ("FAILED", summary["failures"])):
        for text in texts:
            print(f"{heading}: {printable(text)}")
    words = [summary["file"], *(("--dir", str(directory)) if directory else ())]
    print(f"To judge the run: phlox verify {shlex.join(words)}")
