"""The actions of `phlox admin` that only look."""

from typing import Any

from phlox.cli.actions import Actions, Outcome, table
from phlox.cli.admin.job import Job
from phlox.lab.admin.book import MARKETS, PARTS, read_book
from phlox.lab.admin.check import check_exchange
from phlox.lab.admin.classes import describe_class, find_class
from phlox.lab.admin.members import describe_member, find_member
from phlox.lab.admin.status import read_series, read_status, read_strategies


def add_actions(actions: Actions) -> None:
    actions.add(
        "status",
        _status,
        "show the date, classes, states, removals and open stock legs",
        changes=False,
    )
    parser = actions.add(
        "check", _check, "fail unless every service and partition is up", changes=False
    )
    parser.add_argument("--lanes", type=int, choices=(1, 2), default=1, help="how many to expect")
    parser = actions.add("class", show_class, "show a class's terms and settings", changes=False)
    parser.add_argument("symbol", metavar="CLASS")
    parser = actions.add("series", _series, "show a class's series and states", changes=False)
    parser.add_argument("symbol", metavar="CLASS")
    parser = actions.add("strategies", _strategies, "show a class's strategies", changes=False)
    parser.add_argument("symbol", metavar="CLASS")
    parser = actions.add(
        "book", _book, "show all that rests in a series or a strategy", changes=False
    )
    parser.add_argument("symbol", metavar="SERIES|STRATEGY", help='such as "+1*SERIES -1*SERIES"')
    parser = actions.add("members", _members, "show all members, or one", changes=False)
    parser.add_argument("name", nargs="?", metavar="MEMBER")


async def _status(job: Job) -> Outcome:
    status = await read_status(job.access, job.args.timeout)
    suspended = f" (suspended: {', '.join(status['suspended'])})" if status["suspended"] else ""
    lines = [
        f"Trading date  {status['trading_date'] or 'none yet'}",
        f"Members       {status['members']:,}{suspended}",
        "",
    ]
    columns = ("class", "underlying", "product", "partition", "series")
    classes = [each | {"states": _states(each)} for each in status["classes"]]
    lines += _rows(classes, *columns, "states") or ["No class is listed."]
    if status["removals"] is not None:
        removals = [
            each | {"underlying": each["underlying"] or "all"} for each in status["removals"]
        ]
        rows = _rows(removals, "badge", "group", "underlying", "reason", "text")
        lines += ["", "Quotes removed:" if rows else "No Market Maker awaits re-entry.", *rows]
    if legs := status["stock_legs"]:
        lines += ["", "Stock legs that await the broker-dealer:", *_rows(legs, *legs[0])]
    return Outcome(status, lines + status["notes"] + status["failures"], bool(status["failures"]))


async def _check(job: Job) -> Outcome:
    found = await check_exchange(job.access, job.args.lanes, job.args.timeout)
    whole = (
        f"Every service answers, and all {found['partitions']:,} partitions are matched in lane"
        f" {' and in lane '.join(found['lanes'])}."
    )
    return Outcome(found, found["failures"] or [whole], bool(found["failures"]))


def _states(listed: dict[str, Any]) -> str:
    counts = listed["states"] | {"closing-only": listed["closing_only"]}
    return ", ".join(f"{count:,} {state}" for state, count in counts.items() if count)


async def show_class(job: Job) -> Outcome:
    facts = describe_class(await find_class(job.staff, job.args.symbol))
    terms = [(name, value) for name, value in facts.items() if name != "settings"]
    return Outcome(facts, table([*terms, *facts["settings"].items()]))


async def _series(job: Job) -> Outcome:
    series = await read_series(job.access, job.args.symbol, job.args.timeout)
    return Outcome(series, _rows(series, "series", "state", "closing_only") or ["It has none."])


async def _strategies(job: Job) -> Outcome:
    found = await read_strategies(job.access, job.args.symbol, job.args.timeout)
    return Outcome(found, _rows(found, "strategy", "state", "orders") or ["It has none."])


async def _book(job: Job) -> Outcome:
    book = await read_book(job.access, job.args.symbol, job.args.timeout)
    symbol, prefix = (book["strategy"], "c") if "strategy" in book else (book["series"], "")
    lines = [f"{symbol} is {book['state']}.", ""]
    lines += table(
        (prefix + name.upper(), _side(book[name], "bid"), _side(book[name], "ask"))
        for name in MARKETS
        if name in book
    )
    # Offers fall to the best, which then meets the best bid.
    parts = book | {"asks": book["asks"][::-1]}
    entries = [
        entry | {"part": part, "price": entry["price"] or "market", "id": _id(entry)}
        for part in PARTS
        for entry in parts[part]
    ]
    columns = ("part", "side", "size", "price", "shown", "member", "capacity", "badge", "id")
    return Outcome(book, [*lines, "", *(_rows(entries, *columns) or ["Nothing rests."])])


def _id(entry: dict[str, Any]) -> str:
    return f"{entry['id']} (Legging Order)" if entry["legging"] else entry["id"] or "(quote)"


def _side(top: dict[str, Any], side: str) -> str:
    if not top[side]:
        return f"no {side}"
    note = " (not firm)" if top[f"{side}_non_firm"] else ""
    return f"{side} {top[f'{side}_size']:,} at {top[side]}{note}"


async def _members(job: Job) -> Outcome:
    members = (await job.staff.reference()).members
    if job.args.name is not None:
        return member_outcome(describe_member(find_member(members, job.args.name)))
    facts = [describe_member(member) for member in members]
    brief = [each | {"badges": [maker["badge"] for maker in each["badges"]]} for each in facts]
    rows = _rows(brief, "member", "suspended", "clearing_firm", "badges")
    return Outcome(facts, rows or ["There is no member."])


def member_outcome(facts: dict[str, Any]) -> Outcome:
    terms, badges = facts | {"capacities": facts["capacities"] or "all"}, facts["badges"]
    del terms["badges"]
    lines = table(terms.items())
    return Outcome(facts, [*lines, "", *_rows(badges, *badges[0])] if badges else lines)


def _rows(records: list[dict[str, Any]], *columns: str) -> list[str]:
    heading = [column.replace("_", " ").upper() for column in columns]
    rows = [[record[column] for column in columns] for record in records]
    return table([heading, *rows]) if rows else []
