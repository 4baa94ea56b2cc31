"""The actions of `phlox admin` that run the trading day."""

import argparse
import os
from datetime import date
from typing import Final

from phlox.cli.actions import Actions, Outcome
from phlox.cli.admin.job import Job
from phlox.client import to_price
from phlox.engine.prices import dollars
from phlox.engine.refusal import quoted
from phlox.lab.admin.classes import whole_number
from phlox.lab.admin.trading import choose, plan_close, start_next_day
from phlox.order_entry.trading_days import new_york_now
from phlox.runtime.errors import BadInput


def add_actions(actions: Actions) -> None:
    parser = actions.add("start-day", _start_day, "start a trading day, with every class pre-open")
    parser.add_argument(
        "date", nargs="?", metavar="DATE", help="YYYY-MM-DD (default: today in New York)"
    )
    actions.add("next-day", _next_day, "start the next trading day of the calendar")
    parser = actions.add("open", _open, "begin the Opening Process, or end a halt with it")
    _add_targets(parser, "CLASS")
    parser.add_argument("--as-it-stands", action="store_true", help="with no Opening Process")
    _add_targets(actions.add("halt", _halt, "halt classes or series"), "CLASS|SERIES")
    _add_targets(actions.add("close", _close, "end the day's trading"), "CLASS")
    parser = actions.add("plan-close", _plan_close, "say when today's close is due, for auctions")
    when = parser.add_mutually_exclusive_group(required=True)
    when.add_argument("time", nargs="?", metavar="TIME", help="HH:MM or HH:MM:SS, in New York")
    when.add_argument("--off", action="store_true", help="withdraw the plan")
    parser.add_argument("--late", metavar="TIME", help="for the classes that close late")

    parser = actions.add("closing-only", _closing_only, "allow closing transactions only")
    _add_targets(parser, "CLASS|SERIES", has_all=False)
    parser.add_argument("--off", action="store_true", help="allow opening transactions again")
    parser = actions.add("underlying", _underlying, "give an underlying's best bid and offer")
    for name in ("underlying", "bid", "ask"):
        parser.add_argument(name, metavar=name.upper())
    parser.add_argument("--restricted", action="store_true", help="the short-sale test is on")
    parser = actions.add("report-trade", _report_trade, "print a trade that is reported late")
    for name in ("series", "quantity", "price"):
        parser.add_argument(name, metavar=name.upper())
    parser.add_argument("--out-of-sequence", action="store_true", help="mark it so, and not late")

    parser = actions.add("reenter", _reenter, "end a removal by the Multi-Trigger Threshold")
    who = parser.add_mutually_exclusive_group(required=True)
    who.add_argument("badge", nargs="?", metavar="BADGE")
    who.add_argument("--group", help="a Group of Market Makers, in place of a badge")
    parser = actions.add("release", _release, "lift a member's kill switches")
    parser.add_argument("member", metavar="MEMBER")


def _add_targets(parser: argparse.ArgumentParser, metavar: str, *, has_all: bool = True) -> None:
    parser.add_argument("names", nargs="*", metavar=metavar)
    parser.add_argument("--underlying", metavar="U", help="every class on this underlying")
    parser.set_defaults(all=None)
    if has_all:
        parser.add_argument("--all", action="store_true", default=False, help="every class")


async def _targets(job: Job, *, takes_series: bool) -> dict[str, list[str]]:
    """The empty symbol is every class."""
    args = job.args
    if bool(args.all) == bool(args.names or args.underlying is not None):
        ways = "--underlying" if args.all is None else "--underlying, or else --all"
        raise BadInput(f"name classes{' or series' if takes_series else ''}, or give {ways}")
    chosen = {"": []} if args.all else await choose(job.staff, args.names, args.underlying)
    for class_symbol, series in chosen.items():
        if series and not takes_series:
            raise BadInput(
                f"{series[0]} is a series, and this is for a whole class: {class_symbol}"
            )
    return chosen


def _did(done: str, chosen: dict[str, list[str]]) -> Outcome:
    classes = [symbol for symbol, series in chosen.items() if symbol and not series]
    series = [symbol for some in chosen.values() for symbol in some]
    facts = {"all": "" in chosen, "classes": classes, "series": series}
    return Outcome(facts, [f"{done}: {', '.join(classes + series) or 'every class'}."])


async def _start_day(job: Job) -> Outcome:
    text = job.args.date
    try:
        day = new_york_now().date() if text is None else date.fromisoformat(text)
    except ValueError:
        raise BadInput(f"{quoted(text)} is not a date such as 2021-02-01") from None
    await job.staff.start_day(day)
    return _dated(day)


async def _next_day(job: Job) -> Outcome:
    return _dated(await start_next_day(job.staff, os.environ))


def _dated(day: date) -> Outcome:
    lines = [f"The trading date is {day:%A} {day}. `phlox admin open --all` opens it."]
    return Outcome({"trading_date": day.isoformat()}, lines)


async def _open(job: Job) -> Outcome:
    chosen, at_once = await _targets(job, takes_series=False), job.args.as_it_stands
    for symbol in chosen:
        await (job.staff.open_as_it_stands(symbol) if at_once else job.staff.open(symbol))
    outcome = _did("Open" if at_once else "The Opening Process begins", chosen)
    if "" not in chosen:
        return outcome
    return outcome._replace(lines=[*outcome.lines, "What is closed for the day stays closed."])


async def _halt(job: Job) -> Outcome:
    chosen = await _targets(job, takes_series=True)
    for symbol, series in chosen.items():
        await job.staff.halt(symbol, symbols=series)
    return _did("Halted", chosen)


async def _close(job: Job) -> Outcome:
    chosen = await _targets(job, takes_series=False)
    for symbol in chosen:
        await job.staff.close_trading(symbol)
    return _did("Closed for the day", chosen)


async def _plan_close(job: Job) -> Outcome:
    if job.args.off:
        if job.args.late is not None:
            raise BadInput("--late goes with a time, and not with --off")
        await job.staff.plan_close(None)
        return Outcome({"close": None, "late_close": None}, ["No close is planned."])
    at, late_at = await plan_close(job.staff, job.args.time, job.args.late)
    late = f", or {late_at:%H:%M:%S} in the classes that close late" if late_at != at else ""
    lines = [
        f"The close is planned for {at:%H:%M:%S} in New York{late}.",
        "No auction begins just before it, or after. `phlox admin close` still closes.",
    ]
    return Outcome({"close": at.isoformat(), "late_close": late_at.isoformat()}, lines)


async def _closing_only(job: Job) -> Outcome:
    chosen = await _targets(job, takes_series=True)
    for symbol, series in chosen.items():
        await job.staff.set_closing_only(symbol, not job.args.off, symbols=series)
    return _did("No longer closing-only" if job.args.off else "Closing-only", chosen)


async def _underlying(job: Job) -> Outcome:
    name, restricted = job.args.underlying, job.args.restricted
    bid, ask = to_price(job.args.bid), to_price(job.args.ask)
    await job.staff.quote_underlying(name, bid, ask, restricted=restricted)
    facts = {"underlying": name, "bid": dollars(bid), "ask": dollars(ask), "restricted": restricted}
    test = ", and the short-sale price test is on" if restricted else ""
    return Outcome(facts, [f"{name} is {dollars(bid)} to {dollars(ask)}{test}."])


async def _report_trade(job: Job) -> Outcome:
    args = job.args
    quantity, price = whole_number(args.quantity), to_price(args.price)
    condition: Final = "out-of-sequence" if args.out_of_sequence else "late"
    await job.staff.report_trade(args.series, quantity, price, condition)
    facts = {"series": args.series, "quantity": quantity, "price": dollars(price)}
    line = f"Reported {quantity:,} {args.series} at {dollars(price)}, marked {condition}."
    return Outcome(facts | {"condition": condition}, [line])


async def _reenter(job: Job) -> Outcome:
    who = {"badge": job.args.badge or "", "group": job.args.group or ""}
    await job.staff.reenter(**who)
    return Outcome(who, [f"Staff's re-entry indicator is set for {who['badge'] or who['group']}."])


async def _release(job: Job) -> Outcome:
    await job.staff.release_kill_switch(job.args.member)
    return Outcome({"member": job.args.member}, [f"{job.args.member} has no kill switch on."])
