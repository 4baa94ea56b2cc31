"""The days on which US options trade. They keep the stock exchanges' holidays and early closes."""

from calendar import SATURDAY
from collections.abc import Collection
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import holidays

from phlox.runtime.clock import now_ms

NEW_YORK = ZoneInfo("America/New_York")
_DAY = timedelta(days=1)


def new_york_now() -> datetime:
    return datetime.fromtimestamp(now_ms() / 1_000, NEW_YORK)


def is_trading_day(day: date, more_holidays: Collection[date] = ()) -> bool:
    is_holiday = day in more_holidays or day in _special_days(day.year, "public")
    return day.weekday() < SATURDAY and not is_holiday


def closes_early(day: date) -> bool:
    return day in _special_days(day.year, "half_day")


def trading_day_after(day: date, more_holidays: Collection[date] = ()) -> date:
    return _nearest(day, _DAY, more_holidays)


def trading_day_before(day: date, more_holidays: Collection[date] = ()) -> date:
    return _nearest(day, -_DAY, more_holidays)


def _nearest(day: date, step: timedelta, more_holidays: Collection[date]) -> date:
    day += step
    while not is_trading_day(day, more_holidays):
        day += step
    return day


@lru_cache(maxsize=8)
def _special_days(year: int, category: str) -> frozenset[date]:
    return frozenset(holidays.financial_holidays("XNYS", years=year, categories=category))
