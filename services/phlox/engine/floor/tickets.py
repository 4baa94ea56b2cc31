"""The orders that Floor Brokers hold (Options 8, Sections 28(e) and 32).

A ticket is an open order of the broker's member that is on no book. So it is cancelled, killed and
expired like any other. One with a stop price waits among the series' stops until it is elected.
"""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.complex.definitions import find_instrument
from phlox.engine.floor.fingerprints import fingerprint, ticket_fingerprint
from phlox.engine.floor.ticket_terms import as_new_order, check_broker, ticket_order
from phlox.engine.journal import Journal
from phlox.engine.messages import FloorTicket, Reason, SendToBook, TicketRecorded
from phlox.engine.protections.prices import check_order_price
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.trading import all_or_none, identity
from phlox.engine.trading.eligibility import check_eligible
from phlox.engine.trading.intake import Intake
from phlox.engine.trading.orders import Orders, not_open
from phlox.engine.trading.terms import order_of


def find_ticket(broker: Account, id: str) -> Order:
    order = broker.open.get(id)
    if order is None:
        raise not_open(broker, id)
    if order.ticket is None:
        raise Refusal(Reason.UNKNOWN_ORDER, f"{quoted(id)} is no ticket")
    return order


def terms_of(order: Order) -> FloorTicket:
    ticket = order.ticket
    assert ticket is not None
    return ticket


class Tickets:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        desk: Desk,
        intake: Intake,
        orders: Orders,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._intake = intake
        self._orders = orders

    def record(self, broker: Account, command: FloorTicket) -> None:
        id, mark = command.id, ticket_fingerprint(command)
        if not self._intake.is_new(broker, id, command.trading_date, mark, command.replaces):
            return
        try:
            order = ticket_order(command, broker, self._listings, self._members)
            if command.received_ms > self._journal.now_ms:
                raise Refusal(
                    Reason.MALFORMED,
                    "Options 8, Section 28(e)(1)(i): the time of receipt is still to come",
                )
            replaced = _replaced_by(order, command) if command.replaces else None
            identity.check_room_for_order(broker)
        except Refusal as refusal:
            self._intake.reject_for_good(broker, refusal, id, mark, command.replaces)
            return
        order.ticket = self._completed(command, broker)
        self._intake.accept(order, mark, replaced)
        self._journal.emit(TicketRecorded(broker.name, order.ticket, order.ref))
        if replaced is not None:
            self._desk.cancel(replaced, Reason.REPLACED)
        if not order.size:
            text = f"Options 8, Section 32(b)(4): {order.filled} contracts have traded already"
            self._desk.cancel(order, Reason.SIZE, text)
        elif order.stop_price:
            self._desk.hold_stop(order)
            self._desk.stir(order.series)

    def send_to_book(self, broker: Account, command: SendToBook) -> None:
        """Section 32(h). From here on the rules of Options 3 apply to it."""
        id, mark = command.new_id, fingerprint([command.id, command.symbol, command.routing])
        if not self._intake.is_new(broker, id, command.trading_date, mark, command.id):
            return
        try:
            check_broker(broker)
            held = find_ticket(broker, command.id)
            order = self._electronic(held, command)
        except Refusal as refusal:
            self._intake.reject_for_good(broker, refusal, id, mark, command.id)
            return
        self._intake.accept(order, mark, held)
        self._desk.cancel(held, Reason.REPLACED)
        self._orders.handle(order)

    def _electronic(self, held: Order, command: SendToBook) -> Order:
        ticket = terms_of(held)
        if command.symbol != held.symbol:
            raise Refusal(Reason.MALFORMED, f"{quoted(held.id)} is in {held.symbol}")
        if ticket.not_held or ticket.hedge is not None:
            raise Refusal(
                Reason.NOT_PERMITTED,
                "Options 8, Section 32: the book takes no Not Held Order and no tied hedge",
            )
        terms = as_new_order(ticket, command.new_id)
        terms.routing, terms.stop_price = command.routing, held.stop_price
        series = find_instrument(self._listings, held.symbol)
        order = order_of(terms, held.account, series, self._members)
        order.enter(order.own_limit, held.quantity, held.filled)
        check_eligible(order)
        check_order_price(order)
        if order.all_or_none:
            all_or_none.check_room(order)
        return order

    def _completed(self, sent: FloorTicket, broker: Account) -> FloorTicket:
        """A copy, as a command is never changed."""
        ticket = FloorTicket(sent.id, sent.symbol, sent.side, sent.quantity, sent.price)
        ticket.capacity, ticket.time_in_force = sent.capacity, sent.time_in_force
        ticket.position, ticket.leg_positions = sent.position, sent.leg_positions
        ticket.clearing_number, ticket.badge = sent.clearing_number, sent.badge
        ticket.market, ticket.stop_price = sent.market, sent.stop_price
        ticket.all_or_none, ticket.not_held = sent.all_or_none, sent.not_held
        ticket.mnemonic, ticket.short_sale = sent.mnemonic, sent.short_sale
        ticket.spreads, ticket.hedge = sent.spreads, sent.hedge
        ticket.replaces, ticket.own_account = sent.replaces, sent.own_account
        ticket.account, ticket.received_ms = sent.account, sent.received_ms or self._journal.now_ms
        ticket.firm, ticket.trading_date = sent.firm or broker.name, self._journal.trading_date
        return ticket


def _replaced_by(order: Order, command: FloorTicket) -> Order:
    """Section 32(b)(4): the replacement is reduced by what has traded."""
    replaced = find_ticket(order.account, command.replaces)
    if replaced.symbol != order.symbol or replaced.side != order.side:
        raise Refusal(
            Reason.MALFORMED, f"a replacement keeps the symbol and side of {quoted(replaced.id)}"
        )
    order.enter(order.own_limit, order.quantity, replaced.filled)
    return replaced
