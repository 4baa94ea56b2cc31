"""Legging Orders (Options 3, Section 14(f)(iii)(C))."""

from phlox.engine import messages as m
from phlox.engine.messages import Capacity
from phlox.engine.prices import HIGHEST_PRICE, is_market
from tests.engine.audits.ledger import legging_orders
from tests.engine.audits.spreads import ComplexAudit
from tests.engine.legs import legs_of
from tests.engine.market import only

_TIERS = {Capacity.CUSTOMER: 0, Capacity.MAKER: 1, Capacity.AWAY_MAKER: 1}


class LeggingOrders(ComplexAudit):
    """Each one holds, and none that could stand is missing for longer than the interval."""

    def __init__(self, engine):
        super().__init__(engine)
        self.due, self.latest_ms = {}, 0

    def hear(self, command, events):
        now_ms = self.engine.now_ms
        overdue = [key for key, due_ms in self.due.items() if due_ms < now_ms]
        assert not overdue
        list(self.follow(command, events))
        standing = {(each.series.symbol, each.sign): each for each in legging_orders(self.engine)}
        parents = list(self._parents())
        markets = self.markets() if parents else None
        for legging in standing.values():
            assert legging.parent in parents
            self._check(legging, markets, standing)
        missing = [key for each in parents for key in self._missing(each, markets, standing)]
        if self.option_class:
            # An interval that began under earlier settings runs on.
            interval_ms = self.option_class.settings.legging_interval_ms
            self.latest_ms = max(self.latest_ms, now_ms + interval_ms)
        # One may have been made and removed again in these events.
        made = {each.symbol for each in only(m.BookOrder, events) if each.legging and each.size}
        earlier = {key: due_ms for key, due_ms in self.due.items() if key[1] not in made}
        self.due = {key: earlier.get(key, self.latest_ms) for key in missing}

    def _parents(self):
        for strategy in self.trading_strategies():
            ratios = list(map(abs, legs_of(strategy.symbol).values()))
            if ratios != [1, 1] or strategy.symbol in self.auctions:
                continue
            for sign in (1, -1):
                orders = [o for o in strategy.orders() if o.sign == sign and not o.all_or_none]
                first = min(orders, key=_rank, default=None)
                if first and not is_market(first.limit):
                    yield first

    def _check(self, legging, markets, standing):
        parent, name, sign = legging.parent, legging.series.symbol, legging.sign
        own, best = _terms(parent, name, markets)
        assert sign == own
        assert 0 < legging.size <= min(parent.size, best.size)
        assert self._may_stand(parent, name, legging.price, markets, standing)
        assert legging.shown == _shown(legging.series, sign, legging.price)

    def _missing(self, parent, markets, standing):
        ratios = legs_of(parent.series.symbol)
        for name, ratio in ratios.items():
            sign, best = _terms(parent, name, markets)
            price = ratio * (parent.limit - (sum(ratios.values()) - ratio) * best.price)
            rival = standing.get((name, sign))
            if rival and sign * rival.price >= sign * price:
                continue
            if best.price and self._may_stand(parent, name, price, markets, standing):
                yield parent.id, name, price

    def _may_stand(self, parent, name, price, markets, standing):
        symbol, series = parent.series.symbol, self.engine.parts.listings.series[name]
        (sign, other), ratios = _terms(parent, name, markets), legs_of(symbol)
        net = ratios[name] * price + (sum(ratios.values()) - ratios[name]) * other.price
        opposite, best = standing.get((name, -sign)), markets.best[name, sign].price
        contras = [markets.best[name, -sign].price, markets.away[name, -sign]]
        contras += [each.price for each in series.all_or_none_orders() if each.sign != sign]
        contras += [opposite.price] if opposite else []
        return (
            price > 0
            and 0 < _shown(series, sign, price) <= HIGHEST_PRICE
            and parent.sign * net <= parent.sign * parent.limit
            and (not best or sign * price >= sign * best)
            and all(sign * price < sign * each for each in contras if each)
            and series.auction is None
            and m.OrderType.LEGGING not in self.option_class.switched_off
            and markets.is_protected(symbol, net, parent.sign)
        )


def _shown(series, sign, price):
    grid = series.listing.grid
    return grid.floor(price) if sign > 0 else grid.ceiling(price)


def _rank(order):
    return -order.sign * order.limit, _TIERS.get(order.capacity, 2), order.stamp


def _terms(parent, name, markets):
    """Its side in this leg, and what it would take in the other."""
    symbol = parent.series.symbol
    [best] = [each for leg, each in markets.side(symbol, -parent.sign).items() if leg != name]
    return parent.sign * legs_of(symbol)[name], best
