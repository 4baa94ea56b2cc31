"""`phlox bench`: measures this machine. A missed target is shown, and is no failure."""

import argparse
import json
import sys

from phlox.cli.arguments import add_command, add_number
from phlox.cli.bench import pages, scale
from phlox.cli.text import progress
from phlox.lab.bench.engine import COMMANDS, bench_engine
from phlox.lab.bench.pipeline import Plan, bench_pipeline
from phlox.runtime.errors import check_range

_PIPELINE_OPTIONS = {
    "seconds": "of a trial. A turn at the light load is two, and the proof of a rate three",
    "repeats": "turns of which each ratio is the median",
    "rate": "orders a second of the light load",
    "steps": "times that the search for the highest rate halves its gap",
    "commands": "that a shard and its codec are timed on",
    "shards": "each with one partition and one class",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(required=True, metavar="BENCHMARK")
    kind = add_command(kinds, "engine", "time the engine alone, beside other matching engines")
    kind.set_defaults(measure=_engine)
    add_number(kind, "commands", COMMANDS, "in each flow. With fewer, the books shrink too")
    add_number(kind, "repeats", 5, _PIPELINE_OPTIONS["repeats"])
    kind = add_command(kinds, "pipeline", "time a cluster of its own, beside one that only echoes")
    kind.set_defaults(measure=_pipeline)
    for name, meaning in _PIPELINE_OPTIONS.items():
        add_number(kind, name, getattr(Plan, name), meaning, float if name == "seconds" else int)
    kind = add_command(kinds, "scale", "vary shards, replicas and underlyings, and write a report")
    kind.set_defaults(measure=scale.run)
    scale.add_arguments(kind)


def run(args: argparse.Namespace) -> int:
    status: int = args.measure(args)
    return status


def _engine(args: argparse.Namespace) -> int:
    check_range("--commands", args.commands, 100, 2_000_000)
    check_range("--repeats", args.repeats, 1, 100)
    result = bench_engine(args.commands, args.repeats)
    if missing := result["missing_peers"]:
        print(
            f"Not compared with {' or '.join(missing)}. The `bench` extra installs the peers:"
            " pip install '.[bench]'",
            file=sys.stderr,
        )
    print(json.dumps(result) if args.json else pages.engine(result))
    return 0


def _pipeline(args: argparse.Namespace) -> int:
    plan = Plan(**{name: getattr(args, name) for name in _PIPELINE_OPTIONS})
    result = bench_pipeline(plan, progress())
    print(json.dumps(result) if args.json else pages.pipeline(result))
    return 0
