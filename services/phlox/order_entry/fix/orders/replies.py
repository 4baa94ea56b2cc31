"""Answers to a session's own message that leave every order's status and quantities as they are."""

from dataclasses import replace

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import OrderState, Rejected
from phlox.engine.refusal import Refusal, quoted
from phlox.order_entry.fix.orders import layouts, table
from phlox.order_entry.fix.orders.answers import NO_ORDER, RESTATED, STATUS, Answers, by_tag
from phlox.order_entry.fix.orders.fields import Values
from phlox.order_entry.fix.orders.table import Order, Request, Table
from phlox.order_entry.fix.orders.tags import Tag

_STATUSES = {
    terms.STATUS_FILLED: table.FILLED,
    terms.STATUS_CANCELLED: table.CANCELLED,
    terms.STATUS_CANCEL_PENDING: table.PENDING_CANCEL,
}


class Replies:
    def __init__(self, orders: Table, answers: Answers, partition: int, request: Request) -> None:
        self._orders = orders
        self._answers = answers
        self._partition = partition
        self._request = request

    def state(self, state: OrderState) -> None:
        """To a status request, or to a message that the exchange has had before."""
        request = self._request
        duplicate = Refusal(terms.REASON_DUPLICATE_ID, f"{quoted(state.id)} has been used before")
        order = self._standing(state.id, state.status)
        if order is None or order.status == table.REJECTED:
            unknown = replace(request.orders[0], status=table.REJECTED, terms=request.echo)
            text = "it was rejected" if state.status else f"no order has the id {quoted(state.id)}"
            self._answers.rejection(unknown, Refusal(terms.REASON_UNKNOWN_ORDER, text), STATUS)
            return
        if not order.order_id:
            order = Order(state.id, order.symbol, order.side, state.filled + state.leaves, NO_ORDER)
            order.filled = state.filled
            order.status = _STATUSES.get(state.status) or order.working_status
        contras = [
            self._orders.order(self._partition, each.id) or each for each in request.orders[1:]
        ]
        for each in [order, *contras]:
            if request.type == layouts.STATUS or request.is_resent:
                self._answers.execution(each, STATUS, by_tag(request.echo))
            elif request.type in layouts.ENTERING:
                self._answers.rejection(each, duplicate)
            else:
                self._answers.cancel_rejection(request, each, duplicate)

    def rejected(self, rejected: Rejected) -> None:
        request, refusal = self._request, Refusal(rejected.reason, rejected.text)
        if request.type not in (*layouts.ENTERING, layouts.STATUS):
            order = self._standing(request.original_id, rejected.original_status)
            self._answers.cancel_rejection(request, order, refusal)
            return
        kind = STATUS if request.type == layouts.STATUS else table.REJECTED
        for draft in request.orders:
            order = self._orders.latest(self._partition, draft.id)
            if order is None or not (order.is_open or refusal.reason == terms.REASON_DUPLICATE_ID):
                order = replace(draft, status=table.REJECTED, terms=draft.terms | request.echo)
            self._answers.rejection(order, refusal, kind)

    def improved(self) -> None:
        request = self._request
        for draft in request.orders:
            order = self._orders.order(self._partition, draft.id) or replace(
                draft, symbol=request.orders[0].symbol
            )
            order.terms[Tag.CrossID.name] = request.echo[Tag.CrossID.name]
            if order.order_id:
                self._orders.save(self._partition, order)
            more: Values = {Tag.ExecRestatementReason: 3, Tag.PhloxEvent: "IMPROVED"}
            self._answers.execution(order, RESTATED, {**by_tag(request.echo), **more})

    def _standing(self, id: str, status: terms.Status.ValueType) -> Order | None:
        """The order of which the exchange gives this status. None if there is no such order."""
        order = self._orders.latest(self._partition, id)
        if order is not None and order.id != id:
            return order
        if status in (terms.STATUS_UNSPECIFIED, terms.STATUS_REJECTED):
            is_known = order is not None and (order.is_open or not status)
            return order if is_known else None
        if order is None:
            return replace(self._request.orders[0], status=_STATUSES.get(status, table.NEW))
        return (
            replace(order, status=_STATUSES.get(status, order.status)) if order.is_open else order
        )
