"""Bringing an exchange into line with a reference file. Only what differs is sent.

The commands are rehearsed on an engine of this process first, so a refused file changes nothing.
"""

import secrets
from collections import Counter
from collections.abc import Iterator
from copy import copy
from datetime import date
from typing import NamedTuple

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.api.log_pb2 import CommandRecord, Submission
from phlox.api.order_entry_pb2 import GetReferenceResponse
from phlox.api.reference_pb2 import Member, OptionClass
from phlox.client import Staff
from phlox.client.entry import accepted
from phlox.engine import messages
from phlox.engine.exchange import STAFF, Engine
from phlox.engine.reference.changes import MOST_SERIES_AT_ONCE
from phlox.lab.admin.members import find_member, maker_of
from phlox.lab.admin.reference_file import ClassEntry, Reference, blaming
from phlox.lab.admin.trading import date_of
from phlox.runtime.codec.commands import decode_commands
from phlox.runtime.errors import BadInput


class Step(NamedTuple):
    place: str
    command: Command


async def apply_reference(staff: Staff, wanted: Reference) -> Counter[str]:
    """Counts the "members", "classes" and "series" that changed, and the "days" begun."""
    present = await staff.reference(wanted.classes)
    steps = list(_plan(wanted, present))
    _rehearse(steps, present)
    done: Counter[str] = Counter()
    for step in steps:
        command = step.command
        accepted((await staff.submit(command)).reports[0])
        done["members"] += command.HasField("set_member")
        done["classes"] += command.HasField("set_class")
        done["series"] += len(command.list_series.symbols)
        done["days"] += command.HasField("start_day")
    return done


def _plan(wanted: Reference, present: GetReferenceResponse) -> Iterator[Step]:
    """The day comes last, so that a run which is cut short before it leaves it to the next."""
    running = date_of(present.trading_date)
    first_day = None if running else wanted.first_day
    today = first_day.day if first_day else running or date.min
    yield from _plan_members(wanted, present)
    for symbol, entry in wanted.classes.items():
        yield from _plan_class(symbol, entry, present, today)
    if first_day is not None:
        start = commands.StartDay(trading_date=int(f"{today:%Y%m%d}"), seed=secrets.randbits(62))
        yield Step(first_day.place, Command(start_day=start))
        if first_day.opens:
            yield Step(first_day.place, Command(open_as_it_stands=commands.OpenAsItStands()))


def _plan_members(wanted: Reference, present: GetReferenceResponse) -> Iterator[Step]:
    known = {member.name: member for member in present.members}
    for name, entry in wanted.members.items():
        member = copy(known.get(name, Member(name=name)))
        with blaming(entry.place):
            entry.change.apply(member)
            if entry.token_hashes is not None:
                member.token_hashes[:] = entry.token_hashes
            for badge, change in entry.badges.items():
                change.apply(maker_of(member, badge))
            if member.clearing_firm and member.clearing_firm not in wanted.members:
                find_member(present.members, member.clearing_firm)
        if member != known.get(name):
            yield Step(entry.place, Command(set_member=commands.SetMember(member=member)))


def _plan_class(
    symbol: str, entry: ClassEntry, present: GetReferenceResponse, today: date
) -> Iterator[Step]:
    listed = next((each for each in present.classes if each.option_class.symbol == symbol), None)
    terms = copy(listed.option_class) if listed else OptionClass(symbol=symbol)
    with blaming(entry.place):
        entry.change.apply(terms)
    if (
        not listed
        or terms != listed.option_class
        or entry.partition not in (None, listed.partition)
    ):
        change = commands.SetClass(option_class=terms, partition=entry.partition)
        yield Step(entry.place, Command(set_class=change))
    # A file outlives its series, so those that have expired are left out.
    live = {each.symbol for each in entry.contracts if each.expiry >= today}
    new = sorted(live.difference(listed.symbols if listed else ()))
    for start in range(0, len(new), MOST_SERIES_AT_ONCE):
        some = commands.ListSeries(symbols=new[start : start + MOST_SERIES_AT_ONCE])
        yield Step(entry.place, Command(list_series=some))


def _rehearse(steps: list[Step], present: GetReferenceResponse) -> None:
    engine = Engine()

    def refusal(command: Command) -> str:
        batch = [command]
        if command.HasField("set_class"):
            change = command.set_class
            place = commands.PlaceClass(
                class_symbol=change.option_class.symbol,
                underlying=change.option_class.underlying,
                partition=change.partition if change.HasField("partition") else None,
                partitions=present.partitions,
            )
            batch.insert(0, Command(place_class=place))
        record = CommandRecord(submissions=[Submission(sender=STAFF, commands=batch)])
        events = (event for each in decode_commands(record) for event in engine.apply(each))
        return next((each.text for each in events if isinstance(each, messages.Rejected)), "")

    for member in present.members:
        refusal(Command(set_member=commands.SetMember(member=member)))
    for listed in present.classes:
        change = commands.SetClass(option_class=listed.option_class, partition=listed.partition)
        # Its Lead Market Maker may since have lost the assignment.
        change.option_class.ClearField("lead_market_maker")
        refusal(Command(set_class=change))
    for step in steps:
        if text := refusal(step.command):
            raise BadInput(f"{step.place}: {text}")
