"""Making the orders of a cross from its command (Options 3, Sections 12 and 13(a); Rule 1081(i)).

All is checked here but its price against the market, and nothing is changed.
"""

from typing import Final

from phlox.engine.auctions.stop_prices import market_stop_price
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.terms import check_leg_sizes, check_net_price, write
from phlox.engine.messages import (
    Capacity,
    Cross,
    Mechanism,
    OrderType,
    Party,
    Position,
    Reason,
    Side,
    TimeInForce,
)
from phlox.engine.prices import MARKET_BUY, MARKET_SELL, dollars
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, check_choice, check_count
from phlox.engine.trading.checks import check_cents, check_price, check_size
from phlox.engine.trading.eligibility import check_sender, check_type

MOST_CONTRAS: Final = 100
# Each mechanism's order type, its least size, and the rule for that.
_MECHANISMS: Final = {
    Mechanism.PIXL: (OrderType.PIXL, 0, ""),
    Mechanism.SOLICITATION: (OrderType.SOLICITATION, 500, "Rule 1081(i)(A)"),
    Mechanism.QCC: (OrderType.QCC, 1_000, "Options 3, Section 12"),
}


class Pair:
    def __init__(self, command: Cross, account: Account, series: Series, members: Members) -> None:
        _check_form(command, series)
        assert command.agency is not None
        self.mechanism = command.mechanism
        self.agency = agency = _order(command.agency, account, series, command, 1, members)
        if agency.maker is not None:
            account.maker(agency.badge)
        flip, limit, stop_price = agency.flip, command.limit, command.stop_price
        is_sale = agency.sign < 0 and agency.written is None
        market = MARKET_SELL if is_sale else agency.sign * MARKET_BUY
        agency.enter(market if limit is None else flip * limit, command.quantity, 0)
        check_type(agency, _MECHANISMS[command.mechanism][0])
        if command.iso:
            check_type(agency, OrderType.ISO)
        if stop_price is None:
            stop_price = market_stop_price(agency, limit, command.iso)
        self.price = flip * stop_price
        if not agency.allows(self.price):
            raise Refusal(
                Reason.AUCTION_PRICE,
                f"{_rule(command)}: {dollars(stop_price)} is worse than the agency order's limit of"
                f" {dollars(flip * agency.limit)}",
            )

        self.contras: list[Order] = []
        for party in command.contras:
            contra = _order(party, account, series, command, -1, members)
            contra.enter(self.price, party.quantity or command.quantity, 0)
            self.contras.append(contra)
        self.orders = [self.agency, *self.contras]
        self.is_between_customers = all(each.capacity == Capacity.CUSTOMER for each in self.orders)
        is_immediate = command.mechanism == Mechanism.QCC or self.is_between_customers
        if is_immediate and agency.written is None:
            check_price(self.price, series.listing)
        if command.mechanism != Mechanism.QCC:
            self._put_customer_first(command)
            _check_not_assigned(self.contras[0], command.mechanism)

    def _put_customer_first(self, command: Cross) -> None:
        contra = self.contras[0]
        if contra.capacity == Capacity.CUSTOMER and not self.is_between_customers:
            if command.auto_match or command.not_worse_than is not None:
                raise Refusal(
                    Reason.MALFORMED,
                    "Options 3, Section 13: the Public Customer's order is the PIXL Order, so it"
                    " cannot be the one that matches",
                )
            self.agency, self.contras = contra, [self.agency]


def _order(
    party: Party, account: Account, series: Series, command: Cross, sign: int, members: Members
) -> Order:
    """`sign` is 1 for the agency order's side."""
    side = side_of(sign if command.side == Side.BUY else -sign)
    check_choice("capacity", party.capacity, Capacity.CUSTOMER, Capacity.LAST)
    check_choice("position", party.position, 0, Position.LAST)
    order = Order(account, party.id, 0, series, side, party.capacity)
    write(order, command.symbol, party.short_sale)
    order.time_in_force, order.mnemonic = TimeInForce.IOC, party.mnemonic
    order.position, order.owner = party.position or Position.OPEN, party.account
    if party.capacity == Capacity.MAKER:
        order.maker = members.makers.get(party.badge) or account.maker(party.badge)
    elif party.badge:
        raise Refusal(Reason.MALFORMED, "a badge goes only with the Market Maker capacity")
    check_sender(order)
    return order


def _check_not_assigned(contra: Order, mechanism: int) -> None:
    """In PIXL a member may still stop an order with its own Market Maker, as principal."""
    maker, class_symbol = contra.maker, contra.series.listing.symbol
    if maker is None or not maker.is_appointed(class_symbol):
        return
    if mechanism == Mechanism.SOLICITATION or maker.account is not contra.account:
        rule = "Options 3, Section 13(a)(6)" if mechanism == Mechanism.PIXL else "Rule 1081(i)(G)"
        raise Refusal(
            Reason.NOT_PERMITTED,
            f"{rule}: {maker.badge} is assigned in {class_symbol}, and may not be solicited",
        )


def _check_form(command: Cross, series: Series) -> None:
    check_choice("mechanism", command.mechanism, Mechanism.PIXL, Mechanism.LAST)
    check_choice("side", command.side, Side.BUY, Side.LAST)
    check_size(command.quantity, series.listing)
    _, least, rule = _MECHANISMS[command.mechanism]
    contracts = command.quantity
    if isinstance(series, Strategy):
        _check_complex(command, series)
        contracts *= min([leg.contracts for leg in series.legs])
    check_least_size(rule, contracts, least, series.listing)
    _check_parties(command)
    for price in (command.stop_price, command.limit, command.not_worse_than):
        if price is not None:
            check_auction_price(price, series)
    _check_options(command)


def check_least_size(rule: str, contracts: int, least: int, listing: Listing) -> None:
    """A mini counts a tenth."""
    least *= 10 if listing.terms.mini else 1
    if contracts < least:
        raise Refusal(Reason.SIZE, f"{rule}: {contracts:,} is fewer than {least:,} contracts")


def check_side_size(rule: str, size: int, quantity: int) -> None:
    if size != quantity:
        raise Refusal(Reason.SIZE, f"{rule}: one side has {size:,} contracts, not {quantity:,}")


def check_auction_price(price: int, series: Series) -> None:
    if isinstance(series, Strategy):
        check_net_price(price)
    else:
        check_cents(price)


def _check_complex(command: Cross, strategy: Strategy) -> None:
    check_leg_sizes(command.quantity, strategy)
    if command.mechanism == Mechanism.QCC or command.iso:
        raise Refusal(Reason.MALFORMED, "a Complex Order is no Qualified Contingent Cross or ISO")
    if command.stop_price is None:
        raise Refusal(
            Reason.MALFORMED, "Options 3, Section 13(b)(1)(B): a Complex Order needs a stop price"
        )


def _check_parties(command: Cross) -> None:
    if command.agency is None or not command.contras:
        raise Refusal(Reason.MALFORMED, "a cross needs an agency order and a contra order")
    is_qcc = command.mechanism == Mechanism.QCC
    check_count("contra orders", len(command.contras), MOST_CONTRAS if is_qcc else 1)
    total = sum([party.quantity or command.quantity for party in command.contras])
    for size in (total, command.agency.quantity or command.quantity):
        check_side_size(_rule(command), size, command.quantity)


def _check_options(command: Cross) -> None:
    matches = command.auto_match or command.not_worse_than is not None
    problem = ""
    if command.mechanism != Mechanism.PIXL and (matches or command.surrender or command.iso):
        problem = "only PIXL has auto-match, Not Worse Than, Surrender and ISO"
    elif command.stop_price is None and not matches:
        problem = "the stop price is missing"
    elif command.auto_match and command.not_worse_than is not None:
        problem = "auto-match has no Not Worse Than price"
    elif command.surrender and matches:
        problem = "Surrender goes only with a single stop price"
    if problem:
        raise Refusal(Reason.MALFORMED, f"{_rule(command)}: {problem}")


def _rule(command: Cross) -> str:
    return _MECHANISMS[command.mechanism][2] or "Options 3, Section 13(b)(1)(A)"
