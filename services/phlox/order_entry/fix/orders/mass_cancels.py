"""A mass cancel is a cancel of each order in its scope. Its report follows the last answer."""

from dataclasses import replace

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import CancelOrder, Command
from phlox.api.reports_pb2 import Report
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.symbols import root_of
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.orders import commands, instruments, layouts
from phlox.order_entry.fix.orders.answers import Answers
from phlox.order_entry.fix.orders.fields import Fields, malformed
from phlox.order_entry.fix.orders.table import Order, Request, Table
from phlox.order_entry.fix.orders.tags import Tag
from phlox.runtime.directory import Directory

_SERIES, _UNDERLYING = "1", "2"
_NAMING = (*instruments.INSTRUMENT_TAGS, Tag.UnderlyingSymbol)
_ECHOED = (Tag.MassCancelRequestType, *_NAMING, Tag.Side, Tag.PhloxMemberWide)


def begin(context: Context, orders: Table, answers: Answers, fields: Fields) -> list[Command]:
    echo = {tag.name: fields[tag] for tag in _ECHOED if tag in fields}
    request = Request(layouts.MASS_CANCEL, fields[Tag.ClOrdID], [], echo=echo)
    earlier = orders.mass_cancelled(request.id) if fields.is_resent else None
    if earlier is not None:
        answers.mass_cancel_report(request, {Tag.TotalAffectedOrders: earlier})
        return []
    try:
        chosen = _choose(fields, orders, context.directory)
    except Refusal as refusal:
        is_unknown = refusal.reason == terms.REASON_UNKNOWN_SERIES
        reason = fields[Tag.MassCancelRequestType] if is_unknown else None
        answers.mass_cancel_report(
            request,
            {Tag.MassCancelResponse: 0, Tag.MassCancelRejectReason: reason, Tag.Text: refusal.text},
        )
        return []
    orders.save_mass(request.id, 0)
    if not chosen:
        answers.mass_cancel_report(request, {Tag.TotalAffectedOrders: 0})
        return []
    first, request.commands = context.new_request(), len(chosen)
    orders.await_answer(first, request)
    return [
        Command(
            request=number,
            cancel_order=CancelOrder(
                id=id, symbol=symbol, trading_date=instruments.date_of(symbol, context.directory)
            ),
        )
        for number, (id, symbol) in enumerate(chosen, first)
    ]


def count(
    orders: Table, answers: Answers, number: int, request: Request, report: Report, partition: int
) -> None:
    """Takes the answer to one of its cancels."""
    request.answers += 1
    if not report.HasField("rejected"):
        request.cancelled += 1
    else:
        rejected = report.rejected
        order = orders.latest(partition, rejected.original_id)
        is_left = order is not None and order.is_open and order.id == rejected.original_id
        if is_left or not report.sequence:
            about = replace(request, original_id=rejected.original_id)
            answers.cancel_rejection(about, order, Refusal(rejected.reason, rejected.text))
    if request.answers < request.commands:
        orders.await_answer(number, request)
        return
    orders.answered(number)
    orders.save_mass(request.id, request.cancelled)
    answers.mass_cancel_report(request, {Tag.TotalAffectedOrders: request.cancelled})


def _choose(fields: Fields, orders: Table, directory: Directory) -> list[tuple[str, str]]:
    """Each order's id and symbol."""
    series, underlying = _scope(fields, directory)
    side = commands.side_of(fields) if Tag.Side in fields else None

    def is_chosen(order: Order) -> bool:
        return (
            (order.is_own or fields.flag(Tag.PhloxMemberWide))
            and side in (None, commands.SIDES.get(order.side))
            and series in ("", order.symbol)
            and underlying in ("", instruments.underlying_of(order.symbol, directory))
        )

    known = [*orders.open_orders(), *orders.entering.values()]
    return list({(order.id, order.symbol): None for order in known if is_chosen(order)})


def _scope(fields: Fields, directory: Directory) -> tuple[str, str]:
    """A series and an underlying, of which one at most is not empty."""
    kind = fields[Tag.MassCancelRequestType]
    wanted = {_SERIES: instruments.INSTRUMENT_TAGS, _UNDERLYING: (Tag.UnderlyingSymbol,)}
    for tag in _NAMING:
        is_given = fields.get(tag, instruments.NO_SYMBOL) != instruments.NO_SYMBOL
        if is_given and tag not in wanted.get(kind, ()):
            raise malformed(f"{Tag.MassCancelRequestType.label} {kind} takes no {tag.label}")
    if kind == _SERIES:
        series = instruments.instrument_of(fields, directory)
        listed = directory.classes.get(root_of(series))
        if listed is None or series not in listed.symbols:
            raise Refusal(terms.REASON_UNKNOWN_SERIES, f"{series} is not listed")
        return series, ""
    underlying = fields.get(Tag.UnderlyingSymbol, "")
    if kind == _UNDERLYING and underlying not in directory.underlyings:
        text = f"no class is on the {Tag.UnderlyingSymbol.label} {quoted(underlying)}"
        raise Refusal(terms.REASON_UNKNOWN_SERIES, text)
    return "", underlying
