"""Turning shares into trades: a fill for each party, and a print for the feeds."""

from phlox.engine.allocation.shares import Share, pair_off
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import Filled, Liquidity, Trade, TradeCondition
from phlox.engine.protections.adjustments import Adjustments


class Executions:
    def __init__(self, journal: Journal, desk: Desk, adjustments: Adjustments) -> None:
        self._journal = journal
        self._desk = desk
        self._adjustments = adjustments

    def execute(self, shares: list[Share], incoming: Order, price: int) -> None:
        condition = TradeCondition.ISO if incoming.iso else TradeCondition.UNSPECIFIED
        for share in shares:
            quantity = share.quantity
            self._journal.next_trade()
            self.fill(share.order, quantity, share, price, Liquidity.ADDED)
            self.fill(incoming, quantity, share, price, Liquidity.REMOVED)
            self.print(incoming.series, price, quantity, condition)

    def execute_agency(
        self, shares: list[Share], agency: Order, price: int, condition: int
    ) -> None:
        """In an auction or a cross."""
        for share in shares:
            self._journal.next_trade()
            self.fill(share.order, share.quantity, share, price, Liquidity.CONTRA)
            self.fill(agency, share.quantity, share, price, Liquidity.AGENCY)
            self.print(agency.series, price, share.quantity, condition)

    def cross(self, buys: list[Share], sells: list[Share], price: int, condition: int) -> None:
        """Both sides were resting, as in an opening. Their shares add up to the same."""
        for buy, sell, quantity in pair_off(buys, sells):
            self._journal.next_trade()
            self.fill(buy.order, quantity, buy, price, Liquidity.OPENING)
            self.fill(sell.order, quantity, sell, price, Liquidity.OPENING)
            self.print(buy.order.series, price, quantity, condition)
        self._adjustments.test()

    def fill(self, order: Order, quantity: int, share: Share, price: int, liquidity: int) -> None:
        self._desk.fill(order, quantity)
        self._adjustments.count(order, quantity)
        report = filled(order, quantity, price, share.rule, liquidity)
        report.trade = self._journal.last_trade
        explain(report, share)
        self._journal.emit(report)

    def print(self, series: Series, price: int, quantity: int, condition: int) -> None:
        series.last_price = price
        if series.contingent is not None:
            series.contingent.note_trade(price)
        number = self._journal.last_trade
        self._journal.emit(Trade(series.symbol, number, price, quantity, condition))


def explain(report: Filled, share: Share) -> None:
    report.pool, report.percent = share.pool, share.percent
    report.size, report.total_size = share.size, share.total_size


def filled(order: Order, quantity: int, price: int, rule: int, liquidity: int) -> Filled:
    """The report of a fill that the order already counts."""
    return Filled(
        order.account.name,
        order.id,
        order.symbol,
        order.own_side,
        quantity,
        order.flip * price,
        leaves=order.size + order.away,
        filled=order.filled,
        rule=rule,
        liquidity=liquidity,
        badge=order.badge,
        ref=order.ref,
    )
