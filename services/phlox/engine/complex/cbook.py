"""Trading in a strategy (Options 3, Section 14(e)(vi), (e)(viii) and (f)(iii)(B)).

The best price goes first, whether the CBOOK has it or the legs. At one price:

    an incoming order    Public Customers in the legs, then in the CBOOK, the legs, the CBOOK
    a COLA's order       Public Customers in the legs, all Complex Orders and Sweeps, the legs
"""

from phlox.engine.book.order import Order, is_live
from phlox.engine.book.strategy import Call, Strategy, strategy_of
from phlox.engine.complex.band import Band, next_limit
from phlox.engine.complex.legs import Legs, Offer, find_offer
from phlox.engine.complex.markets import cpbbo, customer_units
from phlox.engine.complex.priority import in_cola, on_cbook
from phlox.engine.complex.settlement import Settlement
from phlox.engine.complex.single_price import find_matches
from phlox.engine.complex.trades import Match, Part
from phlox.engine.messages import Capacity, Liquidity, TradeCondition
from phlox.engine.prices import capped, is_market, whole_cents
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
        while is_live(order):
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
        """It stops where an order cannot go on, and the caller plans again."""
        for match in matches:
            if not match.leg_prices:
                self._settlement.cancel_short(match.seller)
                return
        active = matches[0].parts[1].order
        if active.all_or_none or not self._settlement.is_immediate(active):
            self._settlement.execute(matches, condition)
            return
        for price in dict.fromkeys([match.price for match in matches]):
            level = [match for match in matches if match.price == price]
            have_size = all(match.buyer.size and match.seller.size for match in level)
            if not have_size or not is_live(active):
                return
            self._settlement.execute(level, condition)
            self._adjustments.test()

    def _leg_resting(self, strategy: Strategy, sign: int) -> bool:
        offer = find_offer(strategy, sign) if strategy.ladder(sign).levels else None
        if offer is None:
            return False
        for level in reversed(strategy.ladder(sign).levels):
            if sign * (level.price - offer.price) < 0:
                break
            orders = [each for each in level.orders() if not each.all_or_none]
            shares = on_cbook(orders, offer.units)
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
    sign, ladder = order.sign, strategy.facing(order.sign)
    if not ladder.levels or not order.allows(ladder.price):
        return []
    band, left = Band(strategy), order.size
    worst = band.clip(order.limit, sign)
    if offer is not None:
        worst = capped(worst, offer.price, sign)
    levels = band.levels(ladder.down_to(worst), -sign)
    rival = None if cola is None else _best_rival(levels, cola, band)
    passive = Liquidity.ADDED if cola is None else Liquidity.CONTRA
    active = Liquidity.REMOVED if cola is None else Liquidity.AGENCY
    matches: list[Match] = []
    for orders in levels:
        best = band.clip(orders[0].limit, -sign)
        if is_market(best):
            limit = next_limit(levels)
            best = best if limit is None else band.clip(limit, -sign)
        if not left or sign * (best - worst) > 0:
            break
        wanted = best if cola is None else _cola_price(order, orders, best, rival, worst)
        price = band.nearest(wanted, best, worst)
        if price is None:
            continue
        if cola is None and offer is not None and price == offer.price:
            orders[:] = [each for each in orders if each.capacity == Capacity.CUSTOMER]
        for share in on_cbook(orders, left) if cola is None else in_cola(orders, order, left):
            contra = Part(share.order, share, passive)
            match = Match(contra, Part(order, share, active), share.quantity, price)
            match.leg_prices = band.leg_prices(price, match.seller) or []
            if matches and match.seller is order and not (match.leg_prices or order.all_or_none):
                return matches
            matches.append(match)
            left -= share.quantity
    return [] if order.all_or_none and left else matches


def _best_rival(levels: list[list[Order]], cola: Call, band: Band) -> int | None:
    """(e)(viii)(C)(1): the best price but for the customers' orders that came during the timer."""
    for orders in levels:
        for order in orders:
            if not order.all_or_none and not (order.stamp > cola.stamp and is_cola_capacity(order)):
                return band.clip(order.limit, order.sign)
    return None


def _cola_price(order: Order, level: list[Order], price: int, rival: int | None, worst: int) -> int:
    """Such an order that improves on that price trades midway, rounded for the COLA's order."""
    sign, own_side = order.sign, cpbbo(strategy_of(order), order.sign)
    if rival is not None and sign * (price - rival) >= 0:
        return price
    limit = sign * min([sign * each.limit for each in level])
    if own_side is not None and sign * (limit - own_side) < 0:
        limit, rival = own_side, worst if rival is None else rival
    if is_market(limit):
        return limit if rival is None else rival
    if rival is None or is_market(rival):
        return price
    return whole_cents(sign * (sign * (limit + rival) // 2), sign)
