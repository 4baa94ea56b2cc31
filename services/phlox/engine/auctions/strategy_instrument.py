"""A strategy as the instrument of an auction (Options 3, Section 13(b)(5)(B)(iv) and (v);
Rule 1081(ii)(E)(3) to (7)).

The legs' books are last at each price. An order with no id stands for them.
"""

from phlox.engine.allocation.shares import Share, total_quantity
from phlox.engine.auctions.instrument import Instrument, SeriesInstrument
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy, strategy_of
from phlox.engine.complex.band import CENTS_SEARCHED, Band
from phlox.engine.complex.leg_prices import LegMarkets, is_price_tested, leg_markets
from phlox.engine.complex.markets import cpbbo, has_customer
from phlox.engine.complex.priority import in_auction
from phlox.engine.messages import Capacity, Rule
from phlox.engine.prices import CENT, capped, is_market
from phlox.engine.protections.spreads import may_leg_at


def instrument_of(series: Series) -> Instrument:
    return StrategyInstrument(series) if isinstance(series, Strategy) else SeriesInstrument(series)


class StrategyInstrument(Instrument):
    def __init__(self, strategy: Strategy) -> None:
        super().__init__()
        self._strategy = strategy

    def best(self, sign: int) -> int | None:
        return cpbbo(self._strategy, sign)

    def shown(self, sign: int) -> int | None:
        return cpbbo(self._strategy, sign)

    def protected(self, sign: int) -> int | None:
        return cpbbo(self._strategy, sign)

    def leading(self, sign: int, is_pixl: bool) -> int | None:
        return _better(sign, self.best(sign), self.best_complex(sign, False))

    def best_order(self, sign: int, customers_only: bool) -> int | None:
        """A Public Customer in a leg counts at the cPBBO."""
        price = self.best_complex(sign, customers_only)
        if customers_only and has_customer(self._strategy, sign):
            return _better(sign, price, self.best(sign))
        return price

    def best_complex(self, sign: int, customers_only: bool) -> int | None:
        for level in reversed(self._strategy.ladder(sign).levels):
            for order in level.orders():
                if order.all_or_none or (customers_only and order.capacity != Capacity.CUSTOMER):
                    continue
                return Band(self._strategy).edge(sign) if is_market(level.price) else level.price
        return None

    def interest(self, auction: Auction, worst_price: int) -> list[tuple[int, Order]]:
        """What is through the agency order's own side of the market trades at the edge of it."""
        strategy, sign = self._strategy, auction.sign
        edge = capped(Band(strategy).edge(-sign), worst_price, sign)
        orders = strategy.facing(sign).down_to(worst_price) + auction.responses.down_to(worst_price)
        found: list[tuple[int, Order]] = []
        prices: dict[int, int | None] = {}
        for order in orders:
            best = capped(order.price, edge, -sign)
            if best not in prices:
                prices[best] = self.first_valid(auction, best, worst_price)
            price = prices[best]
            if price is None:
                continue
            is_barred = is_price_tested(order) and not leg_prices_in(auction, price, True)
            (self.short_sellers if is_barred else found).append((price, order))
        resting = self.best_complex(sign, False)
        for price, units in _depth(strategy, sign, worst_price, auction.agency.size):
            if resting is not None and not auction.improves(resting, price):
                break
            legs = Order(auction.agency.account, "", 0, strategy, side_of(-sign), Capacity.FIRM)
            legs.enter(price, units, 0)
            found.append((price, legs))
        return found

    def first_valid(self, auction: Auction, best: int, worst_price: int) -> int | None:
        for cents in range(CENTS_SEARCHED + 1):
            price = best + auction.sign * cents * CENT
            if not auction.improves(worst_price, price) and leg_prices_in(auction, price, False):
                return price
        return None

    def may_match(self, auction: Auction, price: int) -> bool:
        return not is_price_tested(auction.contra) or bool(leg_prices_in(auction, price, True))

    def is_counted(self, order: Order) -> bool:
        return bool(order.id) and not order.all_or_none and not is_price_tested(order)

    def divide(self, orders: list[Order], contracts: int) -> list[Share]:
        shares = in_auction([order for order in orders if order.id], contracts)
        left = contracts - total_quantity(shares)
        legs = [order for order in orders if not order.id] if left else []
        return shares + [Share(each, min(left, each.size), Rule.LEG_MARKETS, left) for each in legs]


def leg_prices_in(auction: Auction, price: int, above_bid: bool) -> list[int]:
    """Empty if there are none. The rule puts Complex Orders ahead of all in the legs, and the stop
    price is a guarantee: so they are found without spread priority if need be, or else within the
    markets in which the stop price was set."""
    strategy = strategy_of(auction.agency)
    now = leg_markets(strategy)
    for markets in (
        now,
        LegMarkets(strategy, now.bids, now.asks),
        LegMarkets(strategy, auction.leg_bids, auction.leg_asks),
    ):
        prices = markets.prices(price, above_bid)
        if prices is not None:
            return prices
    return []


def _depth(strategy: Strategy, sign: int, worst_price: int, most: int) -> list[tuple[int, int]]:
    """The net prices and units that the legs would give in turn."""
    steps: list[tuple[int, int]] = []
    if strategy.shares or not strategy.has_firm_legs:
        return steps
    books = [[each for each in leg.ladder(-sign).levels if each.price] for leg in strategy.legs]
    taken = [0] * len(books)
    while most > 0 and all(books):
        price, units = 0, most
        for i, leg in enumerate(strategy.legs):
            price += leg.ratio * books[i][-1].price
            units = min(units, (books[i][-1].size - taken[i]) // leg.contracts)
        if not units or sign * (price - worst_price) > 0 or not may_leg_at(strategy, sign, price):
            break
        steps.append((price, units))
        most -= units
        for i, leg in enumerate(strategy.legs):
            taken[i] += units * leg.contracts
            if taken[i] == books[i][-1].size:
                books[i].pop()
                taken[i] = 0
    return steps


def _better(sign: int, price: int | None, other: int | None) -> int | None:
    if price is None or other is None:
        return other if price is None else price
    return max(price, other) if sign > 0 else min(price, other)
