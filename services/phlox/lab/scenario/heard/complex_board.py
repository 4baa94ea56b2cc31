"""What the feeds have shown of strategies, Complex Orders and Legging Orders.

The feeds have one form of each strategy. Here it is turned into the terms of the scenario's names.
"""

from collections import defaultdict
from collections.abc import Iterator

from phlox.api import feeds_pb2 as feeds
from phlox.api import terms_pb2 as terms
from phlox.client.words import POSITION, SIDE, TRADING_STATE
from phlox.engine.prices import dollars
from phlox.engine.strategy_symbols import read_legs
from phlox.engine.symbols import STOCK
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot, write_entry
from phlox.lab.scenario.why import explain_complex

Entry = feeds.BookOrder | feeds.DepthOrder


class ComplexBoard:
    """`ids_by_ref` and `entries` are the board's."""

    def __init__(
        self, names: Names, ids_by_ref: dict[int, str], entries: dict[tuple[str, str], str]
    ) -> None:
        self._names = names
        self._ids_by_ref = ids_by_ref
        self._entries = entries
        # By order's id, in the order that its strategy's line has the legs.
        self.positions: dict[str, list[str]] = {}
        # By the feeds' symbol.
        self._states: dict[str, str] = {}
        # By feed and series, and then by ref.
        self._leggings: defaultdict[tuple[str, str], dict[int, Entry]] = defaultdict(dict)

    def state(self, strategy: str) -> str:
        return self._states.get(self._names.on_feeds(strategy), "none")

    def leggings(self, feed: str, series: str) -> tuple[Lot, Lot]:
        """The bid and the offer."""
        sides = {e.side: Lot(e.size, e.price) for e in self._leggings[feed, series].values()}
        return sides.get(terms.SIDE_BUY, Lot()), sides.get(terms.SIDE_SELL, Lot())

    def status(self, name: str, status: feeds.StrategyStatus) -> Iterator[Event]:
        state = "delisted" if status.delisted else TRADING_STATE.word(status.state)
        before, self._states[status.symbol] = self._states.get(status.symbol), state
        if before not in (None, "delisted"):
            fields = {"instrument": name, "state": state, "closing_only": False}
            yield Event(
                "state", fields, f"{name} is {state}", explain_complex.STATES.get(state, "")
            )

    def order(self, name: str, order: feeds.ComplexOrder) -> Iterator[Event]:
        id = self._ids_by_ref[order.ref]
        own = self._names.instrument_of(id)
        price = None if order.market else self._names.flip(own) * order.price
        self._entries["orders", id] = write_entry(order.size, price, order.all_or_none)
        positions = dict(zip(_option_legs(order.symbol), order.leg_positions, strict=True))
        written = _option_legs(self._names.symbol(own))
        self.positions[id] = [POSITION.word(positions[leg]) for leg in written]
        yield from ()

    def legging(self, feed: str, series: str, order: Entry) -> Iterator[Event]:
        standing = self._leggings[feed, series]
        standing[order.ref] = order
        if not order.size:
            del standing[order.ref]
        if isinstance(order, feeds.DepthOrder):
            return
        side, price = SIDE.word(order.side), dollars(order.price)
        text = f"a Legging Order shows in {series}: {side} {order.size} at {price}"
        why = explain_complex.LEGGING_ORDER_MADE
        if order.status == terms.STATUS_FILLED:
            text = why = ""
        elif not order.size:
            text = f"the Legging Order to {side} {series} at {price} is removed"
            why = explain_complex.LEGGING_ORDER_REMOVED
        fields = {"instrument": series, "side": side, "qty": order.size, "price": price}
        yield Event("legging", fields, text, why)


def _option_legs(symbol: str) -> list[str]:
    return [leg for _, leg in read_legs(symbol) if leg != STOCK]
