"""What a reader knows who has only the encoded feeds and notices."""

from collections import Counter, defaultdict

from phlox.api.log_pb2 import EventRecord
from phlox.engine.messages import TradingState
from tests.engine.market import BUY, SELL

# For each kind of message: the fields that say what it is about, and whether that now exists.
_KINDS = {
    "series": lambda each: (each.symbol, not each.delisted),
    "top": lambda each: (each.symbol, each.bid or each.bid_size or each.ask or each.ask_size),
    "order": lambda each: (each.ref, each.size),
    "exposure": lambda each: (each.ref, each.size),
    "quote": lambda each: (each.ref, each.bid_size or each.ask_size),
    "trade": lambda each: (each.number, False),
    "broken_trade": lambda each: (each.number, False),
    "imbalance": lambda each: (each.symbol, False),
    "pixl": lambda each: (each.auction, False),
    "solicitation": lambda each: (each.auction, False),
    "strategy": lambda each: (each.symbol, not each.delisted),
    "complex_order": lambda each: (each.ref, each.size),
    "complex_notice": lambda each: (each.auction, False),
    "stock_sent": lambda each: (each.number, True),
    "stock_ended": lambda each: (each.number, False),
    "multi_trigger": lambda each: ((each.badge, each.group), True),
    "member_set": lambda each: (each.member.name, True),
    "class_set": lambda each: (each.option_class.symbol, True),
    "day_started": lambda each: ("today", True),
    "route_sent": lambda each: (each.route, True),
    "route_ended": lambda each: (each.route, False),
    "quoting": lambda each: ((each.badge, each.underlying), True),
}


class Subscriber:
    def __init__(self):
        self._known = defaultdict(dict)

    def read(self, value):
        record = EventRecord.FromString(value)
        for section in ("topo", "orders", "depth", "notices"):
            for envelope in getattr(record, section):
                kind = envelope.WhichOneof("kind")
                message = getattr(envelope, kind)
                key, exists = _KINDS[kind](message)
                known = self._known[section, kind.replace("_ended", "_sent")]
                if exists:
                    known[key] = message
                else:
                    known.pop(key, None)
        return record

    def knowledge(self):
        return {kind: known for kind, known in self._known.items() if known}

    def orders(self, feed):
        known = self._known[feed, "order"].values()
        return {(each.symbol, each.ref, each.side, each.price, each.size) for each in known}

    def legging_refs(self):
        return {ref for ref, each in self._known["orders", "order"].items() if each.legging}

    def cbook(self):
        known = self._known["orders", "complex_order"].values()
        return {(each.symbol, each.ref, each.side, each.price, each.size) for each in known}

    def strategies(self):
        return {key: each.state for key, each in self._known["orders", "strategy"].items()}

    def depth(self):
        book = self.orders("depth")
        for quote in self._known["depth", "quote"].values():
            book.add((quote.symbol, quote.ref, BUY, quote.bid, quote.bid_size))
            book.add((quote.symbol, quote.ref, SELL, quote.ask, quote.ask_size))
        return {entry for entry in book if entry[-1]}

    def exposures(self, feed):
        return {
            (each.ref, each.price, each.size) for each in self._known[feed, "exposure"].values()
        }

    def tops(self):
        tops = {}
        for top in self._known["topo", "top"].values():
            tops[top.symbol, BUY] = top.bid, top.bid_size
            tops[top.symbol, SELL] = top.ask, top.ask_size
        return {key: top for key, top in tops.items() if top != (0, 0)}

    def tops_of_depth(self):
        """A series that is not open has no top. Nor does All-or-None or a price of zero count."""
        sizes = defaultdict(Counter)
        hidden = {ref for ref, each in self._known["depth", "order"].items() if each.all_or_none}
        for symbol, ref, side, price, size in self.depth():
            is_open = self._known["depth", "series"][symbol].state == TradingState.OPEN
            if price and is_open and ref not in hidden:
                sizes[symbol, side][price] += size
        return {key: (max if key[1] == BUY else min)(at.items()) for key, at in sizes.items()}
