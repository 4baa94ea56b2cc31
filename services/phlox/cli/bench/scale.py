"""`phlox bench scale`: varies shards, replicas and underlyings, and writes CSV and a report."""

import argparse
import json
import logging
import os
import re
import sys
import textwrap
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from phlox.cli.actions import as_staff
from phlox.cli.arguments import add_number
from phlox.cli.bench.pages import table
from phlox.cli.text import WIDTH, printable, progress
from phlox.lab.access import Access
from phlox.lab.bench.scale.costs import COLUMN_OF, Costs, cpu_of, metrics_addresses, scraped
from phlox.lab.bench.scale.files import Files
from phlox.lab.bench.scale.plan import Plan
from phlox.lab.bench.scale.report import METHOD
from phlox.lab.bench.scale.rows import Row
from phlox.lab.bench.scale.run import Experiment
from phlox.lab.bench.scale.sizing import Sizing
from phlox.lab.bench.scale.summary import Table, ratios, tables
from phlox.lab.bench.timing import machine
from phlox.lab.cluster import LocalCluster, interrupts
from phlox.lab.target import find_access
from phlox.runtime.errors import BadInput

_LISTS = {
    "shards": "numbers of shards that drain a loaded log, or none",
    "replicas": "numbers of order-entry replicas, each with as many of market data, or none",
    "underlyings": "numbers of underlyings",
}
_NUMBERS = {
    "partitions": "of its own cluster",
    "quotes": "in the drain that the ratios come from. Other drains and floods have a third",
    "repeats": "of each drain and flood",
    "rate": "quotes a second of the paced load",
    "seconds": "of the paced load",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A quick look: --shards 1,2 --replicas 1 --underlyings 8 --quotes 100000 --repeats 1"
    )
    for name, meaning in _LISTS.items():
        described = f"{meaning} (default: {','.join(map(str, getattr(Plan, name)))})"
        parser.add_argument(f"--{name}", type=_numbers, metavar="N,N", help=described)
    parser.add_argument(
        "--spread",
        default="both",
        metavar="HOW",
        help="of the quotes over the underlyings: even, hot or both (default: %(default)s)",
    )
    for name, meaning in _NUMBERS.items():
        add_number(parser, name, getattr(Plan, name), meaning, float if name == "seconds" else int)
    parser.add_argument("--label", help="names this run (default: local, or deployment)")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path(".phlox/scale"),
        metavar="DIR",
        help="where scale.csv and scale.html go (default: %(default)s)",
    )
    parser.add_argument("--append", action="store_true", help="add to the runs that are there")
    named = parser.add_argument_group(
        "a deployment",
        "It is loaded as it is, and keeps the members and classes that this lists."
        " --shards and --replicas then say what it has, if its addresses do not.",
    )
    named.add_argument(
        "--deployment", action="store_true", help="the exchange that the PHLOX_* variables name"
    )
    named.add_argument("--dir", type=Path, help="a running local cluster's directory")
    named.add_argument(
        "--metrics",
        action="append",
        default=[],
        metavar="SERVICE=HOST:PORT,...",
        help="where each process of a service shows its metrics, for its CPU. May be repeated",
    )


def run(args: argparse.Namespace) -> int:
    is_deployment = args.deployment or args.dir is not None
    plan = _plan(args, is_deployment)
    experiment = Experiment(plan, progress())
    if is_deployment:
        plan.check_deployment()
        measure: Callable[[], None] = partial(experiment.on_deployment, *_deployment(args))
    elif args.metrics:
        raise BadInput("--metrics is for a --deployment")
    else:
        plan.check_local()
        measure = experiment.on_own_cluster
    files = Files(args.out, args.append)
    # New topics take a moment to appear, and that is no news.
    logging.getLogger("phlox.runtime.tasks").setLevel(logging.ERROR)
    try:
        with interrupts.raised(), as_staff():
            measure()
    finally:
        # Trials that ended before a failure or an interruption still count.
        if experiment.rows:
            with interrupts.postponed():
                files.write(experiment.rows)
            print(printable(f"Wrote {files.csv} and {files.report}"), file=sys.stderr)
    print(_json(plan, experiment.rows, files) if args.json else _page(experiment.rows))
    return 0


def _numbers(text: str) -> tuple[int, ...]:
    if text == "none":
        return ()
    if not re.fullmatch(r"[0-9]{1,9}(,[0-9]{1,9})*", text):
        raise argparse.ArgumentTypeError(f"{text[:40]!r} is not a list such as 1,2,4")
    return tuple(map(int, text.split(",")))


def _plan(args: argparse.Namespace, is_deployment: bool) -> Plan:
    given = {"label": "deployment", "shards": (), "replicas": ()} if is_deployment else {}
    named = {name: getattr(args, name) for name in ("label", *_LISTS, *_NUMBERS)}
    terms: dict[str, Any] = given | {
        name: value for name, value in named.items() if value is not None
    }
    spreads = Plan.spreads if args.spread == "both" else tuple(args.spread.split(","))
    return Plan(spreads=spreads, **terms)


def _deployment(args: argparse.Namespace) -> tuple[Access, Callable[[], Costs]]:
    metrics = metrics_addresses(args.metrics)
    if args.dir is None:
        return Access.from_environment(os.environ), partial(scraped, metrics)
    access, cluster = find_access(args.dir, os.environ), LocalCluster(args.dir)
    nodes = {column: cluster.nodes(program) for program, column in COLUMN_OF.items()}
    return access, lambda: cpu_of(nodes) | scraped(metrics)


def _json(plan: Plan, rows: list[Row], files: Files) -> str:
    sizing = Sizing.of(rows)
    return json.dumps(
        {
            "ratios": ratios(rows),
            "rows": list(map(asdict, rows)),
            "projection": sizing.as_dict() if sizing else None,
            "workload": asdict(plan),
            "machine": machine(),
            "csv": str(files.csv),
            "report": str(files.report),
        }
    )


def _page(rows: list[Row]) -> str:
    # The first column is the run's label, and there is only this run.
    own = [
        Table(each.title, each.headings[1:], [cells[1:] for cells in each.rows], each.words - 1)
        for each in tables(rows)
    ]
    notes = [*METHOD, f"Machine: {rows[0].machine}."]
    if sizing := Sizing.of(rows):
        own, notes = own + sizing.tables(), [sizing.basis(), *notes]
    return "\n\n".join([*map(_table, own), *(textwrap.fill(note, WIDTH) for note in notes)])


def _table(shown: Table) -> str:
    return f"{shown.title}\n{table([shown.headings, *shown.rows], shown.words)}"
