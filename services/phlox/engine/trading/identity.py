"""An id names one order, for one member and one trading day. A repeat is answered, not acted on."""

from typing import Final

from phlox.engine.book import outcomes
from phlox.engine.book.desk import state_of
from phlox.engine.messages import (
    Cross,
    NewOrder,
    OrderState,
    Party,
    Reason,
    ReplaceOrder,
    Respond,
    Status,
    Sweep,
)
from phlox.engine.reference.members import Account
from phlox.engine.refusal import LONGEST_ID, Refusal, check_count, quoted

MOST_OPEN_ORDERS: Final = 1_000_000
MOST_IDS: Final = 50_000_000


def order_fingerprint(command: NewOrder, symbol_checksum: int) -> int:
    choices = command.side + 8 * (command.capacity + 8 * command.time_in_force)
    marks = command.market + 2 * (command.all_or_none + 2 * command.iso)
    marks += 8 * (command.cancels_at_trade_range + 2 * command.position)
    value = outcomes.mix(symbol_checksum, choices + 512 * (command.routing + 8 * marks))
    if command.stop_price:
        value = outcomes.mix(value, command.stop_price)
    if command.account:
        value = outcomes.mix_text(value, command.account)
    if command.no_auction or command.short_sale or command.leg_positions:
        for term in (int(command.no_auction), command.short_sale, *command.leg_positions):
            value = outcomes.mix(value, term)
    value = outcomes.mix(outcomes.mix(value, command.quantity), command.price)
    value = outcomes.mix_text(outcomes.mix_text(value, command.badge), command.mnemonic)
    return outcomes.mix_text(value, command.directed_to)


def replacement_fingerprint(command: ReplaceOrder) -> int:
    value = outcomes.mix(outcomes.mix_text(int(command.market), command.id), command.stop_price)
    return outcomes.mix(outcomes.mix(value, command.quantity), command.price)


def sweep_fingerprint(command: Sweep) -> int:
    value = outcomes.mix_text(outcomes.mix_text(1, command.symbol), command.badge)
    value = outcomes.mix(value, command.opening + 2 * (command.iso + 2 * command.side))
    value = outcomes.mix(value, command.short_sale)
    return outcomes.mix(outcomes.mix(value, command.quantity), command.price)


def response_fingerprint(command: Respond) -> int:
    party = Party("", command.capacity, command.position, command.mnemonic, command.badge)
    party.short_sale, party.account = command.short_sale, command.account
    value = _mix_party(outcomes.mix_text(2, command.symbol), party)
    for term in (command.side, command.quantity, command.price, command.auction, command.sweep):
        value = outcomes.mix(value, term)
    return value


def cross_fingerprint(command: Cross) -> int:
    value = outcomes.mix_text(3, command.symbol)
    marks = command.auto_match + 2 * (command.surrender + 2 * command.iso)
    for term in (command.mechanism, command.side, command.quantity, marks):
        value = outcomes.mix(value, term)
    for price in (command.stop_price, command.limit, command.not_worse_than):
        value = outcomes.mix(value, 0 if price is None else 2 * price + 1)
    for party in [command.agency or Party(), *command.contras]:
        value = _mix_party(value, party)
    return value


def _mix_party(value: int, party: Party) -> int:
    for text in (party.id, party.mnemonic, party.badge):
        value = outcomes.mix_text(value, text)
    if party.account:
        value = outcomes.mix_text(value, party.account)
    marks = party.capacity + 8 * (party.position + 8 * party.short_sale)
    return outcomes.mix(outcomes.mix(value, marks), party.quantity)


def is_free(account: Account, id: str) -> bool:
    """Whether a rejection can be remembered under it."""
    return 0 < len(id) <= LONGEST_ID and not is_known(account, id)


def is_known(account: Account, id: str) -> bool:
    return id in account.open or id in account.outcomes


def state(account: Account, id: str) -> OrderState:
    order = account.open.get(id)
    if order is not None:
        return state_of(order)
    if (spoken := account.outcry.get(id)) is not None:
        return OrderState(account.name, id, Status.OPEN, spoken.filled, spoken.size)
    outcome = account.outcomes.get(id, outcomes.TOMBSTONE)
    status = outcomes.status_of(outcome)
    filled = 0 if status == Status.REJECTED else outcomes.detail_of(outcome)
    return OrderState(account.name, id, status, filled)


def answer_repeat(account: Account, id: str, fingerprint: int) -> OrderState:
    """The answer to a new order or replacement whose id is known."""
    order = account.open.get(id)
    outcome = account.outcomes.get(id, outcomes.TOMBSTONE)
    if order is None and outcome == outcomes.TOMBSTONE:
        remember_rejection(account, id, Reason.TOO_LATE, fingerprint)
        raise Refusal(Reason.TOO_LATE, f"a cancel of {quoted(id)} came before it")
    if fingerprint != (outcomes.fingerprint_of(outcome) if order is None else order.fingerprint):
        raise Refusal(Reason.DUPLICATE_ID, f"{quoted(id)} already names an order with other terms")
    if outcomes.status_of(outcome) == Status.REJECTED:
        raise Refusal(outcomes.detail_of(outcome), f"{quoted(id)} was rejected when first sent")
    return state(account, id)


def remember_rejection(account: Account, id: str, reason: int, fingerprint: int) -> None:
    """Otherwise a repeat could be accepted after the member was told of the rejection."""
    account.outcomes[id] = outcomes.outcome(Status.REJECTED, reason, fingerprint)


def check_room_for_id(account: Account, count: int = 1) -> None:
    check_count("order ids in a day", len(account.outcomes) + count, MOST_IDS)


def check_room_for_order(account: Account, count: int = 1) -> None:
    check_count("open orders", len(account.open) + count, MOST_OPEN_ORDERS)
