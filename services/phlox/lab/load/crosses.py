"""Members' crosses: those that begin an auction, those that trade at once, and those refused."""

import asyncio
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.client.auctions import PartyTerms
from phlox.client.terms import Capacity, Side
from phlox.client.words import SIDE
from phlox.lab.load.draws import (
    MIDDLE,
    SIDES,
    SIZES,
    any_class,
    any_maker,
    cents,
    middle,
    opposite,
    short_mark,
)
from phlox.lab.load.driver import Driver
from phlox.lab.load.symbols import is_strategy

Mechanism = Literal["pixl", "solicitation", "qcc"]

_SIZES = {"pixl": SIZES[2:], "solicitation": (500, 600), "qcc": (1_000, 1_200)}
# Of the agency order and the contra order. In the last pair the two change places.
_CAPACITIES: tuple[tuple[Capacity, Capacity], ...] = (
    ("customer", "firm"),
    ("customer", "firm"),
    ("professional", "firm"),
    ("firm", "customer"),
)


class Draft(NamedTuple):
    member: int
    command: Command

    def send(self, driver: Driver) -> asyncio.Future[Report] | None:
        return driver.send(self.member, driver.class_of(self.command.cross.symbol), self.command)


Drafter = Callable[[Driver, str], Draft]


def any_place(driver: Driver) -> str:
    """A busy series refuses most prices, so half of all crosses go to one that is quiet."""
    listed = any_class(driver)
    return listed.quiet if driver.random.random() < 0.5 else driver.random.choice(listed.symbols)


def draft_pixl(driver: Driver, symbol: str) -> Draft:
    random, side = driver.random, driver.random.choice(SIDES)
    furthest = cents(side, -random.randint(0, 3), symbol)
    kinds: tuple[dict[str, Any], ...] = (
        {},
        {"surrender": True},
        {"iso": not is_strategy(symbol)},
        {"limit": cents(side, 5, symbol)},
        {"auto_match": True},
        {"not_worse_than": furthest},
    )
    kind = random.choice(kinds)
    matches = "auto_match" in kind or "not_worse_than" in kind
    capacities = random.choice(_CAPACITIES[:-1] if matches else _CAPACITIES)
    draft = _draft(driver, "pixl", symbol, side, *capacities)
    draft.command.cross.MergeFrom(commands.Cross(**kind))
    if matches and symbol in driver.class_of(symbol).symbols:
        draft.command.cross.ClearField("stop_price")
    return draft


def draft_solicitation(driver: Driver, symbol: str) -> Draft:
    random = driver.random
    return _draft(driver, "solicitation", symbol, random.choice(SIDES), *random.choice(_CAPACITIES))


def customer_cross(driver: Driver) -> None:
    cross_customers(driver, any_place(driver))


def cross_customers(driver: Driver, symbol: str) -> None:
    mechanism: Mechanism = "pixl" if driver.random.random() < 0.7 else "solicitation"
    side = driver.random.choice(SIDES)
    draft = _draft(driver, mechanism, symbol, side, "customer", "customer")
    draft.command.cross.stop_price = middle(symbol)
    draft.send(driver)


def qualified_contingent_cross(driver: Driver) -> None:
    count = driver.random.choice((1, 2, 4))
    contras: list[Capacity] = driver.random.choices(("firm", "customer", "professional"), k=count)
    draft = _draft(driver, "qcc", any_place(driver), driver.random.choice(SIDES), "firm", *contras)
    cross = draft.command.cross
    cross.stop_price = MIDDLE
    for contra in cross.contras:
        contra.quantity = cross.quantity // count
    draft.send(driver)


def refused_cross(driver: Driver) -> None:
    draft = draft_solicitation(driver, any_place(driver))
    cross, badge = draft.command.cross, driver.market.badges[any_maker(driver)]
    wrongs: tuple[dict[str, Any], ...] = (
        {"quantity": 499},
        {"surrender": True},
        {"stop_price": MIDDLE + 1},
        {"limit": MIDDLE // 2 if cross.side == terms.SIDE_BUY else 2 * MIDDLE},
        {"contras": [cross.agency]},
    )
    if driver.random.random() < 0.3:
        cross.contras[0].capacity, cross.contras[0].badge = terms.CAPACITY_MAKER, badge
    else:
        cross.MergeFrom(commands.Cross(**driver.random.choice(wrongs)))
    draft.send(driver)


def _draft(
    driver: Driver, mechanism: Mechanism, symbol: str, side: Side, *capacities: Capacity
) -> Draft:
    """The first capacity is the agency order's."""
    random = driver.random
    member, size = random.randrange(len(driver.clients)), random.choice(_SIZES[mechanism])
    agency, *contras = (PartyTerms(id=driver.new_id(), capacity=each) for each in capacities)
    command = driver.clients[member].new_cross(mechanism, side, symbol, size, agency, contras)
    cross = command.cross
    cross.stop_price = cents(side, random.choice((0, 0, 1, 2)), symbol)
    cross.agency.short_sale = short_mark(driver, symbol, cross.side)
    cross.contras[0].short_sale = short_mark(driver, symbol, SIDE.value(opposite(side)))
    return Draft(member, command)
