"""The feeds agree with the reports and with each other."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from phlox.api import terms_pb2 as terms
from phlox.api.market_data_pb2 import StreamDepthResponse, StreamTopoResponse
from phlox.api.reports_pb2 import Report
from phlox.lab.load.entries import Kind
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_Level = tuple[int, int]
_CANCEL_PENDING = terms.STATUS_CANCEL_PENDING


@dataclass(slots=True)
class _Order:
    name: str
    resting: int
    shown: int = 0
    is_cancelled: bool = False


def check_depth(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    """Depth shows each of the load's orders at the size that its reports leave on the book."""
    shown = deque(each for body in log.bodies for each in body.depth if each.HasField("order"))
    orders: dict[tuple[str, str], _Order] = {}
    by_ref: dict[int, _Order] = {}

    def show_until(sequence: int) -> None:
        while shown and shown[0].sequence <= sequence:
            message = shown.popleft()
            if order := by_ref.get(message.order.ref):
                order.shown = message.order.size
                _compare(order, message.sequence, verdict)

    until = run.settled[log.partition].sequence if run.settled else log.last
    for member, report in takewhile(lambda each: each[1].sequence <= until, reports):
        show_until(report.sequence)
        kind = report.WhichOneof("kind") or "done"
        told = getattr(report, kind)
        if kind == "accepted" and (member, report.request) in run.sent:
            new = _Order(f"{member}'s {told.id!a}", told.quantity - told.filled)
            orders[member, told.id] = by_ref[told.ref] = new
        elif (order := orders.get((member, getattr(told, "id", "")))) is None:
            continue
        elif kind == "routed" or (kind == "filled" and not told.venue):
            order.resting -= told.quantity
        elif kind == "returned":
            order.resting += told.quantity
        elif kind == "cancelled" or (kind == "order_state" and told.status == _CANCEL_PENDING):
            order.is_cancelled = True
    show_until(until)
    for order in orders.values() if run.settled and until <= log.last else ():
        _compare(order, until, verdict)


def _compare(order: _Order, sequence: int, verdict: Verdict) -> None:
    resting = 0 if order.is_cancelled else order.resting
    if order.shown != resting:
        verdict.violate(
            "books",
            f"Depth shows {order.shown} of {order.name} at event {sequence}, and its reports leave"
            f" {resting}",
        )


def check_tops(run: Run, verdict: Verdict) -> None:
    """The subscribers end with the same best bid and offer. This covers their snapshots too."""
    if not run.ended or run.history.of(Kind.FAILURE):
        return
    tops: dict[str, tuple[_Level, _Level]] = {}
    for entry in run.history.of(Kind.TOPO):
        topo = StreamTopoResponse.FromString(entry.data)
        for message in topo.messages:
            if message.HasField("top") and _is_in_run(run, topo.header.partition, message.sequence):
                top = message.top
                tops[top.symbol] = (top.bid, top.bid_size), (top.ask, top.ask_size)
    books = _books(run)
    for symbol in {**tops, **books}:
        bids, asks = books.get(symbol, (Counter(), Counter()))
        best = max(bids.items(), default=(0, 0)), min(asks.items(), default=(0, 0))
        verdict.checked["final books"] += 1
        if (top_of := tops.get(symbol, ((0, 0), (0, 0)))) != best:
            verdict.violate("books", f"{symbol} ends at {top_of} on TOPO, and {best} on Depth")


def _books(run: Run) -> dict[str, tuple[Counter[int], Counter[int]]]:
    """By series: the size at each price of its bids, and of its offers."""
    resting: dict[tuple[str, int, bool], _Level] = {}
    for entry in run.history.of(Kind.DEPTH):
        depth = StreamDepthResponse.FromString(entry.data)
        for message in depth.messages:
            if not _is_in_run(run, depth.header.partition, message.sequence):
                continue
            if message.HasField("order"):
                order = message.order
                is_offer = order.side == terms.SIDE_SELL
                resting[order.symbol, order.ref, is_offer] = order.price, order.size
            elif message.HasField("quote"):
                quote = message.quote
                resting[quote.symbol, quote.ref, False] = quote.bid, quote.bid_size
                resting[quote.symbol, quote.ref, True] = quote.ask, quote.ask_size
    books: dict[str, tuple[Counter[int], Counter[int]]] = {}
    for (symbol, _, is_offer), (price, size) in resting.items():
        if size:
            books.setdefault(symbol, (Counter(), Counter()))[is_offer][price] += size
    return books


def _is_in_run(run: Run, partition: int, sequence: int) -> bool:
    return sequence <= run.ended[partition].sequence
