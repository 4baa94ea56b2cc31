"""A seed's traffic: that of `phlox load` with other weights, and what only a simulation may do."""

from datetime import date, timedelta
from random import Random

from phlox.api import commands_pb2 as commands
from phlox.engine.rules import NEWEST_RULES
from phlox.lab.load.actions import COMPLEX, EVENTS, FBMS, OUTCRY, TRADING, Traffic
from phlox.lab.load.auctions import begin_for_a_stoppage
from phlox.lab.load.classes import OPENING_SECONDS, await_opening
from phlox.lab.load.complex_orders import attend_coops
from phlox.lab.load.crosses import any_place, draft_pixl
from phlox.lab.load.draws import any_class
from phlox.lab.load.driver import Driver
from phlox.lab.load.strategies import any_quiet
from phlox.runtime.clock import now_ms

_CLOSED_SECONDS = 0.1
_PLANNED_SECONDS = 0.1


def draw_traffic(random: Random) -> Traffic:
    """A seed is short, so rare actions are made common, and different ones in each."""
    traffic = {
        name: (weight * random.choice((1, 1, 4) if weight < 30 else (1,)), action)
        for name, (weight, action) in {**TRADING, **COMPLEX, **FBMS, **OUTCRY}.items()
    }
    for name, (weight, action) in EVENTS.items():
        traffic[name] = weight * random.choice((1, 3, 10)), action
    traffic["next day"] = random.choice((0, 0, 0, 20)), end_the_day
    staff_weight = random.choice((0, 0, 10))
    traffic["planned close"] = staff_weight, plan_a_close
    traffic["newest rules"] = staff_weight, adopt_the_newest_rules
    return traffic


def adopt_the_newest_rules(driver: Driver) -> None:
    driver.run_errand(lambda: driver.staff(adopt_rules=commands.AdoptRules(version=NEWEST_RULES)))


def plan_a_close(driver: Driver) -> None:
    """It is so near that no auction may begin, and is then called off."""

    async def episode() -> None:
        await driver.staff(plan_close=commands.PlanClose(time_ms=now_ms() + 1_000))
        draft_pixl(driver, any_place(driver)).send(driver)
        await driver.wait(_PLANNED_SECONDS)
        await driver.staff(plan_close=commands.PlanClose())

    driver.begin_episode("the day", episode)


def end_the_day(driver: Driver) -> None:
    """It takes no class for itself, so it may cut into any other episode."""

    async def episode() -> None:
        random = driver.random
        tomorrow = date.fromisoformat(str(driver.clients[0].trading_date)) + timedelta(days=1)
        await begin_for_a_stoppage(driver, any_quiet(driver, any_class(driver)))
        if random.random() < 0.7:
            await driver.staff(close=commands.Close())
            await driver.wait(_CLOSED_SECONDS)
        start = commands.StartDay(
            trading_date=int(tomorrow.strftime("%Y%m%d")), seed=random.getrandbits(62)
        )
        await driver.staff(start_day=start)
        listed = any_class(driver)
        await_opening(driver, random.choice(listed.symbols))
        await driver.staff(open_class=commands.OpenClass())
        await attend_coops(driver, listed, OPENING_SECONDS)
        await driver.staff(open_as_it_stands=commands.OpenAsItStands())

    driver.begin_episode("the day", episode)
