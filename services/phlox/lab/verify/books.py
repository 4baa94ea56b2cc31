"""The feeds agree with the reports and with each other."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile, zip_longest
from typing import Any

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.feeds_pb2 import BookOrder, DepthOrder
from phlox.api.reports_pb2 import Report
from phlox.lab.load.symbols import canonical, has_stock, is_strategy
from phlox.lab.verify.events import merged
from phlox.lab.verify.legs import flipped
from phlox.lab.verify.log import Log
from phlox.lab.verify.outcry import OUTCRY_KINDS
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_CANCEL_PENDING = terms.STATUS_CANCEL_PENDING
_ON_ONE_FEED = ("quote", "trade", "broken_trade", "strategy", "complex_order", "complex_notice")


@dataclass(slots=True)
class _Order:
    name: str
    resting: int
    shown: int = 0
    is_cancelled: bool = False
    # A Stop Order until its election, a Sweep, a response, a ticket, or an order of a cross.
    is_hidden: bool = False
    # A Complex Order's strategy, side and price, and whether it is a Market Order.
    on_cbook: tuple[str, int, int, bool] | None = None


def check_depth(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    """Depth shows each of the load's orders at the size that its reports leave on the book. PHLX
    Orders shows a Complex Order so, and at its limit, in the canonical form."""
    messages: list[Any] = [m for body in log.bodies for m in body.depth if m.HasField("order")]
    messages += [m for body in log.bodies for m in body.orders if m.HasField("complex_order")]
    shown = deque(merged(messages, ()))
    orders: dict[tuple[str, str], _Order] = {}
    by_ref: dict[int, _Order] = {}

    def show_until(sequence: int) -> None:
        while shown and shown[0].sequence <= sequence:
            message = shown.popleft()
            told = message.told
            if order := by_ref.get(told.ref):
                order.shown = told.size
                _compare(order, message.sequence, verdict)
                is_complex = message.kind == "complex_order"
                verdict.checked["CBOOK messages"] += is_complex
                place = (told.symbol, told.side, told.price, told.market) if is_complex else None
                if place != order.on_cbook:
                    text = f"{order.name} is shown on other terms at event {message.sequence}"
                    verdict.violate("books", text)

    until = run.settled[log.partition].sequence if run.settled else log.last
    for member, report in takewhile(lambda each: each[1].sequence <= until, reports):
        show_until(report.sequence)
        kind = report.WhichOneof("kind") or "done"
        told = getattr(report, kind)
        if kind == "accepted" and (member, report.request) in run.sent:
            new = _Order(f"{member}'s {told.id!a}", told.quantity - told.filled)
            if told.replaces and (member, told.replaces) not in orders:
                continue
            original = orders.get((member, told.replaces))
            sent = run.sent[member, report.request][0]
            is_same = sent.HasField("replace_order")
            new.is_hidden = original.is_hidden if original and is_same else _is_hidden(sent)
            if is_strategy(told.symbol):
                symbol, flip = canonical(told.symbol)
                new.on_cbook = symbol, flipped(told.side, flip), flip * told.price, told.market
            orders[member, told.id] = by_ref[told.ref] = new
        elif (order := orders.get((member, getattr(told, "id", "")))) is None:
            continue
        elif kind in ("routed", "stock_pending") or (
            kind == "filled" and not (told.venue or has_stock(told.symbol))
        ):
            order.resting -= told.quantity
        elif kind == "elected":
            order.is_hidden = False
        elif kind == "returned":
            order.resting += told.quantity
        elif kind == "cancelled" or (kind == "order_state" and told.status == _CANCEL_PENDING):
            order.is_cancelled = True
    show_until(until)
    for order in orders.values() if run.settled and until <= log.last else ():
        _compare(order, until, verdict)


def _is_hidden(command: Command) -> bool:
    kind = command.WhichOneof("kind")
    hidden = ("cross", "respond", "sweep", "floor_ticket", *OUTCRY_KINDS)
    return kind in hidden or command.new_order.stop_price != 0


def _compare(order: _Order, sequence: int, verdict: Verdict) -> None:
    resting = 0 if order.is_cancelled or order.is_hidden else order.resting
    if order.shown != resting:
        feed = "Depth" if order.on_cbook is None else "the CBOOK"
        verdict.violate(
            "books",
            f"{feed} shows {order.shown} of {order.name} at event {sequence}, and its reports leave"
            f" {resting}",
        )


def check_twins(run: Run, log: Log, verdict: Verdict) -> None:
    """PHLX Orders and Depth tell the same of orders, exposures and imbalances, in one order."""
    orders, depth = (
        [
            (message.sequence, told)
            for body in log.bodies
            for message in getattr(body, section)
            if (told := _shared(run, message)) is not None
        ]
        for section in ("orders", "depth")
    )
    verdict.checked["twin messages"] += len(depth)
    for (first, ours), (second, theirs) in zip_longest(orders, depth, fillvalue=(0, None)):
        # A record may be cut between the two.
        if ours != theirs and (second or first < log.last):
            where = f"partition {log.partition}, event {first or second}"
            verdict.violate("books", f"PHLX Orders and Depth differ from {where}")
            return


def _shared(run: Run, message: Any) -> object:
    kind = message.WhichOneof("kind")
    told = getattr(message, kind)
    if kind in _ON_ONE_FEED or run.partition_of(told.symbol) is None:
        return None
    return shown_of(told) if kind == "order" else (kind, told)


def shown_of(order: BookOrder | DepthOrder) -> tuple[object, ...]:
    place = order.symbol, order.ref, order.side
    return *place, order.price, order.size, order.all_or_none, order.market
