"""The market as a feed describes it. Give each response to `take`."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from phlox.api.feeds_pb2 import Top
from phlox.api.market_data_pb2 import StreamDepthResponse, StreamOrdersResponse, StreamTopoResponse
from phlox.api.terms_pb2 import SIDE_BUY, Cursor
from phlox.client.streaming import Cursors
from phlox.client.words import TRADING_STATE
from phlox.engine.symbols import is_strategy


class Resting(NamedTuple):
    """An order or one side of a quote, at the price where it shows."""

    ref: int
    is_bid: bool
    # Zero for a Market Order.
    price: int
    size: int
    all_or_none: bool = False
    market: bool = False
    legging: bool = False


class _View:
    def __init__(self) -> None:
        self._cursors = Cursors()
        self._partitions: dict[str, int] = {}

    @property
    def symbols(self) -> list[str]:
        """Of the series."""
        return [symbol for symbol in self._partitions if not is_strategy(symbol)]

    def has_reached(self, cursors: Iterable[Cursor]) -> bool:
        return self._cursors.have_reached(cursors)

    def _take(self, response: Any, contents: dict[str, Any]) -> Iterable[tuple[str, Any]]:
        """Keeps the list of series and strategies, and yields what else there is to know."""
        header = response.header
        if header.reset:
            for symbol in [s for s, p in self._partitions.items() if p == header.partition]:
                self._drop(symbol, contents)
        for message in response.messages:
            kind = message.WhichOneof("kind")
            if kind is None:
                continue
            body = getattr(message, kind)
            if kind in ("series", "strategy"):
                if body.delisted:
                    self._drop(body.symbol, contents)
                    continue
                self._partitions[body.symbol] = header.partition
            yield kind, body
        self._cursors.update(header.cursors)

    def _drop(self, symbol: str, contents: dict[str, Any]) -> None:
        self._partitions.pop(symbol, None)
        contents.pop(symbol, None)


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


class _Books(_View):
    def __init__(self) -> None:
        super().__init__()
        self._books: dict[str, dict[tuple[int, bool], Resting]] = {}

    def resting(self, symbol: str) -> list[Resting]:
        return sorted(self._books.get(symbol, {}).values())

    def bids(self, symbol: str) -> list[tuple[int, int]]:
        """The price and total size of each level, the best first, without All-or-None Orders or
        a strategy's Market Orders."""
        return self._levels(symbol, True)

    def asks(self, symbol: str) -> list[tuple[int, int]]:
        return self._levels(symbol, False)

    def _levels(self, symbol: str, is_bid: bool) -> list[tuple[int, int]]:
        sizes: Counter[int] = Counter()
        # Zero is a net price like any other, so it cannot stand for the market there.
        priced = [e for e in self.resting(symbol) if not (e.market and is_strategy(symbol))]
        for each in priced:
            if each.is_bid == is_bid and not each.all_or_none:
                sizes[each.price] += each.size
        return sorted(sizes.items(), reverse=is_bid)

    def _set(self, symbol: str, resting: Resting) -> None:
        book = self._books.setdefault(symbol, {})
        if resting.size:
            book[resting[:2]] = resting
        else:
            book.pop(resting[:2], None)


class Depth(_Books):
    """Every order and quote of each series, from Depth of Market, which marks no Legging Order."""

    def take(self, response: StreamDepthResponse) -> None:
        for kind, body in self._take(response, self._books):
            if kind == "order":
                self._set(body.symbol, _order(body))
            elif kind == "quote":
                self._set(body.symbol, Resting(body.ref, True, body.bid, body.bid_size))
                self._set(body.symbol, Resting(body.ref, False, body.ask, body.ask_size))


class Orders(_Books):
    """The orders of each series and each strategy, from PHLX Orders. It has no quotes.

    A strategy is under its canonical symbol.
    """

    def __init__(self) -> None:
        super().__init__()
        self._states: dict[str, str] = {}

    @property
    def strategies(self) -> dict[str, str]:
        """The state of each, as a word such as "open"."""
        return dict(self._states)

    def take(self, response: StreamOrdersResponse) -> None:
        for kind, body in self._take(response, self._books):
            if kind == "order":
                self._set(body.symbol, _order(body, body.legging))
            elif kind == "complex_order":
                self._set(body.symbol, _order(body))
            elif kind == "strategy":
                self._states[body.symbol] = TRADING_STATE.word(body.state)

    def _drop(self, symbol: str, contents: dict[str, Any]) -> None:
        super()._drop(symbol, contents)
        self._states.pop(symbol, None)


def _order(body: Any, legging: bool = False) -> Resting:
    is_bid = body.side == SIDE_BUY
    return Resting(body.ref, is_bid, body.price, body.size, body.all_or_none, body.market, legging)
