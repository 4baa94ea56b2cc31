"""Trades, on TOPO and on Depth.

A trade's fills come just before it, and name the orders and quotes that traded. They are private,
so all that is taken from them is which displayed interest was executed.
"""

from dataclasses import dataclass

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import BrokenTrade, Trade
from phlox.engine.prices import CENT
from phlox.market_data.translation.depth_book import DepthBook
from phlox.market_data.translation.fields import MOST_U4, flag, low_bits
from phlox.market_data.translation.outbox import Outbox
from phlox.market_data.translation.tables import Option, Shown, Tables
from phlox.runtime.wire import depth, topo

# OPRA's code, and Depth's kind of print for what no displayed interest accounts for.
_CONDITIONS: dict[int, tuple[bytes, bytes]] = {
    terms.TRADE_CONDITION_UNSPECIFIED: (b"I", b"O"),
    terms.TRADE_CONDITION_ISO: (b"S", b"O"),
    terms.TRADE_CONDITION_OPENING: (b"I", b"O"),
    terms.TRADE_CONDITION_REOPENING: (b"J", b"O"),
    terms.TRADE_CONDITION_LATE: (b"D", b"O"),
    terms.TRADE_CONDITION_OUT_OF_SEQUENCE: (b"B", b"O"),
    terms.TRADE_CONDITION_PIXL: (b"a", b"P"),
    terms.TRADE_CONDITION_SOLICITATION: (b"a", b"O"),
    terms.TRADE_CONDITION_CUSTOMER_CROSS: (b"c", b"O"),
    terms.TRADE_CONDITION_QCC: (b"c", b"O"),
    terms.TRADE_CONDITION_COMPLEX: (b"f", b"C"),
    terms.TRADE_CONDITION_COMPLEX_AUCTION: (b"g", b"C"),
    terms.TRADE_CONDITION_COMPLEX_CROSS: (b"h", b"C"),
    terms.TRADE_CONDITION_COMPLEX_WITH_LEGS: (b"j", b"C"),
    terms.TRADE_CONDITION_FLOOR: (b"e", b"O"),
    terms.TRADE_CONDITION_FLOOR_QCC: (b"e", b"O"),
    terms.TRADE_CONDITION_FLOOR_COMPLEX: (b"i", b"C"),
    terms.TRADE_CONDITION_TIED_HEDGE: (b"p", b"C"),
    terms.TRADE_CONDITION_CABINET: (b"e", b"O"),
    terms.TRADE_CONDITION_FLEX: (b"e", b"O"),
}
_OPENINGS = (terms.TRADE_CONDITION_OPENING, terms.TRADE_CONDITION_REOPENING)
_AUCTIONS = (*_OPENINGS, terms.TRADE_CONDITION_PIXL, terms.TRADE_CONDITION_SOLICITATION)
_RESTING = (terms.LIQUIDITY_ADDED, terms.LIQUIDITY_OPENING, terms.LIQUIDITY_CONTRA)
_WIDEST_INCREMENT = 10 * CENT


@dataclass
class _Cross:
    """Trades that follow each other in one command, in one series, at one price."""

    option: Option
    price: int
    condition: int
    # That of its first trade.
    number: int
    volume: int = 0


class Prints:
    def __init__(self, tables: Tables, out: Outbox, book: DepthBook) -> None:
        self._tables = tables
        self._out = out
        self._book = book
        self.cross: _Cross | None = None

    def take(self, option: Option, trade: Trade) -> None:
        cross, match, nanos = self._join(option, trade), low_bits(trade.number), self._out.nanos
        price, size, condition = trade.price, trade.quantity, trade.condition
        is_printable, is_printed = condition not in _AUCTIONS, False
        for side, ref in self._resting(option, trade):
            shown = side.get(ref)
            # It may be hidden, or have grown in this command.
            if shown is None or shown.size < size:
                continue
            if shown.size == size:
                del side[ref]
            else:
                side[ref] = shown._replace(size=shown.size - size)
            if is_printable and shown.price == price:
                message = depth.EXECUTED.pack(nanos, shown.ref, size, cross.number, match)
            else:
                told = cross.number, match, flag(is_printable), price, size
                message = depth.EXECUTED_AT_PRICE.pack(nanos, shown.ref, *told)
            self._book.send(message)
            is_printed = is_printable
        if not is_printed and condition not in _OPENINGS:
            kind = _CONDITIONS[condition][1]
            self._book.send(
                depth.TRADE.pack(nanos, kind, option.id, cross.number, match, price, size)
            )

    def take_broken(self, option: Option, trade: BrokenTrade) -> None:
        nanos, number = self._out.nanos, low_bits(trade.number)
        told = option.id, number, trade.price, trade.quantity
        self._out.trades.append(topo.BROKEN_TRADE.pack(nanos, *told))
        self._book.send(depth.BROKEN_TRADE.pack(nanos, number, number))

    def end_cross(self) -> None:
        cross, self.cross, nanos = self.cross, None, self._out.nanos
        if cross is None:
            return
        head, code = (nanos, cross.option.id, cross.number), _CONDITIONS[cross.condition][0]
        self._out.trades.append(topo.TRADE.pack(*head, code, cross.price, cross.volume))
        if cross.condition in _OPENINGS:
            self._book.send(
                depth.AUCTION_TRADE.pack(*head, cross.number, b"O", cross.price, cross.volume)
            )

    def _join(self, option: Option, trade: Trade) -> _Cross:
        cross = self.cross
        if (
            cross is None
            or cross.option is not option
            or (cross.price, cross.condition) != (trade.price, trade.condition)
            # It may be broken, and its own number must then name its cross.
            or trade.condition == terms.TRADE_CONDITION_TIED_HEDGE
            or cross.volume + trade.quantity > MOST_U4
        ):
            self.end_cross()
            cross = self.cross = _Cross(
                option, trade.price, trade.condition, low_bits(trade.number)
            )
        cross.volume += trade.quantity
        return cross

    def _resting(self, option: Option, trade: Trade) -> list[tuple[dict[int, Shown], int]]:
        fills, self._tables.fills = self._tables.fills, []
        resting = [
            (option.bids if fill.side == terms.SIDE_BUY else option.asks, fill.ref)
            for fill in fills
            if fill.liquidity in _RESTING
        ]
        if resting or trade.condition != terms.TRADE_CONDITION_COMPLEX_WITH_LEGS:
            return resting
        # A Legging Order has no fill of its own. It shows at its price, or just behind.
        leggings = [
            (side, ref)
            for sign, side in ((1, option.bids), (-1, option.asks))
            for ref in option.leggings
            if ref in side and 0 <= sign * (trade.price - side[ref].price) < _WIDEST_INCREMENT
        ]
        return leggings if len(leggings) == 1 else []
