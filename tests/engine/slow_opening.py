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
    # The ids of the All-or-None Orders that fill.
    satisfied: list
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
    entries, routed = [replace(each) for each in entries], 0
    for buying, venues in away.items():
        for at, size in sorted(venues, reverse=not buying):
            if at != price and (at < price) == buying:
                routed += size
                if _route(entries, routable, buying, at, size) < size:
                    return None
    sides = [in_priority(entries, buying, price) for buying in (True, False)]
    # All-or-None Orders pass others at this very price, if more then trades.
    passing = [
        sorted(side, key=lambda each: each.price == price and not each.all_or_none)
        for side in sides
    ]
    sides = max(sides, passing, key=_most_matched)
    matched = _most_matched(sides)
    whole = [_satisfied(side, matched) for side in sides]
    for side, satisfied in zip(sides, whole, strict=True):
        # No Market Maker routes, so it does not matter here which of them gets what.
        share_out(SlowBook("", {each.badge: 0 for each in side}), side, satisfied, matched)
    for buying, venues in away.items():
        equal = sum(size for at, size in venues if at == price)
        routed += _route(entries, routable, buying, price, equal)
    left = [each for each in entries if each.size and not each.all_or_none]
    bid = max([each.price for each in left if each.buying], default=None)
    ask = min([each.price for each in left if not each.buying], default=None)
    return Outcome(price, matched, routed, whole[0] + whole[1], bid, ask)


def share_out(book, side, satisfied, contracts):
    """The All-or-None Orders that fill, and then each limit in turn under Section 10."""
    contra = Entry("", False, 0, contracts)
    book.share([each for each in side if each.id in satisfied], contra, 0)
    others = [each for each in side if each.size and not each.all_or_none]
    for limit in dict.fromkeys(each.price for each in others):
        book.share([each for each in others if each.price == limit], contra, 0)


def _route(entries, routable, buying, price, contracts):
    """By price and time. Returns how many of these contracts are taken."""
    reaching, taken = in_priority(entries, buying, price), 0
    queue = [each for each in entries if each in reaching and each.id in routable]
    for each in sorted(queue, key=lambda each: -each.price if buying else each.price):
        quantity = min(each.size, contracts - taken)
        each.size, taken = each.size - quantity, taken + quantity
    return taken


def _most_matched(sides):
    most = min(sum(each.size for each in side) for side in sides)
    return next(
        contracts
        for contracts in range(most, -1, -1)
        if all(sum(_takes(side, contracts).values()) == contracts for side in sides)
    )


def _satisfied(side, contracts):
    return [e.id for e, taken in _takes(side, contracts).items() if taken and e.all_or_none]


def _takes(side, contracts):
    taken = {}
    for each in side:
        fits = each.size <= contracts or not each.all_or_none
        taken[each] = min(each.size, contracts) if fits else 0
        contracts -= taken[each]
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
