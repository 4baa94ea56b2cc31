"""Who trades first on the CBOOK, and what may be left there (Options 3, Section 14(f)(iii))."""

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, ComplexAuction, Liquidity
from tests.engine.audits.ledger import owner
from tests.engine.audits.spreads import ComplexAudit
from tests.engine.legs import STOCK, canonical, is_complex, options_of


class Priority(ComplexAudit):
    """No resting order trades while a better limit, or an earlier Public Customer, goes on waiting.

    A COLA's own order goes first, and the end of a cross's auction has prices of its own.
    """

    def __init__(self, engine):
        super().__init__(engine)
        self.ranks, self.cola_refs = {}, set()

    def hear(self, command, events):
        traded, ended = [], set()
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.ComplexNotice and event.kind == ComplexAuction.COLA:
                self.cola_refs.add(event.auction)
            elif kind is m.AuctionEnded and is_complex(event.symbol):
                ended.add(canonical(event.symbol)[0])
            elif kind is m.StockPending or (kind is m.Filled and STOCK not in event.symbol):
                traded.append(event)
        before, self.ranks = self.ranks, self._ranks()
        waiting = [
            rank
            for key, rank in before.items()
            if key in self.ranks and not self.terms[key].all_or_none
        ]
        for fill in [each for each in traded if owner(each) in before]:
            side, rank = before[owner(fill)]
            liquidity = getattr(fill, "liquidity", None)
            may_be_cola = liquidity is None and self.terms[owner(fill)].ref in self.cola_refs
            if side[0] not in ended and liquidity != Liquidity.AGENCY and not may_be_cola:
                assert not [other for where, other in waiting if where == side and other < rank]

    def _ranks(self):
        """The lower goes first."""
        ranks = {}
        for symbol, strategy in self.engine.parts.listings.strategies.items():
            for o in strategy.orders():
                turn = (0, o.stamp) if o.capacity == Capacity.CUSTOMER else (1, 0)
                ranks[o.account.name, o.id] = (symbol, o.sign), (-o.sign * o.limit, turn)
        return ranks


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
    for net in markets.net_prices(symbol) if crossed else []:
        if any(low <= net <= high for low, high in crossed):
            assert not markets.is_protected(symbol, net, 1, -1)
