"""Phlox's engine and two others on the same order flow. The others are the `bench` extra.

Each is given its commands ready made, and hands back its fills.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from phlox.engine import messages as m
from phlox.engine.prices import CENT
from phlox.lab.bench.order_flow import SYMBOL, OrderFlow, Step, command_of
from phlox.lab.bench.setting import engine_after, joining, listing

# The resting order's number, the contracts, and the price in cents.
Fill = tuple[int, int, int]


class Matcher(ABC):
    def __init__(self, flow: OrderFlow) -> None:
        self.flow = flow

    @abstractmethod
    def prepare(self) -> Callable[[], int]:
        """A new book with the opening orders in it, and then the run to be timed."""

    @abstractmethod
    def fills(self) -> list[Fill]: ...


class Phlox(Matcher):
    def __init__(self, flow: OrderFlow) -> None:
        super().__init__(flow)
        self._opening = joining() + listing([SYMBOL]) + list(map(command_of, flow.opening))
        self._commands = list(map(command_of, flow.steps))

    def prepare(self) -> Callable[[], int]:
        apply, commands = engine_after(self._opening).apply, self._commands

        def run() -> int:
            for command in commands:
                apply(command)
            return len(commands)

        return run

    def fills(self) -> list[Fill]:
        engine = engine_after(self._opening)
        return [
            (int(event.id), event.quantity, event.price // CENT)
            for command in self._commands
            for event in engine.apply(command)
            if isinstance(event, m.Filled) and event.liquidity == m.Liquidity.ADDED
        ]


class LightMatchingEngine(Matcher):
    """It numbers orders from one, as the flow does."""

    def prepare(self) -> Callable[[], int]:
        engine, steps = self._engine(), self.flow.steps
        add, cancel = engine.add_order, engine.cancel_order

        def run() -> int:
            for number, is_buy, cents, size in steps:
                if size:
                    add(SYMBOL, cents, size, 1 if is_buy else 2)
                else:
                    cancel(number, SYMBOL)
            return len(steps)

        return run

    def fills(self) -> list[Fill]:
        engine = self._engine()
        return [
            (trade.order_id, trade.trade_qty, trade.trade_price)
            for step in self.flow.steps
            for trade in self._trades(engine, step)
            if trade.order_id != step.number
        ]

    def _engine(self) -> Any:
        engine = import_module("lightmatchingengine.lightmatchingengine").LightMatchingEngine()
        for step in self.flow.opening:
            self._trades(engine, step)
        return engine

    def _trades(self, engine: Any, step: Step) -> Any:
        if step.size:
            return engine.add_order(SYMBOL, step.cents, step.size, 1 if step.is_buy else 2)[1]
        engine.cancel_order(step.number, SYMBOL)
        return []


class Liquibook(Matcher):
    def prepare(self) -> Callable[[], int]:
        return self._prepare([])[0]

    def fills(self) -> list[Fill]:
        found: list[tuple[Any, int, int]] = []
        run, orders = self._prepare(found)
        run()
        numbers = {order.order_id_: number for number, order in orders.items()}
        return [(numbers[order.order_id_], size, cents) for order, size, cents in found]

    def _prepare(self, found: list[tuple[Any, int, int]]) -> tuple[Callable[[], int], Any]:
        liquibook, flow = import_module("liquibook"), self.flow
        listener = _listener(liquibook, found)
        book = liquibook.DepthOrderBook()
        book.set_order_listener(listener)
        orders = {
            step.number: liquibook.SimpleOrder(step.is_buy, step.cents, step.size)
            for step in flow.opening + flow.steps
            if step.size
        }
        for step in flow.opening:
            book.add(orders[step.number])
        add, cancel = book.add, book.cancel
        calls = [(add if step.size else cancel, orders[step.number]) for step in flow.steps]

        def run() -> int:
            for call, order in calls:
                call(order)
            # The book holds no reference to its listener or its orders, so this does.
            return len(calls) if listener and orders else 0

        return run, orders


PEERS: dict[str, type[Matcher]] = {
    "lightmatchingengine": LightMatchingEngine,
    "liquibook": Liquibook,
}


def installed_peers() -> list[str]:
    return [name for name in PEERS if find_spec(name) is not None]


def _listener(liquibook: Any, found: list[tuple[Any, int, int]]) -> Any:
    def on_fill(_: Any, incoming: Any, resting: Any, size: int, cents: int) -> None:
        found.append((resting, size, cents))

    def ignore(*_: Any) -> None:
        pass

    methods = {"on_fill": on_fill, "on_accept": ignore, "on_cancel": ignore}
    return type("Listener", (liquibook.OrderListener,), methods)()
