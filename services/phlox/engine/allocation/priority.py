"""Who trades at one price, and how much (Options 3, Section 10(a)(1))."""

from phlox.engine.allocation.entitlements import grant_entitlement
from phlox.engine.allocation.shares import Allocation, Share, by_size, odd_lots, one_each
from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, Rule
from phlox.engine.reference.members import Maker


def allocate(level: Level, incoming: Order, directed: Maker | None, first: bool) -> list[Share]:
    """`directed` is the Directed Market Maker, and `first` says that this is the first price."""
    allocation = Allocation(incoming.size)

    # (A) Public Customers, by time.
    order = level.first
    while order is not None and order.capacity == Capacity.CUSTOMER and allocation.left:
        allocation.give(order, order.size, Rule.PUBLIC_CUSTOMER, incoming.size)
        order = order.next
    if order is None or not allocation.left:
        return allocation.finish()

    market_makers: list[Order] = []
    others: list[Order] = []
    while order is not None:
        (others if order.maker is None else market_makers).append(order)
        order = order.next

    # (B), (C) or (D), then (E) and (F).
    entitled = grant_entitlement(market_makers, incoming, directed, first, allocation)
    by_size([each for each in market_makers if each is not entitled], allocation, Rule.MARKET_MAKER)
    odd_lots(market_makers, allocation, incoming.series.listing)

    # (G) All other remaining interest.
    if allocation.left:
        by_size(others, allocation, Rule.REMAINING_INTEREST)
        one_each(others, allocation, Rule.REMAINING_ODD_LOT)
    return allocation.finish()
