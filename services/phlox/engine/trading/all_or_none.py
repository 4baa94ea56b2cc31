"""All-or-None Orders (Options 3, Section 7(b)(5)): where they trade, and whether they can fill."""

from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity
from phlox.engine.prices import better, is_market


def hidden_price(order: Order) -> int:
    """Where a resting one trades: at its limit, but not through the other side's best price, here
    or away. A Market Order with neither has no price."""
    price = better(-order.sign, order.own_limit, order.contra_price())
    if is_market(price):
        return 0
    within = order.series.listing.grid.within(price, order.sign)
    return within if order.sign * (within - price) <= 0 else 0


def may_trade_at(order: Order, price: int) -> bool:
    """Within its limit, and not through an away market."""
    away = order.away_price()
    return order.reaches(price) and not (away and order.sign * (price - away) > 0)


def satisfiable(incoming: Order) -> list[Order]:
    """The resting ones that an order could fill, each by itself, best first."""
    contingent = incoming.series.contingent
    found: list[Order] = []
    if contingent is not None:
        for order in contingent.all_or_none(-incoming.sign).down_to(incoming.limit):
            if order.size <= incoming.size and may_trade_at(incoming, hidden_price(order)):
                found.append(order)
    return found


def in_line(level: Level | None, waiting: list[Order], price: int) -> list[Order]:
    """All that trades at one price. Public Customers rank by their limits, and then by time."""
    orders = [order for order in waiting if hidden_price(order) == price]
    if level is not None and level.price == price:
        orders += level.orders()
    return sorted(
        orders,
        key=lambda each: (each.capacity != Capacity.CUSTOMER, -each.sign * each.price, each.stamp),
    )


def can_fill(order: Order) -> bool:
    """Whether trading now would fill all of it. It does not pass paused interest on its side."""
    series = order.series
    if series.ladder(order.sign).paused is not None:
        return False
    levels: dict[int, Level] = {}
    displayed = 0
    for level in reversed(series.facing(order.sign).levels):
        if not may_trade_at(order, level.price):
            break
        levels[level.price] = level
        displayed += level.shown_size + level.behind_size
        if displayed >= order.size:
            return True
    waiting, left = satisfiable(order), order.size
    prices = {*levels, *[hidden_price(each) for each in waiting]}
    for price in sorted(prices, reverse=order.sign < 0) if waiting else []:
        for each in in_line(levels.get(price), waiting, price):
            if not each.all_or_none or each.size <= left:
                left -= min(left, each.size)
    return not left
