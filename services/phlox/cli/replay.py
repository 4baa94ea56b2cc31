"""`phlox replay FILE`: runs a scenario, and tells what each line caused."""

import argparse
import json
import sys
import textwrap
from functools import partial

from phlox.cli.text import WIDTH, printable
from phlox.lab.scenario import Event, Result, Step, read_scenario, replay

_EVENT_INDENT = " " * 8
_REASON_INDENT = " " * 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a scenario: see docs/scenarios.md")
    parser.add_argument(
        "--explain", action="store_true", help="say who got how much under which rule, and why"
    )


def run(args: argparse.Namespace) -> int:
    scenario = read_scenario(args.file)
    result = replay(scenario, partial(_print_json if args.json else _print_text, args.explain))
    if args.json:
        for failure in result.failures:
            print(printable(f"phlox replay: {failure}"), file=sys.stderr)
    else:
        _print_summary(result)
    return 1 if result.failures else 0


def _print_json(explain: bool, step: Step, events: list[Event]) -> None:
    for event in events:
        why = {"explanation": event.why} if explain and event.why else {}
        print(json.dumps({"line": step.line, "type": event.type, **event.fields, **why}))


def _print_text(explain: bool, step: Step, events: list[Event]) -> None:
    heading = f"{step.line:>4}  {printable(step.text)}"
    if events and events[0].type == "expect":
        heading = f"{heading:<60}  {'FAILED' if events[0].is_failure else 'ok'}"
    print(heading)
    for event in events:
        if event.text:
            print(_EVENT_INDENT + printable(event.text))
            if explain and event.why:
                lines = textwrap.wrap(printable(event.why), WIDTH - len(_REASON_INDENT))
                print(textwrap.indent("\n".join(lines), _REASON_INDENT))


def _print_summary(result: Result) -> None:
    if result.checks:
        print(f"\nExpectations met: {result.checks - len(result.failures)} of {result.checks}")
    for failure in result.failures:
        print(printable(failure))
