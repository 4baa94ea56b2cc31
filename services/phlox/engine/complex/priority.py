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

    lead = _lead_sweep(makers, cola_size) if allocation.left else None
    if lead is not None:
        sizes = [_counted(each, cola_size) for each in makers]
        grant_lead_share(lead, _counted(lead, cola_size), makers, sum(sizes), allocation)
        makers.remove(lead)
    _by_size(makers, allocation, cola_size, Rule.MARKET_MAKER, Rule.ODD_LOT)
    if lead is not None:
        allocation.give(lead, allocation.left, Rule.ODD_LOT, allocation.left)
    _by_size(others, allocation, cola_size, Rule.REMAINING_INTEREST, Rule.REMAINING_ODD_LOT)
    return allocation.finish()


def _by_size(
    orders: list[Order], allocation: Allocation, cola_size: int, rule: int, odd_rule: int
) -> None:
    pool, total = allocation.left, sum([_counted(each, cola_size) for each in orders])
    for order in orders:
        size = _counted(order, cola_size)
        share = allocation.give(order, pool * size // total, rule, pool)
        share.size, share.total_size = size, total
    one_each(orders, allocation, odd_rule)


def _counted(order: Order, cola_size: int) -> int:
    return min(order.size, cola_size or order.size)


def _lead_sweep(makers: list[Order], cola_size: int) -> Order | None:
    """(e)(vi)(C): its COLA Sweep is at the same price as another Market Maker's."""
    sweeps = [order for order in makers if order.is_response]
    if not sweeps or cola_size <= sweeps[0].series.listing.settings.small_order_size:
        return None
    lead = sweeps[0].series.listing.lead_market_maker
    own = [order for order in sweeps if order.maker is lead]
    return own[0] if 0 < len(own) < len(sweeps) else None
