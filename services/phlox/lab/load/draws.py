"""What the actions draw from. Every series trades around one price, on a step that every class's
increments allow. A strategy trades around what its legs then add up to."""

from collections.abc import Callable
from typing import get_args

from phlox.api import terms_pb2 as terms
from phlox.client.terms import Side
from phlox.lab.load.driver import Driver
from phlox.lab.load.market import Listed
from phlox.lab.load.symbols import SHARES_A_CONTRACT, STOCK, legs_of

Action = Callable[[Driver], None]

MIDDLE = 20_000
STOCK_MIDDLE = 500_000
STEP = 500
CENT = 100
SIDES: tuple[Side, ...] = get_args(Side)
SIZES = (1, 2, 3, 5, 5, 10, 10, 17, 25, 60)


def middle(symbol: str) -> int:
    legs = legs_of(symbol)
    return legs.pop(STOCK, 0) * STOCK_MIDDLE // SHARES_A_CONTRACT + sum(legs.values()) * MIDDLE


def price(side: Side, steps: int, symbol: str = "") -> int:
    """So many steps past the middle, toward the other side."""
    return middle(symbol) + (steps if side == "buy" else -steps) * STEP


def cents(side: Side, count: int, symbol: str) -> int:
    """The same in cents, which only auctions allow in every class."""
    return middle(symbol) + (count if side == "buy" else -count) * CENT


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


def short_mark(driver: Driver, symbol: str, side: int) -> terms.ShortSale.ValueType:
    """Long, short or short exempt, if the order sells stock."""
    shares = legs_of(symbol).get(STOCK, 0) * (1 if side == terms.SIDE_BUY else -1)
    if shares >= 0:
        return terms.SHORT_SALE_UNSPECIFIED
    return driver.random.choice((*terms.ShortSale.values(), terms.SHORT_SALE_SHORT))


def any_class(driver: Driver) -> Listed:
    return driver.random.choice(driver.market.classes)


def any_series(driver: Driver) -> str:
    return driver.random.choice(any_class(driver).symbols)


def any_maker(driver: Driver) -> int:
    return driver.random.randrange(len(driver.market.badges))
