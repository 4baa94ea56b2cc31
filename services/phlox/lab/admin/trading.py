"""The trading date, and which classes and series a command is for."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time

from phlox.client import Staff
from phlox.engine.refusal import quoted
from phlox.engine.symbols import root_of
from phlox.order_entry.trading_days import NEW_YORK, new_york_now, trading_day_after
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Settings


def date_of(trading_date: int) -> date | None:
    return date.fromisoformat(str(trading_date)) if trading_date else None


async def start_next_day(staff: Staff, environment: Mapping[str, str]) -> date:
    """Passes over weekends and holidays."""
    today = date_of((await staff.reference()).trading_date)
    if today is None:
        raise BadInput("no trading day has begun: start one with `phlox admin start-day`")
    day = trading_day_after(today, Settings.from_environment(environment).hours.holidays)
    await staff.start_day(day)
    return day


async def plan_close(staff: Staff, close: str, late: str | None) -> tuple[datetime, datetime]:
    """The times are of today in New York, whatever the trading date: auctions run by the clock."""
    at = _later_today(close)
    late_at = at if late is None else _later_today(late)
    if late_at < at:
        raise BadInput(f"the late close, {late_at:%H:%M:%S}, is before the close, {at:%H:%M:%S}")
    await staff.plan_close(at, late_at)
    return at, late_at


def _later_today(text: str) -> datetime:
    if not re.fullmatch(r"([01]?[0-9]|2[0-3])(:[0-5][0-9]){1,2}", text):
        raise BadInput(f"{quoted(text)} is not a time of day such as 16:00 or 15:59:30")
    now = new_york_now()
    hour, minute, second = map(int, f"{text}:0".split(":")[:3])
    moment = datetime.combine(now.date(), time(hour, minute, second), NEW_YORK)
    if moment <= now:
        raise BadInput(f"{text} is past: it is {now:%H:%M:%S} in New York")
    return moment


async def choose(
    staff: Staff, names: Iterable[str], underlying: str | None = None
) -> dict[str, list[str]]:
    """The series named in each class, or none for a whole class.

    Every name is checked first, so that a slip in one leaves the others alone.
    """
    names = list(dict.fromkeys(names))
    reference = await staff.reference({root_of(name) for name in names} - {""})
    classes = {each.option_class.symbol: each for each in reference.classes}
    series = {symbol for each in reference.classes for symbol in each.symbols}
    chosen: dict[str, list[str]] = {}
    for name in names:
        if name in series:
            chosen.setdefault(root_of(name), []).append(name)
        elif name not in classes:
            raise BadInput(
                f"the {'series' if root_of(name) else 'class'} {quoted(name)} is not listed"
            )
    whole = [name for name in names if name in classes]
    if underlying is not None:
        on_it = [
            name for name, each in classes.items() if each.option_class.underlying == underlying
        ]
        if not on_it:
            raise BadInput(f"no class is on {quoted(underlying)}")
        whole += on_it
    return chosen | {name: [] for name in whole}
