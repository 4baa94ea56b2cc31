"""A seeded flow of Public Customers' orders in one series: 55% rest, 35% cancel, 10% trade."""

from collections import defaultdict
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from phlox.engine import messages as m
from phlox.engine.prices import CENT
from phlox.lab.bench.setting import BROKERS, TODAY, contracts, sent

SYMBOL = contracts(1)[0].symbol
_MIDDLE_CENTS = 200
_LARGEST = 20


class Step(NamedTuple):
    """With size zero, it cancels the order of that number."""

    number: int
    is_buy: bool
    cents: int
    size: int


@dataclass
class OrderFlow:
    # These fill the book, and are not timed.
    opening: list[Step]
    steps: list[Step]


def order_flow(count: int, resting: int, prices: int, seed: int = 1) -> OrderFlow:
    """The book stays near so many orders. Each cancel is of an order that still rests."""
    book = _Book(prices // 2, Random(seed))
    opening = [book.rest() for _ in range(resting)]
    steps = []
    for _ in range(count):
        draw = book.random.random()
        if draw < 0.55 or not book.live:
            steps.append(book.rest())
        elif draw < 0.90:
            steps.append(book.cancel())
        else:
            steps.append(book.take(3 if len(book.live) > resting else 1))
    return OrderFlow(opening, steps)


def command_of(step: Step) -> m.Command:
    id, broker = str(step.number), BROKERS[step.number % len(BROKERS)]
    if not step.size:
        return sent(broker, m.CancelOrder(id, SYMBOL, TODAY))
    side = m.Side.BUY if step.is_buy else m.Side.SELL
    order = m.NewOrder(id, SYMBOL, side, step.size, step.cents * CENT, m.Capacity.CUSTOMER)
    order.trading_date = TODAY
    return sent(broker, order)


class _Book:
    """Just enough of one to know what rests."""

    def __init__(self, depth: int, random: Random) -> None:
        self.random = random
        self._depth = depth
        self._count = 0
        # By price, each order's number and size.
        self._levels: dict[int, dict[int, int]] = defaultdict(dict)
        self.live: dict[int, int] = {}
        # It may also hold orders that have gone.
        self._drawn_from: list[int] = []

    def rest(self) -> Step:
        is_buy, behind = self.random.random() < 0.5, self.random.randint(1, self._depth)
        cents = _MIDDLE_CENTS + (-behind if is_buy else behind)
        step = Step(self._next(), is_buy, cents, self.random.randint(1, _LARGEST))
        self._levels[cents][step.number], self.live[step.number] = step.size, cents
        self._drawn_from.append(step.number)
        return step

    def cancel(self) -> Step:
        numbers = self._drawn_from
        while True:
            index = self.random.randrange(len(numbers))
            numbers[index], numbers[-1] = numbers[-1], numbers[index]
            number = numbers.pop()
            if number in self.live:
                cents = self.live.pop(number)
                del self._levels[cents][number]
                return Step(number, cents < _MIDDLE_CENTS, cents, 0)

    def take(self, orders: int) -> Step:
        """It fills so many orders, and part of the next."""
        is_buy, size, limit = self.random.random() < 0.5, 0, 0
        for behind in range(1, self._depth + 1):
            cents = _MIDDLE_CENTS + (behind if is_buy else -behind)
            level = self._levels[cents]
            while level:
                number = next(iter(level))
                taken = level[number] if orders else self.random.randrange(level[number])
                size, limit = size + taken, cents if taken else limit
                if not orders:
                    level[number] -= taken
                    return Step(self._next(), is_buy, limit, size)
                del level[number], self.live[number]
                orders -= 1
        return Step(self._next(), is_buy, limit, size) if size else self.rest()

    def _next(self) -> int:
        self._count += 1
        return self._count
