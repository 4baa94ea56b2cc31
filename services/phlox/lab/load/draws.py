"""What the actions draw from. Every series trades around one price, on a step that every class's
increments allow."""

from collections.abc import Callable
from typing import get_args

from phlox.client.terms import Side
from phlox.lab.load.floor import Floor
from phlox.lab.load.market import Listed

Action = Callable[[Floor], None]

MIDDLE = 20_000
STEP = 500
CENT = 100
SIDES: tuple[Side, ...] = get_args(Side)
SIZES = (1, 2, 3, 5, 5, 10, 10, 17, 25, 60)


def price(side: Side, steps: int) -> int:
    """So many steps past the middle, toward the other side."""
    return MIDDLE + (steps if side == "buy" else -steps) * STEP


def cents(side: Side, count: int) -> int:
    """The same in cents, which only auctions allow in every class."""
    return MIDDLE + (count if side == "buy" else -count) * CENT


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


def any_class(floor: Floor) -> Listed:
    return floor.random.choice(floor.market.classes)


def any_series(floor: Floor) -> str:
    return floor.random.choice(any_class(floor).symbols)


def any_maker(floor: Floor) -> int:
    return floor.random.randrange(len(floor.market.badges))
