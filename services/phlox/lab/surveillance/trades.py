"""Pairing the fills of one moment into trades."""

from collections.abc import Iterator
from typing import NamedTuple

from phlox.engine import messages as m
from phlox.engine.symbols import STOCK


class Trade(NamedTuple):
    """In one series, or in a stock. A routed fill has no other side, and like stock no number."""

    number: int
    symbol: str
    quantity: int
    price: int
    condition: int
    buy: m.Filled | None
    sell: m.Filled | None


def trades_of(events: list[m.Event]) -> Iterator[Trade]:
    conditions = {each.number: each.condition for each in events if isinstance(each, m.Trade)}
    waiting: dict[tuple[int, int, int], m.Filled] = {}
    for fill in events:
        if not isinstance(fill, m.Filled):
            continue
        whole = m.LegFill(fill.symbol, fill.side, fill.quantity, fill.price, fill.trade)
        for leg in fill.legs or [whole]:
            key = leg.trade, leg.quantity, leg.price
            other = None if fill.venue else waiting.pop(key, None)
            if other is None and not fill.venue:
                waiting[key] = fill
                continue
            sides = (fill, other) if leg.side == m.Side.BUY else (other, fill)
            condition = 0 if leg.symbol == STOCK else conditions.get(leg.trade, 0)
            yield Trade(leg.trade, leg.symbol, leg.quantity, leg.price, condition, *sides)
