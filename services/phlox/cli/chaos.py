"""`phlox chaos`: starts a cluster, loads it, injects a fault, and verifies."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from phlox.cli.arguments import add_number
from phlox.cli.text import printable_lines, progress
from phlox.lab.chaos import (
    FAULTS,
    Campaign,
    Outcome,
    Tally,
    by_fault,
    choose_faults,
    render,
    run_campaign,
)
from phlox.runtime.errors import BadInput

_NUMBERS = {
    "lanes": "groups of shards that each match everything: 1 or 2",
    "rate": "commands a second",
    "runs": "runs of each fault",
    "seed": "of the first run's traffic and choice of victim",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "faults:\n" + "\n".join(f"  {n:<18}{f.summary}" for n, f in FAULTS.items())
    parser.add_argument(
        "--fault", required=True, metavar="NAME", help="a fault, several with commas, or all"
    )
    parser.add_argument(
        "--seconds", type=float, metavar="N", help="of load in a run (default: as the fault needs)"
    )
    for name, meaning in _NUMBERS.items():
        add_number(parser, name, getattr(Campaign, name), meaning)
    parser.add_argument(
        "--report",
        type=Path,
        default=Path(".phlox/chaos.html"),
        metavar="FILE",
        help="where the HTML report goes (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    numbers = {name: getattr(args, name) for name in _NUMBERS}
    campaign = Campaign(choose_faults(args.fault), seconds=args.seconds, **numbers)
    _check_writable(args.report)
    tell = progress()
    outcomes: list[Outcome] = []
    try:
        kept = run_campaign(campaign, outcomes, tell)
    finally:
        # Runs that ended before an interruption still count.
        if outcomes:
            conditions = f"Lanes: {campaign.lanes}. Commands a second: {campaign.rate:,}."
            args.report.write_text(render(outcomes, conditions), encoding="utf-8")
            tell(f"The report is in {args.report}")
    if args.json:
        _print_json(campaign, outcomes, args.report, kept)
    else:
        _print_table(outcomes)
    return 0 if Tally.of(outcomes).ok else 1


def _check_writable(report: Path) -> None:
    """Better told now than after the runs. An earlier report stays until there is a new one."""
    try:
        report.parent.mkdir(parents=True, exist_ok=True)
        existed = report.is_symlink() or report.exists()
        report.open("a").close()
        if not existed:
            report.unlink()
    except OSError as error:
        raise BadInput(f"cannot write the report {str(report)!r}: {error.strerror}") from None


def _print_json(
    campaign: Campaign, outcomes: list[Outcome], report: Path, kept: list[Path]
) -> None:
    details = [
        {
            **{name: value for name, value in vars(outcome).items() if name != "points"},
            "marks": [mark._asdict() for mark in outcome.marks],
        }
        for outcome in outcomes
    ]
    whole = {
        **asdict(Tally.of(outcomes)),
        "lanes": campaign.lanes,
        "rate": campaign.rate,
        "faults": {name: asdict(tally) for name, tally in by_fault(outcomes).items()},
        "outcomes": details,
        "report": str(report),
        "kept": list(map(str, kept)),
    }
    print(json.dumps(whole))


def _print_table(outcomes: list[Outcome]) -> None:
    for outcome in outcomes:
        for finding in outcome.findings:
            print(f"{outcome.fault}, run {outcome.run}: {printable_lines(finding)}")
    rows = {"Fault": list(Tally.HEADINGS)}
    rows |= {name: tally.cells() for name, tally in by_fault(outcomes).items()}
    for name, cells in rows.items():
        columns = zip(cells, Tally.HEADINGS, strict=True)
        print(f"{name:<16}", *(cell.rjust(len(heading) + 1) for cell, heading in columns))
    print(f"\n{Tally.of(outcomes).verdict()}")
