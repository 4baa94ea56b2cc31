"""The actions of `phlox admin` that change classes, series and members."""

import argparse
import os
import sys
from pathlib import Path

from phlox.api.reference_pb2 import Member
from phlox.cli.actions import Actions, Outcome
from phlox.cli.admin.job import Job
from phlox.cli.admin.views import member_outcome, show_class
from phlox.cli.arguments import add_chain, check_chain, given, name_and_value
from phlox.lab.admin import classes, members, series
from phlox.lab.admin.apply import apply_reference
from phlox.lab.admin.classes import SETTINGS, ClassChange
from phlox.lab.admin.members import TOKEN_SOURCES, BadgeChange, MemberChange
from phlox.lab.admin.reference_file import read_reference
from phlox.runtime.errors import BadInput

_SWITCH = argparse.BooleanOptionalAction


def add_actions(actions: Actions) -> None:
    parser = actions.add("apply", _apply, "load members, classes and series from a file")
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="YAML, JSON, or a CSV table of members or of classes",
    )

    parser = actions.add("add-class", _add_class, "add a class")
    _add_class_options(parser)
    parser.add_argument(
        "--underlying", metavar="U", help="never changes (default: the class's symbol)"
    )
    parser.add_argument("--partition", metavar="N", help="never changes (default: the emptiest)")
    _add_class_options(
        actions.add("change-class", _change_class, "change a class, and keep the rest")
    )

    parser = actions.add("list", _list, "list series")
    parser.add_argument("symbols", nargs="*", metavar="SERIES")
    add_chain(parser, "the series of an option chain")
    parser = actions.add("delist", _delist, "cancel all interest in series, and remove them")
    parser.add_argument("symbols", nargs="+", metavar="SERIES")

    _add_member_options(actions.add("add-member", _add_member, "add a member"), "generate")
    parser = actions.add("change-member", _change_member, "change a member, and keep the rest")
    _add_member_options(parser, None)
    _add_list(parser, "--remove-badge", "remove_badges", "BADGE", "retire Market Makers")
    _add_list(parser, "--remove-mnemonic", "remove_mnemonics", "NAME", "take mnemonics away")
    parser.add_argument(
        "--keep-tokens",
        dest="keeps_tokens",
        action="store_true",
        help="keep its tokens beside the new one",
    )
    parser.add_argument(
        "--revoke-tokens",
        dest="revokes_tokens",
        choices=("old", "all"),
        help="`old` leaves only the newest",
    )
    _add_badge_options(actions.add("set-badge", _set_badge, "add or change a Market Maker"))
    for name, summary in (
        ("suspend", "let a member only cancel, and remove its quotes"),
        ("reinstate", "end a suspension"),
    ):
        parser = actions.add(name, _change_member, summary)
        parser.add_argument("name", metavar="MEMBER")
        parser.set_defaults(suspended=name == "suspend", token_from=None)


def _add_class_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"The settings are {', '.join(SETTINGS)}."
    parser.add_argument("symbol", metavar="CLASS")
    parser.add_argument("--product", help="equity, etf, index or currency")
    parser.add_argument("--increments", help="penny, all-penny or nickel")
    parser.add_argument(
        "--lmm", dest="lead_market_maker", metavar="BADGE", help='its Lead Market Maker, or ""'
    )
    parser.add_argument("--mini", action=_SWITCH, help="a contract is for 10 shares")
    parser.add_argument("--closes-late", action=_SWITCH, help="the schedule closes it at 16:15")
    _add_list(parser, "--switch-off", "switch_off", "TYPE", "order types, such as market or pixl")
    _add_list(parser, "--switch-on", "switch_on", "TYPE", "order types to allow again")
    parser.add_argument(
        "--set",
        action="append",
        type=name_and_value,
        metavar="NAME=VALUE",
        help="a number, dollars, a table such as 0:0.25,2:0.40, or `default`; may be repeated",
    )


def _add_member_options(parser: argparse.ArgumentParser, token_source: str | None) -> None:
    parser.add_argument("name", metavar="MEMBER")
    parser.add_argument(
        "--token-from",
        type=_token_source,
        default=token_source,
        metavar="|".join(TOKEN_SOURCES),
        help="a new token: generated and shown once, or from PHLOX_MEMBER_TOKEN or standard input",
    )
    _add_list(parser, "--badge", "add_badges", "BADGE", "Market Makers, assigned in every class")
    _add_list(parser, "--mnemonic", "add_mnemonics", "NAME", "mnemonics to add")
    _add_list(parser, "--capacities", "capacities", "NAME", 'the only ones allowed, or "" for all')
    parser.add_argument("--floor-broker", action=_SWITCH, help="it may use FBMS")
    parser.add_argument("--clearing-firm", metavar="MEMBER", help='who clears for it, or ""')
    parser.add_argument(
        "--clearing-notices",
        dest="wants_clearing_notices",
        action=_SWITCH,
        help="as a clearing firm, it hears of removals and re-entries",
    )


def _add_badge_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="MEMBER")
    parser.add_argument("badge", metavar="BADGE")
    parser.add_argument("--kind", help="sqt, rsqt, lmm, or floor for a Floor Market Maker")
    parser.add_argument("--group", help='its Group for the Multi-Trigger Threshold, or ""')
    _add_list(parser, "--assignments", "assignments", "CLASS", 'all of them; "*" is every class')
    _add_list(parser, "--assign", "assign", "CLASS", "assignments to add")
    _add_list(parser, "--unassign", "unassign", "CLASS", "assignments to end")
    parser.add_argument(
        "--declines-directed-orders", action=_SWITCH, help="no order may be directed to it"
    )
    parser.add_argument("--cancels-locking-quotes", action=_SWITCH, help="instead of re-pricing")


def _add_list(
    parser: argparse.ArgumentParser, option: str, dest: str, item: str, meaning: str
) -> None:
    parser.add_argument(
        option,
        dest=dest,
        action="extend",
        type=lambda text: text.replace(",", " ").split(),
        metavar=f"{item},...",
        help=meaning,
    )


def _token_source(text: str) -> str:
    if text not in TOKEN_SOURCES:
        # It may be a token, so it is not repeated.
        raise argparse.ArgumentTypeError(
            f"use {', '.join(TOKEN_SOURCES)}: a token is never given on the command line"
        )
    return text


def _class_change(args: argparse.Namespace) -> ClassChange:
    return ClassChange(**given(ClassChange, args), settings=dict(args.set or ()))


async def _apply(job: Job) -> Outcome:
    wanted = read_reference(job.args.file)
    for note in wanted.notes:
        print(f"phlox admin: {note}", file=sys.stderr)
    done = await apply_reference(job.staff, wanted)
    facts = {what: done[what] for what in ("members", "classes", "series", "days")}
    changed = ", ".join(f"{what}: {count:,}" for what, count in facts.items() if count)
    return Outcome(facts, [f"Added or changed {changed}." if changed else "Nothing to change."])


async def _add_class(job: Job) -> Outcome:
    args = job.args
    partition = None if args.partition is None else classes.whole_number(args.partition)
    await classes.add_class(job.staff, args.symbol, _class_change(args), partition)
    return await show_class(job)


async def _change_class(job: Job) -> Outcome:
    change = _class_change(job.args)
    _check_changes(change != ClassChange())
    await classes.change_class(job.staff, job.args.symbol, change)
    return await show_class(job)


async def _list(job: Job) -> Outcome:
    args = job.args
    check_chain(args)
    if not args.symbols and args.chain is None:
        raise BadInput("name series, or give --chain")
    listed, notes = await series.list_series(job.staff, args.symbols, args.chain, args.symbol)
    return Outcome({"listed": listed, "notes": notes}, [f"Listed {listed:,} series.", *notes])


async def _delist(job: Job) -> Outcome:
    delisted = await series.delist_series(job.staff, job.args.symbols)
    return Outcome({"delisted": delisted}, [f"Delisted {delisted:,} series."])


async def _add_member(job: Job) -> Outcome:
    change = _member_change(job.args)
    return _with_token(await members.add_member(job.staff, job.args.name, change), change, job)


async def _change_member(job: Job) -> Outcome:
    change = _member_change(job.args)
    _check_changes(change != MemberChange())
    return _with_token(await members.change_member(job.staff, job.args.name, change), change, job)


def _member_change(args: argparse.Namespace) -> MemberChange:
    source = args.token_from
    token = source and members.obtain_token(source, os.environ, sys.stdin)
    return MemberChange(**given(MemberChange, args), token=token)


def _with_token(member: Member, change: MemberChange, job: Job) -> Outcome:
    outcome = member_outcome(members.describe_member(member))
    if job.args.token_from != "generate":
        return outcome
    told = f"Its token, which is shown only now: {change.token}"
    return Outcome(outcome.facts | {"token": change.token}, [*outcome.lines, "", told])


async def _set_badge(job: Job) -> Outcome:
    args = job.args
    change = BadgeChange(**given(BadgeChange, args))
    member = await members.set_badge(job.staff, args.name, args.badge, change)
    return member_outcome(members.describe_member(member))


def _check_changes(changes_something: bool) -> None:
    if not changes_something:
        raise BadInput("nothing to change is given: --help lists the options")
