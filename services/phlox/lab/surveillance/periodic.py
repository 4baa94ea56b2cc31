"""The monthly and the quarterly test, from the stored totals and whatever the log has since."""

from collections import Counter
from collections.abc import AsyncIterator
from contextlib import aclosing
from decimal import Decimal
from typing import NamedTuple

from phlox.lab.surveillance.inquiry import EVERY_DAY, Inquiry, day_text, ratio
from phlox.lab.verify.log import scan
from phlox.risk.totals.stored import Kind
from phlox.risk.totals.tally import Tally
from phlox.runtime.bus import Topic

PROFESSIONAL_ORDERS = 390
OUTSIDE_PERCENT = 25


class Professional(NamedTuple):
    member: str
    account: str
    orders: int
    marked_customer: int
    trading_days: int
    orders_a_day: Decimal


class Outside(NamedTuple):
    member: str
    badge: str
    contracts: int
    outside: int
    percent: Decimal


class _Sums(NamedTuple):
    # By member and name.
    wholes: Counter[tuple[str, str]]
    parts: Counter[tuple[str, str]]
    dates: set[int]


async def professionals(
    inquiry: Inquiry, over: int = PROFESSIONAL_ORDERS
) -> AsyncIterator[Professional]:
    """Options 1, Section 1(b)(45)."""
    wholes, parts, dates = await _add_up(inquiry, Kind.ORDERS, months=1)
    for key, orders in wholes.most_common():
        if orders > over * len(dates):
            yield Professional(*key, orders, parts[key], len(dates), ratio(orders, len(dates)))


async def appointments(inquiry: Inquiry, over: int = OUTSIDE_PERCENT) -> AsyncIterator[Outside]:
    """Options 2, Section 6(a)."""
    wholes, parts, _ = await _add_up(inquiry, Kind.CONTRACTS, months=3)
    for key, outside in parts.most_common():
        if 100 * outside > over * wholes[key]:
            yield Outside(*key, wholes[key], outside, ratio(100 * outside, wholes[key]))


def period_of(date: int, months: int) -> range:
    """The calendar month, or with three months the quarter, that a date is in."""
    year, month = date // 10_000, (date // 100 % 100 - 1) // months * months + 1
    first = 10_000 * year + 100 * month
    return range(first + 1, first + 100 * (months - 1) + 32)


async def _add_up(inquiry: Inquiry, kind: Kind, months: int) -> _Sums:
    days = inquiry.days
    if days == EVERY_DAY:
        days = period_of(max((await _tally(inquiry, 0, range(0))).totals, default=(0,))[0], months)
    sums, gaps = _Sums(Counter(), Counter(), set()), set()
    for partition in range(inquiry.bus.partitions):
        for key, total in (await _tally(inquiry, partition, days)).totals.items():
            if key.kind is Kind.GAP:
                if int(key.name) < days.stop and key.date >= days.start:
                    gaps.add((int(key.name), key.date))
            elif key.date and key.date in days:
                sums.dates.add(key.date)
                if key.kind is kind:
                    sums.wholes[key.member, key.name] += total.whole
                    sums.parts[key.member, key.name] += total.part
    for first, last in sorted(gaps):
        inquiry.is_incomplete = True
        inquiry.notes.append(
            f"the totals lack events from {day_text(first) if first else 'the start'} to"
            f" {day_text(last)}: the log was trimmed before a risk monitor had counted them"
        )
    if dates := sorted(sums.dates):
        span = f"from {day_text(dates[0])} to {day_text(dates[-1])}"
        inquiry.notes.append(f"trading days counted: {len(dates)}, {span}")
    else:
        inquiry.notes.append("no trading day of that period is on record")
    return sums


async def _tally(inquiry: Inquiry, partition: int, days: range) -> Tally:
    bus, tally = inquiry.bus, Tally(partition, days)
    await tally.load(bus)
    offsets = range(tally.chain.offset, (await bus.bounds(Topic.EVENTS, partition)).stop)
    async with aclosing(scan(bus, Topic.EVENTS, partition, offsets)) as batches:
        async for batch in batches:
            for record in batch:
                tally.take(record)
            tally.unwritten.clear()
    return tally
