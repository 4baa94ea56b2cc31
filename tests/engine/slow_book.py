"""Options 3, Section 10 done the slow and obvious way, sharing no code with the engine.

A book is one list in the order of arrival. There are no away markets.
"""

from collections import defaultdict
from dataclasses import dataclass


@dataclass(eq=False)
class Entry:
    """An order, or with no id one side of a quote."""

    id: str
    buying: bool
    price: int
    size: int
    customer: bool = False
    badge: str = ""


class SlowBook:
    """One class. `rota` is the day's order of badges for odd lots."""

    def __init__(self, lead, rota):
        self.lead = lead
        self.rota = list(rota)
        self.books = defaultdict(list)
        self.fills = []

    def remove_order(self, symbol, id):
        self.books[symbol] = [each for each in self.books[symbol] if each.id != id]

    def remove_quote(self, symbol, badge):
        self.books[symbol] = [each for each in self.books[symbol] if each.id or each.badge != badge]

    def enter(self, symbol, incoming, directed_to="", rests=True):
        small, first = incoming.size <= 5, True
        while incoming.size and (here := self._best(symbol, incoming)):
            if first and directed_to not in [each.badge for each in here]:
                directed_to = ""
            if incoming.size > sum(each.size for each in here if each.customer):
                here = self._without_own(symbol, here, incoming.badge)
            self._share(here, incoming, small, directed_to, first)
            self.books[symbol] = [each for each in self.books[symbol] if each.size]
            first = False
        if incoming.size and rests:
            self.books[symbol].append(incoming)

    def _best(self, symbol, incoming):
        contra = [each for each in self.books[symbol] if each.buying != incoming.buying]
        if incoming.buying:
            price = min([incoming.price] + [each.price for each in contra])
        else:
            price = max([incoming.price] + [each.price for each in contra])
        return [each for each in contra if each.price == price]

    def _without_own(self, symbol, here, badge):
        """Section 15(c)(1)."""
        own = [each for each in here if badge and each.badge == badge]
        for each in own:
            if each.id:
                self.remove_order(symbol, each.id)
            else:
                self.remove_quote(symbol, badge)
        return [each for each in here if each not in own]

    def _share(self, here, incoming, small, directed_to, first):
        customers = [each for each in here if each.customer]
        makers = [each for each in here if each.badge]
        others = [each for each in here if not each.customer and not each.badge]
        for each in customers:
            self._give(each, incoming, each.size, "PUBLIC_CUSTOMER")

        lead = [each for each in makers if each.badge == self.lead and not each.id]
        if directed_to not in ("", self.lead):
            lead = []
        directed = [each for each in makers if first and each.badge == directed_to]
        rivals = len({each.badge for each in makers}) - 1
        lead_percent = {1: 60, 2: 40}.get(rivals, 30) if lead else 0
        entitled = None
        if small and lead:
            if not customers:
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
            self.fills.append((entry.id or entry.badge, quantity, entry.price, rule))
