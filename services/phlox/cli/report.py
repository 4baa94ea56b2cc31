"""`phlox report NAME`: surveillance's findings, an order's audit trail, and trades for clearing."""

import argparse
import asyncio
import os
import re
import sys
from collections.abc import AsyncIterator, Callable, Sequence
from datetime import date
from functools import partial

from phlox.cli.arguments import add_command, add_directory
from phlox.cli.rows import print_csv, print_json, print_table
from phlox.cli.text import printable
from phlox.lab.scenario import read_scenario
from phlox.lab.surveillance import auctions, clearing, exposure, periodic, splitting, trail
from phlox.lab.surveillance.inquiry import EVERY_DAY, Inquiry, Row
from phlox.lab.surveillance.replay import watch
from phlox.lab.surveillance.scenarios import log_of
from phlox.lab.target import find_log
from phlox.lab.verify.kafka import connected
from phlox.runtime.errors import BadInput

_Rows = Callable[[Inquiry, argparse.Namespace], AsyncIterator[Row]]
_DAYS = "--days", "DAY[..DAY]", "trading days, such as 2021-02-01 (default: all that the log holds)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "With --json, each row is an object on a line of its own."
    reports = parser.add_subparsers(required=True, metavar="REPORT")

    def add(
        name: str,
        summary: str,
        columns: Sequence[str],
        rows: _Rows,
        period: tuple[str, str, str] = _DAYS,
    ) -> argparse.ArgumentParser:
        report = add_command(reports, name, f"list {summary}")
        report.set_defaults(columns=columns, rows=rows)
        flag, shape, meaning = period
        read = {"--days": _days, "--month": _month, "--quarter": _quarter}[flag]
        report.add_argument(
            flag, dest="days", type=read, default=EVERY_DAY, metavar=shape, help=meaning
        )
        report.add_argument("--scenario", metavar="FILE", help="run this, and read its log")
        add_directory(report)
        report.add_argument("--csv", action="store_true", help="print CSV")
        return report

    report = add(
        "professionals",
        "accounts that average over 390 orders a day in a month",
        periodic.Professional._fields,
        lambda inquiry, args: periodic.professionals(inquiry, args.over),
        ("--month", "YYYY-MM", "default: that of the latest trading day"),
    )
    _add_number(report, "--over", periodic.PROFESSIONAL_ORDERS, "orders a day")
    report = add(
        "appointments",
        "Market Makers with over a fourth of a quarter's contracts outside their appointments",
        periodic.Outside._fields,
        lambda inquiry, args: periodic.appointments(inquiry, args.over),
        ("--quarter", "YYYY-QN", "such as 2021-Q1 (default: that of the latest trading day)"),
    )
    _add_number(report, "--over", periodic.OUTSIDE_PERCENT, "percent")
    for name, summary, conduct, times in (
        ("own-responses", "initiators that answered their own auctions", auctions.OWN_RESPONSE, 1),
        ("early-ends", "patterns of ending auctions early", auctions.EARLY_END, 0),
        ("oversized", "patterns of responses that exceed their auctions", auctions.OVERSIZED, 0),
    ):
        report = add(
            name,
            summary,
            auctions.Finding._fields,
            lambda inquiry, args: auctions.findings(inquiry, args.conduct, args.times),
        )
        report.set_defaults(conduct=conduct)
        _add_number(report, "--times", times or auctions.PATTERN_TIMES, "auctions of one member")
    report = add(
        "splitting",
        "runs of orders that may have been split to gain allocation",
        splitting.Split._fields,
        lambda inquiry, args: watch(
            inquiry, partial(splitting.Splitting, times=args.times, within_ms=args.within_ms)
        ),
    )
    _add_number(report, "--times", auctions.PATTERN_TIMES, "orders in a run")
    _add_number(report, "--within-ms", splitting.WITHIN_MS, "from one order's trade to the next")
    add(
        "exposure",
        "agency orders that traded with their own firm in under a second",
        exposure.Unexposed._fields,
        lambda inquiry, _: watch(inquiry, exposure.Exposure),
    )
    report = add(
        "trail",
        "the events of an order's life, with the market at each",
        trail.COLUMNS,
        lambda inquiry, args: watch(inquiry, partial(trail.Trail, member=args.member, id=args.id)),
    )
    report.add_argument("member", metavar="MEMBER")
    report.add_argument("id", metavar="ID", help="its replacements are followed")
    add(
        "trades",
        "trades with their buyers and sellers, for clearing",
        clearing.COLUMNS,
        lambda inquiry, _: watch(inquiry, clearing.Clearing),
    )


def run(args: argparse.Namespace) -> int:
    if args.csv and args.json:
        raise BadInput("choose one of --csv and --json")
    if args.scenario and args.dir:
        raise BadInput("choose one of --scenario and --dir")
    if not args.scenario:
        return asyncio.run(_report_on_kafka(args))
    bus, result = log_of(read_scenario(args.scenario))
    return asyncio.run(_report(args, Inquiry(bus, args.days, result.failures)))


async def _report_on_kafka(args: argparse.Namespace) -> int:
    settings, _ = find_log(args.dir, os.environ)
    async with connected(settings) as bus:
        return await _report(args, Inquiry(bus, args.days))


async def _report(args: argparse.Namespace, inquiry: Inquiry) -> int:
    show = print_json if args.json else print_csv if args.csv else print_table
    await show(args.columns, args.rows(inquiry, args))
    sys.stdout.flush()
    for note in inquiry.notes:
        print(f"Note: {printable(note)}", file=sys.stderr)
    if inquiry.is_incomplete:
        print("INCOMPLETE: the record does not cover all of that period.", file=sys.stderr)
    return int(inquiry.is_incomplete)


def _add_number(parser: argparse.ArgumentParser, flag: str, default: int, unit: str) -> None:
    meaning = f"{unit} (default: {default})"
    parser.add_argument(flag, type=_number, default=default, metavar="N", help=meaning)


def _number(text: str) -> int:
    return int(_parts(r"([0-9]{1,9})", text, "a whole number of up to nine digits")[0])


def _month(text: str) -> range:
    year, month = _parts(r"([0-9]{4})-(0[1-9]|1[0-2])", text, "a month such as 2021-02")
    return periodic.period_of(int(f"{year}{month}01"), 1)


def _quarter(text: str) -> range:
    year, quarter = _parts(r"([0-9]{4})-?[Qq]([1-4])", text, "a quarter such as 2021-Q1")
    return periodic.period_of(int(f"{year}{3 * int(quarter):02}01"), 3)


def _days(text: str) -> range:
    try:
        ends = [int(f"{date.fromisoformat(each):%Y%m%d}") for each in text.split("..", 1)]
    except ValueError:
        ends = []
    if not ends or ends[0] > ends[-1]:
        raise argparse.ArgumentTypeError(
            f"{text[:40]!a} is not a day such as 2021-02-01, or days such as 2021-02-01..2021-02-05"
        )
    return range(ends[0], ends[-1] + 1)


def _parts(pattern: str, text: str, wanted: str) -> Sequence[str]:
    if found := re.fullmatch(pattern, text):
        return found.groups()
    raise argparse.ArgumentTypeError(f"{text[:40]!a} is not {wanted}")
