"""What members do with orders."""

from phlox.engine import messages as m
from phlox.engine.messages import Capacity, Routing, TimeInForce
from tests.engine.market import BUY, SELL, sent_by
from tests.engine.traffic.source import MAKERS, SIZES


def _order(t, capacity):
    symbol = t.symbol()
    order = m.NewOrder(f"o{t.count}", symbol, t.pick([BUY, SELL]), t.pick(SIZES), t.price(symbol))
    order.capacity = capacity
    order.time_in_force = t.pick([0, TimeInForce.DAY, TimeInForce.GTC, TimeInForce.IOC])
    order.routing = t.pick([0, Routing.DNR, Routing.FIND, Routing.FIND])
    if capacity in (Capacity.CUSTOMER, Capacity.PROFESSIONAL) and t.chance(30):
        order.routing = Routing.SRCH
    order.trading_date = t.pick([0, t.trading_date])
    order.position = t.pick([0, m.Position.OPEN, m.Position.CLOSE])
    sender = t.pick(["alice", "bob"])
    if capacity == Capacity.MAKER:
        sender, order.badge = t.pick(MAKERS)
    elif t.chance(35):
        order.directed_to = t.pick(MAKERS)[1]
    return sent_by(sender, order)


def _unpriced(order):
    order.market, order.price = True, 0
    return order


def new_order(t):
    return _order(t, t.pick([Capacity.CUSTOMER, *range(1, Capacity.LAST + 1)]))


def market_order(t):
    order = _unpriced(_order(t, t.pick([Capacity.CUSTOMER, Capacity.PROFESSIONAL])))
    order.cancels_at_trade_range = t.chance(10)
    return order


def large_order(t):
    """It empties several prices, and so is paused."""
    order = market_order(t) if t.chance(30) else new_order(t)
    order.quantity, order.cancels_at_trade_range = t.pick([60, 150, 400]), t.chance(10)
    if order.price:
        prices = [t.price(order.symbol) for _ in range(6)]
        order.price = max(prices) if order.side == BUY else min(prices)
    return order


def all_or_none(t):
    order = _order(t, Capacity.CUSTOMER)
    order.all_or_none = True
    return order


def all_or_none_at_market(t):
    return _unpriced(all_or_none(t))


def stop_order(t):
    order = t.pick([new_order, market_order, large_order, all_or_none, all_or_none_at_market])(t)
    prices = [t.price(order.symbol) for _ in range(2)]
    order.stop_price = max(prices) if order.side == BUY else min(prices)
    order.time_in_force = t.pick([0, TimeInForce.GTC])
    return order


def iso(t):
    order = t.pick([new_order, new_order, large_order, all_or_none])(t)
    order.iso = True
    return order


def opening_order(t):
    order = t.pick([new_order, new_order, market_order, all_or_none])(t)
    order.time_in_force = t.pick([TimeInForce.OPG, TimeInForce.DAY, TimeInForce.GTC])
    return order


def any_order(t):
    """Every term is drawn alone, whether or not they go together."""
    order = _unpriced(new_order(t)) if t.chance(30) else new_order(t)
    order.time_in_force = t.random.randint(0, TimeInForce.LAST)
    order.routing = t.random.randint(0, Routing.LAST)
    order.all_or_none, order.iso = t.chance(25), t.chance(25)
    order.stop_price = t.price(order.symbol) if t.chance(25) else 0
    order.mnemonic = t.pick(["", "ONE"])
    if t.chance(10):
        order.sender, order.id, _ = t.pick(t.orders[-10:])
    return order


def cancel(t):
    sender, id, symbol = t.pick(t.orders[-t.pick([2, 25]) :])
    # The next id may belong to an order that is still to come.
    return sent_by(sender, m.CancelOrder(f"o{t.count + 1}" if t.chance(10) else id, symbol))


def replace(t):
    sender, id, symbol = t.pick(t.orders[-t.pick([2, 10]) :])
    command = m.ReplaceOrder(id, symbol, f"o{t.count}", t.pick(SIZES), t.price(symbol))
    return sent_by(sender, command)


def replace_terms(t):
    command = replace(t)
    command.stop_price = t.pick([0, t.price(command.symbol)])
    command.price = t.pick([0, command.price])
    return command


def query(t):
    sender, id, symbol = t.pick(t.orders)
    return sent_by(sender, m.QueryOrder(id, symbol))
