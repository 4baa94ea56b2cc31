"""`phlox simulate`: seeded faults against all five services, in virtual time."""

import argparse
import json
import sys
import textwrap
from contextlib import closing
from dataclasses import asdict
from typing import Any

from phlox.cli.text import WIDTH
from phlox.lab.simulation.campaign import Summary, run_seeds
from phlox.lab.simulation.run import Outcome
from phlox.runtime.errors import BadInput, check_range

USUAL_SEEDS = 50
MOST_SEEDS = 10_000_000
LAST_SEED = 2**63
MOST_JOBS = 256
_VIOLATIONS_SHOWN = 10
_LABEL_WIDTH = 22


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seeds", type=int, metavar="N", help=f"how many seeds to run (default: {USUAL_SEEDS})")
    add("--first", type=int, metavar="S", help="the first of them (default: 1)")
    add("--seed", type=int, metavar="S", help="run only this seed, and tell its faults")
    add("--jobs", type=int, default=1, metavar="N", help="processes to use (default: 1)")


def run(args: argparse.Namespace) -> int:
    seeds, summary = _seeds(args), Summary()
    shows_progress = sys.stderr.isatty() and not args.json
    check_range("--jobs", args.jobs, 1, MOST_JOBS)
    with closing(run_seeds(seeds, args.jobs)) as outcomes:
        for outcome in outcomes:
            summary.add(outcome)
            if not args.json and (outcome.violations or args.seed is not None):
                _print_seed(outcome)
            if shows_progress:
                print(f"{summary.seeds:,} of {len(seeds):,}", end="\r", file=sys.stderr, flush=True)
    if args.json:
        print(json.dumps(_as_json(summary)))
    else:
        _print_summary(summary)
    return 1 if summary.violations else 0


def _seeds(args: argparse.Namespace) -> range:
    if args.seed is not None:
        if args.seeds is not None or args.first is not None:
            raise BadInput("--seed names one seed, so it goes with neither --seeds nor --first")
        check_range("--seed", args.seed, 0, LAST_SEED)
        return range(args.seed, args.seed + 1)
    first = 1 if args.first is None else args.first
    count = USUAL_SEEDS if args.seeds is None else args.seeds
    check_range("--first", first, 0, LAST_SEED)
    check_range("--seeds", count, 1, MOST_SEEDS)
    return range(first, first + count)


def _as_json(summary: Summary) -> dict[str, Any]:
    return {
        "seeds": summary.seeds,
        "faults": summary.faults.total(),
        "violations": summary.violations,
        "acknowledged": summary.acknowledged,
        "digest": summary.digest,
        "faults_by_kind": dict(sorted(summary.faults.items())),
        "crashes_during": dict(summary.crashes),
        "unreached": summary.unreached(),
        "failures": [
            {
                "seed": outcome.seed,
                "layout": asdict(outcome.layout),
                "faults": outcome.story,
                "violations": outcome.violations,
                "digest": outcome.digest,
            }
            for outcome in summary.failures
        ],
    }


def _print_seed(outcome: Outcome) -> None:
    layout = ", ".join(f"{name}={value}" for name, value in asdict(outcome.layout).items())
    print(f"Seed {outcome.seed}: {layout}")
    for seconds, fault in outcome.story:
        print(f"  {seconds:7.3f} s  {fault}")
    for violation in outcome.violations[:_VIOLATIONS_SHOWN]:
        print(f"  VIOLATION  {violation}")
    if outcome.violations:
        print(f"  To see it again: phlox simulate --seed {outcome.seed}")
    print(flush=True)


def _print_summary(summary: Summary) -> None:
    kinds = ", ".join(f"{name} {count:,}" for name, count in sorted(summary.faults.items()))
    _print_row("Seeds", f"{summary.seeds:,}")
    _print_row("Acknowledged", f"{summary.acknowledged:,}")
    _print_row("Faults", f"{summary.faults.total():,}: {kinds}")
    moments = ", ".join(f"{name} {count:,}" for name, count in summary.crashes.items())
    _print_row("Crashes during", moments)
    for group, names in summary.unreached().items():
        _print_row(f"Unreached {group}", ", ".join(names) or "none")
    _print_row("Digest", summary.digest)
    _print_row("Violations", f"{summary.violations:,}")


def _print_row(label: str, text: str) -> None:
    first, rest = label.ljust(_LABEL_WIDTH), " " * _LABEL_WIDTH
    print(
        textwrap.fill(
            text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
        )
    )
