"""Making matched Complex Orders trade (Options 3, Section 14(h)).

With no stock leg they trade at once. With one, the matches go to the broker-dealer together and
their units count as away. Its answer prints every option leg, or cancels every order.
"""

from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Strategy, strategy_of
from phlox.engine.complex.trades import Match, Trades
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Reason,
    StockCross,
    StockEnded,
    StockPending,
    StockResult,
    StockSent,
    UnderlyingQuote,
)
from phlox.engine.prices import dollars
from phlox.engine.protections.adjustments import Adjustments


class StockDeal:
    def __init__(self, sent: StockSent, matches: list[Match], condition: int) -> None:
        self.sent = sent
        self.matches = matches
        self.condition = condition
        self.strategy: Strategy = strategy_of(matches[0].buyer)


class Settlement:
    def __init__(
        self, journal: Journal, desk: Desk, trades: Trades, adjustments: Adjustments
    ) -> None:
        self._journal = journal
        self._desk = desk
        self._trades = trades
        self._adjustments = adjustments
        self.deals: dict[int, StockDeal] = {}
        self.last_number = 0

    def is_immediate(self, order: Order) -> bool:
        return not strategy_of(order).shares

    def execute(self, matches: list[Match], condition: int) -> None:
        """The caller tests the thresholds afterwards."""
        if matches and not self.is_immediate(matches[0].buyer):
            self._send(matches, condition)
            return
        for match in matches:
            for part in match.parts:
                self._desk.fill(part.order, match.quantity)
            self._trades.print_match(match, condition)

    def cancel_short(self, order: Order) -> None:
        bid = dollars(order.series.listing.stock.bid)
        text = f"Rule 201 of Regulation SHO: the stock leg cannot sell above the bid of {bid}"
        self._desk.cancel(order, Reason.SHORT_SALE, text)

    def take_result(self, result: StockResult) -> None:
        """A repeat finds no deal, and does nothing."""
        deal = self.deals.pop(result.number, None)
        if deal is None:
            return
        self._journal.emit(StockEnded(result.number))
        if result.executed:
            self._complete(deal)
        else:
            self._undo(
                deal, f"the broker-dealer did not execute the stock leg: {result.text[:200]}"
            )

    def _send(self, matches: list[Match], condition: int) -> None:
        strategy = strategy_of(matches[0].buyer)
        stock = strategy.listing.stock
        self.last_number += 1
        market = UnderlyingQuote(stock.underlying, stock.bid, stock.ask, stock.restricted)
        sent = StockSent(self.last_number, market)
        for match in matches:
            for part in match.parts:
                order, units = part.order, match.quantity
                self._desk.reduce(order, units)
                order.away += units
                price = order.flip * match.price
                self._journal.emit(
                    StockPending(order.account.name, order.id, order.symbol, units, price)
                )
            cross = StockCross(match.buyer.account.name, match.seller.account.name)
            cross.shares, cross.price = match.quantity * strategy.shares, match.leg_prices[-1]
            assert match.seller.written is not None
            cross.short_sale = match.seller.written.short_sale
            sent.crosses.append(cross)
        self.deals[sent.number] = StockDeal(sent, matches, condition)
        self._journal.emit(sent)

    def _complete(self, deal: StockDeal) -> None:
        for match in deal.matches:
            for part in match.parts:
                part.order.away -= match.quantity
                part.order.filled += match.quantity
            self._trades.print_match(match, deal.condition)
            for part in match.parts:
                self._desk.conclude(part.order)
        self._adjustments.test()

    def _undo(self, deal: StockDeal, text: str) -> None:
        orders: dict[int, Order] = {}
        for match in deal.matches:
            for part in match.parts:
                part.order.away -= match.quantity
                part.order.withdrawn += match.quantity
                orders[part.order.ref] = part.order
        for order in orders.values():
            self._desk.cancel(order, Reason.STOCK_LEG, text)
