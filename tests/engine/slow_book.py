"""Options 3, Section 10 done the slow and obvious way, sharing no code with the engine.

A book is one list in the order of arrival. There are no away markets, and nothing else arrives in a
series while its Quote Exhaust Timer runs.
"""

from collections import defaultdict
from dataclasses import dataclass, replace


@dataclass(eq=False)
class Entry:
    """An order, or with no id one side of a quote."""

    id: str
    buying: bool
    price: int
    size: int
    customer: bool = False
    badge: str = ""
    all_or_none: bool = False
    immediate: bool = False
    small: bool = False
    # The Market Maker that it was directed to, if that was at the best price on arrival.
    directed_to: str = ""
    # Its own limit, while Quote Exhaust has it wait at `price`.
    limit: int = 0


class SlowBook:
    """One class. `rota` is the day's order of badges for odd lots."""

    def __init__(self, lead, rota):
        self.lead = lead
        self.rota = list(rota)
        self.books = defaultdict(list)
        self.fills = []
        self.waiting = []
        self.price = 0

    def remove_order(self, symbol, id):
        self.books[symbol] = [each for each in self.books[symbol] if each.id != id]

    def remove_quote(self, symbol, badge):
        self.books[symbol] = [each for each in self.books[symbol] if each.id or each.badge != badge]

    def enter(self, symbol, incoming, directed_to=""):
        incoming.small, reference = incoming.size <= 5, 0
        if not incoming.all_or_none:
            reference = self._trade(symbol, incoming, directed_to, exhausts=True)
        elif self._could_fill(symbol, incoming):
            self._trade(symbol, incoming, directed_to)
        if incoming.size and not incoming.immediate:
            self.books[symbol].append(incoming)
            if reference:
                incoming.limit, incoming.price = incoming.price, reference
                self.waiting.append((symbol, incoming))

    def end_timers(self):
        for symbol, entry in self.waiting:
            if entry in self.books[symbol]:
                self.books[symbol].remove(entry)
                entry.price, entry.limit = entry.limit, 0
                self._trade(symbol, entry)
                self.books[symbol] += [entry] if entry.size else []
                self.fill_all_or_none(symbol)
        self.waiting = []

    def fill_all_or_none(self, symbol):
        """Bids and then offers, each by price and time, until none can fill."""
        fills = None
        while fills != len(self.fills):
            fills = len(self.fills)
            resting = [each for each in self.books[symbol] if each.all_or_none]
            for each in sorted(resting, key=lambda each: (not each.buying, _rank(each))):
                if each.size and self._could_fill(symbol, each):
                    self.books[symbol].remove(each)
                    self._trade(symbol, each)

    def _could_fill(self, symbol, entry):
        """Tries it on a copy of the book."""
        if any(each.limit and each.buying == entry.buying for each in self.books[symbol]):
            return False
        if not self._best(symbol, entry)[1]:
            return False
        trial, entry = SlowBook(self.lead, self.rota), replace(entry)
        trial.books[symbol] = [replace(each) for each in self.books[symbol]]
        trial._trade(symbol, entry)
        return not entry.size

    def _trade(self, symbol, incoming, directed_to="", exhausts=False):
        """Returns the reference price, if it gives rise to Quote Exhaust."""
        first = bool(directed_to)
        while incoming.size:
            price, here = self._best(symbol, incoming)
            if not here:
                break
            if first and directed_to in [each.badge for each in here]:
                incoming.directed_to = directed_to
            if _left_by_customers(here, incoming.size):
                here = self._without_own(symbol, here, incoming.badge)
            self.share(here, incoming, price, first)
            self.books[symbol] = [each for each in self.books[symbol] if each.size]
            if exhausts and price != incoming.price and not all(each.id for each in here):
                return price
            first = False
        return 0

    def _best(self, symbol, incoming):
        """The best price within its limit, and all that it can trade with there."""
        book, best = self.books[symbol], min if incoming.buying else max
        contra = [each for each in book if each.buying != incoming.buying]
        own_side = [each.price for each in book if each not in contra and not each.all_or_none]
        prices = {each: each.price for each in contra if not each.all_or_none}
        for each in contra if _meets_all_or_none(incoming, own_side, contra) else []:
            if each.all_or_none and each.size <= incoming.size:
                prices[each] = (min if each.buying else max)([each.price, *own_side])
        price = best([incoming.price, *prices.values()])
        return price, sorted([each for each in contra if prices.get(each) == price], key=_rank)

    def _without_own(self, symbol, here, badge):
        """Section 15(c)(1)."""
        own = [each for each in here if badge and each.badge == badge]
        for each in own:
            if each.id:
                self.remove_order(symbol, each.id)
            else:
                self.remove_quote(symbol, badge)
        return [each for each in here if each not in own]

    def share(self, here, incoming, price, first=False):
        self.price, directed_to = price, incoming.directed_to
        customers = [each for each in here if each.customer]
        makers = [each for each in here if each.badge]
        others = [each for each in here if not each.customer and not each.badge]
        unshared = incoming.size
        for each in customers:
            if each.size <= incoming.size or not each.all_or_none:
                self._give(each, incoming, each.size, "PUBLIC_CUSTOMER")

        lead = [each for each in makers if each.badge == self.lead and not each.id]
        if directed_to not in ("", self.lead):
            lead = []
        directed = [each for each in makers if first and each.badge == directed_to]
        rivals = len({each.badge for each in makers}) - 1
        lead_percent = {1: 60, 2: 40}.get(rivals, 30) if lead else 0
        entitled = None
        if incoming.small and lead:
            if incoming.size == unshared:
                entitled = lead[0]
                self._give(entitled, incoming, incoming.size, "SMALL_ORDER")
        elif rivals and (directed or lead):
            entitled = (directed or lead)[0]
            due = max(
                1,
                incoming.size * lead_percent // 100,
                incoming.size * 40 // 100 if directed else 0,
                incoming.size * entitled.size // sum(each.size for each in makers),
            )
            self._give(entitled, incoming, due, "DIRECTED" if directed else "LEAD_MARKET_MAKER")

        self._pro_rata([each for each in makers if each is not entitled], incoming, "MARKET_MAKER")
        while incoming.size and any(each.size for each in makers):
            badge = self.rota.pop(0)
            self.rota.append(badge)
            for each in [each for each in makers if each.badge == badge and each.size][:1]:
                self._give(each, incoming, 1, "ODD_LOT")

        self._pro_rata(others, incoming, "REMAINING_INTEREST")
        while incoming.size and any(each.size for each in others):
            for each in others:
                self._give(each, incoming, 1, "REMAINING_ODD_LOT")

    def _pro_rata(self, entries, incoming, rule):
        contracts, total = incoming.size, sum(each.size for each in entries)
        for each in entries:
            self._give(each, incoming, contracts * each.size // total, rule)

    def _give(self, entry, incoming, due, rule):
        quantity = min(due, entry.size, incoming.size)
        if quantity:
            entry.size -= quantity
            incoming.size -= quantity
            self.fills.append((entry.id or entry.badge, quantity, self.price, rule))


def _meets_all_or_none(incoming, own_side, contra):
    """They wait while their side is paused. What only joins its side's best price rests first."""
    joins = any(_rank(incoming) >= (-price if incoming.buying else price) for price in own_side)
    may_rest = not incoming.all_or_none and not incoming.immediate
    return not (joins and may_rest) and not any(each.limit for each in contra)


def _rank(entry):
    return -entry.price if entry.buying else entry.price


def _left_by_customers(here, contracts):
    for each in here:
        if each.customer and (each.size <= contracts or not each.all_or_none):
            contracts -= min(each.size, contracts)
    return contracts
