"""Seeded random commands, drawn from a mix of actions. See mixes.py.

Prices crowd around $3.00, where the increment changes, so that levels are deep and markets lock
and cross. One series trades at a few cents, where there is no price behind the lowest.
"""

import random
from dataclasses import dataclass

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from tests.engine import market
from tests.engine.legs import is_complex
from tests.engine.market import BADGES, cents, sent_by

MAKERS = [(name, badge) for name, badges in BADGES.items() for badge in badges]
CHEAP = "XYZ210319C00090000"
SIZES = [1, 2, 3, 5, 6, 7, 10, 10, 17, 20, 34, 50, 100]
_SYMBOLS = [market.CALL] * 6 + [market.PUT] * 2 + [market.EXPIRING, market.ADJUSTED, market.OTHER]
_PRICES = [cents(each) for each in (285, 290, 290, 295, 295, 298, 299, 300, 300, 305, 310, 320)]
_LOW_PRICES = [cents(each) for each in (1, 1, 2, 3, 5, 5, 10, 15)]
# Beyond the default ranges, and some beyond Order Price Protection.
_FAR_PRICES = [cents(each) for each in (5, 160, 200, 250, 270, 340, 360, 400, 440, 900)]


@dataclass
class Auction:
    symbol: str
    number: int
    side: int
    size: int
    stop_price: int
    # Each sender and id: the two that began it, and then all that came in its series.
    orders: list


class Traffic:
    def __init__(self, seed, mix):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.seed = seed
        self.mix = mix
        self.symbols = self.pick(mix.symbols or [_SYMBOLS])
        self.count = 0
        self.time_ms = 1_612_191_600_000
        self.trading_date = market.TODAY
        self.orders = [("alice", "never-sent", market.CALL)]
        self.routes = []
        self.tops, self.auctions, self.last_auction = {}, {}, None
        self.strategies, self.stock, self.stock_sent = [], (cents(5_000), cents(5_001)), []
        self.complex_orders, self.complex_auctions, self.notices = [], [], []
        self.sent = []
        # Commands, or actions that make them when their turn comes.
        self.planned = []
        self._later = {}
        self._pace = self.pick(mix.paces_ms)

    def commands(self, count):
        """Yields each command with its time. Tell `hear` the events before taking the next."""
        self.plan(*market.setting_up(self.seed), *self.mix.beginning, m.OpenAsItStands())
        for _ in range(count):
            self.count += 1
            self.plan(*self._later.pop(self.count, []))
            command = self.planned.pop(0) if self.planned else self.draw()
            command = command(self) if callable(command) else command
            command.request = command.request or self.count
            self.sent.append(command)
            self.time_ms += self.pick(self._pace)
            yield self.time_ms, command

    def hear(self, events):
        for event in events:
            if type(event) is m.Accepted and is_complex(event.symbol):
                self.complex_orders.append(event)
            elif type(event) in (m.AuctionBegan, m.AuctionEnded) and is_complex(event.symbol):
                self.complex_auctions += market.only(m.AuctionBegan, [event])
            elif type(event) is m.ComplexNotice:
                self.notices.append(event)
            elif type(event) is m.StockSent:
                self.stock_sent.append(event.number)
            elif type(event) is m.Accepted:
                self.orders.append((event.member, event.id, event.symbol))
                if event.symbol in self.auctions:
                    self.auctions[event.symbol].orders.append((event.member, event.id))
            elif type(event) is m.RouteSent:
                self.routes.append(event)
            elif type(event) is m.Top:
                self.tops[event.symbol] = event
            elif type(event) is m.AuctionBegan:
                self._begin(event, *market.only(m.Accepted, events)[:2])
            elif type(event) is m.AuctionEnded:
                self.last_auction = self.auctions.pop(event.symbol)

    def _begin(self, began, agency, contra):
        orders = [(each.member, each.id) for each in (agency, contra)]
        terms = agency.side, agency.quantity, began.stop_price
        self.auctions[began.symbol] = Auction(began.symbol, began.auction, *terms, orders)

    def draw(self, leaving_out=()):
        weights = self.mix.weights
        actions = {act: weight for act, weight in weights.items() if act not in leaving_out}
        [act] = self.random.choices(list(actions), list(actions.values()))
        return act(self)

    def plan(self, *steps):
        self.planned += [each if callable(each) else sent_by(STAFF, each) for each in steps]

    def later(self, step):
        """Undoes something after a while, so that trading goes on."""
        self._later.setdefault(self.count + self.random.randint(1, 20), []).append(step)

    def chance(self, percent):
        return self.random.randrange(100) < percent

    def symbol(self):
        return self.pick(self.symbols)

    def class_symbol(self):
        return self.symbol()[:-15]

    def some_symbols(self):
        return list(dict.fromkeys(self.random.choices(self.symbols, k=self.pick([1, 1, 2, 4]))))

    def price(self, symbol):
        if symbol in (market.OTHER, CHEAP):
            return self.pick(_LOW_PRICES)
        return self.pick(_FAR_PRICES if self.chance(self.mix.percent_far) else _PRICES)

    def two_sided(self, symbols, percent_crossed):
        """The four parallel lists of a block of quotes."""
        rows = []
        for symbol in symbols:
            prices = [self.price(symbol), self.price(symbol)]
            bid, ask = prices if self.chance(percent_crossed) else sorted(prices)
            rows.append((bid, self.pick([0, *SIZES]), ask, self.pick([0, *SIZES])))
        return [list(column) for column in zip(*rows, strict=True)]
