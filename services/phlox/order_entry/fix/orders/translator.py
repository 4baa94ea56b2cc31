"""The application of a FIX session."""

from collections.abc import Sequence

from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.message import Message, Version
from phlox.order_entry.fix.orders import layouts, mass_cancels
from phlox.order_entry.fix.orders.answers import Answers
from phlox.order_entry.fix.orders.fields import LONGEST_VALUE, read, write
from phlox.order_entry.fix.orders.inbound import Inbound
from phlox.order_entry.fix.orders.instruments import partition_of
from phlox.order_entry.fix.orders.outbound import Outbound
from phlox.order_entry.fix.orders.table import Table
from phlox.order_entry.fix.orders.tags import Tag

# BusinessRejectReason (380).
_OTHER, _UNSUPPORTED, _NOT_AUTHORIZED = 0, 3, 6


class Orders:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._orders = Table(context.table)
        self._layouts = layouts.in_version(layouts.INBOUND, context.version)

    def receive(self, message: Message, time_ms: int) -> Sequence[Message | Command]:
        context, type = self._context, message.type
        if type == layouts.BUSINESS_REJECT:
            # An answer to it might be answered in turn, for ever.
            return []
        if type not in self._layouts:
            text = f"the exchange takes no such message in {context.version}"
            return [self._refuse(message, _UNSUPPORTED, text)]
        if context.is_drop_copy:
            reason = _OTHER if context.version == Version.FIX_42 else _NOT_AUTHORIZED
            return [self._refuse(message, reason, "a drop-copy session only listens")]
        fields = read(message, self._layouts[type], context.version)
        answers = Answers(context, f"R{context.new_request()}", time_ms)
        inbound = Inbound(context, self._orders, answers, fields)
        if type == layouts.MASS_CANCEL:
            commands = mass_cancels.begin(context, self._orders, answers, fields)
        elif type in layouts.ENTERING:
            commands = inbound.enter(type)
        else:
            commands = inbound.amend(type)
        return [*answers.messages, *commands]

    def report(self, report: Report, partition: int, time_ms: int) -> Sequence[Message | Command]:
        context, orders = self._context, self._orders
        name = f"{partition}-{report.sequence}" if report.sequence else f"R{report.request}"
        answers = Answers(context, name, time_ms)
        number, request = (report.answer and orders.request(report.request)) or (0, None)
        if request is not None and request.orders and not report.sequence:
            partition = partition_of(request.orders[0].symbol, context.directory) or 0
        Outbound(context, orders, answers, partition, request).take(report)
        if request is not None and request.type == layouts.MASS_CANCEL:
            mass_cancels.count(orders, answers, number, request, report, partition)
        elif request is not None:
            orders.answered(number)
        return answers.messages

    def _refuse(self, message: Message, reason: int, text: str) -> Message:
        values: dict[Tag, str | int] = {
            Tag.RefSeqNum: message.get(Tag.MsgSeqNum),
            Tag.RefMsgType: message.type[:LONGEST_VALUE],
            Tag.BusinessRejectRefID: message.get(Tag.ClOrdID)[:LONGEST_VALUE],
            Tag.BusinessRejectReason: reason,
            Tag.Text: text,
        }
        return write(layouts.BUSINESS_REJECT, self._context.version, values)
