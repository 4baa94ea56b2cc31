"""Turning shares into trades: a fill for each party, and a print for the feeds."""

from phlox.engine.allocation.shares import Share
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.journal import Journal
from phlox.engine.messages import Filled, Liquidity, Trade
from phlox.engine.protections.adjustments import Adjustments


class Executions:
    def __init__(self, journal: Journal, desk: Desk, adjustments: Adjustments) -> None:
        self._journal = journal
        self._desk = desk
        self._adjustments = adjustments

    def execute(self, shares: list[Share], incoming: Order, price: int) -> None:
        for share in shares:
            number = self._journal.next_trade()
            self._fill(share.order, share, price, number, Liquidity.ADDED)
            self._fill(incoming, share, price, number, Liquidity.REMOVED)
            self._journal.emit(Trade(incoming.series.symbol, number, price, share.quantity))
        self._adjustments.test()

    def _fill(self, order: Order, share: Share, price: int, number: int, liquidity: int) -> None:
        self._desk.fill(order, share.quantity)
        self._adjustments.count(order, share.quantity)
        report = filled(order, share.quantity, price, share.rule, liquidity)
        report.trade = number
        report.pool, report.percent = share.pool, share.percent
        report.size, report.total_size = share.size, share.total_size
        self._journal.emit(report)


def filled(order: Order, quantity: int, price: int, rule: int, liquidity: int) -> Filled:
    """The report of a fill that the order already counts."""
    return Filled(
        order.account.name,
        order.id,
        order.series.symbol,
        order.side,
        quantity,
        price,
        leaves=order.size + order.away,
        filled=order.filled,
        rule=rule,
        liquidity=liquidity,
        badge=order.badge,
    )
