"""The order of the tiers at one price (Options 3, Section 10(a)(1))."""

from phlox.engine.allocation.entitlements import grant_entitlement
from phlox.engine.allocation.shares import Allocation, Share, by_size, odd_lots, one_each
from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, Rule
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Maker


def allocate(level: Level, incoming: Order, directed: Maker | None, first: bool) -> list[Share]:
    """`directed` is the Directed Market Maker, and `first` says that this is the first price."""
    allocation = Allocation(incoming.size)
    # (A) Public Customers, by time. A deep level is not read further than they take.
    order = level.first
    while order is not None and order.capacity == Capacity.CUSTOMER and allocation.left:
        allocation.give(order, order.size, Rule.PUBLIC_CUSTOMER, incoming.size)
        order = order.next
    if order is not None and allocation.left:
        rest: list[Order] = []
        while order is not None:
            rest.append(order)
            order = order.next
        listing = incoming.series.listing
        _after_customers(rest, allocation, listing, incoming.entered_size, directed, first)
    return allocation.finish()


def allocate_among(
    orders: list[Order],
    contracts: int,
    entered_size: int = 0,
    directed: Maker | None = None,
    first: bool = False,
) -> list[Share]:
    """The same for any orders, in their priority. One that is All-or-None takes all or nothing."""
    allocation = Allocation(contracts)
    rest: list[Order] = []
    for order in orders:
        if order.capacity != Capacity.CUSTOMER:
            rest.append(order)
        elif not order.all_or_none or order.size <= allocation.left:
            allocation.give(order, order.size, Rule.PUBLIC_CUSTOMER, contracts)
    if rest and allocation.left:
        _after_customers(rest, allocation, rest[0].series.listing, entered_size, directed, first)
    return allocation.finish()


def by_priority(orders: list[Order]) -> list[Order]:
    """One side's orders: by price, then Public Customers, then time."""
    return sorted(
        orders,
        key=lambda each: (-each.sign * each.price, each.capacity != Capacity.CUSTOMER, each.stamp),
    )


def _after_customers(
    orders: list[Order],
    allocation: Allocation,
    listing: Listing,
    entered_size: int,
    directed: Maker | None,
    first: bool,
) -> None:
    market_makers: list[Order] = []
    others: list[Order] = []
    for order in orders:
        (others if order.maker is None else market_makers).append(order)

    # (B), (C) or (D), then (E) and (F).
    entitled = grant_entitlement(market_makers, listing, entered_size, directed, first, allocation)
    by_size([each for each in market_makers if each is not entitled], allocation, Rule.MARKET_MAKER)
    odd_lots(market_makers, allocation, listing)

    # (G) All other remaining interest.
    if allocation.left:
        by_size(others, allocation, Rule.REMAINING_INTEREST)
        one_each(others, allocation, Rule.REMAINING_ODD_LOT)
