"""The strategies that the load trades, and the many ways to write one."""

from phlox.client.terms import Side
from phlox.lab.load.driver import Driver
from phlox.lab.load.market import Listed
from phlox.lab.load.symbols import STOCK, legs_of, symbol_of

# The ratios of the 50 call, the 50 put, the 55 call, the quiet 55 put and the stock.
Shape = tuple[int, int, int, int, int]

_VERTICAL: Shape = 1, 0, -1, 0, 0
# These have Legging Orders. The first two trade around zero.
ONE_TO_ONE: tuple[Shape, ...] = _VERTICAL, (1, -1, 0, 0, 0), (0, 1, 1, 0, 0)
# With a ratio spread, which trades at a credit, three legs, and a box.
OF_OPTIONS: tuple[Shape, ...] = (
    *ONE_TO_ONE,
    (1, 0, -2, 0, 0),
    (2, -3, 1, 0, 0),
    (1, -1, -1, 1, 0),
)
# A buy-write and a conversion.
WITH_STOCK: tuple[Shape, ...] = (-1, 0, 0, 0, 100), (-1, 1, 0, 0, 100)
# They have only auctions, crosses and the orders that meet them.
QUIET: tuple[Shape, ...] = (0, 1, 0, -1, 0), (0, -1, 0, 2, 0), (0, 0, 1, 1, 0)
QUIET_WITH_STOCK: tuple[Shape, ...] = ((0, 0, 0, 1, 100),)


def any_strategy(driver: Driver, listed: Listed, shapes: tuple[Shape, ...]) -> str:
    legs = zip((*listed.symbols, listed.quiet, STOCK), driver.random.choice(shapes), strict=True)
    return rewritten(driver, symbol_of(leg for leg in legs if leg[1]), "buy")[0]


def any_quiet(driver: Driver, listed: Listed) -> str:
    return listed.quiet if driver.random.random() < 0.7 else any_strategy(driver, listed, QUIET)


def rewritten(driver: Driver, symbol: str, side: Side) -> tuple[str, Side]:
    """The same trade, with the legs in any order and perhaps with the other signs."""
    legs, flip = list(legs_of(symbol).items()), driver.random.choice((1, -1))
    driver.random.shuffle(legs)
    buys = (side == "buy") == (flip > 0)
    return symbol_of((name, flip * ratio) for name, ratio in legs), "buy" if buys else "sell"
