"""Making an order from a ticket (Options 8, Sections 28(e) and 32). Nothing is changed here."""

import re
from typing import Final

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.definitions import build_strategy, find_instrument
from phlox.engine.floor.hedges import check_hedge
from phlox.engine.floor.multi_spread import check_multi_spread
from phlox.engine.messages import (
    Capacity,
    FloorTicket,
    NewOrder,
    OrderType,
    Reason,
    TimeInForce,
)
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.trading.eligibility import check_sender
from phlox.engine.trading.terms import order_of

_CLEARING_NUMBER: Final = re.compile(r"[0-9]{1,5}")
_AUDIT: Final = "Options 8, Section 28(e)(1)"


def check_broker(account: Account) -> None:
    account.check_active()
    if not account.member.floor_broker:
        raise Refusal(
            Reason.NOT_PERMITTED, f"Options 8, Section 28: {account.name} is no Floor Broker"
        )


def check_holder(order: Order, may_facilitate: bool) -> None:
    """By Rule 1010(a)(ii) a firm may open a position to facilitate a Public Customer who closes."""
    try:
        check_sender(order)
    except Refusal as refusal:
        if refusal.reason != Reason.CLOSING_ONLY or not may_facilitate:
            raise


def floor_instrument(listings: Listings, symbol: str) -> Series:
    """A strategy on the floor is a copy that has no book, and that no feed hears of."""
    series = find_instrument(listings, symbol)
    return build_strategy(listings, series.symbol) if isinstance(series, Strategy) else series


def as_new_order(ticket: FloorTicket, id: str) -> NewOrder:
    command = NewOrder(id, ticket.symbol, ticket.side, ticket.quantity, ticket.price)
    command.capacity, command.time_in_force = ticket.capacity, ticket.time_in_force
    command.mnemonic, command.badge, command.market = ticket.mnemonic, ticket.badge, ticket.market
    command.stop_price, command.all_or_none = ticket.stop_price, ticket.all_or_none
    command.position, command.leg_positions = ticket.position, ticket.leg_positions
    command.short_sale, command.account = ticket.short_sale, ticket.account
    return command


def ticket_order(
    ticket: FloorTicket, broker: Account, listings: Listings, members: Members
) -> Order:
    check_broker(broker)
    _check_audit_fields(ticket, members)
    series = floor_instrument(listings, ticket.symbol)
    owner = members.find_maker(ticket.badge).account if ticket.badge else broker
    order = order_of(as_new_order(ticket, ticket.id), owner, series, members)
    order.account = broker
    check_holder(order, order.capacity != Capacity.CUSTOMER)
    _check_form(order)
    _check_available(order, ticket)
    if ticket.spreads:
        check_multi_spread(ticket, series, listings)
    if ticket.hedge is not None:
        check_hedge(ticket.hedge, order)
    return order


def _check_audit_fields(ticket: FloorTicket, members: Members) -> None:
    problem = ""
    if not ticket.position and not ticket.leg_positions:
        problem = "(vii): the ticket must say whether it opens or closes a position"
    elif _CLEARING_NUMBER.fullmatch(ticket.clearing_number) is None:
        problem = f"(viii): {quoted(ticket.clearing_number)} is no clearing number of 1 to 5 digits"
    elif ticket.capacity == Capacity.MAKER and not ticket.badge:
        problem = ": a Market Maker's order needs its badge"
    if problem:
        raise Refusal(Reason.MALFORMED, _AUDIT + problem)
    if ticket.firm:
        members.find_account(ticket.firm)


def _check_form(order: Order) -> None:
    is_ioc, problem = order.time_in_force == TimeInForce.IOC, ""
    if order.time_in_force == TimeInForce.OPG:
        problem = "(c): a ticket is Day, GTC or IOC"
    elif is_ioc and (order.is_market or order.stop_price):
        problem = "(c)(1): an IOC order is a Limit Order"
    elif order.stop_price and order.written is not None:
        problem = "(b): a Stop Order is in one series"
    if problem:
        raise Refusal(Reason.MALFORMED, f"Options 8, Section 32{problem}")
    check_all_or_none(order.all_or_none, order.capacity)


def check_all_or_none(all_or_none: bool, capacity: int) -> None:
    if all_or_none and capacity != Capacity.CUSTOMER:
        raise Refusal(
            Reason.NOT_PERMITTED,
            "Options 8, Section 32(b)(3): only a Public Customer's order may be All-or-None",
        )


def _check_available(order: Order, ticket: FloorTicket) -> None:
    is_stop, is_market, listing = order.stop_price != 0, order.is_market, order.series.listing
    for applies, order_type, name in [
        (is_market and not is_stop, OrderType.MARKET, "a Market Order"),
        (is_market and is_stop, OrderType.STOP_MARKET, "a Stop Order"),
        (is_stop and not is_market, OrderType.STOP_LIMIT, "a Stop-Limit Order"),
        (order.all_or_none, OrderType.ALL_OR_NONE, "an All-or-None Order"),
        (order.time_in_force == TimeInForce.IOC, OrderType.IOC, "an IOC order"),
        (order.time_in_force == TimeInForce.GTC, OrderType.GTC, "a GTC order"),
        (ticket.not_held, OrderType.NOT_HELD, "a Not Held Order"),
        (ticket.hedge is not None, OrderType.TIED_HEDGE, "a tied hedge"),
        (len(ticket.spreads) > 0, OrderType.MULTI_SPREAD, "a multi-spread order"),
    ]:
        if applies and order_type in listing.terms.switched_off:
            raise Refusal(
                Reason.ORDER_TYPE_OFF,
                f"Options 8, Section 32: {name} is not available in {listing.symbol}",
            )
