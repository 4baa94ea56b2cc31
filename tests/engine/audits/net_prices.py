"""Each complex trade against the leg markets at that moment (Options 3, Sections 14(c) and 16)."""

from collections import defaultdict

from phlox.engine import messages as m
from phlox.engine.messages import Rule, ShortSale
from tests.engine.audits.interest import Interests
from tests.engine.audits.ledger import SIGNS, owner
from tests.engine.audits.spreads import ComplexAudit, in_canonical_form
from tests.engine.legs import STOCK, canonical, is_complex
from tests.engine.market import only

_WITH_LEGS = m.TradeCondition.COMPLEX_WITH_LEGS


class NetPrices(ComplexAudit):
    """No leg trades outside its market or ahead of a Public Customer, and no protection is passed.

    The end of a PIXL or Solicitation Auction overrides spread priority, and may print within the
    markets in which its stop price was set.
    """

    def __init__(self, engine):
        super().__init__(engine)
        self.interests = Interests(engine)
        # The markets in which each order's stop price was set, and those of its pending matches.
        self.stopped, self.pending, self.deals = {}, [], {}

    def hear(self, command, events):
        has_trades = any(type(e) in (m.Filled, m.StockPending, m.AuctionBegan) for e in events)
        if type(command) is m.ImproveCross and only(m.Done, events):
            for symbol, began in self.auctions.items():
                if command.id in (began.agency_id, began.contra_id):
                    self.stopped[symbol].append(self.markets())
        with_legs = [e for e in only(m.Trade, events) if e.condition == _WITH_LEGS]
        before, ended = dict.fromkeys(each.number for each in with_legs), defaultdict(list)
        for event in self.follow(command, events):
            kind = type(event)
            if kind in (m.Filled, m.Trade):
                number = event.trade if kind is m.Filled else event.number
                if number in before and not before[number]:
                    before[number] = self._now(event)
            if kind is m.StockSent:
                self.deals[event.number], self.pending = self.pending, []
            elif is_complex(getattr(event, "symbol", "")):
                self._take_complex(command, event, before, ended)
            elif has_trades:
                self.interests.take(command, event, self.terms)
        self.interests = Interests(self.engine)

    def _take_complex(self, command, event, before, ended):
        kind, symbol = type(event), canonical(event.symbol)[0]
        if kind is m.AuctionBegan:
            self.stopped[symbol] = [self._now(event)]
        elif kind is m.AuctionEnded:
            ended[symbol] = [(event.member, event.agency_id), *self.stopped.pop(symbol)]
        elif kind is m.StockPending:
            self.pending.append((self._now(event), ended[symbol]))
        elif kind is m.Filled and event.rule in (Rule.LEG_MARKETS, Rule.LEGGING_ORDER):
            self._check_with_legs(event, before)
        elif kind is m.Filled and STOCK in symbol:
            self._check_match(event, *self.deals[command.number].pop(0))
        elif kind is m.Filled:
            self._check_match(event, self._now(event), ended[symbol])

    def _now(self, event):
        """An order that is taking a Legging Order is not yet in the book."""
        is_taking = type(event) is m.Filled and event.liquidity == m.Liquidity.REMOVED
        interest = [
            (each.symbol, each.sign, each.price, each.size, each.customer)
            for key, each in self.interests.by_owner.items()
            if each.size > 0 and each.price and not is_complex(each.symbol)
            if _is_in_pbbo(self.terms[key]) and not (is_taking and key == owner(event))
        ]
        return self.markets(interest)

    def _check_match(self, fill, markets, ended):
        symbol, sign, net = in_canonical_form(fill)
        prices = {leg.symbol: leg.price for leg in fill.legs}
        is_stopped = ended and fill.liquidity in (m.Liquidity.AGENCY, m.Liquidity.CONTRA)
        allowed = [markets, *ended[1:]] if is_stopped else [markets]
        assert any(all(each.contains(*leg) for leg in prices.items()) for each in allowed)
        assert any(each.is_protected(symbol, net, sign) for each in allowed)
        assert is_stopped or markets.yields_to_customers(symbol, prices)
        if self.terms[owner(fill)].short_sale == ShortSale.SHORT and markets.stock.restricted:
            assert prices[STOCK] > markets.stock.bid

    def _check_with_legs(self, fill, before):
        """Only a Legging Order is better than a leg's best price, and it is last at that price."""
        symbol, sign, net = in_canonical_form(fill)
        assert before[min(leg.trade for leg in fill.legs)].is_protected(symbol, net, sign)
        for leg in fill.legs:
            own, markets = SIGNS[leg.side], before[leg.trade]
            best = markets.best[leg.symbol, -own].price
            assert not best or own * leg.price <= own * best
            ahead = markets.best[leg.symbol, own].price
            if fill.rule == Rule.LEGGING_ORDER and leg is fill.legs[0]:
                assert not ahead or own * leg.price > own * ahead


def _is_in_pbbo(terms):
    return not (terms.all_or_none or terms.stop_price or terms.is_response or terms.is_paired)
