"""Five Market Makers quoting a class, with a Public Customer's order to every 100 quotes."""

from collections.abc import Callable
from random import Random

from phlox.engine import messages as m
from phlox.engine.exchange import Engine
from phlox.engine.prices import CENT, DOLLAR
from phlox.engine.strategy_symbols import write_legs
from phlox.lab.bench.setting import (
    BROKERS,
    CLASS,
    MAKERS,
    STRIKES,
    TODAY,
    contracts,
    engine_after,
    joining,
    listing,
    sent,
)

BLOCK = 100
# A side is 3 to 6 cents from the series' value.
_NEAREST, _FURTHEST = 3, 6
# Each leg's ratio, and how many places on in the listing it is.
_SPREADS = [
    *[[(1, 0), (-1, gap)] for gap in (1, 2, 3, 4, 5)],
    [(1, 0), (1, STRIKES)],
    [(-1, 0), (1, 2 * STRIKES)],
    [(1, 0), (-2, 1), (1, 2)],
    [(1, 0), (-2, 2), (1, 4)],
    [(1, 0), (-2, 3)],
    [(1, 0), (-1, 1), (-1, 2), (1, 3)],
]


class QuoteFlow:
    def __init__(self, series: int, root: str = CLASS, seed: int = 1) -> None:
        self._random = Random(seed)
        self._root = root
        self._count = 0
        listed = contracts(series, root)
        self.symbols = [each.symbol for each in listed]
        # In cents, with the underlying at $100. Later expiries are worth more.
        self._values = [
            max((1 if each.is_call else -1) * (100 * DOLLAR - each.strike), 0) // CENT
            + 50
            + 10 * (index // (2 * STRIKES))
            for index, each in enumerate(listed)
        ]

    def opening(self) -> list[m.Command]:
        """Lists the class, and has every Market Maker quote all of it."""
        starts = range(0, len(self.symbols), BLOCK)
        blocks = [self.block(maker, start) for maker in MAKERS for start in starts]
        return [*listing(self.symbols, self._root), *blocks]

    def commands(self, quotes: int) -> list[m.Command]:
        found: list[m.Command] = []
        for _ in range(-(-quotes // BLOCK)):
            start = self._random.randrange(0, len(self.symbols), BLOCK)
            found += [self.block(self._random.choice(MAKERS), start), self.order()]
        return found

    def block(self, maker: str, start: int) -> m.QuoteBlock:
        """Every quote has new prices and sizes, drawn at random."""
        draw, values = self._random.randint, self._values[start : start + BLOCK]
        self._count += 1
        block = m.QuoteBlock(maker, self._count, self.symbols[start : start + BLOCK])
        block.bids = [(value - draw(_NEAREST, _FURTHEST)) * CENT for value in values]
        block.asks = [(value + draw(_NEAREST, _FURTHEST)) * CENT for value in values]
        block.bid_sizes = [10 * draw(1, 10) for _ in values]
        block.ask_sizes = [10 * draw(1, 10) for _ in values]
        block.trading_date = TODAY
        return sent(maker, block)

    def order(self) -> m.NewOrder:
        index, sign = self._random.randrange(len(self.symbols)), self._random.choice((1, -1))
        order = self._order(self.symbols[index], sign, self._values[index] + sign * _FURTHEST)
        order.time_in_force = m.TimeInForce.IOC
        return order

    def spreads(self, count: int) -> list[m.Command]:
        """Complex Orders that rest, as far as may be each in a strategy of its own.

        Limits are from behind the cPBBO to past its midpoint, where Legging Orders are made.
        """
        places = [
            [(ratio, first + step) for ratio, step in shape]
            for shape in _SPREADS
            for first in range(len(self.symbols) - shape[-1][1])
            if first % STRIKES + shape[-1][1] % STRIKES < STRIKES
        ]
        self._random.shuffle(places)
        orders: list[m.Command] = []
        while len(orders) < count:
            legs, sign = places[len(orders) % len(places)], self._random.choice((1, -1))
            value = sum(ratio * self._values[index] for ratio, index in legs)
            # A butterfly may be priced no more than $0.10 below zero.
            behind = self._random.randint(-2, 10)
            symbol = write_legs([(ratio, self.symbols[index]) for ratio, index in legs])
            order = self._order(symbol, sign, value - sign * behind)
            order.no_auction = True
            orders.append(order)
        return orders

    def _order(self, symbol: str, sign: int, cents: int) -> m.NewOrder:
        self._count += 1
        side, size = m.Side.BUY if sign > 0 else m.Side.SELL, self._random.randint(1, 9)
        order = m.NewOrder(f"{self._root}{self._count}", symbol, side, size, cents * CENT)
        order.capacity, order.trading_date = m.Capacity.CUSTOMER, TODAY
        return sent(self._random.choice(BROKERS), order)


class Quoting:
    """The flow on an engine whose clock moves a millisecond a block: 100,000 quotes a second."""

    def __init__(self, series: int, quotes: int, spreads: int) -> None:
        flow = QuoteFlow(series)
        self._opening = joining() + flow.opening()
        self._commands = flow.commands(quotes)
        self._opening += flow.spreads(spreads)
        self._engine = Engine()

    def prepare(self) -> Callable[[], int]:
        self._engine = engine = engine_after(self._opening)
        blocks, orders = self._commands[::2], self._commands[1::2]
        quotes = sum(len(each.symbols) for each in blocks if isinstance(each, m.QuoteBlock))

        def run() -> int:
            for time_ms, (block, order) in enumerate(zip(blocks, orders, strict=True)):
                engine.advance(time_ms)
                engine.apply(block)
                engine.apply(order)
            return quotes

        return run

    def resting(self) -> tuple[int, int]:
        """The Complex Orders and Legging Orders that the last run left."""
        strategies = self._engine.parts.listings.strategies.values()
        orders = sum(len(each.orders()) for each in strategies)
        return orders, sum(len(each.leggings) for each in strategies)
