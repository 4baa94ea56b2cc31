"""Tied hedges (Options 8, Section 30(d)(3)): their limits, and each party's part of the hedge."""

from typing import Final

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.messages import HedgeKind, Product, Reason, TiedHedge
from phlox.engine.prices import HIGHEST_PRICE, dollars
from phlox.engine.refusal import Refusal, check_choice

_LEAST_SIZE: Final = 500
# These have the setting's own least size, 50.
_NASDAQ_100: Final = ("NDX", "NDXP")
_KINDS: Final = {
    Product.EQUITY: [HedgeKind.STOCK, HedgeKind.SECURITY_FUTURE],
    Product.ETF: [HedgeKind.STOCK, HedgeKind.SECURITY_FUTURE, HedgeKind.RELATED],
    Product.INDEX: [HedgeKind.RELATED],
}


def contracts_by_leg(series: Series) -> list[int]:
    """In one unit."""
    return [leg.contracts for leg in series.legs] if isinstance(series, Strategy) else [1]


def check_hedge(hedge: TiedHedge, order: Order) -> None:
    series, listing = order.series, order.series.listing
    check_choice("kind of hedge", hedge.kind, 0, HedgeKind.LAST)
    legs, least = contracts_by_leg(series), listing.settings.tied_hedge_size
    if listing.symbol not in _NASDAQ_100:
        least = max(least, _LEAST_SIZE)
    if order.quantity * max(legs) < least:
        raise _refusal("(A)", f"{order.quantity * max(legs):,} is fewer than {least:,} contracts")
    if (hedge.kind or HedgeKind.STOCK) not in _KINDS.get(listing.terms.product, []):
        raise _refusal("(C)(i)", f"that kind of position is no hedge for {listing.symbol}")
    if isinstance(series, Strategy) and series.shares:
        raise _refusal("(C)(i)", "the order has a stock leg of its own")
    if not 0 < hedge.price <= HIGHEST_PRICE:
        raise _refusal("(C)(iv)", f"{dollars(hedge.price)} is no price for the hedge")
    if not 0 < hedge.delta <= 100 * sum(legs):
        raise _refusal("(D)", f"a delta of {hedge.delta} is not from 1 to {100 * sum(legs)}")
    most = order.quantity * listing.shares_a_contract * hedge.delta // 100
    if not 0 < hedge.shares <= most:
        raise _refusal("(D)", f"{hedge.shares:,} shares are not from 1 to its delta of {most:,}")


def part_of(hedge: TiedHedge, order: Order, traded: int, quantity: int) -> TiedHedge:
    """(F): what goes with `quantity` contracts after `traded`. The parts add up to the whole."""
    before = hedge.shares * traded // order.quantity
    shares = hedge.shares * (traded + quantity) // order.quantity - before
    return TiedHedge(hedge.kind or HedgeKind.STOCK, shares, hedge.price, hedge.delta)


def _refusal(paragraph: str, text: str) -> Refusal:
    return Refusal(Reason.TIED_HEDGE, f"Options 8, Section 30(d)(3){paragraph}: {text}")
