"""Writing what a member is told: execution reports, and the rejection of a cancel or a replace."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from phlox.api import terms_pb2 as terms
from phlox.engine.prices import dollars
from phlox.engine.refusal import Refusal
from phlox.engine.strategy_symbols import read_legs
from phlox.engine.symbols import STOCK, is_strategy, root_of
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.message import Message, Version, timestamp
from phlox.order_entry.fix.orders import layouts, table
from phlox.order_entry.fix.orders.fields import Values, write
from phlox.order_entry.fix.orders.instruments import NO_SYMBOL, underlying_of
from phlox.order_entry.fix.orders.table import Order, Request
from phlox.order_entry.fix.orders.tags import Tag

# ExecType (150), where it is no OrdStatus too.
REPLACED, RESTATED, TRADE, BROKEN, STATUS = "5", "D", "F", "H", "I"
NO_ORDER = "NONE"

_ORDER_REASONS: dict[int, int] = {
    terms.REASON_UNKNOWN_SERIES: 1,
    terms.REASON_NOT_OPEN: 2,
    terms.REASON_SIZE: 3,
    terms.REASON_LIMIT: 3,
    terms.REASON_TOO_LATE: 4,
    terms.REASON_UNKNOWN_ORDER: 5,
    terms.REASON_DUPLICATE_ID: 6,
    terms.REASON_WRONG_DATE: 8,
}
_CANCEL_REASONS: dict[int, int] = {
    terms.REASON_TOO_LATE: 0,
    terms.REASON_UNKNOWN_ORDER: 1,
    terms.REASON_DUPLICATE_ID: 6,
}


class Answers:
    """Writes the messages that one report, or one refusal, gives rise to."""

    def __init__(self, context: Context, name: str, time_ms: int) -> None:
        self._context = context
        self._is_42 = context.version == Version.FIX_42
        # Unique among all that the member is ever told. The first ExecID is this, and others add
        # a number.
        self.name = name
        self._time = timestamp(time_ms)
        self.messages: list[Message] = []
        self._executions = 0

    def execution(self, order: Order, kind: str, more: Values | None = None) -> None:
        values = self._describe(order) | {Tag.ExecType: kind, **(more or {})}
        legs: list[Values] = []
        if is_strategy(order.symbol):
            values |= {Tag.MultiLegReportingType: 3, Tag.PhloxStrategy: order.symbol}
            values[Tag.SecurityType] = "MLEG"
            legs = self._legs(order)
        self._execution(values, legs)

    def leg_execution(self, order: Order, symbol: str, filled: int, more: Values) -> None:
        """Quantities are in the leg's own contracts or shares, of which `filled` have traded."""
        legs = read_legs(order.symbol)
        index = [name for _, name in legs].index(symbol)
        quantity = abs(legs[index][0]) * order.quantity
        is_behind = order.status == table.FILLED and filled < quantity
        values = self._describe(order) | {
            Tag.ExecType: TRADE,
            Tag.OrdStatus: table.PARTLY_FILLED if is_behind else order.status,
            Tag.MultiLegReportingType: 2,
            Tag.PhloxStrategy: order.symbol,
            Tag.Symbol: self._leg_symbol(order, symbol),
            Tag.SecurityType: "CS" if symbol == STOCK else "OPT",
            Tag.OrdType: None,
            Tag.Price: None,
            Tag.OrderQty: quantity,
            Tag.CumQty: filled,
            Tag.LeavesQty: quantity - filled,
            Tag.AvgPx: _average(order, symbol),
            **more,
        }
        options = [name for _, name in legs if name != STOCK]
        if symbol == STOCK:
            values[Tag.PositionEffect] = None
        elif order.leg_positions:
            values[Tag.PositionEffect] = order.leg_positions[options.index(symbol)]
        self._execution(values, self._legs(order)[index : index + 1])

    def rejection(self, order: Order, refusal: Refusal, kind: str = table.REJECTED) -> None:
        """`order` is as it stands: rejected, or the one whose id was used again."""
        reason = {Tag.OrdRejReason: _ORDER_REASONS.get(refusal.reason, 0)}
        self.execution(order, kind, {**reason, **cause(refusal.reason, refusal.text)})

    def cancel_rejection(self, request: Request, order: Order | None, refusal: Refusal) -> None:
        reason = _CANCEL_REASONS.get(refusal.reason, 2)
        if order is not None and order.status == table.PENDING_CANCEL:
            reason = 3
        is_cancel = request.type in (layouts.CANCEL, layouts.MASS_CANCEL)
        values: Values = {
            Tag.OrderID: (order and order.order_id) or NO_ORDER,
            Tag.ClOrdID: request.id,
            Tag.OrigClOrdID: request.original_id,
            Tag.OrdStatus: table.REJECTED if order is None else order.status,
            Tag.CxlRejResponseTo: 1 if is_cancel else 2,
            Tag.CxlRejReason: 2 if self._is_42 and reason > 3 else reason,
            **cause(refusal.reason, refusal.text),
        }
        self.add(layouts.CANCEL_REJECT, values)

    def mass_cancel_report(self, request: Request, more: Values) -> None:
        values: Values = {
            **by_tag(request.echo),
            Tag.ClOrdID: request.id,
            Tag.OrderID: self.name,
            Tag.MassCancelResponse: request.echo[Tag.MassCancelRequestType.name],
            **more,
        }
        self.add(layouts.MASS_CANCEL_REPORT, values)

    def add(self, type: str, values: Values, legs: list[Values] | None = None) -> None:
        stamped = {**values, Tag.TransactTime: self._time}
        self.messages.append(write(type, self._context.version, stamped, legs or ()))

    def _execution(self, values: dict[Tag, str | int | None], legs: list[Values]) -> None:
        count, self._executions = self._executions, self._executions + 1
        values[Tag.ExecID] = f"{self.name}-{count}" if count else self.name
        if self._is_42:
            kind, status = values[Tag.ExecType], values[Tag.OrdStatus]
            values[Tag.ExecTransType] = {STATUS: 3, BROKEN: 1}.get(str(kind), 0)
            values = {Tag.LastQty: 0, Tag.LastPx: 0, **values}
            if kind == STATUS:
                values[Tag.ExecType] = status
            elif kind in (TRADE, BROKEN):
                values[Tag.ExecType] = status if status == table.FILLED else table.PARTLY_FILLED
            elif kind == REPLACED and status == table.NEW:
                values[Tag.OrdStatus] = REPLACED
        self.add(layouts.EXECUTION, values, legs)

    def _describe(self, order: Order) -> dict[Tag, str | int | None]:
        return {
            Tag.Symbol: root_of(order.symbol)
            if is_strategy(order.symbol)
            else order.symbol or NO_SYMBOL,
            **by_tag(order.terms),
            Tag.OrderID: order.order_id or NO_ORDER,
            Tag.ClOrdID: order.id,
            Tag.OrdStatus: order.status,
            Tag.Side: order.side,
            Tag.OrderQty: order.quantity or None,
            Tag.CumQty: order.filled,
            Tag.LeavesQty: max(0, order.quantity - order.filled) if order.is_open else 0,
            Tag.AvgPx: _average(order, ""),
        }

    def _legs(self, order: Order) -> list[Values]:
        return [
            {
                Tag.LegSymbol: self._leg_symbol(order, name),
                Tag.LegSecurityType: "CS" if name == STOCK else "OPT",
                Tag.LegRatioQty: abs(ratio),
                Tag.LegSide: 1 if ratio > 0 else 2,
                Tag.LegRefID: order.leg_ids[index] if order.leg_ids else None,
            }
            for index, (ratio, name) in enumerate(read_legs(order.symbol))
        ]

    def _leg_symbol(self, order: Order, name: str) -> str:
        return underlying_of(order.symbol, self._context.directory) if name == STOCK else name


def by_tag(named: dict[str, str]) -> Values:
    return {Tag[name]: value for name, value in named.items()}


def word(enum: Any, value: int) -> str:
    """REASON_TOO_LATE is "TOO_LATE". Empty if it is unspecified, or newer than this release."""
    prefix = enum.Name(0).removesuffix("UNSPECIFIED")
    return str(enum.Name(value).removeprefix(prefix)) if value and value in enum.values() else ""


def cause(reason: int, text: str) -> Values:
    name = word(terms.Reason, reason)
    return {Tag.PhloxReason: name, Tag.Text: text or name.lower().replace("_", " ")}


def _average(order: Order, leg: str) -> str:
    """Exact if it has at most eight decimals, and otherwise rounded to them."""
    quantity, value = order.traded.get(leg, (0, 0))
    if not quantity:
        return "0"
    if not value % quantity:
        return dollars(value // quantity)
    return f"{Decimal(f'{round(Fraction(value * 10_000, quantity))}e-8'):f}".rstrip("0").rstrip(".")
