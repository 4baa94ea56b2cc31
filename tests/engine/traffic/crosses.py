"""Members bring both sides of a trade, and others answer the auctions that follow."""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Capacity, Mechanism
from tests.engine.market import BADGES, BUY, SELL, cents, member, sent_by
from tests.engine.traffic import makers, orders, staff
from tests.engine.traffic.source import MAKERS, SIZES

_CAPACITIES = [Capacity.CUSTOMER, Capacity.MAKER, *range(1, Capacity.LAST + 1)]
_DEALERS = [each for each in _CAPACITIES if each not in (Capacity.CUSTOMER, Capacity.MAKER)]


def _party(t, id, capacity):
    party = m.Party(id, capacity, t.pick([0, m.Position.OPEN, m.Position.CLOSE]))
    party.badge = t.pick(MAKERS)[1] if capacity == Capacity.MAKER else ""
    party.mnemonic = "ONE" * t.chance(4)
    return party


def _inside(t, symbol):
    """A price within the PBBO, and often on its edge."""
    top = t.tops.get(symbol, m.Top())
    near = top.bid or top.ask or t.price(symbol)
    bid, ask = top.bid or max(near - cents(10), cents(1)), top.ask or near + cents(10)
    prices = range(bid, ask + 1, cents(1))
    return t.pick([bid, ask, t.price(symbol), *[t.pick(prices) for _ in range(7)]])


def _cross(t, mechanism, quantity):
    symbol = t.symbol()
    cross = m.Cross(mechanism, symbol, t.pick([BUY, SELL]), quantity)
    cross.agency = _party(t, f"o{t.count}", t.pick([Capacity.CUSTOMER, t.pick(_DEALERS)]))
    cross.contras = [_party(t, f"c{t.count}", t.pick(_DEALERS if t.chance(75) else _CAPACITIES))]
    cross.stop_price, cross.trading_date = _inside(t, symbol), t.pick([0, t.trading_date])
    cross.limit = t.pick([None, None, None, cross.stop_price, _inside(t, symbol)])
    sender = t.pick(["alice", "bob", "desk"])
    if t.chance(5):
        sender, badge = t.pick(MAKERS)
        party = t.pick([cross.agency, *cross.contras])
        party.capacity, party.badge = Capacity.MAKER, badge
    return sent_by(sender, cross)


def _better(t, side, price):
    """For an agency order on this side, by a few cents or none."""
    return max(price + cents(t.pick([0, 1, 1, 2, 3, 6])) * (-1 if side == BUY else 1), cents(1))


def pixl(t):
    cross = _cross(t, Mechanism.PIXL, t.pick([*SIZES, 49, 100, 300]))
    cross.iso = t.chance(10)
    if t.chance(45):
        cross.surrender = t.chance(35)
        return cross
    if t.chance(45):
        cross.auto_match = True
    else:
        cross.not_worse_than = _better(t, cross.side, cross.stop_price)
    if t.chance(25):
        cross.stop_price = None
    return cross


def solicitation(t):
    return _cross(t, Mechanism.SOLICITATION, t.pick([499, 500, 500, 500, 500, 501, 600, 5_000]))


def customer_cross(t):
    cross = t.pick([pixl, pixl, solicitation])(t)
    cross.agency = _party(t, cross.agency.id, Capacity.CUSTOMER)
    cross.contras = [_party(t, f"c{t.count}", Capacity.CUSTOMER)]
    return cross


def qualified_contingent_cross(t):
    cross = _cross(t, Mechanism.QCC, t.pick([999, 1_000, 1_000, 1_000, 1_200, 10_000]))
    if t.chance(50):
        cross.contras = [_party(t, f"c{t.count}-{n}", t.pick(_CAPACITIES)) for n in range(3)]
        for party, size in zip(cross.contras, (1, 400, cross.quantity - 401), strict=True):
            party.quantity = size
    return cross


def any_cross(t):
    """Every term is drawn alone, and an id may be one that is taken or about to be."""
    cross = t.pick([pixl, solicitation, qualified_contingent_cross])(t)
    cross.auto_match, cross.surrender, cross.iso = t.chance(15), t.chance(15), t.chance(15)
    cross.not_worse_than = t.price(cross.symbol) if t.chance(15) else None
    if t.chance(50):
        cross.sender, id, _ = t.pick(t.orders[-10:])
        party = t.pick([cross.agency, *cross.contras])
        party.id = t.pick([id, cross.agency.id, f"o{t.count + 1}"])
    return cross


def _in_auction(act):
    """With no auction running, it mostly begins one."""

    def action(t):
        running = list(t.auctions.values())
        if t.last_auction and t.chance(4):
            running = [t.last_auction]
        return act(t, t.pick(running)) if running else t.pick([pixl, solicitation])(t)

    return action


def _answer(t, auction):
    """A size and a price."""
    size = t.pick([t.pick(SIZES), auction.size // t.pick([1, 2, 2, 3, 5]) or 1])
    side = auction.side if t.chance(95) else BUY + SELL - auction.side
    return size, _better(t, side, auction.stop_price)


@_in_auction
def respond(t, auction):
    side = BUY + SELL - auction.side if t.chance(97) else auction.side
    response = m.Respond(f"o{t.count}", auction.symbol, side, *_answer(t, auction))
    response.capacity, response.auction = t.pick(_CAPACITIES), t.pick([0, auction.number])
    response.position, response.mnemonic = t.pick([0, m.Position.CLOSE]), "ONE" * t.chance(4)
    sender = t.pick(["alice", "bob", "desk"])
    if response.capacity == Capacity.MAKER or t.chance(25):
        (sender, response.badge), response.sweep = t.pick(MAKERS), t.chance(60)
        response.capacity = Capacity.MAKER
    return sent_by(sender, response)


@_in_auction
def replace_response(t, auction):
    """Or one of the orders that began the auction."""
    sender, id = t.pick(auction.orders[-4:])
    return sent_by(sender, m.ReplaceOrder(id, auction.symbol, f"o{t.count}", *_answer(t, auction)))


@_in_auction
def cancel_response(t, auction):
    sender, id = t.pick(auction.orders)
    return sent_by(sender, m.CancelOrder(id, auction.symbol))


@_in_auction
def improve(t, auction):
    sender, id = t.pick(auction.orders[:3])
    command = m.ImproveCross(id, auction.symbol, auto_match=t.chance(15))
    command.stop_price = _answer(t, auction)[1] if t.chance(65) else None
    if t.chance(35):
        command.not_worse_than = _better(t, auction.side, _answer(t, auction)[1])
    return sent_by(sender, command)


@_in_auction
def order_near_the_stop(t, auction):
    """On either side, so that it takes part, moves the price, or ends the auction."""
    order = t.pick([orders.new_order, orders.new_order, orders.all_or_none, orders.stop_order])(t)
    order.symbol, (order.quantity, price) = auction.symbol, _answer(t, auction)
    price += cents(t.pick([0, 0, 2, -2]))
    price = max(price - price % cents(5 if price > cents(300) else 1), cents(1))
    if order.stop_price:
        order.stop_price = price
    else:
        order.price = price
    return order


def _suspend(t):
    """Or takes away its assignments."""
    name = t.pick(["desk", "maker"])
    t.later(m.SetMember(member(name)))
    changed = member(name, suspended=True) if t.chance(50) else member(name, [])
    return sent_by(STAFF, m.SetMember(changed))


def _disconnect(t):
    sender, name = t.pick(list(BADGES)), f"d{t.count}"
    t.planned.append(lambda _: sent_by(sender, m.EndLease(name)))
    return sent_by(sender, m.RenewLease(name, 0, m.Scope(True, True)))


_UPSETS = [
    *[_suspend, _disconnect, makers.kill_switch, makers.multi_trigger_purge, makers.purge] * 2,
    *[staff.closing_only, staff.set_class, staff.halt, staff.delist_series, staff.next_day],
]


def upset(t):
    """Waits until an auction has responses."""
    is_ripe = any(len(each.orders) > 5 for each in t.auctions.values())
    return t.pick(_UPSETS)(t) if is_ripe else respond(t)


def tight_thresholds(t):
    command = makers.set_thresholds(t)
    command.period_ms = 15_000
    command.percentage, command.volume = t.pick([(100, 0), (0, 10)])
    return command


def plan_close(t):
    t.later(m.PlanClose())
    times = [t.pick([0, t.time_ms + t.pick([0, 2_000, 2_100, 9_000])]) for _ in range(2)]
    return sent_by(STAFF, m.PlanClose(*times, t.pick([0, t.trading_date])))
