"""Reporting and printing complex trades: a fill in units for each order, and a print a leg."""

from phlox.engine.allocation.entitlements import honours_direction
from phlox.engine.allocation.priority import allocate
from phlox.engine.allocation.shares import Share
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.strategy import Leg, strategy_of
from phlox.engine.journal import Journal
from phlox.engine.messages import LegFill, Liquidity, Trade, TradeCondition
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.symbols import STOCK
from phlox.engine.trading.executions import Executions, explain, filled


class Part:
    """One order's part in a match. `share` says how the quantity came about."""

    def __init__(self, order: Order, share: Share, liquidity: int) -> None:
        self.order = order
        self.share = share
        self.liquidity = liquidity


class Match:
    """Two Complex Orders that are to trade."""

    def __init__(self, first: Part, second: Part, quantity: int, price: int) -> None:
        self.parts = [first, second]
        self.buyer = (first if first.order.sign > 0 else second).order
        self.seller = (second if first.order.sign > 0 else first).order
        self.quantity = quantity
        self.price = price
        # Empty if the seller fails the short-sale price test.
        self.leg_prices: list[int] = []


class Trades:
    def __init__(
        self, journal: Journal, desk: Desk, executions: Executions, adjustments: Adjustments
    ) -> None:
        self._journal = journal
        self._desk = desk
        self._executions = executions
        self._adjustments = adjustments

    def print_match(self, match: Match, condition: int) -> None:
        """Both orders already count it as filled. It elects no stop (Section 7(b)(4))."""
        strategy, units = strategy_of(match.buyer), match.quantity
        prints = [
            Trade(leg.series.symbol, self._journal.next_trade(), price, units * leg.contracts)
            for leg, price in zip(strategy.legs, match.leg_prices, strict=False)
        ]
        for part in match.parts:
            sign = part.order.sign
            legs = [
                LegFill(
                    each.symbol, side_of(sign * leg.sign), each.quantity, each.price, each.number
                )
                for leg, each in zip(strategy.legs, prints, strict=True)
            ]
            if strategy.shares:
                shares = units * strategy.shares
                legs.append(LegFill(STOCK, side_of(sign), shares, match.leg_prices[-1]))
            self.report(part, units, match.price, legs)
        for each in prints:
            each.condition = condition
            self._journal.emit(each)

    def take_leg(self, order: Order, leg: Leg, contracts: int, entitles: bool) -> list[LegFill]:
        """Trades so many at the leg's best price, which has them, under Section 10."""
        series, side = leg.series, side_of(order.sign * leg.sign)
        level = leg.best(-order.sign)
        assert level is not None
        taker = Order(order.account, order.id, order.ref, series, side, order.capacity)
        taker.enter(level.price, contracts, 0)
        taker.entered_size = contracts if entitles else 0
        directed = order.directed
        if directed is not None and not honours_direction(directed, level, taker):
            directed = None
        fills: list[LegFill] = []
        for share in allocate(level, taker, directed, True):
            number = self._journal.next_trade()
            self._executions.fill(share.order, share.quantity, share, level.price, Liquidity.ADDED)
            fills.append(LegFill(series.symbol, side, share.quantity, level.price, number))
            condition = TradeCondition.COMPLEX_WITH_LEGS
            self._executions.print(series, level.price, share.quantity, condition)
        return fills

    def fill(self, part: Part, units: int, price: int, legs: list[LegFill]) -> None:
        self._desk.fill(part.order, units)
        self.report(part, units, price, legs)

    def report(self, part: Part, units: int, price: int, legs: list[LegFill]) -> None:
        order = part.order
        report = filled(order, units, price, part.share.rule, part.liquidity)
        report.legs = legs
        explain(report, part.share)
        self._journal.emit(report)
        if order.quoter is not None:
            for leg in strategy_of(order).legs:
                bought, quoted = order.sign * leg.ratio * units, leg.contracts * order.quantity
                self._adjustments.count_for(order.quoter, bought, quoted, leg.series.is_call)
