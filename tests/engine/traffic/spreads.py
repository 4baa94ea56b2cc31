"""Complex Orders, the markets of their legs, and the broker-dealer's answers.

The strikes are ten cents apart, so that a spread often meets both ends of what it can be worth.
"""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from phlox.engine.messages import Capacity, Mechanism, TimeInForce
from tests.engine.legs import STOCK, canonical, legs_of, options_of, side_of, written
from tests.engine.market import BUY, CALL, EXPIRING, PUT, ROUTER, SELL, cents, sent_by
from tests.engine.traffic import crosses, orders, staff
from tests.engine.traffic.source import CHEAP, MAKERS, SIZES

MIDDLE, HIGH, HIGH_PUT = "XYZ210319C00050100", "XYZ210319C00050200", "XYZ210319P00050100"
_VERTICAL, _STRADDLE = f"+1*{CALL} -1*{MIDDLE}", f"+1*{CALL} +1*{PUT}"
_BUY_WRITE = f"+100*stock -1*{CALL}"
_FIVE_LEGS = f"+1*{CALL} -2*{MIDDLE} +3*{HIGH} -1*{PUT} +2*{EXPIRING}"
# Those of one run share legs.
STRATEGIES = (
    [_VERTICAL, _VERTICAL, f"+1*{MIDDLE} -1*{HIGH}", f"+1*{CALL} -2*{MIDDLE} +1*{HIGH}"],
    [_STRADDLE, _STRADDLE, f"+1*{CALL} -1*{PUT}", f"+1*{CALL} -1*{EXPIRING}"],
    [_BUY_WRITE, _BUY_WRITE, f"+100*stock -1*{CALL} +1*{PUT}", f"+35*stock +2*{PUT}", _STRADDLE],
    [f"+2*{CALL} -3*{PUT}", f"+1*{CALL} +3*{PUT}", f"+1*{CALL} -1*{PUT}", _BUY_WRITE],
    [f"+1*{CALL} -1*{MIDDLE} +1*{HIGH_PUT} -1*{PUT}", _VERTICAL, f"+1*{HIGH_PUT} -1*{PUT}"],
    [f"+1*{CALL} -1*{CHEAP}", f"+1*{PUT} +1*{CHEAP}", f"+100*stock -2*{CHEAP}", _STRADDLE],
    [f"{_FIVE_LEGS} -1*{CHEAP}", f"{_FIVE_LEGS} -200*stock", _VERTICAL],
)
_BIDS, _ASKS = (285, 290, 290, 295, 295, 297, 298), (299, 300, 300, 305, 305, 310)


def choose_strategies(t):
    """The simple traffic then keeps to their legs."""
    t.strategies = STRATEGIES[t.seed % len(STRATEGIES)]
    t.symbols = [name for each in t.strategies for name in options_of(each)]
    return sent_by(STAFF, m.ListSeries(sorted(set(t.symbols))))


def quote_the_legs(t):
    (sender, badge), symbols = t.pick([MAKERS[0], *MAKERS]), sorted(set(t.symbols))
    choices = _BIDS, SIZES, _ASKS, SIZES
    bids, bid_sizes, asks, ask_sizes = [[t.pick(each) for _ in symbols] for each in choices]
    if CHEAP in symbols:
        at = symbols.index(CHEAP)
        bids[at], bid_sizes[at], asks[at] = t.pick([(0, 0, 5), (0, 0, 1), (1, 10, 3), (5, 10, 10)])
    columns = list(map(cents, bids)), bid_sizes, list(map(cents, asks)), ask_sizes
    return sent_by(sender, m.QuoteBlock(badge, t.count, symbols, *columns))


def quote_the_stock(t):
    bid = cents(t.pick([4_999, 5_000, 5_000])) + t.pick([0] * 9 + [50])
    t.stock = bid, bid + cents(t.pick([0, 1, 1, 2, 5]))
    return sent_by(STAFF, m.UnderlyingQuote("XYZ", *t.stock, t.chance(50)))


def stock_result(t):
    """Late, out of turn, a second time with another answer, or for what was never sent."""
    number = t.pick(t.stock_sent[-t.pick([1, 3, 20]) :] or [1_000_000])
    return sent_by(ROUTER, m.StockResult(number, t.chance(75), t.pick(["", "no locate"])))


def _rewritten(t, symbol):
    legs, flip = list(legs_of(symbol).items()), t.pick([1, 1, -1])
    t.random.shuffle(legs)
    return written((name, flip * ratio) for name, ratio in legs)


def _net_price(t, symbol, sign):
    """Mostly on its own side of the middle of the market, and now and then through the other."""
    middle = width = 0
    for name, ratio in legs_of(symbol).items():
        top, low = t.tops.get(name, m.Top()), 0 if name == CHEAP else cents(290)
        bid, ask = t.stock if name == STOCK else (top.bid or low, top.ask or low + cents(15))
        weight = ratio / 100 if name == STOCK else ratio
        middle += weight * (bid + ask) / 2
        width += abs(weight) * min(ask - bid, cents(20)) / 2
    reach = t.pick([-1, -0.5, -0.3, 0, 0, 0, 0.2, 0.5, 0.8, 1, 1, 1.5, 6 * t.pick([1, -1])])
    return cents(round((middle + sign * reach * width) / 100))


def _mark(t, symbol, side):
    sells_stock = legs_of(symbol).get(STOCK, 0) * (1 if side == BUY else -1) < 0
    return t.pick([0, m.ShortSale.SHORT, m.ShortSale.SHORT, m.ShortSale.EXEMPT]) * sells_stock


def _aim(t, command, symbol=None, sign=None):
    """Turns a command for a series to a strategy. `sign` is its side in the symbol given."""
    symbol = symbol or t.pick(t.strategies)
    command.symbol = _rewritten(t, symbol)
    sign = (sign or t.pick([1, -1])) * canonical(symbol)[1] * canonical(command.symbol)[1]
    command.side, command.price = side_of(sign), _net_price(t, command.symbol, sign)
    command.short_sale = _mark(t, command.symbol, command.side)
    return command


def complex_order(t, symbol=None):
    order = _aim(t, t.pick([orders.new_order] * 7 + [orders.all_or_none])(t), symbol)
    order.routing, order.no_auction = 0, t.chance(60)
    if t.chance(10):
        order.leg_positions = [t.pick([1, 2]) for _ in options_of(order.symbol)]
    if t.chance(7):
        order.market, order.price = True, 0
    return order


def any_complex_order(t):
    order = _aim(t, orders.any_order(t))
    order.short_sale = t.pick([0, 0, 1, 2])
    if t.chance(30):
        order.symbol = order.symbol.replace("1*", f"{t.pick([2, 3, 4])}*", 1)
    return order


def complex_sweep(t, symbol=None, sign=None):
    sender, badge = t.pick(MAKERS[:1] + MAKERS)
    sweep = m.Sweep(f"o{t.count}", quantity=t.pick(SIZES), badge=badge)
    return sent_by(sender, _aim(t, sweep, symbol, sign))


def replace_complex(t):
    if not t.complex_orders:
        return complex_order(t)
    old = t.pick(t.complex_orders[-t.pick([2, 10]) :])
    price = t.pick([old.price, _net_price(t, old.symbol, 1 if old.side == BUY else -1)])
    replacement = m.ReplaceOrder(old.id, old.symbol, f"o{t.count}", t.pick(SIZES), price)
    return sent_by(old.member, replacement)


def cancel_complex(t):
    if not t.complex_orders:
        return complex_order(t)
    old = t.pick(t.complex_orders[-t.pick([2, 25]) :])
    return sent_by(old.member, m.CancelOrder(old.id, old.symbol))


def complex_cross(t):
    cross = t.pick([crosses.pixl] * 3 + [crosses.solicitation, crosses.customer_cross])(t)
    cross.symbol, cross.iso = _rewritten(t, t.pick(t.strategies)), False
    sign = 1 if cross.side == BUY else -1
    cross.stop_price = _net_price(t, cross.symbol, 0) + cents(t.pick([0, 0, 1, -1, 3 * sign]))
    cross.limit = t.pick([None, cross.stop_price])
    if cross.not_worse_than is not None:
        cross.not_worse_than = cross.stop_price - sign * cents(t.pick([0, 1, 3]))
    cross.agency.short_sale = _mark(t, cross.symbol, cross.side)
    cross.contras[0].short_sale = _mark(t, cross.symbol, BUY + SELL - cross.side)
    return cross


def answer_a_notice(t):
    """That of a COOP, a COLA, or a PIXL or Solicitation Auction, which may be over."""
    if not t.notices:
        return complex_order(t)
    notice = t.pick(t.notices[-t.pick([1, 1, 2]) :])
    sign = (-1 if notice.side == BUY else 1) * (1 if t.chance(85) else -1)
    if t.chance(20):
        return complex_order(t, notice.symbol)
    if t.chance(40):
        return complex_sweep(t, notice.symbol, sign)
    size = t.pick([t.pick(SIZES), notice.size // t.pick([1, 2]) or 1])
    response = m.Respond(f"o{t.count}", quantity=size, capacity=t.random.randint(1, Capacity.LAST))
    sender = t.pick(["alice", "bob"])
    if response.capacity == Capacity.MAKER:
        (sender, response.badge), response.sweep = t.pick(MAKERS), t.chance(60)
    return sent_by(sender, _aim(t, response, notice.symbol, sign))


def improve_complex(t):
    pixls = [each for each in t.complex_auctions[-1:] if each.mechanism == Mechanism.PIXL]
    if not pixls:
        return complex_cross(t)
    [began] = pixls
    command = m.ImproveCross(began.agency_id, began.symbol, auto_match=t.chance(15))
    command.stop_price = began.stop_price + cents(t.pick([-5, -1, 1, 5]))
    return sent_by(began.member, command)


def take_the_top(t):
    """A simple order that meets any Legging Order."""
    order = t.pick([orders.new_order] * 5 + [orders.all_or_none, orders.iso])(t)
    top = t.tops.get(order.symbol, m.Top())
    order.price = (top.ask if order.side == BUY else top.bid) or order.price
    order.time_in_force = t.pick([0, TimeInForce.IOC])
    return order


def complex_settings(t):
    command = staff.narrow_ranges(t)
    terms, settings = command.option_class, command.option_class.settings
    settings.last_auction_ms, settings.largest_order = None, t.pick([None, 10_000])
    if t.chance(70):
        settings.trade_range = settings.exhaust_range = []
    settings.coop_delay_ms, settings.coop_timer_ms = t.pick([None, 30]), t.pick([None, 0, 300])
    settings.cola_timer_ms = t.pick([None, 1, 30, 300])
    settings.legging_interval_ms = t.pick([None, 1, 1, 20])
    settings.complex_range_percent = t.pick([None, 3, 50])
    for name in ("complex_range_amount", "vertical_buffer", "time_spread_buffer"):
        setattr(settings, name, t.pick([None, None, 0, 250]))
    settings.butterfly_buffer, settings.box_buffer = t.pick([None, 0]), t.pick([None, 0])
    terms.increments = t.pick([0, 0, 0, m.Increments.LAST])
    return command
