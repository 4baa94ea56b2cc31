"""Members' orders: entry, cancel and cancel-replace (Options 3, Section 7)."""

from typing import Final

from phlox.engine.book import outcomes
from phlox.engine.book.desk import Desk, state_of
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Accepted,
    CancelOrder,
    Capacity,
    NewOrder,
    QueryOrder,
    Reason,
    Rejected,
    ReplaceOrder,
    Routing,
    Side,
    Status,
    TimeInForce,
    TradingState,
)
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Maker, Members
from phlox.engine.refusal import LONGEST_ID, Refusal, check_choice, quoted
from phlox.engine.trading import identity
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.checks import check_date, check_id, check_price, check_size

_ENDINGS: Final = {
    Status.FILLED: "filled",
    Status.CANCELLED: "cancelled",
    Status.REJECTED: "rejected",
}


class Orders:
    def __init__(
        self, journal: Journal, members: Members, listings: Listings, desk: Desk, arrival: Arrival
    ) -> None:
        self._journal = journal
        self._members = members
        self._listings = listings
        self._desk = desk
        self._arrival = arrival

    def enter(self, account: Account, command: NewOrder) -> None:
        series = self._listings.series.get(command.symbol)
        checksum = outcomes.mix_text(0, command.symbol) if series is None else series.checksum
        fingerprint = identity.order_fingerprint(command, checksum)
        is_new = False
        try:
            is_new = self._is_new(account, command.id, command.trading_date, fingerprint)
            if not is_new:
                return
            series = series or self._listings.find_series(command.symbol)
            maker = self._check(account, command, series)
        except Refusal as refusal:
            if is_new:
                identity.remember_rejection(account, command.id, refusal.reason, fingerprint)
            self._reject(account, refusal, command.id, "")
            return
        ref = self._journal.next_ref()
        order = Order(account, command.id, ref, series, command.side, command.capacity)
        order.enter(command.price, command.quantity, 0)
        order.maker = maker
        order.time_in_force = command.time_in_force or TimeInForce.DAY
        order.routing = command.routing or Routing.DNR
        order.directed_to, order.mnemonic = command.directed_to, command.mnemonic
        self._accept(order, fingerprint, "")
        self._handle(order)

    def cancel(self, account: Account, command: CancelOrder) -> None:
        try:
            check_date(command.trading_date, self._journal)
            order = account.open.get(command.id)
            if order is None:
                check_id(command.id)
                identity.check_room_for_id(account)
                account.outcomes.setdefault(command.id, outcomes.TOMBSTONE)
                raise _not_open(account, command.id)
        except Refusal as refusal:
            self._reject(account, refusal, "", command.id)
            return
        if order.status == Status.CANCEL_PENDING:
            self._journal.emit(state_of(order))
        else:
            self._desk.cancel(order, Reason.REQUESTED)

    def replace(self, account: Account, command: ReplaceOrder) -> None:
        """Section 7(b)(7). A replacement that is refused leaves the original as it was."""
        fingerprint = identity.replacement_fingerprint(command)
        is_new = False
        try:
            is_new = self._is_new(account, command.new_id, command.trading_date, fingerprint)
            if not is_new:
                return
            original = _check_replacement(account, command)
        except Refusal as refusal:
            if is_new:
                identity.remember_rejection(account, command.new_id, refusal.reason, fingerprint)
            self._reject(account, refusal, command.new_id, command.id)
            return
        series, ref = original.series, self._journal.next_ref()
        order = Order(account, command.new_id, ref, series, original.side, original.capacity)
        order.enter(command.price, command.quantity, original.filled)
        order.maker = original.maker
        order.time_in_force, order.routing = original.time_in_force, original.routing
        order.directed_to, order.mnemonic = original.directed_to, original.mnemonic
        self._accept(order, fingerprint, original.id)
        self._desk.cancel(original, Reason.REPLACED)
        if order.size:
            self._handle(order)
        else:
            text = (
                f"{order.filled} contracts have traded, so a total of {order.quantity} leaves none"
            )
            self._desk.cancel(order, Reason.SIZE, text)

    def query(self, account: Account, command: QueryOrder) -> None:
        check_id(command.id)
        self._journal.emit(identity.state(account, command.id))

    def _is_new(self, account: Account, id: str, trading_date: int, fingerprint: int) -> bool:
        check_id(id)
        check_date(trading_date, self._journal)
        if identity.is_known(account, id):
            self._journal.emit(identity.answer_repeat(account, id, fingerprint))
            return False
        identity.check_room_for_id(account)
        return True

    def _check(self, account: Account, command: NewOrder, series: Series) -> Maker | None:
        """Refuses a new order, or returns the Market Maker whose order it is."""
        check_choice("side", command.side, Side.BUY, Side.LAST)
        check_choice("capacity", command.capacity, Capacity.CUSTOMER, Capacity.LAST)
        check_choice("time in force", command.time_in_force, 0, TimeInForce.LAST)
        check_choice("routing strategy", command.routing, 0, Routing.LAST)
        check_size(command.quantity, series.listing)
        check_price(command.price, series.listing)
        _check_sender(account, command)
        identity.check_room_for_order(account)
        if command.time_in_force == TimeInForce.IOC and series.state != TradingState.OPEN:
            raise Refusal(Reason.NOT_OPEN, f"an IOC order cannot wait for {series.symbol} to open")
        if command.directed_to and command.directed_to not in self._members.makers:
            raise Refusal(
                Reason.MALFORMED, f"no Market Maker has the badge {quoted(command.directed_to)}"
            )
        return account.maker(command.badge) if command.capacity == Capacity.MAKER else None

    def _accept(self, order: Order, fingerprint: int, replaces: str) -> None:
        order.fingerprint = fingerprint
        order.account.open[order.id] = order
        self._journal.emit(
            Accepted(
                order.account.name,
                order.id,
                order.series.symbol,
                order.side,
                order.quantity,
                order.limit,
                order.capacity,
                order.ref,
                replaces,
                order.filled,
            )
        )

    def _handle(self, order: Order) -> None:
        directed = self._members.makers[order.directed_to] if order.directed_to else None
        self._arrival.handle(order, directed)

    def _reject(self, account: Account, refusal: Refusal, id: str, original_id: str) -> None:
        status = identity.state(account, original_id).status
        id, original_id = id[:LONGEST_ID], original_id[:LONGEST_ID]
        self._journal.emit(
            Rejected(account.name, refusal.reason, refusal.text, id, original_id, status)
        )


def _check_permissions(account: Account, capacity: int, mnemonic: str) -> None:
    account.check_active()
    member = account.member
    if member.capacities and capacity not in member.capacities:
        raise Refusal(Reason.NOT_PERMITTED, f"{account.name} may not send orders in this capacity")
    if mnemonic and mnemonic not in member.mnemonics:
        raise Refusal(Reason.NOT_PERMITTED, f"{account.name} has no mnemonic {quoted(mnemonic)}")


def _check_sender(account: Account, command: NewOrder) -> None:
    _check_permissions(account, command.capacity, command.mnemonic)
    if command.capacity != Capacity.MAKER:
        if command.badge:
            raise Refusal(Reason.MALFORMED, "a badge goes only with the Market Maker capacity")
    elif command.directed_to:
        raise Refusal(
            Reason.NOT_PERMITTED,
            "Options 2, Section 6: a Market Maker may not send a Directed Order",
        )


def _check_replacement(account: Account, command: ReplaceOrder) -> Order:
    original = account.open.get(command.id)
    if original is None:
        raise _not_open(account, command.id)
    _check_permissions(account, original.capacity, original.mnemonic)
    if original.maker is not None:
        account.maker(original.maker.badge)
    if command.symbol != original.series.symbol:
        raise Refusal(Reason.MALFORMED, f"{quoted(command.id)} is in {original.series.symbol}")
    if original.away:
        raise Refusal(
            Reason.CONTRACTS_AWAY, f"{original.away} contracts await an away market's answer"
        )
    check_size(command.quantity, original.series.listing)
    check_price(command.price, original.series.listing)
    return original


def _not_open(account: Account, id: str) -> Refusal:
    ending = _ENDINGS.get(identity.state(account, id).status)
    if ending is None:
        return Refusal(Reason.UNKNOWN_ORDER, f"no order has the id {quoted(id)}")
    return Refusal(Reason.TOO_LATE, f"{quoted(id)} is already {ending}")
