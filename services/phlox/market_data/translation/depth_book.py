"""Depth's orders and quotes.

An event says how a thing now stands. This sends whatever takes a reader's book there from where
the earlier messages, executions included, have left it.
"""

from phlox.api.feeds_pb2 import BookOrder, DepthQuote
from phlox.api.terms_pb2 import SIDE_BUY
from phlox.market_data.translation.fields import is_short, low_bits
from phlox.market_data.translation.outbox import Outbox
from phlox.market_data.translation.tables import Option, Shown, Tables
from phlox.runtime.wire import depth
from phlox.runtime.wire.layout import PER_CENT, Layout

# A block delete of this many fits a packet on any usual network.
_MOST_DELETES = 256
_NO_SIDE = Shown(0, 0, 0)


class DepthBook:
    def __init__(self, tables: Tables, out: Outbox) -> None:
        self._tables = tables
        self._out = out
        # The ref of the order that each replacement in this record replaces.
        self.replaced: dict[int, int] = {}
        # Deletions wait for the next message, since they may become a block or a replacement.
        self._gone: list[int] = []
        self._gone_is_quote = False
        self._gone_order = 0, b""

    def take_order(self, option: Option, order: BookOrder) -> None:
        side = option.bids if order.side == SIDE_BUY else option.asks
        # Depth has no way to show an order without a price.
        ref, price, size = order.ref, order.price, 0 if order.market else order.size
        old, nanos = side.get(ref), self._out.nanos
        if order.legging:
            option.leggings = [each for each in option.leggings if each != ref]
            option.leggings += [ref] if size else []
        if old is None:
            if size:
                side[ref] = self._add_order(option, order)
        elif not size:
            self._gone.append(side.pop(ref).ref)
            self._gone_order = ref, _side_code(order)
        elif price == old.price and size < old.size:
            side[ref] = Shown(old.ref, price, size)
            self.send(depth.CANCEL.pack(nanos, old.ref, old.size - size))
        elif price != old.price or size != old.size:
            side[ref] = Shown(old.ref, price, size)
            reason = b"U" if price == old.price else b"R"
            self.send(depth.UPDATE.pack(nanos, old.ref, reason, price, size))

    def take_quote(self, option: Option, quote: DepthQuote) -> None:
        self._quote(option, quote.ref, quote.bid, quote.bid_size, quote.ask, quote.ask_size)

    def restate(self, option: Option, orders: list[BookOrder]) -> None:
        bids, asks, option.bids, option.asks = option.bids, option.asks, {}, {}
        for order in orders:
            self.take_order(option, order)
        for ref in bids | asks:
            if ref not in option.orders:
                bid, ask = bids.get(ref, _NO_SIDE), asks.get(ref, _NO_SIDE)
                self._quote(option, ref, bid.price, bid.size, ask.price, ask.size)

    def send(self, message: bytes) -> None:
        if self._gone:
            self.flush()
        self._out.depth.append(message)

    def flush(self) -> None:
        gone, nanos, messages = self._gone, self._out.nanos, self._out.depth
        if len(gone) == 1:
            messages.append(depth.DELETE.pack(nanos, *gone))
        elif len(gone) == 2 and self._gone_is_quote:
            messages.append(depth.DELETE_QUOTE.pack(nanos, *gone))
        else:
            for start in range(0, len(gone), _MOST_DELETES):
                messages.append(depth.BLOCK_DELETE.pack(nanos, gone[start : start + _MOST_DELETES]))
        self._gone, self._gone_is_quote, self._gone_order = [], False, (0, b"")

    def _add_order(self, option: Option, order: BookOrder) -> Shown:
        new, code = self._show(order.price, order.size), _side_code(order)
        if self._gone_order == (self.replaced.get(order.ref), code):
            forms = depth.REPLACE_ORDER_SHORT, depth.REPLACE_ORDER_LONG
            head: tuple[object, ...] = self._gone.pop(), new.ref
            self._gone_order = 0, b""
        else:
            forms, head = (depth.ADD_ORDER_SHORT, depth.ADD_ORDER_LONG), (new.ref, code, option.id)
        self._send_side(forms, head, new, low_bits(order.ref))
        return new

    def _quote(
        self, option: Option, ref: int, bid: int, bid_size: int, ask: int, ask_size: int
    ) -> None:
        bids, asks = option.bids, option.asks
        old_bid, old_ask = bids.get(ref), asks.get(ref)
        if old_bid and old_ask:
            if not bid_size and not ask_size:
                self._gone += bids.pop(ref).ref, asks.pop(ref).ref
                self._gone_is_quote, self._gone_order = True, (0, b"")
                return
            both_move = old_bid[1:] != (bid, bid_size) and old_ask[1:] != (ask, ask_size)
            if bid_size and ask_size and both_move:
                bids[ref] = new_bid = self._show(bid, bid_size)
                asks[ref] = new_ask = self._show(ask, ask_size)
                forms = depth.REPLACE_QUOTE_SHORT, depth.REPLACE_QUOTE_LONG
                head = old_bid.ref, new_bid.ref, old_ask.ref, new_ask.ref
                self._send_sides(forms, head, new_bid, new_ask)
                return
        new_bid = self._change_side(bids, ref, bid, bid_size)
        new_ask = self._change_side(asks, ref, ask, ask_size)
        if new_bid.size or new_ask.size:
            forms = depth.ADD_QUOTE_SHORT, depth.ADD_QUOTE_LONG
            self._send_sides(forms, (new_bid.ref, new_ask.ref, option.id), new_bid, new_ask)

    def _change_side(self, side: dict[int, Shown], ref: int, price: int, size: int) -> Shown:
        """Returns what is still to be added."""
        old = side.get(ref)
        if old is None:
            return side.setdefault(ref, self._show(price, size)) if size else _NO_SIDE
        if not size:
            self._gone.append(side.pop(ref).ref)
            self._gone_order = 0, b""
        elif price != old.price or size != old.size:
            side[ref] = new = self._show(price, size)
            forms = depth.REPLACE_SIDE_SHORT, depth.REPLACE_SIDE_LONG
            self._send_side(forms, (old.ref, new.ref), new)
        return _NO_SIDE

    def _show(self, price: int, size: int) -> Shown:
        self._tables.last_ref += 1
        return Shown(self._tables.last_ref, price, size)

    def _send_side(
        self, forms: tuple[Layout, Layout], head: tuple[object, ...], shown: Shown, *tail: int
    ) -> None:
        _, price, size = shown
        form, unit = (forms[0], PER_CENT) if is_short(price, size) else (forms[1], 1)
        self.send(form.pack(self._out.nanos, *head, price // unit, size, *tail))

    def _send_sides(
        self, forms: tuple[Layout, Layout], head: tuple[int, ...], bid: Shown, ask: Shown
    ) -> None:
        short = is_short(bid.price, bid.size) and is_short(ask.price, ask.size)
        form, unit = (forms[0], PER_CENT) if short else (forms[1], 1)
        nanos = self._out.nanos
        self.send(form.pack(nanos, *head, bid.price // unit, bid.size, ask.price // unit, ask.size))


def _side_code(order: BookOrder) -> bytes:
    codes = b"MN" if order.legging else b"XY" if order.all_or_none else b"BS"
    return codes[:1] if order.side == SIDE_BUY else codes[1:]
