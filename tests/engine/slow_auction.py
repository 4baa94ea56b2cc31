"""How an auction ends, done the slow and obvious way and sharing no code with the engine.

From Options 3, Section 13(b)(5) and (7), Rule 1081(ii)(E) and (G), and the choices on the rulebook
page. It knows only an agency order that buys. For one that sells, every price is given negated.
"""

from dataclasses import dataclass, replace

from tests.engine.slow_book import Entry, SlowBook

CENT = 100


@dataclass
class Ending:
    """An auction and its series, at the moment that it ends."""

    size: int
    stop: int
    contra: str
    # All that is for sale, in the order of arrival, with responses marked as immediate.
    offers: list
    # Orders only.
    bids: list
    shown_offer: int | None
    rota: list
    # The prices on the agency order's own side, of quotes too.
    own_side: list
    # The lowest price at which the Initiating Order matches, if it does.
    matches_from: float | None = None
    surrender: bool = False


class _Sale:
    def __init__(self, ending):
        self.ending, self.book = ending, SlowBook("", ending.rota)
        self.agency = Entry("agency", True, ending.stop, ending.size)

    def share(self, entries, price):
        """Section 10, with no entitlement."""
        self.book.share([replace(each) for each in entries], self.agency, price)

    def give_contra(self, quantity, price, rule):
        if quantity:
            self.agency.size -= quantity
            self.book.fills.append((self.ending.contra, quantity, price, rule))

    def could_take(self, entries):
        trial = _Sale(replace(self.ending, size=self.agency.size))
        trial.share(entries, 0)
        return self.agency.size - trial.agency.size


def whole(ending):
    return [(ending.contra, ending.size, ending.stop, "CROSS")]


def pixl(ending):
    sale, stop = _Sale(ending), ending.stop
    for price, here in _levels(ending):
        matches = ending.matches_from is not None and price >= ending.matches_from
        taken = sale.could_take(here)
        if price == stop or (matches and taken + taken >= sale.agency.size):
            _final_price(sale, here, price)
        else:
            sale.share(here, price)
            sale.give_contra(taken if matches else 0, price, "INITIATOR_MATCH")
        if not sale.agency.size:
            break
    return sale.book.fills


def _levels(ending):
    """Best first, down to the stop price. None is at or below an order to buy, by (b)(7)."""
    stop = ending.stop
    offers = [each for each in ending.offers if each.price <= stop]

    def trades_at(offer):
        return min(stop, max([offer.price, *[bid.price + CENT for bid in ending.bids]]))

    for price in sorted({stop, *map(trades_at, offers)}):
        yield price, [replace(each, price=price) for each in offers if trades_at(each) == price]


def _final_price(sale, here, price):
    others = [each for each in here if not each.customer]
    sale.share([each for each in here if each.customer], price)
    if others and sale.agency.size and not sale.ending.surrender:
        percent = 50 if len(others) == 1 else 40
        sale.give_contra(max(sale.agency.size * percent // 100, 1), price, "INITIATOR_SHARE")
    sale.share(others, price)
    sale.give_contra(sale.agency.size, price, "INITIATOR_REMAINDER")


def _sell_all(ending, offers, turn_of, price_of):
    """The fills, if these can fill the agency order."""
    sale = _Sale(ending)
    for turn in sorted(set(map(turn_of, offers))):
        here = [each for each in offers if turn_of(each) == turn]
        sale.share(here, price_of(here[0]))
    return [] if sale.agency.size else sale.book.fills


def solicitation(ending):
    """No fills mean that both orders are cancelled."""
    stop = ending.stop
    better = [each for each in ending.offers if each.price < stop]
    customer_bids = [each.price for each in ending.bids if each.customer]

    def trades_at(offer):
        return min(stop - CENT, max([offer.price, *[bid.price + CENT for bid in ending.bids]]))

    # (E)(1) is tested at the offers' own prices. What (G) moves is then one level, unless that
    # leaves no room for an All-or-None Order that is needed.
    in_turn = _sell_all(ending, better, lambda offer: offer.price, trades_at)
    if in_turn:
        fills = _sell_all(ending, better, trades_at, trades_at) or in_turn
        return [] if any(bid >= fills[0][2] for bid in customer_bids) else fills

    customer_offers = [
        each.price
        for each in ending.offers
        if each.customer and not each.all_or_none and not each.immediate
    ]
    if any(bid >= stop for bid in customer_bids) or any(ask <= stop for ask in customer_offers):
        return []
    return [] if ending.shown_offer is not None and ending.shown_offer < stop else whole(ending)
