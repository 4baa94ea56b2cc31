"""All-or-None Orders (Options 3, Section 7(b)(5)): where they trade, and whether they can fill."""

from typing import Final

from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, TimeInForce
from phlox.engine.prices import better, is_market
from phlox.engine.refusal import check_count

MOST_RESTING: Final = 200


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


def satisfiable(incoming: Order, contracts: int) -> list[Order]:
    """The resting ones that so many of an order's contracts could each fill, best first."""
    contingent = incoming.series.contingent
    found: list[Order] = []
    if contingent is not None and _may_meet(incoming):
        for order in contingent.all_or_none(-incoming.sign).down_to(incoming.limit):
            if order.size <= contracts and may_trade_at(incoming, hidden_price(order)):
                found.append(order)
    return found


def best_hidden_price(incoming: Order) -> int:
    """Of the resting ones that it could fill, or zero."""
    if incoming.series.contingent is None:
        return 0
    waiting = satisfiable(incoming, incoming.size)
    return hidden_price(waiting[0]) if waiting else 0


def _may_meet(incoming: Order) -> bool:
    """They do not pass paused interest on their side. And an order that would only join the best
    price of its own side rests first, so that one that it completes takes that price in turn."""
    series, sign = incoming.series, incoming.sign
    if series.facing(sign).paused is not None:
        return False
    best = series.ladder(sign).best()
    if best is None or incoming.all_or_none or incoming.time_in_force == TimeInForce.IOC:
        return True
    return sign * (incoming.limit - best.price) > 0


def in_line(level: Level | None, waiting: list[Order], price: int) -> list[Order]:
    """All that trades at one price. Public Customers rank by their limits, and then by time."""
    orders = [order for order in waiting if hidden_price(order) == price]
    if level is not None and level.price == price:
        orders += level.orders()
    return sorted(
        orders,
        key=lambda each: (each.capacity != Capacity.CUSTOMER, -each.sign * each.price, each.stamp),
    )


class Supply:
    """What the other side offers, in the order that it would trade, as far as one order's limit.

    It answers for that order, and for any on its side with no better limit and at most `most`
    contracts.
    """

    def __init__(self, order: Order, most: int) -> None:
        # Each price and size, and whether that is All-or-None.
        self._lots: list[tuple[int, int, bool]] = []
        series = order.series
        # It does not pass paused interest on its own side.
        if series.ladder(order.sign).paused is not None:
            return
        levels: dict[int, Level] = {}
        displayed = 0
        for level in reversed(series.facing(order.sign).levels):
            if displayed >= most or not may_trade_at(order, level.price):
                break
            levels[level.price] = level
            displayed += level.size
        waiting: dict[int, list[Order]] = {}
        for each in satisfiable(order, most):
            waiting.setdefault(hidden_price(each), []).append(each)
        for price in sorted({*levels, *waiting}, reverse=order.sign < 0):
            if price in waiting:
                line = in_line(levels.get(price), waiting[price], price)
                self._lots += [(price, each.size, each.all_or_none) for each in line]
            else:
                self._lots.append((price, levels[price].size, False))

    def fills(self, order: Order) -> bool:
        left = order.size
        for price, size, is_whole in self._lots:
            if not left or not order.reaches(price):
                break
            if size <= left or not is_whole:
                left -= min(left, size)
        return not left


def check_room(order: Order) -> None:
    """Each change in a series is held against all that rest in it."""
    series = order.series
    hidden = series.all_or_none_orders() + series.stop_orders()
    hidden += [] if order.written is None else series.orders()
    resting = [each for each in hidden if each.all_or_none and each.account is order.account]
    check_count("All-or-None Orders of a member in a series", len(resting) + 1, MOST_RESTING)
