"""The prices at which a member may stop an agency order, or cross it at once (Options 3, Sections
12(a)(1), 13(a) and 13(f); Rule 1081(i)(B) and (v))."""

from typing import Final

from phlox.engine.auctions.instrument import SeriesInstrument
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, Reason
from phlox.engine.prices import CENT, better, dollars, whole_cents
from phlox.engine.refusal import Refusal

# A smaller PIXL Order must improve a market that is one cent wide.
_LARGE_ORDER: Final = 50


def market_stop_price(agency: Order, limit: int | None, iso: bool) -> int:
    """Section 13(b)(1)(A): for a PIXL Order with none, the worst that the market allows."""
    sign, price = agency.sign, _outer_price(agency, -agency.sign, iso)
    if price is not None:
        price -= sign * CENT if _must_improve(agency, iso) else 0
        # An away market's price may be between two cents.
        price = whole_cents(price, sign)
    stop_price = better(-sign, price or 0, limit or 0)
    if not stop_price:
        raise _refusal(
            "Options 3, Section 13(b)(1)(A)", f"there is no {_side(-sign)} to stop it at"
        )
    return stop_price


def check_pixl_stop(auction: Auction) -> None:
    """Section 13(a)(1) to (3)."""
    agency, stop_price, sign = auction.agency, auction.stop_price, auction.sign
    must_improve = _must_improve(agency, auction.iso)
    contra = _outer_price(agency, -sign, auction.iso)
    check_inside(_pixl_rule(auction), stop_price, -sign, contra, must_improve, "the best")
    check_own_side(auction, stop_price)


def check_own_side(auction: Auction, stop_price: int) -> None:
    agency, sign, rule = auction.agency, auction.sign, _pixl_rule(auction)
    instrument = SeriesInstrument(agency.series)
    own = _outer_price(agency, sign, auction.iso)
    check_inside(rule, stop_price, sign, instrument.best_order(sign, False), True, "an order's")
    if agency.capacity != Capacity.CUSTOMER and not _must_improve(agency, auction.iso):
        check_inside(rule, stop_price, sign, instrument.best(sign), True, "the Reference BBO's")
    check_inside(rule, stop_price, sign, own, False, "the best")


def check_solicitation_stop(agency: Order, stop_price: int) -> None:
    rule, instrument = "Rule 1081(i)(B)", SeriesInstrument(agency.series)
    for sign in (1, -1):
        check_inside(rule, stop_price, sign, instrument.protected(sign), False, "the best")
        customer = instrument.best_order(sign, True)
        check_inside(rule, stop_price, sign, customer, True, "a Public Customer's")


def check_immediate_cross(agency: Order, price: int, rule: str) -> None:
    """For a Qualified Contingent Cross, and for two Public Customers. Stop Orders do not count."""
    series = agency.series
    for sign in (1, -1):
        check_inside(rule, price, sign, _outer_price(agency, sign, False), False, "the best")
        customer = SeriesInstrument(series).best_order(sign, True)
        check_inside(rule, price, sign, customer, True, "a Public Customer's")
    for order in series.all_or_none_orders():
        if order.size <= agency.size and order.reaches(price):
            raise _refusal(
                rule,
                f"{agency.size:,} at {dollars(price)} would satisfy an All-or-None Order to"
                f" {'buy' if order.sign > 0 else 'sell'} {order.size:,}",
            )


def _pixl_rule(auction: Auction) -> str:
    if _must_improve(auction.agency, auction.iso):
        return "Options 3, Section 13(a)(1)"
    return f"Options 3, Section 13(a)({2 if auction.agency.capacity == Capacity.CUSTOMER else 3})"


def _must_improve(agency: Order, iso: bool) -> bool:
    if agency.size >= _LARGE_ORDER:
        return False
    instrument, away = SeriesInstrument(agency.series), agency.series.away
    bid = better(1, instrument.shown(1) or 0, 0 if iso else away.bids.price)
    ask = better(-1, instrument.shown(-1) or 0, 0 if iso else away.asks.price)
    return ask - bid == CENT


def _outer_price(agency: Order, sign: int, iso: bool) -> int | None:
    """The sender of a PIXL ISO has swept the away markets."""
    instrument = SeriesInstrument(agency.series)
    return instrument.best(sign) if iso else instrument.protected(sign)


def check_inside(
    rule: str, price: int, sign: int, other: int | None, strictly: bool, whose: str
) -> None:
    """The price is at or above a bid (sign 1), or at or below an offer. Strictly, by a cent."""
    if other is not None and sign * (price - other) < (CENT if strictly else 0):
        direction = "above" if sign > 0 else "below"
        wanted = f"at least 0.01 {direction}" if strictly else f"at or {direction}"
        raise _refusal(
            rule, f"{dollars(price)} is not {wanted} {whose} {_side(sign)} of {dollars(other)}"
        )


def _side(sign: int) -> str:
    return "bid" if sign > 0 else "offer"


def _refusal(rule: str, text: str) -> Refusal:
    return Refusal(Reason.AUCTION_PRICE, f"{rule}: {text}")
