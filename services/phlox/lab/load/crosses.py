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
from phlox.lab.load.floor import Floor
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

    def send(self, floor: Floor) -> asyncio.Future[Report] | None:
        return floor.send(self.member, floor.class_of(self.command.cross.symbol), self.command)


Drafter = Callable[[Floor, str], Draft]


def any_place(floor: Floor) -> str:
    """A busy series refuses most prices, so half of all crosses go to one that is quiet."""
    listed = any_class(floor)
    return listed.quiet if floor.random.random() < 0.5 else floor.random.choice(listed.symbols)


def draft_pixl(floor: Floor, symbol: str) -> Draft:
    random, side = floor.random, floor.random.choice(SIDES)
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
    draft = _draft(floor, "pixl", symbol, side, *capacities)
    draft.command.cross.MergeFrom(commands.Cross(**kind))
    if matches and symbol in floor.class_of(symbol).symbols:
        draft.command.cross.ClearField("stop_price")
    return draft


def draft_solicitation(floor: Floor, symbol: str) -> Draft:
    random = floor.random
    return _draft(floor, "solicitation", symbol, random.choice(SIDES), *random.choice(_CAPACITIES))


def customer_cross(floor: Floor) -> None:
    cross_customers(floor, any_place(floor))


def cross_customers(floor: Floor, symbol: str) -> None:
    mechanism: Mechanism = "pixl" if floor.random.random() < 0.7 else "solicitation"
    side = floor.random.choice(SIDES)
    draft = _draft(floor, mechanism, symbol, side, "customer", "customer")
    draft.command.cross.stop_price = middle(symbol)
    draft.send(floor)


def qualified_contingent_cross(floor: Floor) -> None:
    count = floor.random.choice((1, 2, 4))
    contras: list[Capacity] = floor.random.choices(("firm", "customer", "professional"), k=count)
    draft = _draft(floor, "qcc", any_place(floor), floor.random.choice(SIDES), "firm", *contras)
    cross = draft.command.cross
    cross.stop_price = MIDDLE
    for contra in cross.contras:
        contra.quantity = cross.quantity // count
    draft.send(floor)


def refused_cross(floor: Floor) -> None:
    draft = draft_solicitation(floor, any_place(floor))
    cross, badge = draft.command.cross, floor.market.badges[any_maker(floor)]
    wrongs: tuple[dict[str, Any], ...] = (
        {"quantity": 499},
        {"surrender": True},
        {"stop_price": MIDDLE + 1},
        {"limit": MIDDLE // 2 if cross.side == terms.SIDE_BUY else 2 * MIDDLE},
        {"contras": [cross.agency]},
    )
    if floor.random.random() < 0.3:
        cross.contras[0].capacity, cross.contras[0].badge = terms.CAPACITY_MAKER, badge
    else:
        cross.MergeFrom(commands.Cross(**floor.random.choice(wrongs)))
    draft.send(floor)


def _draft(
    floor: Floor, mechanism: Mechanism, symbol: str, side: Side, *capacities: Capacity
) -> Draft:
    """The first capacity is the agency order's."""
    random = floor.random
    member, size = random.randrange(len(floor.clients)), random.choice(_SIZES[mechanism])
    agency, *contras = (PartyTerms(id=floor.new_id(), capacity=each) for each in capacities)
    command = floor.clients[member].new_cross(mechanism, side, symbol, size, agency, contras)
    cross = command.cross
    cross.stop_price = cents(side, random.choice((0, 0, 1, 2)), symbol)
    cross.agency.short_sale = short_mark(floor, symbol, cross.side)
    cross.contras[0].short_sale = short_mark(floor, symbol, SIDE.value(opposite(side)))
    return Draft(member, command)
