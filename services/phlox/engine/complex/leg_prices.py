"""The price of each leg when two Complex Orders trade (Options 3, Section 14(c)).

Legs print in cents, add up to the net price exactly, and are at or within their markets here. Where
they also can be within the away markets, they are. By spread priority, (c)(iii), a Public Customer
in one side of the cPBBO means that some option leg must improve on that side.

Lists have an item for each option leg, and then one for the stock. Zero is no price.
"""

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.markets import has_customer
from phlox.engine.complex.sums import solve
from phlox.engine.messages import ShortSale
from phlox.engine.prices import CENT, HIGHEST_PRICE, MARKET_BUY, better


class LegMarkets:
    def __init__(self, strategy: Strategy, bids: list[int], asks: list[int]) -> None:
        self._strategy = strategy
        self.bids = bids
        self.asks = asks
        # The sides of the cPBBO on which a leg must improve.
        self.customer_signs: list[int] = []
        self._weights = [leg.ratio * strategy.listing.shares_a_contract for leg in strategy.legs]
        self._weights += [strategy.shares] if strategy.shares else []

    def edge(self, sign: int) -> int:
        """The highest net price that they allow (sign 1), or the lowest. It may be beyond all."""
        total = 0
        for weight, bid, ask in zip(self._weights, self.bids, self.asks, strict=True):
            if sign * weight > 0 and not ask:
                return sign * MARKET_BUY
            total += weight * (ask // CENT if sign * weight > 0 else _lowest(bid))
        edge = [
            self.asks[i] if sign == leg.sign else self.bids[i]
            for i, leg in enumerate(self._strategy.legs)
        ]
        total -= sign if -sign in self.customer_signs and all(edge) else 0
        cents = sign * total // self._strategy.listing.shares_a_contract
        return sign * min(cents * CENT, MARKET_BUY)

    def prices(self, net: int, above_bid: bool = False) -> list[int] | None:
        """With `above_bid`, the stock's price must pass the short-sale price test."""
        strategy = self._strategy
        lows, highs = [_lowest(bid) for bid in self.bids], [ask // CENT for ask in self.asks]
        if strategy.shares and not (self.bids[-1] and highs[-1]):
            return None
        if above_bid:
            lows[-1] = max(lows[-1], strategy.listing.stock.bid // CENT + 1)
        inner_lows, inner_highs = lows.copy(), highs.copy()
        for i, leg in enumerate(strategy.legs):
            inner_lows[i] = max(lows[i], _lowest(_outer_price(leg.series, 1)))
            inner_highs[i] = better(-1, highs[i], _outer_price(leg.series, -1) // CENT)
        total = net // CENT * strategy.listing.shares_a_contract
        cents = self._within(inner_lows, inner_highs, total, self.customer_signs)
        if cents is None and (inner_lows != lows or inner_highs != highs):
            cents = self._within(lows, highs, total, self.customer_signs)
        return None if cents is None else [each * CENT for each in cents]

    def _within(
        self, lows: list[int], highs: list[int], total: int, signs: list[int]
    ) -> list[int] | None:
        """If no leg improves on a side that needs it, each in turn is made to."""
        cents = _solve_open_ended(self._weights, lows, highs, total)
        unmet = [] if cents is None else [s for s in signs if not self._improves(cents, s)]
        if not unmet:
            return cents
        others = [sign for sign in signs if sign != unmet[0]]
        for i, leg in enumerate(self._strategy.legs):
            new_lows, new_highs = lows.copy(), highs.copy()
            if unmet[0] == leg.sign:
                new_lows[i] = max(lows[i], self.bids[i] // CENT + 1)
            else:
                new_highs[i] = min(highs[i], self.asks[i] // CENT - 1)
            is_possible = not highs[i] or new_lows[i] <= new_highs[i]
            cents = self._within(new_lows, new_highs, total, others) if is_possible else None
            if cents is not None:
                return cents
        return None

    def _improves(self, cents: list[int], sign: int) -> bool:
        for i, leg in enumerate(self._strategy.legs):
            if cents[i] * CENT != (self.bids[i] if sign == leg.sign else self.asks[i]):
                return True
        return False


def leg_markets(strategy: Strategy) -> LegMarkets:
    """As they now stand."""
    bids = [leg.series.bids.price for leg in strategy.legs]
    asks = [leg.series.asks.price for leg in strategy.legs]
    if strategy.shares:
        bids.append(strategy.listing.stock.bid)
        asks.append(strategy.listing.stock.ask)
    markets = LegMarkets(strategy, bids, asks)
    markets.customer_signs = [sign for sign in (1, -1) if has_customer(strategy, sign)]
    return markets


def is_price_tested(order: Order) -> bool:
    """Rule 201 of Regulation SHO: it sells stock short, and must do so above the bid."""
    written = order.written
    is_short = written is not None and written.short_sale == ShortSale.SHORT
    return is_short and order.series.listing.stock.restricted


def _lowest(bid: int) -> int:
    return max(1, -(-bid // CENT))


def _outer_price(series: Series, sign: int) -> int:
    """The best price of an away market or a Legging Order."""
    legging = series.ladder(sign).legging
    return better(sign, series.away.facing(-sign).price, 0 if legging is None else legging.price)


def _solve_open_ended(
    weights: list[int], lows: list[int], highs: list[int], total: int
) -> list[int] | None:
    """A leg with no offer goes hardly further above its bid than it must."""
    if all(highs):
        return solve(weights, lows, highs, total)
    room, highest = 1, HIGHEST_PRICE // CENT
    while room < 4 * highest:
        bounds = [high or min(lows[i] + room, highest) for i, high in enumerate(highs)]
        cents = solve(weights, lows, bounds, total)
        if cents is not None:
            return cents
        room *= 4
    return None
