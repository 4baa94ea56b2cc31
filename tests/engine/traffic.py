"""Seeded random commands. A new rule adds its actions to the tables at the end.

Prices crowd around $3.00, where the increment changes, so that levels are deep and markets lock
and cross. One series trades at a few cents, where there is no price behind the lowest.
"""

import random

from google.protobuf.descriptor import FieldDescriptor

from phlox.api import commands_pb2
from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine import market
from tests.engine.market import BADGES, BUY, CLASSES, ROUTER, SELL, UNDERLYINGS, cents, sent_by

_MAKERS = [(name, badge) for name, badges in BADGES.items() for badge in badges]
_SYMBOLS = [market.CALL] * 6 + [market.PUT] * 2 + [market.EXPIRING, market.ADJUSTED, market.OTHER]
_PRICES = [cents(each) for each in (285, 290, 290, 295, 295, 298, 299, 300, 300, 305, 310, 320)]
_LOW_PRICES = [cents(each) for each in (1, 1, 2, 3, 5, 5, 10, 15)]
_SIZES = [1, 2, 3, 5, 6, 7, 10, 10, 17, 20, 34, 50, 100]
_EXTREMES = {
    FieldDescriptor.TYPE_STRING: ["", " ", "@staff", "*", "é\x00\n", "x" * 65, "9" * 5_000],
    FieldDescriptor.TYPE_BOOL: [False, True],
    FieldDescriptor.TYPE_ENUM: [0, -1, 7, 2**31 - 1, -(2**31)],
    FieldDescriptor.TYPE_UINT32: [0, 1, 999_999, 1_000_000, 2**32 - 1],
    FieldDescriptor.TYPE_UINT64: [0, 1, 2**63, 2**64 - 1],
    FieldDescriptor.TYPE_SINT64: [0, 1, -100, HIGHEST_PRICE, 1_999_999_500, 2**63 - 1, -(2**63)],
}


class Traffic:
    def __init__(self, seed, actions):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self._seed = seed
        self._actions = actions
        self.count = 0
        self.time_ms = 1_612_191_600_000
        self.trading_date = market.TODAY
        self.orders = [("alice", "never-sent", market.CALL)]
        self.routes = []
        self.sent = []
        self.planned = []

    def commands(self, count):
        """Yields each command with its time. Tell `hear` the events before taking the next."""
        self.plan(*market.setting_up(self._seed), m.OpenAsItStands())
        for _ in range(count):
            self.count += 1
            command = self.planned.pop(0) if self.planned else self.draw()
            command.request = command.request or self.count
            self.sent.append(command)
            self.time_ms += self.pick([0, 0, 0, 1, 10, 50, 100])
            yield self.time_ms, command

    def hear(self, events):
        for event in events:
            if type(event) is m.Accepted:
                self.orders.append((event.member, event.id, event.symbol))
            elif type(event) is m.RouteSent:
                self.routes.append(event)

    def draw(self, leaving_out=()):
        actions = {act: weight for act, weight in self._actions.items() if act not in leaving_out}
        [act] = self.random.choices(list(actions), list(actions.values()))
        return act(self)

    def plan(self, *staff_commands):
        self.planned += [sent_by(STAFF, command) for command in staff_commands]

    def chance(self, percent):
        return self.random.randrange(100) < percent

    def price(self, symbol):
        return self.pick(_LOW_PRICES if symbol == market.OTHER else _PRICES)

    def two_sided(self, symbols, percent_crossed):
        """The four parallel lists of a block of quotes."""
        rows = []
        for symbol in symbols:
            prices = [self.price(symbol), self.price(symbol)]
            bid, ask = prices if self.chance(percent_crossed) else sorted(prices)
            rows.append((bid, self.pick([0, *_SIZES]), ask, self.pick([0, *_SIZES])))
        return [list(column) for column in zip(*rows, strict=True)]

    def some_symbols(self):
        return list(dict.fromkeys(self.random.choices(_SYMBOLS, k=self.pick([1, 1, 2, 4]))))


def new_order(t):
    symbol = t.pick(_SYMBOLS)
    order = m.NewOrder(f"o{t.count}", symbol, t.pick([BUY, SELL]), t.pick(_SIZES), t.price(symbol))
    order.capacity = t.pick([m.Capacity.CUSTOMER, *range(1, m.Capacity.LAST + 1)])
    order.time_in_force = t.pick([0, m.TimeInForce.DAY, m.TimeInForce.DAY, m.TimeInForce.IOC])
    order.routing = t.pick([0, m.Routing.DNR, m.Routing.FIND, m.Routing.FIND])
    order.trading_date = t.pick([0, t.trading_date])
    sender = t.pick(["alice", "bob"])
    if order.capacity == m.Capacity.MAKER:
        sender, order.badge = t.pick(_MAKERS)
    elif t.chance(35):
        order.directed_to = t.pick(_MAKERS)[1]
    return sent_by(sender, order)


def cancel(t):
    sender, id, symbol = t.pick(t.orders[-25:])
    # The next id may belong to an order that is still to come.
    return sent_by(sender, m.CancelOrder(f"o{t.count + 1}" if t.chance(10) else id, symbol))


def replace(t):
    sender, id, symbol = t.pick(t.orders[-10:])
    return sent_by(
        sender, m.ReplaceOrder(id, symbol, f"o{t.count}", t.pick(_SIZES), t.price(symbol))
    )


def query(t):
    sender, id, symbol = t.pick(t.orders)
    return sent_by(sender, m.QueryOrder(id, symbol))


def quote(t):
    (sender, badge), symbols = t.pick([_MAKERS[0], *_MAKERS]), t.some_symbols()
    return sent_by(sender, m.QuoteBlock(badge, t.count, symbols, *t.two_sided(symbols, 3)))


def quote_with_the_crowd(t):
    """Brings many Market Makers to one price."""
    sender, badge = t.pick(_MAKERS)
    columns = [[cents(295)], [t.pick(_SIZES)], [cents(300)], [t.pick(_SIZES)]]
    return sent_by(sender, m.QuoteBlock(badge, t.count, [market.CALL], *columns))


def purge(t):
    sender, badge = t.pick(_MAKERS)
    return sent_by(sender, m.PurgeQuotes(badge, t.count, t.pick(["XYZ", "ABC"])))


def reenter(t):
    sender, badge = t.pick(_MAKERS)
    return sent_by(sender, m.Reenter(badge, t.count, t.pick(["XYZ", "XYZ", "XYZ", "ABC"])))


def set_thresholds(t):
    sender, badge = t.pick(_MAKERS)
    period_ms, percentage = t.pick([1, 100, 500, 2_000, 15_000]), t.pick([0, 50, 101, 150, 250])
    underlying, volume = t.pick(["XYZ", "XYZ", "XYZ", "ABC"]), t.pick([0, 0, 20, 60, 150])
    return sent_by(sender, m.SetThresholds(badge, underlying, period_ms, percentage, volume))


def away_quotes(t):
    symbols, sequence = t.some_symbols(), max(t.count - t.pick([0, 0, 0, 30]), 0)
    venue = t.pick(["CBOE", "CBOE", "MIAX"])
    return sent_by(ROUTER, m.AwayQuotes(venue, sequence, symbols, *t.two_sided(symbols, 20)))


def keep_away_quotes(t):
    venues = t.pick([[], ["CBOE"], ["CBOE", "MIAX"]])
    return sent_by(ROUTER, m.KeepAwayQuotes(venues, [max(t.count - 10, 0)] * len(venues)))


def route_result(t):
    """Partial, repeated, out of order, too large, or after the final answer."""
    if not t.routes:
        return sent_by(ROUTER, m.RouteResult(1_000_000, final=True))
    sent = t.pick(t.routes[-4:] if t.chance(80) else t.routes)
    totals = sorted(t.random.randint(0, sent.quantity + 1) for _ in range(t.pick([0, 1, 1, 2])))
    fills = [m.RouteFill(total, sent.price) for total in totals]
    return sent_by(ROUTER, m.RouteResult(sent.route, fills, t.chance(60), t.pick(["", "refused"])))


def set_member(t):
    assignments = ["*"] if t.chance(75) else t.random.sample(list(CLASSES), 2)
    member = market.member(t.pick(list(BADGES)), assignments, suspended=t.chance(10))
    member.makers = [maker for maker in member.makers if t.chance(90)]
    for maker in member.makers:
        maker.declines_directed_orders, maker.cancels_locking_quotes = t.chance(20), t.chance(30)
    return sent_by(STAFF, m.SetMember(member, t.pick([0, 0, 0, 2, t.count])))


def set_class(t):
    terms = market.option_class(
        t.pick(list(CLASSES)),
        t.pick([0, m.Increments.ALL_PENNY, m.Increments.NICKEL, m.Increments.NICKEL]),
        t.pick(["", "L", "L", "D1"]),
        route_timer_ms=t.pick([None, 0, 50, 1_000]),
        small_order_size=t.pick([None, None, 0, 2]),
        largest_order=t.pick([None, None, 50, 9_999_999]),
    )
    return sent_by(STAFF, m.SetClass(terms))


def list_series(t):
    return sent_by(STAFF, m.ListSeries([t.pick(_SYMBOLS)]))


def delist_series(t):
    symbol = t.pick(_SYMBOLS)
    t.plan(m.ListSeries([symbol]))
    return sent_by(STAFF, m.DelistSeries([symbol]))


def next_day(t):
    """Some orders and quotes come before the open."""
    t.trading_date = min(t.trading_date + 1, 20210228)
    t.planned += [t.pick([new_order, quote, away_quotes])(t)]
    for _ in range(8):
        t.count += 1
        t.planned += [t.pick([new_order, quote])(t)]
    t.plan(m.OpenAsItStands("XYZ"), m.OpenAsItStands())
    return sent_by(STAFF, m.StartDay(t.trading_date, t.count))


def open_class(t):
    return sent_by(STAFF, m.OpenAsItStands(t.pick(["", *CLASSES])))


def place_class(t):
    symbol = t.pick(list(CLASSES))
    return sent_by(STAFF, m.PlaceClass(symbol, UNDERLYINGS[symbol], t.pick([None, 0, 1]), 2))


def sync(t):
    return sent_by(t.pick([STAFF, "alice"]), m.Sync())


def tick(t):
    return sent_by("@matching", m.Tick())


def repeat(t):
    return t.pick(t.sent[-3:] if t.chance(60) else t.sent)


def wrong_sender(t):
    sender = t.pick(["alice", "maker", "nobody", "", STAFF, ROUTER])
    return sent_by(sender, t.draw(leaving_out=[repeat]))


def malformed(t):
    """Any command, with one field at an extreme of what the wire can carry."""
    command = t.pick([act for act in EVERYTHING if act not in (repeat, malformed, wrong_sender)])(t)
    _spoil(t, command, getattr(commands_pb2, type(command).__name__).DESCRIPTOR)
    return command


def _spoil(t, message, descriptor):
    if not descriptor.fields:
        return
    field = t.pick(list(descriptor.fields))
    value = getattr(message, field.name)
    if isinstance(value, list) and (not value or t.chance(25)):
        setattr(message, field.name, value[1:])
    elif field.message_type is None and isinstance(value, list):
        value[t.random.randrange(len(value))] = t.pick(_EXTREMES[field.type])
    elif field.message_type is None:
        setattr(message, field.name, t.pick(_EXTREMES[field.type]))
    elif isinstance(value, list):
        _spoil(t, t.pick(value), field.message_type)
    elif t.chance(10):
        setattr(message, field.name, None)
    else:
        _spoil(t, value, field.message_type)


# Each action's weight.
ONE_MARKET = {new_order: 50, quote: 25, quote_with_the_crowd: 25, cancel: 5, replace: 8}
THRESHOLDS = {**ONE_MARKET, set_thresholds: 6, reenter: 12, purge: 1}
AWAY_MARKETS = {
    **ONE_MARKET,
    quote: 15,
    quote_with_the_crowd: 5,
    away_quotes: 35,
    route_result: 12,
    set_class: 1,
}
EVERYTHING = {
    **THRESHOLDS,
    **AWAY_MARKETS,
    quote: 30,
    away_quotes: 20,
    keep_away_quotes: 0.5,
    query: 2,
    set_member: 3,
    set_class: 2,
    list_series: 0.5,
    delist_series: 0.5,
    next_day: 0.4,
    open_class: 0.5,
    place_class: 0.5,
    sync: 0.5,
    tick: 1,
    repeat: 8,
    wrong_sender: 2,
    malformed: 12,
}
