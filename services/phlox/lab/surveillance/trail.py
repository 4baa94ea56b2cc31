"""An order's audit trail: each command and report that names it, with the market at that moment.

Messages are read by their protos' descriptions, so a new kind or a new field needs nothing here.
"""

import re
from collections.abc import Iterator
from typing import Any

from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.client.words import RULE, SIDE
from phlox.engine import messages as m
from phlox.engine.prices import dollars
from phlox.engine.strategy_symbols import read_legs
from phlox.engine.symbols import STOCK, is_strategy
from phlox.lab.surveillance.inquiry import Row
from phlox.lab.surveillance.replay import Moment, Replay, Watcher
from phlox.runtime.money import to_dollars

COLUMNS = (
    *("day", "time", "event", "id", "symbol", "side", "quantity", "price", "rule"),
    *("bid_size", "bid", "ask", "ask_size", "away_bid", "away_ask", "detail"),
)
_KINDS: dict[str, Any] = {
    field.message_type.name: field
    for message in (Command, Report)
    for field in message.DESCRIPTOR.oneofs_by_name["kind"].fields
    if field.message_type
}
_NAMES_AN_ORDER = re.compile(r"(.+_)?id|(contra_)?tickets?|replaces")
_HAS_A_COLUMN = ("id", "symbol", "side", "quantity", "price", "rule", "legs", "trading_date")


class Trail(Watcher[Row]):
    def __init__(self, replay: Replay, member: str, id: str) -> None:
        super().__init__(replay)
        self._member = member
        self._id = id
        # The order's own, and those of its replacements while the day or they last.
        self._ids = {id}
        self._symbol = ""

    def take(self, moment: Moment) -> Iterator[Row]:
        command = moment.command
        if command is not None and command.sender == self._member:
            yield from self._rows(moment, command, "sent ")
        for event in moment.events:
            if isinstance(event, m.Report) and event.member == self._member:
                if isinstance(event, m.Accepted) and event.replaces in self._ids:
                    self._ids.add(event.id)
                yield from self._rows(moment, event, "")
        if any(isinstance(event, m.DayStarted) for event in moment.events):
            still_open = {id for id in self._ids if self.replay.orders.is_open(self._member, id)}
            self._ids = {self._id, *still_open}

    def _rows(self, moment: Moment, message: Any, prefix: str) -> Iterator[Row]:
        kind = _KINDS.get(type(message).__name__)
        if kind is None or isinstance(message, m.QuoteBlock):
            return
        fields = list(_fields(message, kind.message_type))
        named = (value for _, field, value in fields if _NAMES_AN_ORDER.fullmatch(field.name))
        id = next((each for each in named if each in self._ids), None)
        if id is None:
            return
        symbol = self._symbol = getattr(message, "symbol", self._symbol)
        detail = " ".join(
            f"{path}={_text(field, value)}"
            for path, field, value in fields
            if path.partition(".")[0] not in _HAS_A_COLUMN
        )
        rule = RULE.word(message.rule) if isinstance(message, m.Filled) else ""
        event = prefix + kind.name.replace("_", " ")
        own_id = getattr(message, "id", "") or id
        yield (
            *moment.when,
            event,
            own_id,
            symbol,
            *_terms(message),
            rule,
            *self._market(symbol),
            detail,
        )
        for leg in getattr(message, "legs", None) or _legs(symbol):
            market = self._market(leg.symbol)
            yield *moment.when, "leg", own_id, leg.symbol, *_terms(leg), "", *market, ""

    def _market(self, symbol: str) -> Row:
        series = self.replay.parts.listings.series.get(symbol)
        top = self.replay.tops.get(symbol) or m.Top()
        away = (0, 0) if series is None else (series.away.bids.price, series.away.asks.price)
        bid, ask, *others = (
            to_dollars(each) if each else None for each in (top.bid, top.ask, *away)
        )
        return top.bid_size or None, bid, ask, top.ask_size or None, *others


def _terms(message: Any) -> Row:
    side, quantity, price = (getattr(message, name, 0) for name in ("side", "quantity", "price"))
    has_price = price or isinstance(message, m.Filled)
    return SIDE.word(side), quantity or None, to_dollars(price) if has_price else None


def _legs(symbol: str) -> list[m.LegFill]:
    """A rejected order's symbol may be anything."""
    try:
        legs = read_legs(symbol) if is_strategy(symbol) else []
    except ValueError:
        return []
    return [m.LegFill(name) for _, name in legs if name != STOCK]


def _fields(message: Any, description: Any, prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    """The path, description and value of all that is set, at any depth."""
    for field in description.fields:
        given = getattr(message, field.name, None)
        for value in given if isinstance(given, list) else [given]:
            if value and field.message_type:
                yield from _fields(value, field.message_type, f"{prefix}{field.name}.")
            elif value:
                yield prefix + field.name, field, value


def _text(field: Any, value: Any) -> str:
    if field.enum_type and value in field.enum_type.values_by_number:
        names = field.enum_type.values_by_number
        word: str = names[value].name.removeprefix(names[0].name.removesuffix("UNSPECIFIED"))
        return word.lower().replace("_", "-")
    if field.type == field.TYPE_SINT64:
        return dollars(value)
    return repr(value) if " " in str(value) else "yes" if value is True else str(value)
