"""Seeded books, each opened by the engine and by brute force."""

import random
from collections import Counter

import pytest

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Routing
from tests.engine.market import BUY, CALL, SELL, Market, cents, only, option_class
from tests.engine.slow_book import Entry, SlowBook
from tests.engine.slow_opening import MARKET, in_priority, outcome_at, quote_range, share_out
from tests.engine.traffic.source import MAKERS

VALID_WIDTH, RANGE = 12, 4
SIZES = [1, 2, 3, 5, 5, 10, 10, 20]
BOOKS_A_SEED = 100
OPEN = m.TradingState.OPEN


class Book:
    """Random interest before the open, as the engine and the slow opening each hold it."""

    def __init__(self, seed, with_away):
        self.random, self.market = random.Random(seed), Market(opened=False)
        self.entries, self.quotes, self.routable = [], [], set()
        self.away = {True: [], False: []}
        tables = {"valid_width": VALID_WIDTH, "quality_width": 6, "opening_range": RANGE}
        tables = {name: [m.Band(0, cents(amount))] for name, amount in tables.items()}
        self.market.staff(m.SetClass(option_class("XYZ", opening_quorum_ms=1, **tables)))
        makers = self.random.sample(MAKERS, self.random.randint(1, 4))
        for maker in self._shuffled([*makers, *[None] * self.random.randint(0, 9)]):
            if maker is None:
                self._order()
            else:
                self._quote(*maker)
        for venue in ["CBOE", "MIAX"][: self.random.randint(1, 2) * with_away]:
            bid, ask = self.random.randint(92, 101), self.random.randint(102, 110)
            size = self.random.choice(SIZES)
            self.market.away(bid, ask, size, venue)
            self.away[True].append((ask, size))
            self.away[False].append((bid, size))

    def _shuffled(self, items):
        return self.random.sample(items, len(items))

    def _quote(self, sender, badge):
        bid, size = self.random.choice([94, 97, 98, 98, 100, 103]), self.random.choice(SIZES)
        ask = bid + self.random.choice([2, 4, 6, VALID_WIDTH] + [13] * len(self.quotes))
        self.market.quote(sender, bid, ask, size=size, badge=badge)
        if ask - bid <= VALID_WIDTH:
            self.quotes.append((bid, ask))
            self.entries += [Entry("", True, bid, size, badge=badge)]
            self.entries += [Entry("", False, ask, size, badge=badge)]

    def _order(self):
        pick, id = self.random.choice, f"o{len(self.entries)}"
        capacity = pick([Capacity.CUSTOMER] * 2 + [Capacity.PROFESSIONAL, Capacity.FIRM])
        buying, size, customer = pick([True, False]), pick(SIZES), capacity == Capacity.CUSTOMER
        price = pick([90, 96, 98, 100, 100, 102, 104, 107, 112] + [0] * (capacity != Capacity.FIRM))
        whole, routing = customer and pick([True, False, False]), pick([Routing.DNR, Routing.FIND])
        terms = {"capacity": capacity, "all_or_none": whole, "routing": routing}
        side = BUY if buying else SELL
        assert only(
            m.Accepted, self.market.order("alice", id, side, size, price, market=not price, **terms)
        )
        self.entries.append(Entry(id, buying, price or MARKET[buying], size, customer, "", whole))
        if routing == Routing.FIND and capacity != Capacity.FIRM and not whole:
            self.routable.add(id)

    def outcomes(self):
        """At each price of the Opening Quote Range."""
        away_bid = max([price for price, _ in self.away[False]], default=0)
        away_ask = min([price for price, _ in self.away[True]], default=0)
        prices = quote_range(self.quotes, away_bid, away_ask, RANGE)
        outcomes = [outcome_at(each, self.entries, self.routable, self.away) for each in prices]
        return {each.price: each for each in outcomes if each}

    def open(self):
        """The events up to the moment when the series is open."""
        events = self.market.staff(m.OpenClass("XYZ")) + self.market.wait(1_000)
        [opened] = [each for each in only(m.SeriesStatus, events) if each.state == OPEN]
        assert opened.symbol == CALL
        return events[: events.index(opened)]

    def shares(self, outcome, better_routes):
        """Each limit in turn, under Section 10."""
        makers = self.market.engine.parts.members.makers
        lead = "L" if outcome.matched > 5 else ""
        book = SlowBook(lead, sorted(makers, key=lambda badge: makers[badge].turn))
        shares = Counter()
        for each in self.entries:
            each.size -= better_routes[each.id]
        for buying in (True, False):
            side = in_priority(self.entries, buying, outcome.price)
            share_out(book, side, outcome.satisfied, outcome.matched)
            for name, quantity, _, rule in book.fills:
                shares[name, BUY if buying else SELL, getattr(m.Rule, rule)] += quantity
            book.fills.clear()
        return shares


def check_opening(seed, with_away):
    """True if anything traded here."""
    book = Book(seed, with_away)
    outcomes, events = book.outcomes(), book.open()
    most = max([0, *[each.volume for each in outcomes.values()]])
    trades, routes = only(m.Trade, events), only(m.Routed, events)
    assert sum(each.quantity for each in trades + routes) == most
    if not trades:
        return False
    [price] = {each.price // 100 for each in trades}
    chosen = outcomes[price]
    assert chosen.volume == most
    tied = [each for each in outcomes.values() if each.volume == most]
    clean = [each.price for each in tied if each.leaves_nothing_better]
    if clean and not with_away:
        assert chosen.price in clean
        # Section 8(i) opens within the Pre-Market BBO if it can, and that may cut the tie short.
        bids, asks = zip(*book.quotes, strict=True)
        inside = [price for price in clean if max(bids) <= price <= min(asks)] or clean
        assert chosen.price in [(each[0] + each[-1] + 1) // 2 for each in (clean, inside)]

    routed, better_routes, shares = Counter(), Counter(), Counter()
    for event in events:
        if type(event) is m.Routed:
            routed[event.id] += event.quantity
            better_routes[event.id] += 0 if shares else event.quantity
        elif type(event) is m.Filled:
            shares[event.id or event.badge, event.side, event.rule] += event.quantity
    assert sum(routed.values()) == chosen.routed
    # Section 8(k): nothing routes before the Route Timer, which follows the second message.
    assert not routed or len(only(m.Imbalance, events)) >= 2
    assert shares == book.shares(chosen, better_routes)
    return True


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("with_away", [False, True])
def test_an_opening_trades_the_most_in_the_order_of_section_10(with_away, seed):
    traded = 0
    for number in range(seed * BOOKS_A_SEED, (seed + 1) * BOOKS_A_SEED):
        try:
            traded += check_opening(number, with_away)
        except AssertionError as error:
            error.add_note(f"book {number}")
            raise
    assert traded > BOOKS_A_SEED // 2
