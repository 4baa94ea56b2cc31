"""The New York schedule, on virtual time."""

import asyncio
from dataclasses import replace
from datetime import UTC, date, datetime, time

import pytest

from phlox.lab.admin.status import read_status
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.order_entry.schedule import Phase, standing_at
from phlox.order_entry.trading_days import NEW_YORK, trading_day_after
from phlox.runtime.clock import run_virtual
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Hours, Settings
from tests.support.exchange import CALL, OTHER, PUT, TODAY, virtual

# Virtual time begins at 10:00, and a day of a few seconds costs fewer heartbeats.
SHORT = Hours(time(10, 0, 5), time(10, 0, 10), time(10, 0, 20), time(10, 0, 30))


@pytest.mark.parametrize(
    ("utc", "day", "phase"),
    [
        # Standard time.
        ("2021-02-01 11:59:59", "2021-01-29", Phase.CLOSED),
        ("2021-02-01 12:00", "2021-02-01", Phase.PRE_OPEN),
        ("2021-02-01 14:29:59", "2021-02-01", Phase.PRE_OPEN),
        ("2021-02-01 14:30", "2021-02-01", Phase.OPEN),
        ("2021-02-01 20:59:59", "2021-02-01", Phase.OPEN),
        ("2021-02-01 21:00", "2021-02-01", Phase.LATE),
        ("2021-02-01 21:15", "2021-02-01", Phase.CLOSED),
        ("2021-02-02 03:00", "2021-02-01", Phase.CLOSED),
        # Either side of each change of the clocks.
        ("2021-03-12 13:30", "2021-03-12", Phase.PRE_OPEN),
        ("2021-03-15 13:30", "2021-03-15", Phase.OPEN),
        ("2021-11-05 20:00", "2021-11-05", Phase.LATE),
        ("2021-11-08 20:00", "2021-11-08", Phase.OPEN),
        # A Sunday, Good Friday, Independence Day as observed, and a day of mourning.
        ("2021-02-07 16:00", "2021-02-05", Phase.CLOSED),
        ("2021-04-02 16:00", "2021-04-01", Phase.CLOSED),
        ("2021-07-05 16:00", "2021-07-02", Phase.CLOSED),
        ("2025-01-09 16:00", "2025-01-08", Phase.CLOSED),
        # Columbus Day, and the Friday before a New Year's Day on a Saturday, are trading days.
        ("2021-10-11 16:00", "2021-10-11", Phase.OPEN),
        ("2021-12-31 16:00", "2021-12-31", Phase.OPEN),
        # The day after Thanksgiving.
        ("2021-11-26 17:59:59", "2021-11-26", Phase.OPEN),
        ("2021-11-26 18:00", "2021-11-26", Phase.LATE),
        ("2021-11-26 18:15", "2021-11-26", Phase.CLOSED),
    ],
)
def test_how_the_market_should_stand(utc, day, phase):
    moment = datetime.fromisoformat(utc).replace(tzinfo=UTC)
    assert standing_at(moment, Hours()) == (date.fromisoformat(day), phase)


def test_staff_add_holidays():
    hours = Settings.from_environment({"PHLOX_SCHEDULE_HOLIDAYS": "2021-02-01, 2021-02-02"}).hours
    noon = datetime(2021, 2, 2, 12, tzinfo=NEW_YORK)
    assert standing_at(noon, hours) == (date(2021, 1, 29), Phase.CLOSED)
    assert trading_day_after(date(2021, 1, 29), hours.holidays) == date(2021, 2, 3)


def test_the_settings_are_read():
    given = {
        "PHLOX_SCHEDULE": "on",
        "PHLOX_SCHEDULE_OPEN": "8:05",
        "PHLOX_SCHEDULE_START": "08:00:30",
    }
    hours = Hours(start=time(8, 0, 30), open=time(8, 5))
    assert Settings.from_environment(given) == Settings(schedule=True, hours=hours)


@pytest.mark.parametrize(
    ("name", "value", "wanted"),
    [
        ("", "yes", "one of OFF, ON"),
        ("_OPEN", "24:00", "a time of day"),
        ("_OPEN", "930", "a time of day"),
        ("_OPEN", "06:00", "no earlier than PHLOX_SCHEDULE_START, 07:00:00"),
        ("_LATE_CLOSE", "15:00", "no earlier than PHLOX_SCHEDULE_CLOSE"),
        ("_HOLIDAYS", "2021-02-30", "a list of up to 366 dates"),
    ],
)
def test_a_wrong_setting_is_named(name, value, wanted):
    with pytest.raises(BadInput, match=f"^PHLOX_SCHEDULE{name} must be {wanted}"):
        Settings.from_environment({f"PHLOX_SCHEDULE{name}": value})


async def list_classes(staff):
    """ABC closes late, and is in the other partition."""
    await staff.set_class("XYZ", partition=0)
    await staff.set_class("ABC", partition=1, product="etf", closes_late=True)
    await staff.list_series([CALL, PUT, OTHER])


async def standing(exchange, second=0):
    """The date, and the states in ABC and in XYZ, once the clock reaches this second."""
    await asyncio.sleep(second - asyncio.get_running_loop().time())
    status = await read_status(exchange.access, 5)
    return status["trading_date"], *("+".join(sorted(c["states"])) for c in status["classes"])


def scheduled(hours=SHORT):
    return Embedded(replace(SETTINGS, schedule=True, hours=hours), seed=1)


async def restart(exchange):
    process = exchange.of("order-entry")[0]
    await exchange.kill(process)
    await exchange.start(process)
    await asyncio.sleep(1)


@virtual
async def test_it_is_off_unless_it_is_set():
    async with Embedded() as exchange:
        assert await standing(exchange, 3) == (None,)


@pytest.mark.parametrize("replicas", [1, 3])
@virtual
async def test_a_whole_day(replicas):
    async with scheduled() as exchange, exchange.access.staff() as staff:
        for _ in range(replicas - 1):
            await exchange.add("order-entry")
        await list_classes(staff)
        assert await standing(exchange, 4.9) == ("2021-01-29", "closed", "closed")
        assert await standing(exchange, 5.1) == ("2021-02-01", "pre-open", "pre-open")
        assert await standing(exchange, 9.9) == ("2021-02-01", "pre-open", "pre-open")
        assert await standing(exchange, 10.1) == ("2021-02-01", "opening", "opening")
        assert await standing(exchange, 20.1) == ("2021-02-01", "opening", "closed")
        assert await standing(exchange, 30.1) == ("2021-02-01", "closed", "closed")


@pytest.mark.parametrize(
    ("moment", "wanted"),
    [
        ("2021-02-03 03:00", ("2021-02-02", "closed", "closed")),
        ("2021-02-03 08:00", ("2021-02-03", "pre-open", "pre-open")),
        ("2021-02-03 12:00", ("2021-02-03", "opening", "opening")),
        ("2021-02-03 16:05", ("2021-02-03", "opening", "closed")),
        ("2021-02-03 23:00", ("2021-02-03", "closed", "closed")),
        ("2021-02-15 12:00", ("2021-02-12", "closed", "closed")),
    ],
)
def test_a_start_at_any_hour_catches_up(moment, wanted):
    async def run():
        async with Embedded(seed=1) as exchange, exchange.access.staff() as staff:
            await staff.start_day(TODAY)
            await list_classes(staff)
            await staff.open_as_it_stands()
            await exchange.add("order-entry", schedule=True)
            return await standing(exchange, 1)

    start = datetime.fromisoformat(moment).replace(tzinfo=NEW_YORK)
    assert run_virtual(run(), int(start.timestamp()) * 1_000) == wanted


@virtual
async def test_it_never_undoes_a_halt_or_a_close():
    async with scheduled() as exchange, exchange.access.staff() as staff:
        await list_classes(staff)
        await standing(exchange, 6)
        await staff.halt("XYZ", symbols=[CALL])
        await staff.halt("ABC")
        assert await standing(exchange, 11) == ("2021-02-01", "halted", "halted+opening")
        await staff.close_trading("XYZ")
        await restart(exchange)
        assert await standing(exchange) == ("2021-02-01", "halted", "closed")
        assert await standing(exchange, 21) == ("2021-02-01", "halted", "closed")
        assert await standing(exchange, 31) == ("2021-02-01", "closed", "closed")


@virtual
async def test_it_leaves_alone_a_date_that_staff_set_ahead():
    async with scheduled() as exchange, exchange.access.staff() as staff:
        await list_classes(staff)
        await staff.start_day(date(2021, 2, 2))
        await staff.open_as_it_stands("XYZ")
        await restart(exchange)
        for second in (6, 11, 21, 31):
            assert await standing(exchange, second) == ("2021-02-02", "pre-open", "open")


@virtual
async def test_a_class_that_is_added_during_the_day_joins_it():
    async with scheduled(Hours()) as exchange, exchange.access.staff() as staff:
        await asyncio.sleep(2)
        await list_classes(staff)
        assert await standing(exchange, 4) == ("2021-02-01", "opening", "opening")


@virtual
async def test_it_waits_for_a_shard_that_is_down(caplog):
    async with scheduled() as exchange, exchange.access.staff() as staff:
        await list_classes(staff)
        shard = exchange.of("matching")[0]
        await exchange.kill(shard)
        await asyncio.sleep(28)
        await exchange.start(shard)
        assert await standing(exchange, 40) == ("2021-02-01", "closed", "closed")
        assert "the schedule is waiting" in caplog.text
