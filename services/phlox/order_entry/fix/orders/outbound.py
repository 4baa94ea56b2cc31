"""The exchange's reports move the order table on, and become messages.

A session follows every order of its member, so that it can act on any. It tells only of its own,
unless it is a drop copy.
"""

from dataclasses import replace

from phlox.api import terms_pb2 as terms
from phlox.api.floor_pb2 import FillBroken
from phlox.api.reports_pb2 import Accepted, Cancelled, Filled, OrderState, Report
from phlox.engine.prices import dollars
from phlox.engine.refusal import Refusal
from phlox.engine.strategy_symbols import read_legs
from phlox.engine.symbols import STOCK
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.orders import layouts, table
from phlox.order_entry.fix.orders.answers import (
    BROKEN,
    NO_ORDER,
    REPLACED,
    RESTATED,
    TRADE,
    Answers,
    cause,
    word,
)
from phlox.order_entry.fix.orders.commands import CAPACITIES
from phlox.order_entry.fix.orders.events import event_of
from phlox.order_entry.fix.orders.fields import Values
from phlox.order_entry.fix.orders.replies import Replies
from phlox.order_entry.fix.orders.table import Order, Request, Table
from phlox.order_entry.fix.orders.tags import Tag

_UNDISCLOSED = "7"
_CAPACITIES = {value: letter for letter, value in CAPACITIES.items()}
_AUCTION = 4


class Outbound:
    """Takes one report. `request` is the message that it answers, if that was this session's."""

    def __init__(
        self,
        context: Context,
        orders: Table,
        answers: Answers,
        partition: int,
        request: Request | None,
    ) -> None:
        self._context = context
        self._orders = orders
        self._answers = answers
        self._partition = partition
        self._request = request

    def take(self, report: Report) -> None:
        request, kind = self._request, report.WhichOneof("kind")
        if kind == "accepted":
            self._accepted(report.accepted)
        elif kind == "filled":
            self._filled(report.filled)
        elif kind == "fill_broken":
            self._broken(report.fill_broken)
        elif kind == "cancelled":
            self._cancelled(report.cancelled)
        elif kind == "order_state":
            self._state(report.order_state)
        elif request is None:
            self._event(report)
        elif kind == "done":
            self._replies(request).improved()
        elif request.type != layouts.MASS_CANCEL:
            self._replies(request).rejected(report.rejected)

    def _accepted(self, accepted: Accepted) -> None:
        request, side = self._request, str(accepted.side)
        drafts = [] if request is None else request.orders
        for contra in drafts[1:]:
            self._orders.save(self._partition, contra)
        # A contra order waits in the table from its agency order's acceptance until its own.
        waiting = self._order(accepted.id)
        if waiting is None or waiting.order_id:
            waiting = Order(accepted.id, accepted.symbol, side)
        order = drafts[0] if drafts else waiting
        order.order_id = f"{self._partition}-{accepted.ref}"
        if accepted.replaces:
            order = self._succeed(accepted, order)
        order.quantity, order.filled = accepted.quantity, accepted.filled
        order.status = order.working_status
        _state_terms(order, accepted)
        kind = REPLACED if accepted.replaces else table.NEW
        self._tell(order, kind, {Tag.OrigClOrdID: accepted.replaces})

    def _succeed(self, accepted: Accepted, new: Order) -> Order:
        old = self._order(accepted.replaces) or replace(
            new,
            id=accepted.replaces,
            side=str(accepted.side),
            order_id=f"{self._partition}-{accepted.replaced_ref}",
        )
        order = replace(old, id=new.id, is_own=old.is_own or new.is_own, terms=dict(old.terms))
        if new.is_own:
            order.terms.pop(Tag.StopPx.name, None)
            order.terms |= new.terms
            order.entered_on = new.entered_on
        order.terms[Tag.ExecInst.name] = order.term(Tag.ExecInst).replace("f", "").strip()
        old.replaced_by = new.id
        self._orders.save(self._partition, old)
        return order

    def _filled(self, fill: Filled) -> None:
        order = self._order(fill.id)
        if not fill.id:
            # A quote, on the book or in the crowd, has no life as an order: each fill stands alone.
            order = Order("", fill.symbol, str(fill.side), fill.quantity, f"Q{self._answers.name}")
        elif order is None or not order.is_open:
            order = self._unseen(fill.id, fill.symbol, str(fill.side), fill.filled + fill.leaves)
        if order.order_id == NO_ORDER:
            order.order_id, order.side = f"{self._partition}-{fill.ref}", str(fill.side)
        order.symbol, order.filled = fill.symbol, fill.filled if fill.id else fill.quantity
        if order.filled >= order.quantity:
            order.status = table.FILLED
        elif order.status == table.NEW:
            order.status = table.PARTLY_FILLED
        _add_trade(order, "", fill.quantity, fill.price)
        details: Values = {
            Tag.LastMkt: fill.venue,
            Tag.LastLiquidityInd: min(fill.liquidity, _AUCTION) or None,
            Tag.PhloxRule: word(terms.Rule, fill.rule),
            Tag.PhloxBadge: fill.badge,
        }
        last = self._last(fill.quantity, fill.price, fill.trade)
        self._tell(order, TRADE, {**details, **last})
        if fill.legs:
            self._legs_filled(order, fill, details)
        if order.cancel_id and order.status == table.FILLED:
            cancel = Request(layouts.CANCEL, order.cancel_id, [], order.id)
            refusal = Refusal(terms.REASON_TOO_LATE, "all that was away has been filled")
            self._answers.cancel_rejection(cancel, order, refusal)

    def _legs_filled(self, order: Order, fill: Filled, details: Values) -> None:
        before = fill.filled - fill.quantity
        filled = {name: abs(ratio) * before for ratio, name in read_legs(order.symbol)}
        for leg in fill.legs:
            filled[leg.symbol] += leg.quantity
            _add_trade(order, leg.symbol, leg.quantity, leg.price)
            side = order.short_mark if leg.symbol == STOCK and order.short_mark else leg.side
            more = {**details, **self._last(leg.quantity, leg.price, leg.trade), Tag.Side: side}
            if self._hears(order):
                self._answers.leg_execution(order, leg.symbol, filled[leg.symbol], more)
        if order.id:
            self._orders.save(self._partition, order)

    def _broken(self, fill: FillBroken) -> None:
        """The order does not get its contracts back, so its quantities stay."""
        order = self._order(fill.id) or Order(
            fill.id, fill.symbol, str(fill.side), fill.quantity, f"{self._partition}-{fill.ref}"
        )
        if not order.filled:
            order.status, order.filled = table.FILLED, fill.quantity
        if self._hears(order):
            last = self._last(fill.quantity, fill.price, fill.trades[0])
            self._answers.execution(order, BROKEN, {**last, **cause(terms.REASON_TIED_HEDGE, "")})

    def _last(self, quantity: int, price: int, trade: int) -> Values:
        return {Tag.LastQty: quantity, Tag.LastPx: dollars(price), Tag.PhloxTrade: trade or None}

    def _cancelled(self, cancelled: Cancelled) -> None:
        order = self._order(cancelled.id)
        if order is not None and order.replaced_by:
            return
        quantity = cancelled.quantity + cancelled.filled
        order = order or self._unseen(cancelled.id, cancelled.symbol, "", quantity)
        order.symbol, order.filled = cancelled.symbol, cancelled.filled
        is_expiry = cancelled.reason == terms.REASON_DAY_ENDED
        order.status = table.EXPIRED if is_expiry else table.CANCELLED
        self._tell_of_cancel(order, cause(cancelled.reason, cancelled.text))

    def _state(self, state: OrderState) -> None:
        request, order = self._request, self._order(state.id)
        if request is not None and request.type not in (layouts.CANCEL, layouts.MASS_CANCEL):
            self._replies(request).state(state)
        elif state.status != terms.STATUS_CANCEL_PENDING:
            return
        elif request is not None and request.type == layouts.CANCEL and order and order.cancel_id:
            refusal = Refusal(terms.REASON_CONTRACTS_AWAY, "a cancel is already pending")
            self._answers.cancel_rejection(request, order, refusal)
        elif request is not None or (order is not None and order.status != table.PENDING_CANCEL):
            order = order or self._unseen(state.id, "", "", state.filled + state.leaves)
            order.status, order.filled = table.PENDING_CANCEL, state.filled
            self._tell_of_cancel(order, {Tag.PhloxEventQty: state.away})

    def _tell_of_cancel(self, order: Order, more: Values) -> None:
        request = self._request
        if request is not None:
            order.is_own = True
            if request.type == layouts.CANCEL:
                order.cancel_id = request.id
        ids = {Tag.ClOrdID: order.cancel_id, Tag.OrigClOrdID: order.id} if order.cancel_id else {}
        self._tell(order, order.status, {**ids, **more})

    def _event(self, report: Report) -> None:
        ids, details = event_of(report)
        for order in filter(None, map(self._order, ids)):
            if report.HasField("elected") and order.terms.pop(Tag.StopPx.name, ""):
                order.terms[Tag.OrdType.name] = "2" if order.term(Tag.Price) else "1"
            self._tell(order, RESTATED, details)

    def _replies(self, request: Request) -> Replies:
        return Replies(self._orders, self._answers, self._partition, request)

    def _order(self, id: str) -> Order | None:
        return self._orders.order(self._partition, id)

    def _unseen(self, id: str, symbol: str, side: str, quantity: int) -> Order:
        """It was accepted before the session's first logon."""
        said = self._request.orders[0] if self._request and self._request.orders else None
        symbol = symbol or (said.symbol if said else "")
        side = side or (said.side if said else _UNDISCLOSED)
        return Order(id, symbol, side, quantity, NO_ORDER)

    def _hears(self, order: Order) -> bool:
        return order.is_own or self._context.is_drop_copy

    def _tell(self, order: Order, kind: str, more: Values) -> None:
        if order.id:
            self._orders.save(self._partition, order)
        if self._hears(order):
            self._answers.execution(order, kind, more)


def _add_trade(order: Order, leg: str, quantity: int, price: int) -> None:
    total, value = order.traded.get(leg, (0, 0))
    order.traded[leg] = [total + quantity, value + quantity * price]


def _state_terms(order: Order, accepted: Accepted) -> None:
    """No report says whether an order is a Stop Order, so only its own session knows its type."""
    order.terms[Tag.PhloxCapacity.name] = _CAPACITIES.get(accepted.capacity, "")
    order.terms[Tag.Price.name] = "" if accepted.market else dollars(accepted.price)
    if order.term(Tag.OrdType):
        kinds = "34" if order.term(Tag.OrdType) in "34" else "12"
        order.terms[Tag.OrdType.name] = kinds[not accepted.market]
