"""Who trades first on the CBOOK, and what may be left there (Options 3, Section 14(f)(iii))."""

from math import inf

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, ComplexAuction, Liquidity
from phlox.engine.prices import is_market
from tests.engine.audits.ledger import owner
from tests.engine.audits.spreads import ComplexAudit
from tests.engine.legs import STOCK, canonical, is_complex, options_of

_CHANGES = (m.Filled, m.Purged, m.Repriced, m.Cancelled, m.Elected, m.Routed, m.SeriesStatus)


class Priority(ComplexAudit):
    """No resting order trades while a better limit, or an earlier Public Customer, goes on waiting.

    A COLA's order, and what rested ahead of it, go first. A cross's auction has its own prices.
    """

    def __init__(self, engine):
        super().__init__(engine)
        self.resting, self.cola_refs = {}, {}

    def hear(self, command, events):
        traded, ended, have_legs_moved = [], set(), False
        colas = self.cola_refs = {k: ref for k, ref in self.cola_refs.items() if k in self.calls}
        for event in self.follow(command, events):
            kind, in_strategy = type(event), is_complex(getattr(event, "symbol", ""))
            if kind is m.ComplexNotice and event.kind == ComplexAuction.COLA:
                self.cola_refs[event.symbol] = event.auction
            elif kind is m.AuctionEnded and in_strategy:
                ended.add(canonical(event.symbol)[0])
            elif kind is m.StockPending or (kind is m.Filled and in_strategy):
                traded += [] if type(command) is m.StockResult else [event]
                have_legs_moved |= getattr(event, "rule", 0) >= m.Rule.LEG_MARKETS
            elif kind in _CHANGES and not in_strategy:
                have_legs_moved |= bool(traded)
        before, self.resting = self.resting, self._resting()
        for fill in [each for each in traded if owner(each) in before]:
            symbol, liquidity = canonical(fill.symbol)[0], getattr(fill, "liquidity", None)
            may_be_cola = liquidity is None and self.terms[owner(fill)].ref <= colas.get(symbol, 0)
            if liquidity != Liquidity.AGENCY and not may_be_cola and symbol not in ended:
                self._check(fill, before, have_legs_moved)

    def _check(self, fill, before, have_legs_moved):
        """Limits through the edge count as at it. Once the legs move, it is not known."""
        (symbol, sign, limit, turn), markets = before[owner(fill)], self.markets()
        edge = inf if have_legs_moved else sign * markets.edge(symbol, sign)
        is_priced = markets.is_whole(symbol, -sign)
        for key in before.keys() & self.resting.keys():
            *where, other_limit, other_turn = before[key]
            if where != [symbol, sign] or self.terms[key].all_or_none:
                continue
            own, other = min(sign * limit, edge), min(sign * other_limit, edge)
            if is_priced or is_market(limit) == is_market(other_limit):
                assert not (other >= own and other_turn < turn)
                assert have_legs_moved or other <= own
            elif is_market(limit) and not have_legs_moved:
                # It takes the other order's price, but none that a waiting limit would better.
                price = sign * canonical(fill.symbol)[1] * fill.price
                assert not [
                    net for net in markets.net_prices(symbol) if price < sign * net <= other
                ]

    def _resting(self):
        resting = {}
        for symbol, strategy in self.engine.parts.listings.strategies.items():
            for o in strategy.orders():
                turn = o.stamp if o.capacity == Capacity.CUSTOMER else inf
                resting[o.account.name, o.id] = symbol, o.sign, o.limit, turn
        return resting


class Stillness(ComplexAudit):
    """Nothing rests that could trade, with the legs or with another Complex Order."""

    def hear(self, command, events):
        list(self.follow(command, events))
        markets = None
        for strategy in self.trading_strategies():
            if orders := strategy.orders():
                markets = markets or self.markets()
                plain = [each for each in orders if not each.all_or_none]
                for order in [] if STOCK in strategy.symbol else plain:
                    _check_cannot_leg(order, strategy.symbol, markets)
                _check_uncrossed(orders, plain, strategy.symbol, markets)


def _check_cannot_leg(order, symbol, markets):
    offered, ratios = markets.side(symbol, -order.sign), options_of(symbol)
    if all(offered[name].size >= abs(ratio) for name, ratio in ratios.items()):
        net = sum(ratio * offered[name].price for name, ratio in ratios.items())
        is_within_limit = order.sign * net <= order.sign * order.limit
        assert not (is_within_limit and markets.is_protected(symbol, net, order.sign))


def _check_uncrossed(orders, plain, symbol, markets):
    """With several All-or-None Orders, priority may leave each a remainder that it does not fit."""
    whole = [each for each in orders if each.all_or_none]
    pairs = [(bid, ask) for bid in plain for ask in plain if bid.sign > ask.sign]
    if len(whole) == 1:
        others = [o for o in plain if o.sign != whole[0].sign and o.size >= whole[0].size]
        pairs += [(whole[0], other)[:: whole[0].sign] for other in others]
    crossed = [(ask.limit, bid.limit) for bid, ask in pairs if ask.limit <= bid.limit]
    if not markets.is_whole(symbol, 1) or not markets.is_whole(symbol, -1):
        crossed = [limits for limits in crossed if not all(map(is_market, limits))]
    for net in markets.net_prices(symbol) if crossed else []:
        if any(low <= net <= high for low, high in crossed):
            assert not markets.is_protected(symbol, net, 1, -1)
