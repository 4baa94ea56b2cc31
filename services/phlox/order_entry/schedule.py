"""The trading day by New York's clock. See docs/admin.md.

It remembers nothing. From the time it works out how the market should stand, and sends the commands
that bring it there. They are dated, and change nothing the second time. So every replica runs it,
and a restart at any hour catches up.
"""

import asyncio
import hmac
import logging
from datetime import date, datetime, time
from enum import Enum
from typing import NamedTuple

from phlox.api.commands_pb2 import Close, Command, OpenClass, PlanClose, StartDay
from phlox.engine.exchange import STAFF
from phlox.order_entry import trading_days
from phlox.order_entry.gateway import Gateway
from phlox.runtime.directory import Caller
from phlox.runtime.errors import Unavailable
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.settings import Hours, Settings

_log = logging.getLogger(__name__)

_STAFF = Caller(STAFF, "")


class Phase(Enum):
    PRE_OPEN = "pre-open"
    OPEN = "open"
    LATE = "open only in the classes that close late"
    CLOSED = "closed"


class Standing(NamedTuple):
    day: date
    phase: Phase

    @property
    def trading_date(self) -> int:
        return int(f"{self.day:%Y%m%d}")


def standing_at(moment: datetime, hours: Hours) -> Standing:
    """Until a trading day starts, the one before it stands closed."""
    moment = moment.astimezone(trading_days.NEW_YORK)
    day, clock = moment.date(), moment.time()
    if clock < hours.start or not trading_days.is_trading_day(day, hours.holidays):
        return Standing(trading_days.trading_day_before(day, hours.holidays), Phase.CLOSED)
    close, late_close = _closes(day, hours)
    ends = {Phase.PRE_OPEN: hours.open, Phase.OPEN: close, Phase.LATE: late_close}
    return Standing(day, next((phase for phase, end in ends.items() if clock < end), Phase.CLOSED))


def _closes(day: date, hours: Hours) -> tuple[time, time]:
    if trading_days.closes_early(day):
        return hours.early_close, hours.early_late_close
    return hours.close, hours.late_close


class Schedule:
    def __init__(self, gateway: Gateway, settings: Settings) -> None:
        self._gateway = gateway
        self._settings = settings

    async def run(self) -> None:
        """Until it is cancelled, even if the schedule is off."""
        if not self._settings.schedule:
            await asyncio.Event().wait()
        await self._gateway.follower.ready()
        reached = None
        while True:
            standing = standing_at(trading_days.new_york_now(), self._settings.hours)
            # A class that is added during the day has missed the day's commands.
            wanted = standing, len(self._gateway.directory.classes)
            if wanted != reached:
                try:
                    await self._bring_to(standing)
                    reached = wanted
                except (Failure, Unavailable) as error:
                    _log.warning("the schedule is waiting", extra={"cause": str(error)})
            # The clock is read each second, as it may be set, or the machine may sleep.
            await asyncio.sleep(1 - trading_days.new_york_now().microsecond / 1_000_000)

    async def _bring_to(self, standing: Standing) -> None:
        told = {"date": standing.day, "phase": standing.phase.value}
        for command in self._commands(standing):
            answer = await self._gateway.broadcast(_STAFF, command)
            if answer.HasField("rejected"):
                # Staff have started a later date, and a shard refuses all that names this one.
                _log.info("the schedule stands aside", extra=told | {"cause": answer.rejected.text})
                return
        _log.info("on schedule", extra=told)

    def _commands(self, standing: Standing) -> list[Command]:
        """The close comes before the open, so that catching up opens nothing that is past it."""
        today, phase = standing.trading_date, standing.phase
        commands = [Command(start_day=StartDay(trading_date=today, seed=self._seed(today)))]
        if phase is not Phase.CLOSED:
            commands.append(self._plan(standing))
        if phase in (Phase.LATE, Phase.CLOSED):
            close = Close(trading_date=today, leaves_late=phase is Phase.LATE)
            commands.append(Command(close=close))
        if phase in (Phase.OPEN, Phase.LATE):
            commands.append(Command(open_class=OpenClass(trading_date=today, leaves_halted=True)))
        return commands

    def _plan(self, standing: Standing) -> Command:
        """It has one request number all day, so a repeat does not undo a plan that staff made."""
        time_ms, late_ms = (
            round(datetime.combine(standing.day, each, trading_days.NEW_YORK).timestamp() * 1_000)
            for each in _closes(standing.day, self._settings.hours)
        )
        plan = PlanClose(time_ms=time_ms, late_time_ms=late_ms, trading_date=standing.trading_date)
        return Command(request=time_ms + late_ms, plan_close=plan)

    def _seed(self, trading_date: int) -> int:
        """The same from every replica, and no member can foresee it."""
        key, text = min(self._settings.staff_hashes()).encode(), f"odd lots {trading_date}".encode()
        return int.from_bytes(hmac.digest(key, text, "sha256")[:7], "big")
