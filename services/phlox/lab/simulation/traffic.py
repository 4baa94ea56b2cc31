"""A seed's traffic: that of `phlox load` with other weights, and what only a simulation may do."""

from datetime import date, timedelta
from random import Random

from phlox.api import commands_pb2 as commands
from phlox.lab.load.actions import EVENTS, TRADING, Traffic
from phlox.lab.load.classes import OPENING_SECONDS, await_opening
from phlox.lab.load.draws import any_class
from phlox.lab.load.floor import Floor

_CLOSED_SECONDS = 0.1


def draw_traffic(random: Random) -> Traffic:
    """A seed is short, so rare actions are made common, and different ones in each."""
    traffic = {
        name: (weight * random.choice((1, 1, 4) if weight < 30 else (1,)), action)
        for name, (weight, action) in TRADING.items()
    }
    for name, (weight, action) in EVENTS.items():
        traffic[name] = weight * random.choice((1, 3, 10)), action
    traffic["next day"] = random.choice((0, 0, 0, 20)), end_the_day
    return traffic


def end_the_day(floor: Floor) -> None:
    """It takes no class for itself, so it may cut into any other episode."""

    async def episode() -> None:
        random = floor.random
        tomorrow = date.fromisoformat(str(floor.clients[0].trading_date)) + timedelta(days=1)
        if random.random() < 0.7:
            await floor.staff(close=commands.Close())
            await floor.wait(_CLOSED_SECONDS)
        start = commands.StartDay(
            trading_date=int(tomorrow.strftime("%Y%m%d")), seed=random.getrandbits(62)
        )
        await floor.staff(start_day=start)
        await_opening(floor, random.choice(any_class(floor).symbols))
        await floor.staff(open_class=commands.OpenClass())
        await floor.wait(OPENING_SECONDS)
        await floor.staff(open_as_it_stands=commands.OpenAsItStands())

    floor.begin_episode("the day", episode)
