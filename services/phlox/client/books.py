"""The market as a feed describes it. Give each response to `take`."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from phlox.api.feeds_pb2 import Top
from phlox.api.market_data_pb2 import StreamDepthResponse, StreamTopoResponse
from phlox.api.terms_pb2 import SIDE_BUY, Cursor
from phlox.client.streaming import Cursors


class Resting(NamedTuple):
    """An order or one side of a quote, at the price where it shows."""

    ref: int
    is_bid: bool
    # Zero for a Market Order.
    price: int
    size: int
    all_or_none: bool = False


class _View:
    def __init__(self) -> None:
        self._cursors = Cursors()
        self._partitions: dict[str, int] = {}

    @property
    def symbols(self) -> list[str]:
        return list(self._partitions)

    def has_reached(self, cursors: Iterable[Cursor]) -> bool:
        return self._cursors.have_reached(cursors)

    def _take(self, response: Any, contents: dict[str, Any]) -> Iterable[tuple[str, Any]]:
        """Keeps the list of series, and yields the other messages."""
        header = response.header
        if header.reset:
            for symbol in [s for s, p in self._partitions.items() if p == header.partition]:
                del self._partitions[symbol]
                contents.pop(symbol, None)
        for message in response.messages:
            kind = message.WhichOneof("kind")
            if kind == "series" and message.series.delisted:
                self._partitions.pop(message.series.symbol, None)
                contents.pop(message.series.symbol, None)
            elif kind == "series":
                self._partitions[message.series.symbol] = header.partition
            elif kind is not None:
                yield kind, getattr(message, kind)
        self._cursors.update(header.cursors)


class Tops(_View):
    """The best bid and offer of each series, from TOPO."""

    def __init__(self) -> None:
        super().__init__()
        self._tops: dict[str, bytes] = {}

    def take(self, response: StreamTopoResponse) -> None:
        for kind, top in self._take(response, self._tops):
            if kind == "top":
                # As bytes, because a parsed message would keep its whole response alive.
                self._tops[top.symbol] = top.SerializeToString()

    def __getitem__(self, symbol: str) -> Top:
        return Top.FromString(self._tops[symbol]) if symbol in self._tops else Top(symbol=symbol)


class Depth(_View):
    """Every order and quote of each series, from Depth of Market."""

    def __init__(self) -> None:
        super().__init__()
        self._books: dict[str, dict[tuple[int, bool], Resting]] = {}

    def take(self, response: StreamDepthResponse) -> None:
        for kind, body in self._take(response, self._books):
            if kind == "order":
                is_bid = body.side == SIDE_BUY
                order = Resting(body.ref, is_bid, body.price, body.size, body.all_or_none)
                self._set(body.symbol, order)
            elif kind == "quote":
                self._set(body.symbol, Resting(body.ref, True, body.bid, body.bid_size))
                self._set(body.symbol, Resting(body.ref, False, body.ask, body.ask_size))

    def resting(self, symbol: str) -> list[Resting]:
        return sorted(self._books.get(symbol, {}).values())

    def bids(self, symbol: str) -> list[tuple[int, int]]:
        """The price and total size of each level, the best first, without All-or-None Orders."""
        return self._levels(symbol, True)

    def asks(self, symbol: str) -> list[tuple[int, int]]:
        return self._levels(symbol, False)

    def _levels(self, symbol: str, is_bid: bool) -> list[tuple[int, int]]:
        sizes: Counter[int] = Counter()
        for each in self.resting(symbol):
            if each.is_bid == is_bid and not each.all_or_none:
                sizes[each.price] += each.size
        return sorted(sizes.items(), reverse=is_bid)

    def _set(self, symbol: str, resting: Resting) -> None:
        book = self._books.setdefault(symbol, {})
        if resting.size:
            book[resting[:2]] = resting
        else:
            book.pop(resting[:2], None)
