"""Trading an order against the book, best price first, and never through an away market."""

from phlox.engine.allocation.entitlements import honours_direction
from phlox.engine.allocation.priority import allocate, allocate_among
from phlox.engine.allocation.shares import Share
from phlox.engine.book.desk import Desk
from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order, is_live
from phlox.engine.complex.legging import Leggings
from phlox.engine.prices import better
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.protections.anti_internalization import cancel_own_interest
from phlox.engine.reference.members import Maker
from phlox.engine.trading.all_or_none import best_hidden_price, in_line, may_trade_at, satisfiable
from phlox.engine.trading.executions import Executions


class Matcher:
    def __init__(
        self, desk: Desk, executions: Executions, adjustments: Adjustments, leggings: Leggings
    ) -> None:
        self._leggings = leggings
        self._desk = desk
        self._executions = executions
        self._adjustments = adjustments

    def trade(self, order: Order, directed: Maker | None = None, exhausts: bool = False) -> int:
        """Trades all that it can. The order is not on the book meanwhile.

        `directed` is given only on arrival. With `exhausts`, it stops where it gives rise to
        Quote Exhaust, and returns that price.
        """
        ladder = order.series.facing(order.sign)
        is_behind = ladder.legging is not None and self._meet_legging(order)
        price = next_price(order)
        first = directed is not None
        if directed is not None and not is_behind:
            order.is_directed = honours_direction(directed, _level_at(order, price), order)
        directed = order.directed if order.is_directed else None
        while price:
            shares = self._trade_at(order, price, directed, first)
            if not order.all_or_none:
                # For one that is, a removal of quotes must wait until it has all its contracts.
                self._adjustments.test()
            if ladder.legging is not None:
                self._meet_legging(order)
            if exhausts and order.size and order.passes(price) and _took_quote(shares):
                return price
            first = False
            price = next_price(order)
        self._adjustments.test()
        return 0

    def _meet_legging(self, order: Order) -> bool:
        """A Legging Order is last at its price (Section 10(a)(1)(G)). True if it was next."""
        legging, price = order.series.facing(order.sign).legging, next_price(order)
        if legging is None or not is_live(order) or not may_trade_at(order, legging.price):
            return False
        if price and order.sign * (legging.price - price) >= 0:
            return False
        self._leggings.trade(legging, order)
        if not order.all_or_none:
            self._adjustments.test()
        return True

    def _trade_at(
        self, order: Order, price: int, directed: Maker | None, first: bool
    ) -> list[Share]:
        level = _level_at(order, price)
        if order.series.contingent is None:
            assert level is not None
            if order.maker is not None:
                cancel_own_interest(level.orders(), order, self._desk)
            shares = allocate(level, order, directed, first)
        else:
            orders = in_line(level, satisfiable(order, order.size), price)
            if order.maker is not None:
                cancel_own_interest(orders, order, self._desk)
                orders = [each for each in orders if each.size]
            shares = allocate_among(orders, order.size, order.entered_size, directed, first)
        self._executions.execute(shares, order, price)
        return shares


def next_price(order: Order) -> int:
    """The best price of the other side that is within the order's limit and the ABBO, or zero."""
    if not is_live(order):
        return 0
    series = order.series
    level = series.facing(order.sign).best()
    price = level.price if level is not None and may_trade_at(order, level.price) else 0
    if series.contingent is not None:
        price = better(-order.sign, price, best_hidden_price(order))
    return price


def _level_at(order: Order, price: int) -> Level | None:
    level = order.series.facing(order.sign).best()
    return level if level is not None and level.price == price else None


def _took_quote(shares: list[Share]) -> bool:
    return any(share.order.quote is not None for share in shares)
