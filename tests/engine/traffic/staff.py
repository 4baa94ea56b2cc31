"""What staff do: reference data, the day, openings and halts."""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from tests.engine import market
from tests.engine.market import BADGES, CLASSES, UNDERLYINGS, cents, sent_by
from tests.engine.traffic import makers, orders, venues

_BEFORE_AN_OPENING = [
    *[makers.quote, orders.opening_order] * 4,
    makers.opening_sweep,
    makers.opening_sweep,
    orders.stop_order,
    venues.calm_away_quotes,
]


def set_member(t):
    assignments = ["*"] if t.chance(80) else t.random.sample(list(CLASSES), 2)
    member = market.member(t.pick(list(BADGES)), assignments, suspended=t.chance(8))
    member.makers = [maker for maker in member.makers if t.chance(92)]
    for maker in member.makers:
        maker.declines_directed_orders, maker.cancels_locking_quotes = t.chance(20), t.chance(30)
        maker.group = t.pick(["", "G"])
    member.mnemonics, member.clearing_firm = ["ONE"], t.pick(["alice", "bob", "nobody"])
    member.wants_clearing_notices = t.chance(90)
    return sent_by(STAFF, m.SetMember(member, t.pick([0, 0, 0, 2, t.count])))


def _table(t, *amounts):
    return [m.Band(cents(start), cents(t.pick(amounts))) for start in (0, 295)]


def _class(t, symbol):
    """Ranges as narrow as the crowd of prices, so that orders often reach their edges."""
    return market.option_class(
        symbol,
        lead=t.pick(["", "L", "L", "D1"]),
        route_timer_ms=t.pick([None, 1, 50, 1_000]),
        small_order_size=t.pick([None, None, 0, 2]),
        largest_order=t.pick([None, 10_000, 9_999_999]),
        market_order_spread=t.pick([None, None, cents(20)]),
        quote_width=t.pick([None, None, cents(30)]),
        price_protection_percent=t.pick([None, None, 5]),
        trade_range=_table(t, 1, 3, 5, 10, 40),
        trade_range_posting_ms=t.pick([None, 20]),
        trade_range_iterations=t.pick([None, 1, 2, 100]),
        exhaust_timer_ms=t.pick([None, 10]),
        exhaust_range=_table(t, 1, 5, 5, 10, 40),
        exhaust_posting_ms=t.pick([None, 20]),
        opening_quorum_ms=t.pick([None, 150, 150]),
        imbalance_timer_ms=t.pick([None, 10, 30]),
        pixl_period_ms=t.pick([None, None, 300, 1_000]),
        solicitation_period_ms=t.pick([None, 100, 1_000]),
        last_auction_ms=t.pick([None, 1_000, 10_000]),
        valid_width=_table(t, 10, 25, 40),
        quality_width=_table(t, 2, 10, 40),
        opening_range=_table(t, 1, 5, 25),
    )


def narrow_ranges(t):
    return sent_by(STAFF, m.SetClass(_class(t, t.class_symbol())))


def set_class(t):
    terms = _class(t, t.class_symbol())
    terms.increments = t.random.randint(0, m.Increments.LAST)
    terms.product = t.random.randint(0, m.Product.LAST)
    terms.mini, terms.closes_late = t.chance(10), t.chance(20)
    terms.switched_off = t.random.sample(range(1, m.OrderType.LAST + 1), t.pick([0, 0, 0, 2]))
    return sent_by(STAFF, m.SetClass(terms))


def list_series(t):
    return sent_by(STAFF, m.ListSeries([t.symbol()]))


def delist_series(t):
    symbol = t.symbol()
    t.plan(m.ListSeries([symbol]))
    return sent_by(STAFF, m.DelistSeries([symbol]))


def _plan_opening(t):
    t.plan(*t.random.choices(_BEFORE_AN_OPENING, k=t.pick([0, 4, 12])))
    t.plan(m.OpenClass() if t.chance(85) else m.OpenAsItStands())


def _start_day(t):
    t.trading_date = min(t.trading_date + 1, 20210228)
    return sent_by(STAFF, m.StartDay(t.trading_date, t.count))


def next_day(t):
    _plan_opening(t)
    return _start_day(t)


def close(t):
    t.later(next_day)
    class_symbol = t.pick(["", t.class_symbol()])
    return sent_by(STAFF, m.Close(class_symbol, t.pick([0, t.trading_date]), t.chance(30)))


def halt(t):
    _plan_opening(t)
    symbol = t.symbol()
    command = t.pick([m.Halt(), m.Halt(symbol[:-15]), m.Halt(symbol[:-15], 0, [symbol])])
    return sent_by(STAFF, command)


def open_class(t):
    class_symbol = t.pick(["", *CLASSES])
    return sent_by(STAFF, m.OpenClass(class_symbol, t.pick([0, t.trading_date]), t.chance(30)))


def open_as_it_stands(t):
    return sent_by(STAFF, m.OpenAsItStands(t.pick(["", *CLASSES])))


def underlying_quote(t):
    bid = cents(t.pick([0, 1_500, 4_990, 6_000]))
    ask = bid + cents(t.pick([-5, 1, 30, 800]))
    return sent_by(STAFF, m.UnderlyingQuote(t.pick(["XYZ", "ABC"]), bid, ask, t.chance(20)))


def closing_only(t):
    symbol = t.symbol()
    t.later(m.SetClosingOnly(symbol[:-15]))
    return sent_by(STAFF, m.SetClosingOnly(symbol[:-15], t.pick([[], [symbol]]), True))


def report_trade(t):
    symbol = t.symbol()
    condition = t.pick([m.TradeCondition.LATE, m.TradeCondition.OUT_OF_SEQUENCE])
    return sent_by(STAFF, m.ReportTrade(symbol, t.price(symbol), 5, condition))


def place_class(t):
    symbol = t.pick(list(CLASSES))
    return sent_by(STAFF, m.PlaceClass(symbol, UNDERLYINGS[symbol], t.pick([None, 0, 1]), 2))
