"""Who trades when an auction ends: what the rules promise, and then every fill by the oracle."""

from collections import Counter
from math import inf

from phlox.engine import messages as m
from phlox.engine.messages import Liquidity, TradeCondition
from phlox.engine.prices import is_market
from tests.engine import slow_auction
from tests.engine.audits.auctions import AuctionAudit
from tests.engine.audits.interest import Interests
from tests.engine.audits.ledger import owner
from tests.engine.audits.prices import AwayPrices
from tests.engine.market import BUY, SELL, only
from tests.engine.slow_book import Entry

_RULES = {value: name for name, value in vars(m.Rule).items() if name.isupper() and name != "LAST"}
_CONDITIONS = (TradeCondition.PIXL, TradeCondition.SOLICITATION)


class Endings(AuctionAudit):
    """Prices are negated for an agency order that sells, so that lower is always better for it."""

    def __init__(self, engine):
        super().__init__(engine)
        self.away, self.interests = AwayPrices(), None

    def hear(self, command, events):
        has_ending = any(each.symbol in self.running for each in only(m.AuctionEnded, events))
        self.away.take_command(command, events)
        ended = {}
        for event in self.follow(command, events):
            self.away.take(event)
            kind = type(event)
            if kind is m.AuctionEnded:
                auction = self.running[event.symbol]
                ended[event.symbol] = auction, event, self._ending(auction), []
            elif kind is m.Filled and event.liquidity == Liquidity.CONTRA:
                contra = event
            elif kind is m.Trade and event.condition in _CONDITIONS:
                auction, _, _, fills = ended[event.symbol]
                assert event.condition == _CONDITIONS[not auction.is_pixl]
                price = auction.sign * contra.price
                fills.append((owner(contra), contra.quantity, price, _RULES[contra.rule]))
            if has_ending:
                self.interests.take(command, event, self.terms)
        for auction, event, ending, fills in ended.values():
            _check(auction, event.ending, ending, fills)
        self.interests = Interests(self.engine) if self.running else None

    def _ending(self, auction):
        symbol, sign = auction.began.symbol, auction.sign
        live = {
            key: each
            for key, each in self.interests.by_owner.items()
            if each.symbol == symbol and each.size > 0
            if not self.terms[key].stop_price and not self.terms[key].is_paired
        }
        hidden = [key for key in live if self.terms[key].all_or_none or self.terms[key].is_response]
        book = {key: each for key, each in live.items() if key not in hidden}
        # A quote's name has three parts.
        quotes = [each for key, each in book.items() if len(key) == 3]
        offers = []
        for key, each in live.items():
            terms = self.terms[key]
            price = self._hidden_price(each, quotes) if terms.all_or_none else each.price
            if each.sign != sign and price:
                offer = Entry(key, False, sign * price, each.size, each.customer, each.badge)
                offer.all_or_none, offer.immediate = terms.all_or_none, terms.is_response
                offers.append(offer)
        bids = [
            Entry(key, True, sign * each.price, each.size, each.customer)
            for key, each in book.items()
            if each.sign == sign and len(key) == 2
        ]
        shown = [sign * each.shown for each in book.values() if each.sign != sign and each.shown]
        own_side = [
            sign * (each.price if auction.is_pixl else each.shown)
            for each in book.values()
            if each.sign == sign
        ]
        rota = list(self.interests.rotas[symbol[:-15]])
        terms = auction.size, sign * auction.stop_price, auction.contra, offers, bids
        ending = slow_auction.Ending(*terms, min(shown, default=None), rota, own_side)
        ending.surrender = auction.surrender
        if auction.auto_match or auction.not_worse_than:
            ending.matches_from = -inf if auction.auto_match else sign * auction.not_worse_than
        return ending

    def _hidden_price(self, order, quotes):
        """An All-or-None Order goes through no quote of the other side, here or away."""
        sign = order.sign
        prices = [each.price for each in quotes if each.sign != sign]
        prices.append(self.away.best(order.symbol, BUY if sign > 0 else SELL))
        price = sign * min(sign * each for each in [order.price, *prices] if each)
        return price if is_market(price) else sign * (sign * price // 100 * 100)


def _check(auction, cause, ending, fills):
    got = Counter()
    for who, quantity, price, _ in fills:
        got[who] += quantity
        assert price <= ending.stop
    assert got.total() == ending.size or not (fills or auction.is_pixl)
    assert auction.is_pixl or got[ending.contra] in (0, ending.size)
    if cause == m.Ending.CROSSED:
        assert max(ending.own_side) > ending.stop
    if cause == m.Ending.HALT:
        assert fills == slow_auction.whole(ending)
        return
    if auction.is_pixl or not got[ending.contra]:
        _check_customers_first(ending, fills, got, auction.is_pixl)
        _check_initiators_share(ending, fills, got)
    assert fills == (slow_auction.pixl if auction.is_pixl else slow_auction.solicitation)(ending)


def _unfilled(ending, got):
    return [each for each in ending.offers if got[each.id] < each.size and not each.all_or_none]


def _check_customers_first(ending, fills, got, is_pixl):
    offers = {each.id: each for each in ending.offers}
    waiting = min([each.price for each in _unfilled(ending, got) if each.customer], default=inf)
    # To make room for an All-or-None Order, what Rule 1081(ii)(G) moves may keep its turn.
    in_turn = not is_pixl and any(offers[who].all_or_none for who in got)
    for who, _, price, _ in fills:
        if who == ending.contra:
            assert price < waiting
        else:
            offer = offers[who]
            assert got[who] <= offer.size
            assert offer.price <= price
            assert offer.customer or (offer.price if in_turn else price) < waiting


def _check_initiators_share(ending, fills, got):
    offers, unfilled = {each.id: each for each in ending.offers}, _unfilled(ending, got)
    final = max([price for _, _, price, _ in fills], default=-inf)
    if any(each.price <= final for each in unfilled):
        at_final = [(who, quantity) for who, quantity, price, _ in fills if price == final]
        at_final = [(w, q) for w, q in at_final if w == ending.contra or not offers[w].customer]
        rivals = {each.id for each in unfilled if each.price <= final} | dict(at_final).keys()
        percent = 50 if len(rivals - {ending.contra}) == 1 else 40
        most = max(sum(quantity for _, quantity in at_final) * percent // 100, 1)
        share = sum(quantity for who, quantity in at_final if who == ending.contra)
        assert share <= (0 if ending.surrender else most)
