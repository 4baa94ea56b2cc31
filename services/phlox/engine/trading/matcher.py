"""Trading an order against the book, best price first, and never through an away market."""

from phlox.engine.allocation.entitlements import honours_direction
from phlox.engine.allocation.priority import allocate
from phlox.engine.book.desk import Desk
from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.protections.anti_internalization import cancel_own_interest
from phlox.engine.reference.members import Maker
from phlox.engine.trading.executions import Executions


class Matcher:
    def __init__(self, desk: Desk, executions: Executions) -> None:
        self._desk = desk
        self._executions = executions

    def trade(self, order: Order, directed: Maker | None = None) -> None:
        """Trades all that it can. The order is not on the book meanwhile."""
        level = tradable_level(order)
        if directed is not None and not honours_direction(directed, level, order):
            directed = None
        first = True
        while level is not None:
            self.trade_level(order, level, directed, first)
            first = False
            level = tradable_level(order)

    def trade_level(self, order: Order, level: Level, directed: Maker | None, first: bool) -> None:
        if order.maker is not None:
            cancel_own_interest(level, order, self._desk)
        self._executions.execute(allocate(level, order, directed, first), order, level.price)


def tradable_level(order: Order) -> Level | None:
    """The best level of the other side, if it is within the order's limit and the ABBO."""
    series, sign = order.series, order.sign
    level = series.facing(sign).best()
    if level is None or not order.size or not order.reaches(level.price):
        return None
    away = series.away.facing(sign).price
    return None if away and sign * (level.price - away) > 0 else level
