"""What the legs' markets allow a strategy (Options 3, Sections 14(c) and 16), worked out slowly.

Strategies are in the canonical form. Zero is no price in a leg, and None is none in a strategy.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf

from tests.engine.legs import STOCK, expiry, is_call, legs_of, options_of, strike


@dataclass
class Best:
    price: int = 0
    size: int = 0
    has_customer: bool = False


class LegMarkets:
    """`interest` is the name, sign, price, size and Public Customer mark of all in the PBBOs."""

    def __init__(self, interest, away, stock, terms):
        self.best, self.away, self.stock, self.terms = defaultdict(Best), away, stock, terms
        for name, sign, price, size, is_customer in interest:
            best = self.best[name, sign]
            if not best.price or sign * price > sign * best.price:
                best = self.best[name, sign] = Best(price)
            if price == best.price:
                best.size += size
                best.has_customer |= is_customer
        self.best[STOCK, 1], self.best[STOCK, -1] = Best(stock.bid), Best(stock.ask)

    def weights(self, symbol):
        lot = 10 if self.terms.mini else 100
        return {
            name: Fraction(n, lot) if name == STOCK else n for name, n in legs_of(symbol).items()
        }

    def side(self, symbol, sign):
        """What makes up the bid (sign 1) or the offer of the cPBBO, by option leg."""
        legs = options_of(symbol).items()
        return {name: self.best[name, sign if ratio > 0 else -sign] for name, ratio in legs}

    def is_whole(self, symbol, sign):
        """Whether the cPBBO has that side."""
        legs = legs_of(symbol).items()
        return all(self.best[name, sign if ratio > 0 else -sign].price for name, ratio in legs)

    def edge(self, symbol, sign):
        """The furthest that a buyer (sign 1) or a seller may go to meet another Complex Order."""
        total = 0
        for name, weight in self.weights(symbol).items():
            bid, ask = self.best[name, 1].price, self.best[name, -1].price
            price = (ask - ask % 100 or inf) if sign * weight > 0 else max(bid + -bid % 100, 100)
            total += sign * weight * price
        side = self.side(symbol, -sign).values()
        total -= any(best.has_customer for best in side) and all(best.price for best in side)
        most, buffer = _worth(symbol, self.terms.settings)
        edge = min(total, most + buffer if sign > 0 else buffer, self._acceptable(symbol, sign))
        return sign * (edge if edge == inf else edge // 100 * 100)

    def national(self, symbol, sign):
        net = 0
        for name, weight in self.weights(symbol).items():
            own = sign if weight > 0 else -sign
            prices = [self.best[name, own].price, self.away.get((name, own))]
            price = own * max([own * each for each in prices if each], default=0)
            if not price and (own < 0 or name == STOCK):
                return None
            net += weight * price
        return floor(net)

    def _acceptable(self, symbol, sign):
        """Negated for a seller."""
        contra, settings = self.national(symbol, -sign), self.terms.settings
        if contra is None:
            return inf
        share = abs(contra) * settings.complex_range_percent // 100
        return sign * contra + max(share, settings.complex_range_amount)

    def is_worth(self, symbol, net):
        most, buffer = _worth(symbol, self.terms.settings)
        return -buffer <= net <= most + buffer

    def is_protected(self, symbol, net, *signs):
        is_acceptable = all(sign * net <= self._acceptable(symbol, sign) for sign in signs)
        return is_acceptable and self.is_worth(symbol, net)

    def contains(self, name, price):
        bid, ask = self.best[name, 1].price, self.best[name, -1].price
        return bid <= price <= (ask or inf) and (name != STOCK or bool(bid and ask))

    def yields_to_customers(self, symbol, prices):
        for sign in (1, -1):
            side = self.side(symbol, sign)
            is_improved = any(prices[name] != best.price for name, best in side.items())
            if any(best.has_customer for best in side.values()) and not is_improved:
                return False
        return True

    def net_prices(self, symbol):
        """All that valid leg prices add up to. Of a wide or one-sided market, only some."""
        sides = {sign: self.side(symbol, sign) for sign in (1, -1)}
        sums = {(0, *[any(b.has_customer for b in side.values()) for side in sides.values()])}
        for name, weight in self.weights(symbol).items():
            low = max(-(-self.best[name, 1].price // 100), 1) * 100
            prices = [p for p in range(low, low + 2_500, 100) if self.contains(name, p)]
            steps = [
                (int(weight * p), *[name == STOCK or p == s[name].price for s in sides.values()])
                for p in prices
            ]
            # The marks say that a Public Customer's bid, or offer, is yet to be improved on.
            sums = {(a + b, x and v, y and w) for a, x, y in sums for b, v, w in steps}
        return {net for net, *unmet in sums if not any(unmet) and not net % 100}


def _worth(symbol, settings):
    """The most that it can be worth, and the buffer."""
    names, ratios = list(legs_of(symbol)), list(legs_of(symbol).values())
    if STOCK in names:
        return inf, inf
    strikes, calls = list(map(strike, names)), list(map(is_call, names))
    gap, is_one_type = abs(strikes[0] - strikes[1]), len(set(calls)) == 1
    if len(set(map(expiry, names))) > 1:
        is_time_spread = ratios == [1, -1] and is_one_type and not gap
        return inf, settings.time_spread_buffer if is_time_spread else inf
    if is_one_type and ratios == [1, -1]:
        return gap, settings.vertical_buffer
    if is_one_type and ratios == [1, -2, 1] and strikes[0] + strikes[2] == 2 * strikes[1]:
        return gap, settings.butterfly_buffer
    if ratios == [1, -1, 1, -1] and calls == [True, True, False, False]:
        return (gap, settings.box_buffer) if strikes == strikes[::-1] else (inf, inf)
    return inf, inf
