"""Who trades among Complex Orders at one price (Options 3, Section 14(d), (e)(vi) and (f)(iii)).

Public Customers by time, then market makers by size, then all others by size. What rounding down
leaves goes by time. Only on the CBOOK do away market makers rank with this exchange's.
"""

from phlox.engine.allocation.entitlements import grant_lead_share
from phlox.engine.allocation.shares import Allocation, Share, one_each
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, Rule


def on_cbook(orders: list[Order], units: int) -> list[Share]:
    return _divide(orders, units, True, 0)


def in_auction(orders: list[Order], units: int) -> list[Share]:
    return _divide(orders, units, False, 0)


def in_cola(orders: list[Order], auctioned: Order, units: int) -> list[Share]:
    """No size counts for more than the auctioned order's, and the Lead Market Maker has a share."""
    return _divide(orders, units, False, auctioned.entered_size)


def tier(order: Order) -> int:
    """On the CBOOK. The lowest goes first."""
    if order.capacity == Capacity.CUSTOMER:
        return 0
    return 1 if order.capacity in (Capacity.MAKER, Capacity.AWAY_MAKER) else 2


def _divide(orders: list[Order], units: int, on_book: bool, cola_size: int) -> list[Share]:
    allocation = Allocation(units)
    makers: list[Order] = []
    others: list[Order] = []
    for order in orders:
        if order.capacity != Capacity.CUSTOMER:
            is_maker = tier(order) == 1 if on_book else order.maker is not None
            (makers if is_maker else others).append(order)
        elif not order.all_or_none or order.size <= allocation.left:
            allocation.give(order, order.size, Rule.PUBLIC_CUSTOMER, units)

    leads = _lead_sweeps(makers, cola_size) if allocation.left else []
    if leads:
        size, total = _total(leads, cola_size), _total(makers, cola_size)
        grant_lead_share(leads, size, makers, total, allocation)
        makers = [each for each in makers if each not in leads]
    _by_size(makers, allocation, cola_size, Rule.MARKET_MAKER, Rule.ODD_LOT)
    for lead in leads:
        allocation.give(lead, allocation.left, Rule.ODD_LOT, allocation.left)
    _by_size(others, allocation, cola_size, Rule.REMAINING_INTEREST, Rule.REMAINING_ODD_LOT)
    return allocation.finish()


def _by_size(
    orders: list[Order], allocation: Allocation, cola_size: int, rule: int, odd_rule: int
) -> None:
    pool, total = allocation.left, _total(orders, cola_size)
    for order in orders:
        size = _counted(order, cola_size)
        share = allocation.give(order, pool * size // total, rule, pool)
        share.size, share.total_size = size, total
    one_each(orders, allocation, odd_rule)


def _counted(order: Order, cola_size: int) -> int:
    return min(order.size, cola_size or order.size)


def _total(orders: list[Order], cola_size: int) -> int:
    return sum([_counted(each, cola_size) for each in orders])


def _lead_sweeps(makers: list[Order], cola_size: int) -> list[Order]:
    """(e)(vi)(C): its COLA Sweep is at the same price as another Market Maker's."""
    sweeps = [order for order in makers if order.is_response]
    if not sweeps or cola_size <= sweeps[0].series.listing.settings.small_order_size:
        return []
    lead = sweeps[0].series.listing.lead_market_maker
    own = [order for order in sweeps if order.maker is lead]
    return own if len(own) < len(sweeps) else []
