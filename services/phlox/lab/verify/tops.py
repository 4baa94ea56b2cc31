"""The three subscribers see one book. This covers their snapshots too."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import Any

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import DepthMessage, Top
from phlox.lab.load.entries import Kind
from phlox.lab.verify.books import shown_of
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_Level = tuple[int, int]


class _Book:
    """One series by Depth. All-or-None Orders are no part of the best bid and offer."""

    def __init__(self) -> None:
        self._is_open = False
        self._sides: tuple[dict[int, _Level], ...] = {}, {}

    def take(self, kind: str, told: Any) -> None:
        if kind == "series":
            self._is_open = told.state == terms.TRADING_STATE_OPEN
        elif kind == "order" and not told.all_or_none:
            self._put(told.side == terms.SIDE_SELL, told.ref, told.price, told.size)
        elif kind == "quote":
            self._put(False, told.ref, told.bid, told.bid_size)
            self._put(True, told.ref, told.ask, told.ask_size)

    def best(self) -> tuple[_Level, ...]:
        levels = []
        for side, choose in zip(self._sides, (max, min), strict=True):
            resting = list(side.values()) if self._is_open else []
            best = choose((price for price, _ in resting), default=0)
            levels.append((best, sum(size for price, size in resting if price == best)))
        return tuple(levels)

    def _put(self, is_offer: bool, ref: int, price: int, size: int) -> None:
        if size:
            self._sides[is_offer][ref] = price, size
        else:
            self._sides[is_offer].pop(ref, None)


def check_tops(run: Run, verdict: Verdict) -> None:
    for partition in run.began:
        topo, orders, depth = (Stream(each, partition) for each in run.feeds.values())
        is_complete = partition in run.ended and not run.history.of(Kind.FAILURE)
        until = run.ended[partition].sequence if is_complete else min(topo.last, depth.last)
        tops, books = _follow(topo, depth, until, verdict)
        if not is_complete:
            continue
        for symbol in {**tops, **books}:
            verdict.checked["final books"] += 1
            _compare(tops.get(symbol, Top(symbol=symbol)), books[symbol], until, verdict)
        if orders.last and _orders(orders.until(until)) != _orders(depth.until(until)):
            verdict.violate("books", f"PHLX Orders and Depth end apart in partition {partition}")


class Stream:
    """What one subscriber saw of a partition, and the events at which it began and ended."""

    def __init__(self, responses: list[Any], partition: int) -> None:
        ours = [each for each in responses if each.header.partition == partition]
        self._messages = [message for response in ours for message in response.messages]
        cursors = (cursor for response in responses for cursor in response.header.cursors)
        sequences = [cursor.sequence for cursor in cursors if cursor.partition == partition]
        self.first, self.last = min(sequences, default=0), max(sequences, default=0)

    def until(self, sequence: int) -> list[Any]:
        return [message for message in self._messages if message.sequence <= sequence]


def _follow(
    topo: Stream, depth: Stream, until: int, verdict: Verdict
) -> tuple[dict[str, Top], defaultdict[str, _Book]]:
    """Holds each change of a top to Depth as it then stood."""
    tops: dict[str, Top] = {}
    books: defaultdict[str, _Book] = defaultdict(_Book)
    unread: deque[DepthMessage] = deque(depth.until(until))

    def read_until(sequence: int) -> None:
        while unread and unread[0].sequence <= sequence:
            message = unread.popleft()
            kind = message.WhichOneof("kind") or "series"
            told = getattr(message, kind)
            books[told.symbol].take(kind, told)

    for message in topo.until(until):
        if message.HasField("top"):
            tops[message.top.symbol] = message.top
            if message.sequence > depth.first:
                read_until(message.sequence)
                verdict.checked["tops"] += 1
                _compare(message.top, books[message.top.symbol], message.sequence, verdict)
    read_until(until)
    return tops, books


def _compare(top: Top, book: _Book, sequence: int, verdict: Verdict) -> None:
    shown, best = ((top.bid, top.bid_size), (top.ask, top.ask_size)), book.best()
    if shown != best:
        verdict.violate(
            "books", f"{top.symbol} is {shown} on TOPO at event {sequence}, and {best} on Depth"
        )


def _orders(messages: Iterable[Any]) -> set[tuple[object, ...]]:
    latest = {each.order.ref: each.order for each in messages if each.HasField("order")}
    return {shown_of(order) for order in latest.values() if order.size}
