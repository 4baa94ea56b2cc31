"""A member's messages become commands, or are refused at once."""

from dataclasses import replace

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import CancelOrder, Command, ImproveCross, QueryOrder, ReplaceOrder
from phlox.engine.prices import dollars
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.symbols import is_root
from phlox.order_entry.fix.application import Context
from phlox.order_entry.fix.orders import commands, instruments, layouts, table
from phlox.order_entry.fix.orders.amendments import check_kept, check_named, check_replacement
from phlox.order_entry.fix.orders.answers import STATUS, Answers, by_tag
from phlox.order_entry.fix.orders.fields import Fields, malformed
from phlox.order_entry.fix.orders.table import Order, Request, Table
from phlox.order_entry.fix.orders.tags import Tag

_LABELS = (Tag.Account, Tag.OrderCapacity)
_PRICES = (Tag.OrdType, Tag.Price, Tag.StopPx)
_ECHOED = (
    *instruments.INSTRUMENT_TAGS,
    *commands.KEPT,
    *_LABELS,
    *_PRICES,
    Tag.PhloxCapacity,
    Tag.CustomerOrFirm,
    Tag.CrossID,
    Tag.PhloxMechanism,
)


class Inbound:
    """Takes one message."""

    def __init__(self, context: Context, orders: Table, answers: Answers, fields: Fields) -> None:
        self._context = context
        self._directory = context.directory
        self._orders = orders
        self._answers = answers
        self._fields = fields

    def enter(self, type: str) -> list[Command]:
        """An order, a response or a cross."""
        fields = self._fields
        parties = fields.groups.get(Tag.NoSides, [fields])
        drafts = [_draft(party, fields, _ECHOED) for party in parties]
        request = Request(type, drafts[0].id, drafts, is_resent=fields.is_resent)
        try:
            symbol = instruments.instrument_of(fields, self._directory)
            for draft, party in zip(drafts, parties, strict=True):
                draft.symbol, draft.is_own, draft.entered_on = symbol, True, self._date(symbol)
                draft.leg_positions = commands.leg_positions(fields)
                draft.short_mark = commands.mark_of(party, fields)
            command = (commands.cross if type == layouts.CROSS else commands.new_order)(
                fields, symbol
            )
            if self._is_from_earlier_day(request):
                return []
            for draft in drafts:
                self._check_unused(draft)
        except Refusal as refusal:
            for draft in drafts:
                standing = self._find(draft.id, "")
                is_taken = standing is not None and standing.is_open and standing.order_id
                rejected = replace(draft, status=table.REJECTED)
                self._answers.rejection(standing if standing and is_taken else rejected, refusal)
            return []
        return self._send(request, command, symbol)

    def amend(self, type: str) -> list[Command]:
        """A cancel, a replace, a status request or the improvement of a PIXL Auction."""
        fields = self._fields
        parties = fields.groups.get(Tag.NoSides, [fields])
        id = parties[0][Tag.ClOrdID]
        original_id = fields.get(Tag.OrigClOrdID, id)
        drafts = [_draft(party, fields, ()) for party in parties]
        echo = _named(fields, (Tag.OrdStatusReqID, Tag.CrossID, Tag.OrigCrossID))
        request = Request(type, id, drafts, original_id, echo, fields.is_resent)
        order = self._find(original_id, "")
        try:
            symbol = instruments.named_by(fields, self._directory)
            order = self._find(original_id, symbol)
            if order is not None and order.symbol:
                check_named(fields, parties[0], symbol, order, self._directory)
                symbol = order.symbol
            if not symbol:
                text = f"the session knows no order {quoted(original_id)}: name its series or class"
                raise Refusal(terms.REASON_UNKNOWN_ORDER, text)
            drafts[0].symbol = symbol
            return self._send(request, self._amendment(request, order, symbol), symbol)
        except Refusal as refusal:
            if type == layouts.STATUS:
                unknown = replace(drafts[0], status=table.REJECTED, terms=echo)
                self._answers.rejection(unknown, refusal, STATUS)
            else:
                self._answers.cancel_rejection(request, order, refusal)
            return []

    def _amendment(self, request: Request, order: Order | None, symbol: str) -> Command:
        fields, id = self._fields, request.original_id
        if request.type == layouts.STATUS:
            return Command(query_order=QueryOrder(id=id, symbol=symbol))
        if request.type == layouts.CANCEL:
            return Command(cancel_order=CancelOrder(id=id, symbol=symbol))
        if is_root(symbol):
            raise malformed(f"the session has not seen {quoted(id)}: name its series or its legs")
        if request.type == layouts.IMPROVE:
            return self._improvement(request, symbol)
        market, price, stop_price = commands.prices_of(fields, symbol)
        draft = request.orders[0]
        if not (request.is_resent and self._find(draft.id, symbol)):
            check_replacement(fields, order)
            self._check_unused(draft)
        draft.is_own, draft.terms = True, _named(fields, _LABELS + _PRICES)
        if order is not None:
            # A message that follows before the answer is checked against these.
            draft.terms = _without(order.terms, _PRICES) | draft.terms
            draft.entered_on = order.entered_on and self._date(symbol)
            draft.short_mark, draft.leg_positions = order.short_mark, order.leg_positions
        replacement = ReplaceOrder(
            id=id,
            symbol=symbol,
            new_id=draft.id,
            quantity=draft.quantity,
            price=price,
            stop_price=stop_price,
            market=market,
        )
        return Command(replace_order=replacement)

    def _improvement(self, request: Request, symbol: str) -> Command:
        fields = self._fields
        for party in fields.groups[Tag.NoSides]:
            order = self._find(party[Tag.ClOrdID], symbol)
            check_kept(party, fields, order)
            if order is not None and order.quantity != party.whole(Tag.OrderQty):
                raise malformed(f"an auction's {Tag.OrderQty.label} cannot be changed")
        guarantee = commands.guarantee_of(fields)
        if guarantee["stop_price"] is not None:
            request.echo[Tag.PhloxEventPx.name] = dollars(guarantee["stop_price"])
        return Command(improve_cross=ImproveCross(id=request.id, symbol=symbol, **guarantee))

    def _send(self, request: Request, command: Command, symbol: str) -> list[Command]:
        if request.type != layouts.STATUS:
            body = getattr(command, str(command.WhichOneof("kind")))
            body.trading_date = self._date(symbol)
        command.request = self._context.new_request()
        self._orders.await_answer(command.request, request)
        return [command]

    def _date(self, symbol: str) -> int:
        given = self._fields.whole(Tag.TradeDate)
        return given or instruments.date_of(symbol, self._directory)

    def _known(self, id: str, symbol: str) -> list[Order]:
        """Under this id, where the symbol trades. With no symbol, anywhere."""
        partition = instruments.partition_of(symbol, self._directory)
        partitions = self._directory.trading_dates if partition is None else [partition]
        return [order for each in partitions if (order := self._orders.latest(each, id))]

    def _find(self, id: str, symbol: str) -> Order | None:
        known = self._known(id, symbol)
        standing = next((order for order in known if order.is_open), None)
        return standing or self._orders.entering.get(id) or next(iter(known), None)

    def _check_unused(self, draft: Order) -> None:
        """A shard tells a second use of an id in its own partition. This tells it in the others."""
        today, entering = self._date(draft.symbol), self._orders.entering.get(draft.id)
        partition = instruments.partition_of(draft.symbol, self._directory)
        for order in self._known(draft.id, "") + ([entering] if entering else []):
            is_taken = order.is_own and (order.is_open or order.entered_on == today)
            if is_taken and instruments.partition_of(order.symbol, self._directory) != partition:
                text = f"{quoted(draft.id)} already names an order in {order.symbol}"
                raise Refusal(terms.REASON_DUPLICATE_ID, text)

    def _is_from_earlier_day(self, request: Request) -> bool:
        """The shard has forgotten such an id, so it would take the order again. This answers it."""
        first = request.orders[0]
        order = self._find(first.id, first.symbol) if request.is_resent else None
        if order is None or not 0 < order.entered_on < first.entered_on:
            return False
        # One that only fills a gap in the numbers may be today's order, under an id used before.
        is_same = self._fields.get(Tag.TransactTime, "") == order.term(Tag.TransactTime)
        if not (is_same or self._fields.flag(Tag.PossResend)):
            return False
        for draft in request.orders:
            self._answers.execution(self._find(draft.id, draft.symbol) or draft, STATUS)
        return True


def _draft(party: Fields, fields: Fields, echoed: tuple[Tag, ...]) -> Order:
    return Order(
        party[Tag.ClOrdID],
        "",
        party[Tag.Side],
        party.whole(Tag.OrderQty),
        terms=_named(fields, (*echoed, Tag.TransactTime)) | _named(party, echoed),
        leg_ids=[leg.get(Tag.LegRefID, "") for leg in fields.legs],
    )


def _named(fields: Fields, tags: tuple[Tag, ...]) -> dict[str, str]:
    return {tag.name: fields[tag] for tag in tags if tag in fields}


def _without(named: dict[str, str], tags: tuple[Tag, ...]) -> dict[str, str]:
    return {tag.name: str(value) for tag, value in by_tag(named).items() if tag not in tags}
