"""`phlox bench`: measures this machine. A missed target is shown, and is no failure."""

import argparse
import json
import sys
import time
from typing import Any

from phlox.cli import bench_scale, bench_tables
from phlox.lab.bench.engine import COMMANDS, bench_engine
from phlox.lab.bench.pipeline import Plan, bench_pipeline
from phlox.runtime.errors import BadInput

_PIPELINE_OPTIONS = {
    "seconds": "of a trial. A turn at the light load is two, and the proof of a rate three",
    "repeats": "turns of which each ratio is the median",
    "rate": "orders a second of the light load",
    "steps": "times that the search for the highest rate halves its gap",
    "commands": "that a shard and its codec are timed on",
    "shards": "each with one partition and one class",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="benchmark", required=True, metavar="BENCHMARK")

    def add(name: str, summary: str, measure: Any) -> argparse.ArgumentParser:
        kind = kinds.add_parser(name, help=summary, description=summary.capitalize() + ".")
        # With no default, it does not undo a --json that came before the benchmark's name.
        kind.add_argument(
            "--json", action="store_true", default=argparse.SUPPRESS, help="print only JSON"
        )
        kind.set_defaults(measure=measure)
        return kind

    engine = add("engine", "the engine alone, beside other matching engines", _engine)
    _add_number(engine, "commands", COMMANDS, "in each flow. With fewer, the books shrink too")
    _add_number(engine, "repeats", 5, _PIPELINE_OPTIONS["repeats"])
    pipeline = add("pipeline", "a cluster of its own, beside one that only echoes", _pipeline)
    for name, meaning in _PIPELINE_OPTIONS.items():
        _add_number(pipeline, name, getattr(Plan, name), meaning)
    scale = add("scale", "more shards, replicas and underlyings, with a report", bench_scale.run)
    bench_scale.add_arguments(scale)


def run(args: argparse.Namespace) -> int:
    status: int = args.measure(args)
    return status


def _add_number(parser: argparse.ArgumentParser, name: str, default: float, meaning: str) -> None:
    kind, described = float if name == "seconds" else int, f"{meaning} (default: %(default)s)"
    parser.add_argument(f"--{name}", type=kind, default=default, metavar="N", help=described)


def _engine(args: argparse.Namespace) -> int:
    for name, least, most in (("commands", 100, 2_000_000), ("repeats", 1, 100)):
        if not least <= (value := getattr(args, name)) <= most:
            raise BadInput(f"--{name} must be from {least} to {most:,}, not {value}")
    result = bench_engine(args.commands, args.repeats)
    if missing := result["missing_peers"]:
        print(
            f"Not compared with {' or '.join(missing)}. The `bench` extra installs the peers:"
            " pip install '.[bench]'",
            file=sys.stderr,
        )
    print(json.dumps(result) if args.json else bench_tables.engine(result))
    return 0


def _pipeline(args: argparse.Namespace) -> int:
    plan = Plan(**{name: getattr(args, name) for name in _PIPELINE_OPTIONS})
    began = time.monotonic()

    def tell(text: str) -> None:
        print(f"{time.monotonic() - began:7.1f} s  {text}", file=sys.stderr)

    result = bench_pipeline(plan, tell)
    print(json.dumps(result) if args.json else bench_tables.pipeline(result))
    return 0
