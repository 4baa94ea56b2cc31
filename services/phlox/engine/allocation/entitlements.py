"""The entitlements of Options 3, Section 10(a)(1)(B) to (D). At most one applies at a price."""

from typing import Final

from phlox.engine.allocation.shares import Allocation, total_size
from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.messages import Rule
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Maker

_DIRECTED_PERCENT: Final = 40
# With one other Market Maker at the price, with two, and with more.
_LEAD_PERCENTS: Final = (60, 40, 30)


def lead_percent(others: int) -> int:
    return _LEAD_PERCENTS[min(others, 3) - 1]


def honours_direction(maker: Maker, best: Level | None, incoming: Order) -> bool:
    """Options 2, Section 10: an order is directed only to a Market Maker at the best price."""
    if best is None or maker.terms.declines_directed_orders:
        return False
    if not maker.is_assigned(incoming.series.listing.symbol):
        return False
    return _earliest(best.orders(), maker, quotes_only=False) is not None


def grant_entitlement(
    market_makers: list[Order],
    listing: Listing,
    entered_size: int,
    directed: Maker | None,
    first: bool,
    allocation: Allocation,
) -> Order | None:
    """Gives the entitlement that is due, and returns the quote or order that took it.

    `entered_size` is the incoming order's. With zero, none is due.
    """
    if not entered_size:
        return None
    lead = listing.lead_market_maker
    lead_quote = None
    if directed is None or directed is lead:
        lead_quote = _earliest(market_makers, lead, quotes_only=True)

    if lead_quote is not None and entered_size <= listing.settings.small_order_size:
        # (D) is lost to a Public Customer at the price, and then no other entitlement is due.
        if allocation.shares:
            return None
        share = allocation.give(lead_quote, allocation.left, Rule.SMALL_ORDER, allocation.left)
        share.percent = 100
        return lead_quote

    directed_entry = _earliest(market_makers, directed, quotes_only=False) if first else None
    entitled = directed_entry or lead_quote
    if entitled is None:
        return None
    others = len({order.badge for order in market_makers}) - 1
    if not others:
        return None
    percent = 0 if lead_quote is None else lead_percent(others)
    rule: int = Rule.LEAD_MARKET_MAKER
    if directed_entry is not None:
        rule, percent = Rule.DIRECTED, max(percent, _DIRECTED_PERCENT)
    _give([entitled], entitled.size, total_size(market_makers), percent, rule, allocation)
    return entitled


def grant_lead_share(
    sweeps: list[Order], size: int, market_makers: list[Order], total: int, allocation: Allocation
) -> None:
    """In a COLA, to its Sweeps by time. The caller says what sizes count (Section 14(e)(vi)(C))."""
    others = len({order.badge for order in market_makers}) - 1
    percent = lead_percent(others)
    _give(sweeps, size, total, percent, Rule.LEAD_MARKET_MAKER, allocation)


def _give(
    entitled: list[Order], size: int, total: int, percent: int, rule: int, allocation: Allocation
) -> None:
    """The greater of the percentage and the size pro-rata share, and at least one contract."""
    pool = allocation.left
    by_percent, by_size = pool * percent // 100, pool * size // total
    due = max(1, max(by_percent, by_size))
    for order in entitled:
        share = allocation.give(order, due - (pool - allocation.left), rule, pool)
        share.size = size
        if by_size > by_percent:
            share.total_size = total
        else:
            share.percent = percent


def _earliest(orders: list[Order], maker: Maker | None, quotes_only: bool) -> Order | None:
    if maker is not None:
        for order in orders:
            if order.maker is maker and (order.quote is not None or not quotes_only):
                return order
    return None
