"""Orders, Sweeps and responses: entry, cancel and cancel-replace (Options 3, Section 7)."""

from typing import Final

from phlox.engine.auctions import responses
from phlox.engine.auctions.strategy_instrument import instrument_of
from phlox.engine.book import outcomes
from phlox.engine.book.desk import Desk, state_of
from phlox.engine.book.order import Order
from phlox.engine.complex.definitions import find_instrument
from phlox.engine.complex.entry import Entry
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    CancelOrder,
    NewOrder,
    QueryOrder,
    Reason,
    ReplaceOrder,
    Respond,
    Status,
    Sweep,
)
from phlox.engine.protections.prices import check_limit, check_order_price
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.trading import all_or_none, identity, terms
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.checks import check_date, check_id
from phlox.engine.trading.eligibility import check_eligible, check_sender
from phlox.engine.trading.intake import Intake
from phlox.engine.trading.quotes import Quotes

_ENDINGS: Final = {
    Status.FILLED: "filled",
    Status.CANCELLED: "cancelled",
    Status.REJECTED: "rejected",
}


class Orders:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        desk: Desk,
        intake: Intake,
        arrival: Arrival,
        quotes: Quotes,
        complex_entry: Entry,
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._intake = intake
        self._arrival = arrival
        self._quotes = quotes
        self._complex_entry = complex_entry

    def enter(self, account: Account, command: NewOrder) -> None:
        series = self._listings.series.get(command.symbol)
        checksum = outcomes.mix_text(0, command.symbol) if series is None else series.checksum
        fingerprint = identity.order_fingerprint(command, checksum)
        if not self._intake.is_new(account, command.id, command.trading_date, fingerprint):
            return
        try:
            series = series or find_instrument(self._listings, command.symbol)
            order = terms.order_of(command, account, series, self._members)
            check_eligible(order)
            check_order_price(order)
            identity.check_room_for_order(account)
            if order.all_or_none:
                all_or_none.check_room(order)
        except Refusal as refusal:
            self._intake.reject_for_good(account, refusal, command.id, fingerprint)
            return
        self._intake.accept(order, fingerprint)
        self.handle(order)

    def sweep(self, account: Account, command: Sweep) -> None:
        fingerprint = identity.sweep_fingerprint(command)
        if not self._intake.is_new(account, command.id, command.trading_date, fingerprint):
            return
        try:
            series = find_instrument(self._listings, command.symbol)
            quoter = self._quotes.sweeper(account, command.badge, series)
            order = terms.sweep_of(command, quoter, series)
            check_eligible(order)
            quote = self._quotes.quote_under(quoter, series) if command.opening else None
            identity.check_room_for_order(account)
            responses.check_room_in_call(order, None)
        except Refusal as refusal:
            self._intake.reject_for_good(account, refusal, command.id, fingerprint)
            return
        self._intake.accept(order, fingerprint)
        earlier = None if quote is None else quote.add_sweep(order)
        if earlier is not None:
            self._desk.cancel(earlier, Reason.REPLACED)
        self.handle(order)

    def respond(self, account: Account, command: Respond) -> None:
        fingerprint = identity.response_fingerprint(command)
        if not self._intake.is_new(account, command.id, command.trading_date, fingerprint):
            return
        try:
            series = find_instrument(self._listings, command.symbol)
            order = terms.response_of(command, account, series)
            if command.sweep:
                order.quoter = self._quotes.sweeper(account, command.badge, series)
            check_sender(order)
            order.auction = auction = responses.find_auction(series, command.auction)
            if auction is not None:
                responses.check_side(order, auction)
                if order.written is not None:
                    responses.check_market(order, auction, instrument_of(series))
            identity.check_room_for_order(account)
            fault = _fault_of(order, None)
            if fault is not None and (auction is None or not auction.is_pixl):
                raise fault
        except Refusal as refusal:
            self._intake.reject_for_good(account, refusal, command.id, fingerprint)
            return
        self._intake.accept(order, fingerprint)
        if fault is None:
            self.handle(order)
        else:
            self._desk.cancel(order, fault.reason, fault.text)

    def cancel(self, account: Account, command: CancelOrder) -> None:
        try:
            check_date(command.trading_date, self._journal)
            order = account.open.get(command.id)
            if order is None:
                if command.id in account.outcry:
                    account.outcry[command.id].cancel(Reason.REQUESTED)
                    return
                check_id(command.id)
                identity.check_room_for_id(account)
                account.outcomes.setdefault(command.id, outcomes.TOMBSTONE)
                raise not_open(account, command.id)
            _check_not_committed(order)
        except Refusal as refusal:
            self._intake.reject(account, refusal, "", command.id)
            return
        if order.status == Status.CANCEL_PENDING:
            self._journal.emit(state_of(order))
        else:
            self._desk.cancel(order, Reason.REQUESTED)

    def replace(self, account: Account, command: ReplaceOrder) -> None:
        """Section 7(b)(7). A refusal leaves the original, except by Order Price Protection."""
        fingerprint, id = identity.replacement_fingerprint(command), command.new_id
        if not self._intake.is_new(account, id, command.trading_date, fingerprint, command.id):
            return
        original = account.open.get(command.id)
        try:
            if original is None:
                raise not_open(account, command.id)
            _check_not_committed(original)
            order = terms.replacement_of(command, original)
            _check_replacement(order, original)
        except Refusal as refusal:
            rejected = self._intake.reject_for_good(account, refusal, id, fingerprint, command.id)
            is_protection = refusal.reason == Reason.ORDER_PRICE_PROTECTION
            if original is not None and is_protection and not original.is_response:
                self._desk.cancel(original, refusal.reason, refusal.text)
                rejected.original_status = original.status
            return
        self._intake.accept(order, fingerprint, original)
        self._desk.cancel(original, Reason.REPLACED)
        if order.size:
            self.handle(order)
        else:
            text = (
                f"{order.filled} contracts have traded, so a total of {order.quantity} leaves none"
            )
            self._desk.cancel(order, Reason.SIZE, text)

    def query(self, account: Account, command: QueryOrder) -> None:
        check_id(command.id)
        self._journal.emit(identity.state(account, command.id))

    def handle(self, order: Order) -> None:
        if order.written is None:
            self._arrival.handle(order, order.directed)
        else:
            self._complex_entry.handle(order)


def _check_replacement(order: Order, original: Order) -> None:
    if not order.is_response:
        check_eligible(order)
        check_order_price(order)
        return
    check_sender(order)
    fault = _fault_of(order, original)
    if fault is not None:
        raise fault


def _fault_of(response: Order, replaced: Order | None) -> Refusal | None:
    auction = response.auction
    try:
        if auction is None:
            responses.check_room_in_call(response, replaced)
        else:
            responses.check_terms(response, auction, instrument_of(response.series), replaced)
        if response.written is None:
            check_limit(response)
    except Refusal as refusal:
        return refusal
    return None


def _check_not_committed(order: Order) -> None:
    if order.auction is not None and not order.is_response:
        rule = "Options 3, Section 13(b)" if order.auction.is_pixl else "Rule 1081(ii)(A)"
        raise Refusal(
            Reason.AUCTION_RUNNING,
            f"{rule}: the orders that began an auction cannot be changed or cancelled",
        )


def not_open(account: Account, id: str) -> Refusal:
    if id in account.outcry:
        return Refusal(Reason.NOT_PERMITTED, "a cabinet or FLEX order is cancelled, not replaced")
    ending = _ENDINGS.get(identity.state(account, id).status)
    if ending is None:
        return Refusal(Reason.UNKNOWN_ORDER, f"no order has the id {quoted(id)}")
    return Refusal(Reason.TOO_LATE, f"{quoted(id)} is already {ending}")
