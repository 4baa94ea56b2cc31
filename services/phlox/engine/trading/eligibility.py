"""Who may send which order, and when (Options 2, Section 6; Options 3, Section 7; Rule 1010)."""

from typing import Final

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.terms import check_form
from phlox.engine.messages import (
    Capacity,
    OrderType,
    Reason,
    Routing,
    TimeInForce,
    TradingState,
)
from phlox.engine.protections.kill_switch import check_not_killed
from phlox.engine.reference.members import Account
from phlox.engine.refusal import LONGEST_ACCOUNT, Refusal, check_count, quoted

_SENDERS: Final = {
    Capacity.PROFESSIONAL: "a Professional",
    Capacity.FIRM: "a firm, which is an Off-Floor Broker-Dealer,",
    Capacity.BROKER_DEALER: "an Off-Floor Broker-Dealer",
    Capacity.AWAY_MAKER: "an away market maker, which is an Off-Floor Broker-Dealer,",
    Capacity.MAKER: "a Market Maker",
}
_ANYONE: Final[list[int]] = []
_MAKERS: Final = [Capacity.MAKER]
_DEALERS: Final = [Capacity.FIRM, Capacity.BROKER_DEALER, Capacity.AWAY_MAKER, Capacity.MAKER]

# Each type's name, its rule, and who may not send it.
_TYPES: Final = {
    OrderType.MARKET: ("a Market Order", "Options 3, Section 7(b)(1)", _DEALERS),
    OrderType.ISO: ("an ISO", "Options 3, Section 7(b)(3)", _ANYONE),
    OrderType.STOP_MARKET: ("a Stop Market Order", "Options 3, Section 7(b)(4)", _DEALERS),
    OrderType.STOP_LIMIT: ("a Stop-Limit Order", "Options 3, Section 7(b)(4)", _MAKERS),
    OrderType.ALL_OR_NONE: ("an All-or-None Order", "Options 3, Section 7(b)(5)", list(_SENDERS)),
    OrderType.OPENING_SWEEP: ("an Opening Sweep", "Options 3, Section 7(b)(6)", _ANYONE),
    OrderType.DIRECTED: ("a Directed Order", "Options 2, Section 6", _MAKERS),
    OrderType.IOC: ("an IOC order", "Options 3, Section 7(c)(2)", _ANYONE),
    OrderType.OPG: ("an OPG order", "Options 3, Section 7(c)(3)", _ANYONE),
    OrderType.GTC: ("a GTC order", "Options 3, Section 7(c)(4)", _ANYONE),
    OrderType.PIXL: ("a PIXL Order", "Options 3, Section 13(a)", _ANYONE),
    OrderType.SOLICITATION: ("a solicited order", "Rule 1081(i)(E)", _ANYONE),
    OrderType.QCC: ("a Qualified Contingent Cross", "Options 3, Section 12", _ANYONE),
    OrderType.COMPLEX: ("a Complex Order", "Options 3, Section 14", _ANYONE),
}
_NEED_AN_OPEN_SERIES: Final = (
    OrderType.IOC,
    OrderType.ISO,
    OrderType.PIXL,
    OrderType.SOLICITATION,
    OrderType.QCC,
)
_NEED_AN_OPENING: Final = (OrderType.OPG, OrderType.OPENING_SWEEP)


def check_eligible(order: Order) -> None:
    check_sender(order)
    _check_form(order)
    for order_type in _types_of(order):
        check_type(order, order_type)
    if order.routing == Routing.SRCH and order.capacity in _DEALERS:
        raise Refusal(
            Reason.NOT_PERMITTED,
            f"Options 5, Section 4(a): {_SENDERS[order.capacity]} may not send a SRCH order",
        )


def check_sender(order: Order) -> None:
    """What holds for an order of any type."""
    _check_member(order)
    series = order.series
    if series.state == TradingState.CLOSED:
        raise Refusal(Reason.NOT_OPEN, f"{series.symbol} is closed for the day")
    if order.written is not None:
        check_type(order, OrderType.COMPLEX)
    closed = barred_opening(order)
    if closed is not None:
        raise closing_only(closed.symbol)


def closing_only(symbol: str) -> Refusal:
    return Refusal(Reason.CLOSING_ONLY, f"Rule 1010: {symbol} is for closing transactions only")


def barred_opening(order: Order) -> Series | None:
    """A closing-only series in which it would open a position. By Rule 1010(a)(i) a Market Maker
    may still do so, to accommodate those who close."""
    return order.series.closed_leg(order) if order.maker is None else None


def _check_member(order: Order) -> None:
    check_member(order.account, order.capacity, order.mnemonic, order.owner)
    check_not_killed(order.account, order.quoter is not None, order.badge, order.mnemonic)


def check_member(account: Account, capacity: int, mnemonic: str, owner: str) -> None:
    account.check_active()
    member = account.member
    if member.capacities and capacity not in member.capacities:
        raise Refusal(Reason.NOT_PERMITTED, f"{account.name} may not send orders in this capacity")
    if mnemonic and mnemonic not in member.mnemonics:
        raise Refusal(Reason.NOT_PERMITTED, f"{account.name} has no mnemonic {quoted(mnemonic)}")
    if owner:
        check_count("characters in the account", len(owner), LONGEST_ACCOUNT)


def _check_form(order: Order) -> None:
    if order.written is not None:
        check_form(order)
    if order.iso and (order.is_market or order.stop_price):
        raise Refusal(Reason.MALFORMED, "Options 3, Section 7(b)(3): an ISO is a Limit Order")
    if order.stop_price and order.time_in_force in (TimeInForce.IOC, TimeInForce.OPG):
        raise Refusal(
            Reason.MALFORMED, "Options 3, Section 7(b)(4): a Stop Order waits, so it is Day or GTC"
        )


def _types_of(order: Order) -> list[int]:
    types: list[int] = []
    if order.stop_price:
        types.append(OrderType.STOP_MARKET if order.is_market else OrderType.STOP_LIMIT)
    elif order.is_market:
        types.append(OrderType.MARKET)
    if order.all_or_none:
        types.append(OrderType.ALL_OR_NONE)
    if order.iso:
        types.append(OrderType.ISO)
    if order.directed is not None:
        types.append(OrderType.DIRECTED)
    if order.time_in_force == TimeInForce.OPG:
        types.append(OrderType.OPG if order.quoter is None else OrderType.OPENING_SWEEP)
    elif order.time_in_force != TimeInForce.DAY:
        types.append(OrderType.IOC if order.time_in_force == TimeInForce.IOC else OrderType.GTC)
    return types


def check_type(order: Order, order_type: int) -> None:
    name, rule, barred = _TYPES[order_type]
    series = order.series
    is_open = series.state == TradingState.OPEN
    if order.capacity in barred:
        raise Refusal(
            Reason.NOT_PERMITTED, f"{rule}: {_SENDERS[order.capacity]} may not send {name}"
        )
    if order_type in series.listing.terms.switched_off:
        raise Refusal(
            Reason.ORDER_TYPE_OFF,
            f"Options 3, Section 7: {name} is not available in {series.listing.symbol}",
        )
    if not is_open and order_type in _NEED_AN_OPEN_SERIES and not _may_join(series, order_type):
        raise Refusal(Reason.NOT_OPEN, f"{rule}: {name} cannot wait for {series.symbol} to open")
    if is_open and order_type in _NEED_AN_OPENING:
        raise Refusal(
            Reason.OPENING_ONLY, f"{rule}: {name} is for an opening, and {series.symbol} is open"
        )


def _may_join(series: Series, order_type: int) -> bool:
    """An IOC order may answer a COOP. An auction opens a strategy that awaits one, by Rule
    1081(i)(E)."""
    if not isinstance(series, Strategy):
        return False
    if order_type == OrderType.IOC:
        return series.call is not None
    return series.state_of_legs() == TradingState.OPEN
