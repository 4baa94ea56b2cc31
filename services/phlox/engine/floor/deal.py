"""A trade as the broker submits it: its tickets, its crowd and its price (Options 8, Section 30).

All is checked here but the market, and nothing is changed. Sides and prices are canonical.
"""

from typing import Final

from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.terms import check_net_price
from phlox.engine.floor.crowd import Crowd
from phlox.engine.floor.hedges import contracts_by_leg
from phlox.engine.floor.markets import check_open
from phlox.engine.floor.ticket_terms import check_broker, check_holder
from phlox.engine.floor.tickets import find_ticket, terms_of
from phlox.engine.messages import Capacity, CrossKind, FloorCross, Reason
from phlox.engine.prices import HIGHEST_PRICE, dollars, whole_cents
from phlox.engine.protections.kill_switch import check_not_killed
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, check_choice, check_count, quoted
from phlox.engine.trading.checks import check_price

MOST_CONTRA_TICKETS: Final = 100


class Deal:
    def __init__(self, command: FloorCross, broker: Account, members: Members) -> None:
        check_broker(broker)
        check_choice("kind of cross", command.kind, 0, CrossKind.LAST)
        check_count("contra tickets", len(command.contra_tickets), MOST_CONTRA_TICKETS)
        self.command = command
        self.original = original = find_ticket(broker, command.ticket)
        if command.symbol != original.symbol:
            raise Refusal(Reason.MALFORMED, f"{quoted(original.id)} is in {original.symbol}")
        self.series = original.series
        check_open(self.series)
        self.contras = [find_ticket(broker, id) for id in command.contra_tickets]
        self.tickets = [original, *self.contras]
        for ticket in self.tickets:
            _check_ticket(ticket, command.kind == CrossKind.FACILITATION and ticket is not original)
        self.kind = command.kind or (CrossKind.CROSS if self.contras else CrossKind.UNSPECIFIED)
        self.hedge = terms_of(original).hedge
        self.crowd = Crowd(command.crowd, original, members)
        self._check_contras()
        self.quantity = command.quantity or original.size
        if self.quantity > original.size:
            raise Refusal(
                Reason.SIZE, f"{quoted(original.id)} has only {original.size:,} contracts left"
            )
        self.price = original.flip * command.price
        self._settle_price()
        for voice in self.crowd.voices if original.maker is not None else []:
            order = voice.order
            is_contra = order.sign != original.sign and order.allows(self.price)
            if is_contra and order.maker is original.maker:
                raise Refusal(Reason.NOT_PERMITTED, f"{order.badge} would trade with itself")

    @property
    def is_eligible(self) -> bool:
        """Commentary .02(ii) and (x): one leg alone is of the eligible size."""
        contracts = self.original.quantity * max(contracts_by_leg(self.series))
        return contracts >= self.series.listing.settings.floor_guarantee_size

    @property
    def is_package(self) -> bool:
        """By 30(d)(3)(E) a tied hedge is allocated like a Complex Order: not to the book."""
        return self.hedge is not None or isinstance(self.series, Strategy)

    @property
    def is_provisional(self) -> bool:
        """It was executed earlier, against the market of that time."""
        return self.command.manual or self.command.snapshot != ""

    def _check_contras(self) -> None:
        original = self.original
        if self.kind and not self.contras:
            raise Refusal(Reason.MALFORMED, "a cross needs a contra ticket")
        if len({each.id for each in self.tickets}) < len(self.tickets):
            raise Refusal(Reason.MALFORMED, "a ticket is named twice")
        if self.kind == CrossKind.FACILITATION and original.capacity != Capacity.CUSTOMER:
            raise Refusal(
                Reason.NOT_PERMITTED,
                "Options 8, Section 30(b): only a Public Customer's order is facilitated",
            )
        for contra in self.contras:
            if contra.series.symbol != self.series.symbol or contra.sign == original.sign:
                raise Refusal(
                    Reason.MALFORMED,
                    f"{quoted(contra.id)} is not the other side of {quoted(original.id)}",
                )
            if terms_of(contra).hedge is not None:
                raise Refusal(Reason.TIED_HEDGE, "a tied hedge is the original order of its trade")
            if self.kind == CrossKind.SOLICITED and contra.capacity == Capacity.CUSTOMER:
                raise Refusal(
                    Reason.NOT_PERMITTED,
                    "Options 8, Section 30(c)(2): a solicited party trades for its own account",
                )
        for ticket in self.tickets:
            if self.contras and ticket.maker is not None and ticket.maker in self.crowd.makers:
                raise Refusal(
                    Reason.NOT_PERMITTED,
                    f"Options 8, Section 30, Commentary .02(ix): {ticket.badge} is in the crowd, so"
                    " its order may not be crossed",
                )

    def _settle_price(self) -> None:
        listing, is_net = self.series.listing, isinstance(self.series, Strategy)
        # A price beyond all bounds is left for the checks below.
        if self.command.manual and abs(self.price) <= HIGHEST_PRICE:
            sign = self._favoured().sign
            if is_net:
                self.price = whole_cents(self.price, sign)
            else:
                grid = listing.grid
                self.price = grid.floor(self.price) if sign > 0 else grid.ceiling(self.price)
        if is_net:
            check_net_price(self.original.flip * self.price)
        else:
            check_price(self.price, listing)
        for ticket in self.tickets:
            if not ticket.allows(self.price):
                raise Refusal(
                    Reason.AUCTION_PRICE,
                    f"{dollars(ticket.flip * self.price)} is beyond the limit of"
                    f" {quoted(ticket.id)}, {dollars(ticket.flip * ticket.limit)}",
                )

    def _favoured(self) -> Order:
        """Section 22: rounding is for the earliest Public Customer, or else the earliest order."""
        orders = sorted(self.tickets, key=lambda each: (terms_of(each).received_ms, each.ref))
        for voice in self.crowd.voices:
            if voice.order.sign != self.original.sign and voice.order.allows(self.price):
                orders.append(voice.order)
        customers = [each for each in orders if each.capacity == Capacity.CUSTOMER]
        return (customers or orders)[0]


def _check_ticket(ticket: Order, facilitates: bool) -> None:
    if isinstance(ticket.series, Strategy):
        ticket.series.state = ticket.series.state_of_legs()
    check_holder(ticket, facilitates and ticket.capacity != Capacity.CUSTOMER)
    if ticket.maker is not None:
        ticket.maker.account.check_active()
        check_not_killed(ticket.maker.account, False, ticket.badge, "")
    if ticket.stop_price:
        raise Refusal(
            Reason.NOT_PERMITTED,
            f"Options 8, Section 32(b): {quoted(ticket.id)} is a Stop Order, not yet elected",
        )
