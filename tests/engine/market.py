"""One engine with a few members and series, driven directly."""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF, Engine

TODAY, TOMORROW = 20210201, 20210202
ROUTER, RISK = "@router", "@risk"
CALL = "XYZ210319C00050000"
PUT = "XYZ210319P00050000"
EXPIRING = "XYZ210201C00050000"
# A second class on XYZ, as a corporate action leaves, and a class on another underlying.
ADJUSTED = "XYZ1210319C00050000"
OTHER = "ABC210319C00020000"
CLASSES = {"XYZ": [CALL, PUT, EXPIRING], "XYZ1": [ADJUSTED], "ABC": [OTHER]}
UNDERLYINGS = {"XYZ": "XYZ", "XYZ1": "XYZ", "ABC": "ABC"}
BADGES = {"alice": [], "bob": [], "lead": ["L"], "maker": ["M"], "desk": ["D1", "D2", "D3"]}
BUY, SELL = m.Side.BUY, m.Side.SELL


def cents(count):
    return count * 100


def only(kind, events):
    return [event for event in events if type(event) is kind]


def fields(message):
    """Like vars(), which a compiled class does not support."""
    return {name: getattr(message, name) for name in dir(message) if not name.startswith("_")}


def sent_by(sender, command, request=0):
    command.sender, command.request = sender, request
    return command


def member(name, assignments=("*",), **terms):
    makers = [m.MarketMaker(badge, assignments=list(assignments)) for badge in BADGES[name]]
    return m.Member(name, makers=makers, **terms)


def option_class(symbol, increments=0, lead="L", **settings):
    return m.OptionClass(symbol, UNDERLYINGS[symbol], increments, lead, m.ClassSettings(**settings))


def setting_up(seed=1):
    """Staff's commands, up to the open."""
    return [
        m.StartDay(TODAY, seed),
        *[m.SetMember(member(name)) for name in BADGES],
        *[m.SetClass(option_class(symbol)) for symbol in CLASSES],
        *[m.ListSeries(symbols) for symbols in CLASSES.values()],
    ]


def cross(mechanism=m.Mechanism.PIXL, quantity=100, stop=100, contra=m.Capacity.FIRM, **terms):
    """A Public Customer's order "a" buys from "c"."""
    terms.setdefault("agency", m.Party("a", m.Capacity.CUSTOMER))
    terms.setdefault("contras", [m.Party("c", contra)])
    terms.setdefault("stop_price", cents(stop))
    return m.Cross(mechanism, **{"symbol": CALL, "side": BUY, "quantity": quantity} | terms)


def contras(*sizes):
    return [m.Party(f"c{n}", m.Capacity.FIRM, quantity=size) for n, size in enumerate(sizes)]


def response(id="r", quantity=10, price=100, capacity=m.Capacity.FIRM, **terms):
    terms = {"symbol": CALL, "side": SELL} | terms
    return m.Respond(id, quantity=quantity, price=cents(price), capacity=capacity, **terms)


class Market:
    """Prices are given in cents. Each method returns the events that it caused."""

    def __init__(self, opened=True):
        self.engine = Engine()
        self.sequence = 0
        for command in setting_up() + [m.OpenAsItStands()] * opened:
            assert only(m.Done, self.staff(command))

    def send(self, sender, command, request=0):
        return self.engine.apply(sent_by(sender, command, request))

    def staff(self, command, request=0):
        return self.send(STAFF, command, request)

    def wait(self, period_ms):
        return self.engine.advance(self.engine.now_ms + period_ms)

    def order(self, sender, id, side, quantity, price, symbol=CALL, **terms):
        terms.setdefault("capacity", m.Capacity.CUSTOMER)
        return self.send(sender, m.NewOrder(id, symbol, side, quantity, cents(price), **terms))

    def block(self, bid, ask, size=10, symbols=(CALL,), badge=""):
        columns = [[value] * len(symbols) for value in (cents(bid), size, cents(ask), size)]
        return m.QuoteBlock(badge, self.next_sequence(), list(symbols), *columns)

    def quote(self, sender, bid, ask, **terms):
        return self.send(sender, self.block(bid, ask, **terms))

    def away(self, bid, ask, size=10, venue="CBOE", symbol=CALL):
        columns = [[cents(bid)], [size], [cents(ask)], [size]]
        return self.send(ROUTER, m.AwayQuotes(venue, self.next_sequence(), [symbol], *columns))

    def next_sequence(self):
        self.sequence += 1
        return self.sequence

    def top(self, symbol=CALL):
        top = self.engine.parts.listings.series[symbol].top
        return top.bid // 100, top.bid_size, top.ask // 100, top.ask_size

    def state(self, sender, id):
        [state] = self.send(sender, m.QueryOrder(id, CALL))
        return state.status, state.filled, state.leaves


def in_auction(mechanism=m.Mechanism.PIXL, **terms):
    """A market in which alice's order for 500 is being auctioned."""
    market = Market()
    assert only(m.AuctionBegan, market.send("alice", cross(mechanism, 500, **terms)))
    return market


def reasons(events):
    """A cross is rejected once for each of its ids."""
    assert events == only(m.Rejected, events)
    return {each.reason for each in events}


def refusal(events):
    """The reason of a rejection, which must be all that happened."""
    [rejected] = events
    assert type(rejected) is m.Rejected
    assert rejected.text
    return rejected.reason


def shares(events):
    """Who rested, how many contracts each fill gave it, and under which rule."""
    fills = [fill for fill in only(m.Filled, events) if fill.liquidity == m.Liquidity.ADDED]
    return [(fill.id or fill.badge, fill.quantity, fill.rule) for fill in fills]
