"""Trading in a strategy (Options 3, Section 14(e)(vi), (e)(viii) and (f)(iii)(B)).

The best price goes first, whether the CBOOK has it or the legs. At one price:

    an incoming order    Public Customers in the legs, then in the CBOOK, the legs, the CBOOK
    a COLA's order       Public Customers in the legs, all Complex Orders and Sweeps, the legs
"""

from phlox.engine.book.ladder import Level
from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Call, Strategy, strategy_of
from phlox.engine.complex.band import Band
from phlox.engine.complex.legs import Legs, Offer, find_offer
from phlox.engine.complex.markets import cpbbo, customer_units
from phlox.engine.complex.priority import in_cola, on_cbook
from phlox.engine.complex.settlement import Settlement
from phlox.engine.complex.single_price import find_matches
from phlox.engine.complex.trades import Match, Part
from phlox.engine.messages import Capacity, Liquidity, TradeCondition
from phlox.engine.prices import HIGHEST_PRICE, whole_cents
from phlox.engine.protections.adjustments import Adjustments


def is_cola_capacity(order: Order) -> bool:
    """(e)(i)(B)(1): neither a market maker nor a Firm."""
    return order.capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL, Capacity.BROKER_DEALER)


class Cbook:
    def __init__(self, legs: Legs, settlement: Settlement, adjustments: Adjustments) -> None:
        self._legs = legs
        self._settlement = settlement
        self._adjustments = adjustments

    def trade(self, order: Order, cola: Call | None = None) -> None:
        """Trades all that an incoming order can, or the order that began this COLA."""
        strategy = strategy_of(order)
        condition = TradeCondition.COMPLEX if cola is None else TradeCondition.COMPLEX_AUCTION
        while order.size and not (order.quoter is not None and order.quoter.status.removed_for):
            offer = self._legs.offer_to(order)
            matches = _plan(order, strategy, offer, cola)
            if matches:
                self._execute(matches, condition)
            elif offer is not None:
                liquidity = Liquidity.REMOVED if cola is None else Liquidity.AGENCY
                self._legs.trade(order, offer, _leg_units(order, strategy, offer), liquidity)
            else:
                return
            self._adjustments.test()

    def clear(self, strategy: Strategy, is_auction: bool) -> None:
        """What rests and crosses trades at a single price. Then what can, legs."""
        condition = TradeCondition.COMPLEX_AUCTION if is_auction else TradeCondition.COMPLEX
        while True:
            matches = find_matches(strategy, is_auction)
            if matches:
                self._execute(matches, condition)
            elif not self._leg_resting(strategy, 1) and not self._leg_resting(strategy, -1):
                return
            self._adjustments.test()

    def _execute(self, matches: list[Match], condition: int) -> None:
        """If a short seller cannot trade, it is cancelled instead, and the caller plans again."""
        for match in matches:
            if not match.leg_prices:
                self._settlement.cancel_short(match.seller)
                return
        self._settlement.execute(matches, condition)

    def _leg_resting(self, strategy: Strategy, sign: int) -> bool:
        offer = find_offer(strategy, sign) if strategy.ladder(sign).levels else None
        if offer is None:
            return False
        for level in reversed(strategy.ladder(sign).levels):
            if sign * (level.price - offer.price) < 0:
                break
            shares = on_cbook(
                [each for each in level.orders() if not each.all_or_none], offer.units
            )
            for share in shares:
                self._legs.trade(share.order, offer, share.quantity, Liquidity.REMOVED)
            if shares:
                return True
        return False


def _leg_units(order: Order, strategy: Strategy, offer: Offer) -> int:
    """Where Complex Orders wait behind Public Customers in the legs, only as many as those take."""
    units, level = min(order.size, offer.units), strategy.facing(order.sign).best()
    if level is None or order.sign * (level.price - offer.price) > 0:
        return units
    return min(units, customer_units(strategy, -order.sign) or units)


def _plan(order: Order, strategy: Strategy, offer: Offer | None, cola: Call | None) -> list[Match]:
    """Its trades with all the Complex Orders that are ahead of the legs' offer."""
    sign, levels = order.sign, strategy.facing(order.sign).levels
    if not levels or not order.allows(levels[-1].price):
        return []
    band, left = Band(strategy), order.size
    worst = band.clip(order.limit, sign)
    if offer is not None:
        worst = sign * min(sign * worst, sign * offer.price)
    rival = None if cola is None else _best_rival(levels, cola)
    matches: list[Match] = []
    for level in reversed(levels):
        best = band.clip(level.price, -sign)
        if not left or sign * (best - worst) > 0:
            break
        wanted = best if cola is None else _cola_price(strategy, sign, level.price, rival, worst)
        price = band.nearest(wanted, best, worst)
        if price is None:
            continue
        orders = level.orders()
        is_shared = cola is None and offer is not None and price == offer.price
        if is_shared:
            orders = [each for each in orders if each.capacity == Capacity.CUSTOMER]
        passive, active = (
            (Liquidity.ADDED, Liquidity.REMOVED)
            if cola is None
            else (Liquidity.CONTRA, Liquidity.AGENCY)
        )
        for share in on_cbook(orders, left) if cola is None else in_cola(orders, order, left):
            parts = Part(share.order, share, passive), Part(order, share, active)
            match = Match(parts[0], parts[1], share.quantity, price)
            match.leg_prices = band.leg_prices(price, match.seller) or []
            if matches and match.seller is order and not (match.leg_prices or order.all_or_none):
                return matches
            matches.append(match)
            left -= share.quantity
    return [] if order.all_or_none and left else matches


def _best_rival(levels: list[Level], cola: Call) -> int | None:
    """(e)(viii)(C)(1): the best price but for the customers' orders that came during the timer."""
    for level in reversed(levels):
        for order in level.orders():
            if not order.all_or_none and not (order.stamp > cola.stamp and is_cola_capacity(order)):
                return level.price
    return None


def _cola_price(strategy: Strategy, sign: int, limit: int, rival: int | None, worst: int) -> int:
    """Such an order that improves on that price trades midway, rounded for the COLA's order."""
    own_side = cpbbo(strategy, sign)
    is_through = abs(limit) > HIGHEST_PRICE
    if own_side is not None and sign * (limit - own_side) < 0:
        limit, is_through = own_side, True
    if rival is None:
        if not is_through:
            return limit
        rival = worst
    if abs(limit) > HIGHEST_PRICE:
        return rival
    if sign * (limit - rival) >= 0 or abs(rival) > HIGHEST_PRICE:
        return whole_cents(limit, -sign)
    return whole_cents(sign * (sign * (limit + rival) // 2), sign)
