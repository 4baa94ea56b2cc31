"""A Floor Broker's tickets, the crowd's markets, and the trades that it submits."""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Capacity, CrossKind, TimeInForce
from tests.engine.legs import STOCK, is_complex, legs_of, options_of
from tests.engine.market import BUY, SELL, cents, sent_by
from tests.engine.traffic.source import MAKERS

BROKER = "broker"
_BADGES = ["F", "L", "L", *(badge for _, badge in MAKERS)]
_CAPACITIES = [Capacity.CUSTOMER] * 3 + [Capacity.FIRM] * 3 + [Capacity.PROFESSIONAL]


def admit_broker(t):
    maker = m.MarketMaker("F", m.MakerKind.FLOOR, ["*"])
    return sent_by(STAFF, m.SetMember(m.Member(BROKER, makers=[maker], floor_broker=True)))


def upset_broker(t):
    if t.chance(50):
        t.later(m.ReleaseKillSwitch(BROKER))
        return sent_by(BROKER, m.KillSwitch(m.Scope(orders=True)))
    t.later(admit_broker)
    return sent_by(STAFF, m.SetMember(m.Member(BROKER, suspended=t.chance(50))))


def _recent(t, kind, count=60):
    return [each for each in t.sent[-count:] if type(each) is kind]


def _near(t, symbol):
    """A price within the PBBO, and often on its edge."""
    if is_complex(symbol):
        stock = legs_of(symbol).get(STOCK, 0) * t.stock[0] // 100
        net = stock + sum(ratio * _near(t, name) for name, ratio in options_of(symbol).items())
        return net - net % cents(1)
    top = t.tops.get(symbol, m.Top())
    bid, ask = top.bid or top.ask or t.price(symbol), top.ask or top.bid or t.price(symbol)
    price = t.pick([bid, ask, (bid + ask) // 2, (bid + ask) // 2])
    return price - price % cents(5 if price > cents(300) else 1)


def _ticket(t, symbol, side, quantity):
    ticket = m.FloorTicket(f"t{t.count}", symbol, side, quantity, 0, t.pick(_CAPACITIES))
    ticket.clearing_number, ticket.position = "352", t.pick([m.Position.OPEN, m.Position.CLOSE])
    ticket.market = t.chance(70)
    if not ticket.market:
        ticket.price = _near(t, symbol)
        ticket.time_in_force = t.pick([0, TimeInForce.GTC, TimeInForce.IOC])
    if t.chance(8):
        ticket.capacity, ticket.badge = Capacity.MAKER, t.pick(_BADGES)
    ticket.all_or_none, ticket.not_held, ticket.own_account = (t.chance(4) for _ in range(3))
    ticket.firm = t.pick(["", "", "", "lead"])
    return sent_by(BROKER, ticket)


def ticket(t):
    symbol = t.pick(t.strategies) if t.strategies and t.chance(35) else t.symbol()
    command = _ticket(t, symbol, t.pick([BUY, SELL]), t.pick([7, 49, 50, 100, 100, 500, 1_000]))
    if t.chance(35 if command.quantity >= 500 else 2):
        command.hedge = m.TiedHedge(0, t.pick([1, 24_999, 25_001]), cents(5_000), 50)
    return command


def stop_ticket(t):
    command = _ticket(t, t.symbol(), t.pick([BUY, SELL]), 10)
    command.stop_price = t.price(command.symbol)
    return command


def _held(t):
    return t.pick(_recent(t, m.FloorTicket)[-5:] or [m.FloorTicket("none", t.symbol(), BUY)])


def replace_ticket(t):
    held = _held(t)
    command = _ticket(t, held.symbol, held.side, t.pick([5, 100, 600]))
    command.replaces = held.id
    return command


def cancel_ticket(t):
    held = _held(t)
    replacement = m.ReplaceOrder(held.id, held.symbol, f"o{t.count}", 5, cents(300))
    return sent_by(BROKER, t.pick([m.CancelOrder(held.id, held.symbol), replacement]))


def send_to_book(t):
    held = _held(t)
    return sent_by(BROKER, m.SendToBook(held.id, held.symbol, f"o{t.count}", t.pick([0, 0, 2])))


def _response(t, held, price):
    response = m.CrowdResponse(badge=t.pick(_BADGES), turn=t.pick([0, 0, 0, 1]), late=t.chance(8))
    if t.chance(25):
        response.badge, response.member, response.capacity = "", "bob", t.pick(_CAPACITIES)
        response.all_or_none = response.capacity == Capacity.CUSTOMER and t.chance(20)
    if is_complex(held.symbol) and t.chance(15):
        response.leg = t.pick(list(options_of(held.symbol)))
        price = _near(t, response.leg)
    size, width = t.pick([3, 10, 40, 200, 1_000]), cents(t.pick([5] * 30 + [100]))
    if held.side == BUY:
        response.ask, response.ask_size = price, size
        response.bid, response.bid_size = price - width, size * (price > width)
    else:
        response.bid, response.bid_size = price, size
        response.ask, response.ask_size = price + cents(5) * 2 - price % cents(5), size
    return response


def _cross(t, held, contras):
    price = _near(t, held.symbol)
    command = m.FloorCross(f"x{t.count}", held.symbol, held.id, contras, 0, price)
    crowd = [_response(t, held, price) for _ in range(t.pick([0, 1, 2, 3, 5]))]
    once_each = {each.badge or n: each for n, each in enumerate(crowd)}
    command.crowd = crowd if t.chance(10) else list(once_each.values())
    if contras:
        command.kind = t.pick([0, 0, CrossKind.FACILITATION, CrossKind.SOLICITED])
        command.guarantee = t.pick([None, None, 0, 10])
    command.quantity = t.pick([0, 0, 0, 6, held.quantity // 2])
    command.manual = t.chance(10)
    if t.chance(10):
        command.clears_book, command.crowd = True, command.crowd[:1] * (not contras)
        command.price += cents(5 if held.side == BUY else -5)
    taken = [each for each in _recent(t, m.TakeSnapshot) if each.symbol == held.symbol]
    command.snapshot = taken[-1].id if taken and t.chance(40) else ""
    return sent_by(BROKER, command)


def cross(t):
    """Of a ticket that may have traded, or gone, with any of the other side."""
    held = _held(t)
    others = [each for each in _recent(t, m.FloorTicket) if each.symbol == held.symbol]
    return _cross(t, held, [each.id for each in others if each.side != held.side][-1:])


def whole_trade(t):
    held, contras = ticket(t), []

    def contra(t):
        command = _ticket(t, held.symbol, BUY + SELL - held.side, held.quantity)
        contras.append(command.id)
        return command

    def submit(t):
        command = _cross(t, held, contras)
        if held.quantity == 1_000 and t.chance(60):
            terms = command.id, held.symbol, held.id, contras, CrossKind.QCC, command.price
            return sent_by(BROKER, m.FloorCross(*terms))
        return command

    t.plan(*[contra] * t.pick([0, 1, 1, 1, 2]), *[snapshot] * t.chance(25), submit)
    return held


def trade_at_the_leads_price(t):
    symbol, side, id = t.symbol(), t.pick([BUY, SELL]), f"t{t.count}"
    top = t.tops.get(symbol, m.Top())
    bid, ask = top.bid or cents(290), top.ask or cents(300)
    quote = [symbol], [bid], [10], [ask], [10]
    crowd = [m.CrowdResponse("", badge, 0, bid, 100, ask, 100) for badge in ("L", "F", "M")]
    contras = [f"t{t.count + 1}"] * t.chance(60)
    trade = m.FloorCross(f"x{t.count}", symbol, id, contras, 0, ask if side == BUY else bid)
    trade.crowd, trade.guarantee = crowd, t.pick([0, 3, 20])
    t.plan(
        lambda t: _ticket(t, symbol, BUY + SELL - side, 100),
        lambda t: sent_by("lead", m.QuoteBlock("L", t.count, *quote)),
        lambda _: sent_by(BROKER, trade),
    )
    return _ticket(t, symbol, side, 100)


def snapshot(t):
    return sent_by(BROKER, m.TakeSnapshot(f"s{t.count}", _held(t).symbol))


def review(t):
    manual = [each for each in _recent(t, m.FloorCross) if each.manual] or [m.FloorCross()]
    trade = t.pick(manual[-2:])
    return sent_by(STAFF, m.ReviewFloorTrade(BROKER, trade.id, trade.symbol, t.chance(70)))


def cancel_trade(t):
    hedged = {each.id for each in _recent(t, m.FloorTicket, 200) if each.hedge}
    trades = [each for each in _recent(t, m.FloorCross, 200) if each.ticket in hedged]
    trade = t.pick(trades or [m.FloorCross()])
    sender = t.pick([BROKER, BROKER, "lead", "alice"])
    return sent_by(sender, m.CancelFloorTrade(BROKER, trade.id, trade.symbol))


ACTIONS = {
    whole_trade: 60,
    trade_at_the_leads_price: 8,
    ticket: 4,
    stop_ticket: 4,
    replace_ticket: 4,
    cancel_ticket: 3,
    send_to_book: 5,
    cross: 12,
    snapshot: 10,
    review: 10,
    cancel_trade: 6,
    upset_broker: 0.5,
}
