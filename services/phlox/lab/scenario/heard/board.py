"""What the feeds have shown: as events in the scenario's names, and as it stands for `expect`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from phlox.api import feeds_pb2 as feeds
from phlox.api import terms_pb2 as terms
from phlox.client.words import SIDE, TRADE_CONDITION, TRADING_STATE
from phlox.engine.prices import dollars
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.heard.complex_board import ComplexBoard
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot, write_entry, write_market
from phlox.lab.scenario.why import explain, explain_floor

_WHY_PRINTED: dict[int, str] = {
    terms.TRADE_CONDITION_LATE: explain.REPORTED,
    terms.TRADE_CONDITION_OUT_OF_SEQUENCE: explain.REPORTED,
    terms.TRADE_CONDITION_CUSTOMER_CROSS: explain.CUSTOMER_CROSS,
    terms.TRADE_CONDITION_QCC: explain.QCC,
}
_NON_FIRM = {(True, False): "bid", (False, True): "offer", (True, True): "both"}


class Board:
    def __init__(self, names: Names) -> None:
        self._names = names
        self.ids_by_ref: dict[int, str] = {}
        # By series.
        self.markets: dict[str, tuple[Lot, Lot]] = {}
        self.non_firm: dict[str, str] = {}
        self.states: dict[str, str] = {}
        self.imbalances: defaultdict[str, list[feeds.Imbalance]] = defaultdict(list)
        # By series, and then by price and condition.
        self.trades: defaultdict[str, Counter[tuple[int, str]]] = defaultdict(Counter)
        # By order's id.
        self.exposures: dict[str, Lot] = {}
        # By feed and order's id.
        self.entries: dict[tuple[str, str], str] = {}
        self.complex = ComplexBoard(names, self.ids_by_ref, self.entries)
        self._legging_refs: set[int] = set()
        # By series, how many Imbalance Messages it had when its state last changed.
        self._discovery_began = Counter[str]()
        self._readers: dict[type, Callable[[str, Any], Iterator[Event]]] = {
            feeds.Top: self._top,
            feeds.Trade: self._trade,
            feeds.BrokenTrade: self._broken_trade,
            feeds.SeriesStatus: self._status,
            feeds.Exposure: self._exposure,
            feeds.Imbalance: self._imbalance,
            feeds.BookOrder: partial(self._entry, "orders"),
            feeds.DepthOrder: partial(self._entry, "depth"),
            feeds.StrategyStatus: self.complex.status,
            feeds.ComplexOrder: self.complex.order,
        }

    def read(self, message: Any) -> Iterator[Event]:
        if name := self._names.from_feeds(message.symbol):
            yield from self._readers[type(message)](name, message)

    def is_open(self, series: str) -> bool:
        return self.states[series].split()[0] == "open"

    def _top(self, series: str, top: feeds.Top) -> Iterator[Event]:
        market = self.markets[series] = Lot(top.bid_size, top.bid), Lot(top.ask_size, top.ask)
        fields: dict[str, object] = {"instrument": series}
        for name, side in zip(("bid", "ask"), market, strict=True):
            fields[name] = dollars(side.price) if all(side) else None
            fields[f"{name}_size"] = side.size if all(side) else 0
        text = f"{series} is now {write_market(*market)}"
        sides = self.non_firm[series] = _NON_FIRM.get((top.bid_non_firm, top.ask_non_firm), "none")
        if sides != "none":
            fields["non_firm"] = sides
            text += (
                ", and neither side is firm"
                if sides == "both"
                else f", and the {sides} is not firm"
            )
        yield Event("bbo", fields, text)

    def _trade(self, series: str, trade: feeds.Trade) -> Iterator[Event]:
        condition, price = TRADE_CONDITION.word(trade.condition), dollars(trade.price)
        self.trades[series][trade.price, condition] += trade.quantity
        if condition:
            fields = {"instrument": series, "qty": trade.quantity, "price": price}
            text = f"the feeds print {trade.quantity} {series} at {price}, marked {condition}"
            # Fills tell of the others.
            why = _WHY_PRINTED.get(trade.condition)
            words = (text, why) if why else ()
            yield Event("trade", fields | {"condition": condition}, *words)

    def _broken_trade(self, series: str, trade: feeds.BrokenTrade) -> Iterator[Event]:
        key, price = (trade.price, TRADE_CONDITION.word(trade.condition)), dollars(trade.price)
        self.trades[series] -= Counter({key: trade.quantity})
        fields = {"instrument": series, "qty": trade.quantity, "price": price}
        text = f"the feeds break the trade of {trade.quantity} {series} at {price}"
        yield Event("broken-trade", fields, text, explain_floor.BROKEN)

    def _status(self, series: str, status: feeds.SeriesStatus) -> Iterator[Event]:
        state = "delisted" if status.delisted else TRADING_STATE.word(status.state)
        closing_only = status.closing_only and not status.delisted
        before = self.states.get(series, "").partition(" ")[0]
        self.states[series] = f"{state} closing-only" if closing_only else state
        text, why = f"{series} is {state}", explain.STATES.get(state, "")
        if state != before:
            self._discovery_began[series] = len(self.imbalances[series])
        elif closing_only:
            text, why = f"{series} is for closing transactions only", explain.CLOSING_ONLY
        else:
            text, why = f"{series} is no longer for closing transactions only", ""
        if before:
            fields = {"instrument": series, "state": state, "closing_only": closing_only}
            yield Event("state", fields, text, why)

    def _exposure(self, series: str, notice: feeds.Exposure) -> Iterator[Event]:
        id, side = self.ids_by_ref[notice.ref], SIDE.word(notice.side)
        is_first = not self.exposures.get(id, Lot()).size
        self.exposures[id] = Lot(notice.size, notice.price)
        price = dollars(notice.price)
        fields = {"id": id, "instrument": series, "side": side, "qty": notice.size}
        text = f"{id} is exposed: {side} {notice.size} at {price}" if notice.size else ""
        why = explain.EXPOSED if is_first else ""
        yield Event("exposure", fields | {"price": price}, text, why)

    def _imbalance(self, series: str, message: feeds.Imbalance) -> Iterator[Event]:
        why = explain.imbalance(len(self.imbalances[series]) - self._discovery_began[series])
        self.imbalances[series].append(message)
        side, price = SIDE.word(message.side), dollars(message.price)
        fields = {"instrument": series, "side": side or None, "qty": message.imbalance_size}
        fields |= {"matched": message.matched_size, "price": price if message.price else None}
        text = f"Imbalance Message for {series}: {message.matched_size} would trade"
        text += f" at {price}" if message.price else ""
        text += f", leaving {message.imbalance_size} to {side}" if side else ""
        yield Event("imbalance", fields | {"reopening": message.reopening}, text, why)

    def _entry(
        self, feed: str, series: str, order: feeds.BookOrder | feeds.DepthOrder
    ) -> Iterator[Event]:
        # Only PHLX Orders marks a Legging Order, and it tells first.
        if isinstance(order, feeds.BookOrder) and order.legging:
            self._legging_refs.add(order.ref)
        if order.ref in self._legging_refs:
            yield from self.complex.legging(feed, series, order)
        else:
            id = self.ids_by_ref[order.ref]
            self.entries[feed, id] = write_entry(order.size, order.price or None, order.all_or_none)
