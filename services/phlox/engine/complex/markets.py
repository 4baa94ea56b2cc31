"""The markets that a strategy's legs add up to: the cPBBO and cNBBO (Options 3, Section 14(a)).

Legging Orders and All-or-None Orders are no part of either. `sign` is 1 for the bid.
"""

from mypy_extensions import i64

from phlox.engine.book.ladder import Level
from phlox.engine.book.strategy import Strategy
from phlox.engine.messages import Capacity, Top
from phlox.engine.prices import better


def cpbbo(strategy: Strategy, sign: int) -> int | None:
    """None if a leg has no price."""
    return _net(strategy, sign, False)


def cnbbo(strategy: Strategy, sign: int) -> int | None:
    """A leg with no bid counts as zero."""
    return _net(strategy, sign, True)


def units_at(strategy: Strategy, sign: int) -> int:
    """The size of the cPBBO: whole units at every leg's best price."""
    sizes = [_size(leg.best(sign)) // leg.contracts for leg in strategy.legs]
    return min(sizes)


def customer_units(strategy: Strategy, sign: int) -> int:
    """The units that would satisfy every Public Customer in that side of the cPBBO."""
    units = 0
    for leg in strategy.legs:
        level, contracts = leg.best(sign), 0
        order = None if level is None else level.first
        while order is not None and order.capacity == Capacity.CUSTOMER:
            contracts += order.size
            order = order.next
        units = max(units, -(-contracts // leg.contracts))
    return units


def has_customer(strategy: Strategy, sign: int) -> bool:
    for leg in strategy.legs:
        level = leg.best(sign)
        first = None if level is None else level.first
        if first is not None and first.capacity == Capacity.CUSTOMER:
            return True
    return False


def derived_top(strategy: Strategy, national: bool) -> Top:
    """A side with no price has size zero. One with a price has at least one."""
    top = Top(strategy.symbol)
    bid, ask = _net(strategy, 1, national), _net(strategy, -1, national)
    if bid is not None:
        top.bid, top.bid_size = bid, 1 if national else max(1, units_at(strategy, 1))
    if ask is not None:
        top.ask, top.ask_size = ask, 1 if national else max(1, units_at(strategy, -1))
    return top


def _net(strategy: Strategy, sign: i64, national: bool) -> int | None:
    net = 0
    for leg in strategy.legs:
        leg_sign, price = sign * leg.sign, leg.ladder(sign).price
        if national:
            price = better(leg_sign, price, leg.series.away.facing(-leg_sign).price)
        if not price and not (national and leg_sign > 0):
            return None
        net += leg.ratio * price
    if strategy.shares:
        stock = strategy.listing.stock
        price = stock.bid if sign > 0 else stock.ask
        if not price:
            return None
        net += strategy.shares * price // strategy.listing.shares_a_contract
    return net


def _size(level: Level | None) -> int:
    return 0 if level is None else level.size
