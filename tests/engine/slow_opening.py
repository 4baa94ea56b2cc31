"""The price and volume of an opening (Options 3, Section 8), by trying every tick.

It shares no code with the engine. Prices are in cents, which is the increment.
"""

from dataclasses import dataclass, replace

from tests.engine.slow_book import Entry, SlowBook

MARKET = {True: 10**9, False: 0}


@dataclass
class Outcome:
    price: int
    matched: int
    routed: int
    # The best limit that is left on each side, if any is.
    bid: int | None
    ask: int | None

    @property
    def volume(self):
        return self.matched + self.routed

    @property
    def leaves_nothing_better(self):
        return (self.bid or 0) <= self.price <= (self.price if self.ask is None else self.ask)


def in_priority(entries, buying, price):
    """One side's entries that reach a price: by limit, then Public Customers, then time."""
    sign = 1 if buying else -1
    reaching = [e for e in entries if e.buying == buying and sign * e.price >= sign * price]
    return sorted(reaching, key=lambda each: (-sign * each.price, not each.customer))


def outcome_at(price, entries, routable, away):
    """`away` has the prices and sizes that face a buyer (True) and a seller. None if it may not
    open here, as an away market would be traded through."""
    entries, routed = [replace(each) for each in entries], []

    def route(buying, contracts):
        queue = [each for each in entries if each in sides[buying] and each.id in routable]
        for each in sorted(queue, key=lambda each: -each.price if buying else each.price):
            routed.append(min(each.size, contracts))
            each.size, contracts = each.size - routed[-1], contracts - routed[-1]
        return contracts

    sides = {buying: in_priority(entries, buying, price) for buying in (True, False)}
    for buying in sides:
        if route(
            buying, sum(n for at, n in away[buying] if at != price and (at < price) == buying)
        ):
            return None
    most = min(sum(each.size for each in side) for side in sides.values())
    matched = next(
        contracts
        for contracts in range(most, -1, -1)
        if all(sum(_takes(side, contracts)) == contracts for side in sides.values())
    )
    for buying, side in sides.items():
        # No Market Maker routes, so it does not matter here which of them gets what.
        share_out(SlowBook("", {each.badge: 0 for each in side}), side, matched)
        route(buying, sum(size for at, size in away[buying] if at == price))
    left = [each for each in entries if each.size and not each.all_or_none]
    bid = max([each.price for each in left if each.buying], default=None)
    ask = min([each.price for each in left if not each.buying], default=None)
    return Outcome(price, matched, sum(routed), bid, ask)


def share_out(book, side, contracts):
    """Each limit in turn, under Section 10."""
    contra = Entry("", False, 0, contracts)
    for limit in dict.fromkeys(each.price for each in side):
        book.share([each for each in side if each.price == limit and each.size], contra, 0)


def _takes(side, contracts):
    taken = []
    for each in side:
        fits = each.size <= contracts or not each.all_or_none
        taken.append(min(each.size, contracts) if fits else 0)
        contracts -= taken[-1]
    return taken


def quote_range(quotes, away_bid, away_ask, amount):
    """Section 8(j), for two-sided quotes and an ABBO that is two-sided or absent."""
    bids, asks = zip(*quotes, strict=True)
    crossed = max(bids) > min(asks)
    if not away_bid:
        low, high = (min(bids), max(asks)) if crossed else (max(bids) - amount, min(asks) + amount)
    elif crossed or max(bids) >= away_ask or min(asks) <= away_bid:
        low, high = away_bid, away_ask
    else:
        low, high = max(*bids, away_bid) - amount, min(*asks, away_ask) + amount
    return range(low, high + 1)
