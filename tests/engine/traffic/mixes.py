"""How often each action is drawn. A new rule adds its actions here."""

from dataclasses import dataclass

from tests.engine.market import CALL, EXPIRING, OTHER, PUT
from tests.engine.traffic import (
    crosses,
    floor,
    makers,
    mishaps,
    orders,
    outcry,
    spreads,
    staff,
    venues,
)


@dataclass(frozen=True)
class Mix:
    weights: dict
    # Actions that come before the first open.
    beginning: tuple = (staff.narrow_ranges,) * 3
    # A run draws one list of each: its symbols, and the waits between its commands.
    symbols: tuple = ([CALL], [CALL] * 3 + [PUT, EXPIRING], [OTHER], [CALL, OTHER])
    paces_ms: tuple = ([0, 0, 0, 1, 10, 50, 100], [0, 1, 10, 30], [0, 50, 200])
    percent_far: int = 10


_PLAIN = {
    orders.new_order: 50,
    orders.cancel: 5,
    orders.replace: 8,
    makers.quote: 25,
    makers.quote_with_the_crowd: 25,
}
_ORDER_TYPES = {
    **_PLAIN,
    orders.new_order: 30,
    orders.market_order: 5,
    orders.large_order: 10,
    orders.all_or_none: 12,
    orders.all_or_none_at_market: 2,
    orders.stop_order: 12,
    orders.iso: 4,
    orders.replace_terms: 3,
    makers.quote_with_the_crowd: 5,
    makers.sweep: 4,
    staff.narrow_ranges: 1,
    staff.report_trade: 1,
}
_THRESHOLDS = {makers.set_thresholds: 6, makers.reenter: 12, makers.purge: 1, makers.sweep: 10}
_AWAY = {
    venues.away_quotes: 12,
    venues.calm_away_quotes: 15,
    venues.route_result: 12,
    venues.keep_away_quotes: 1,
}
_OPENINGS = {
    orders.opening_order: 8,
    makers.opening_sweep: 4,
    staff.halt: 4,
    staff.next_day: 1.5,
    staff.close: 0.3,
    staff.open_class: 1,
    staff.open_as_it_stands: 0.5,
    staff.underlying_quote: 1,
}
_PROTECTIONS = {
    makers.set_multi_trigger: 2,
    makers.multi_trigger_purge: 1,
    makers.staff_reenter: 1,
    makers.kill_switch: 1,
    makers.release_kill_switch: 1,
    makers.renew_lease: 2,
    makers.end_lease: 1,
}
_REFERENCE = {
    staff.set_member: 4,
    staff.set_class: 3,
    staff.list_series: 0.5,
    staff.delist_series: 0.7,
    staff.closing_only: 0.7,
    staff.place_class: 0.5,
}
_AUCTIONS = {
    crosses.pixl: 3,
    crosses.solicitation: 1,
    crosses.customer_cross: 3,
    crosses.qualified_contingent_cross: 3,
    crosses.any_cross: 2,
    crosses.respond: 30,
    crosses.replace_response: 4,
    crosses.cancel_response: 2,
    crosses.improve: 4,
    crosses.order_near_the_stop: 8,
    crosses.tight_thresholds: 1,
    crosses.plan_close: 0.3,
}
_MISHAPS = {
    orders.any_order: 6,
    orders.query: 2,
    mishaps.sync: 0.5,
    mishaps.tick: 1,
    mishaps.repeat: 8,
    mishaps.wrong_sender: 2,
    mishaps.malformed: 16,
}
_RULES = _ORDER_TYPES | _THRESHOLDS | _AWAY | _OPENINGS | _PROTECTIONS | _REFERENCE
# Enough of them that an auction is nearly always running, and time enough for much to happen in it.
_MANY_AUCTIONS = {act: 6 * weight for act, weight in _AUCTIONS.items()}
_BRISK = ([0, 0, 1, 10, 50], [0, 1, 10, 30])

EVERYTHING = Mix(_RULES | _AUCTIONS | _MISHAPS | {staff.halt: 2}, symbols=())
MIXES = {
    "everything": EVERYTHING,
    "one_series": Mix(EVERYTHING.weights, symbols=([CALL], [OTHER])),
    "order_types": Mix(_ORDER_TYPES | {staff.halt: 0.5}),
    "away_markets": Mix(_ORDER_TYPES | _AWAY | {staff.halt: 0.7, staff.set_class: 0.7}),
    "thresholds": Mix(_ORDER_TYPES | _THRESHOLDS | _PROTECTIONS | {staff.halt: 1}),
    "openings": Mix(_ORDER_TYPES | _AWAY | _OPENINGS | {venues.away_quotes: 2}),
    "auctions": Mix(_ORDER_TYPES | _THRESHOLDS | _MANY_AUCTIONS, paces_ms=_BRISK),
    "troubled_auctions": Mix(
        EVERYTHING.weights | _MANY_AUCTIONS | {crosses.upset: 60, staff.close: 1},
        symbols=([CALL], [CALL] * 3 + [PUT, EXPIRING], [OTHER]),
        paces_ms=_BRISK,
    ),
}
_SPREADS = {
    spreads.complex_order: 60,
    spreads.complex_sweep: 6,
    spreads.replace_complex: 8,
    spreads.cancel_complex: 12,
    spreads.answer_a_notice: 20,
    spreads.complex_cross: 6,
    spreads.improve_complex: 1,
    spreads.quote_the_legs: 25,
    spreads.quote_the_stock: 3,
    spreads.stock_result: 8,
    spreads.take_the_top: 15,
    spreads.complex_settings: 1,
    orders.new_order: 12,
    orders.cancel: 8,
}


def _with_spreads(weights):
    beginning = spreads.choose_strategies, spreads.complex_settings, spreads.quote_the_stock
    return Mix(_SPREADS | weights, (*beginning, spreads.quote_the_legs), paces_ms=_BRISK)


COMPLEX_MIXES = {
    "spreads": _with_spreads(_THRESHOLDS | {venues.calm_away_quotes: 4, staff.halt: 1}),
    "complex_auctions": _with_spreads(
        {spreads.complex_cross: 40, spreads.answer_a_notice: 90, spreads.complex_order: 15}
        | {spreads.improve_complex: 6, crosses.tight_thresholds: 2, makers.reenter: 10}
        | {staff.halt: 1, staff.close: 0.3}
    ),
    "troubled_spreads": _with_spreads(
        {act: weight / 3 for act, weight in EVERYTHING.weights.items() if act not in _SPREADS}
        | {spreads.any_complex_order: 4, staff.set_class: 2, staff.delist_series: 0.7}
        | {staff.halt: 1.5, staff.next_day: 1, staff.close: 0.3}
    ),
}
# A seed picks its set of strategies, and these have every set.
COMPLEX_RUNS = [
    *[("spreads", seed) for seed in (0, 2, 5)],
    *[("complex_auctions", seed) for seed in (2, 3, 4)],
    *[("troubled_spreads", seed) for seed in (1, 2, 6)],
]
FLOOR_MIXES = {
    "floor": Mix(
        _PLAIN | floor.ACTIONS | {venues.calm_away_quotes: 3, staff.next_day: 0.3},
        (floor.admit_broker,),
        paces_ms=([0, 10, 1_000],),
    ),
    "troubled_floor": Mix(
        COMPLEX_MIXES["troubled_spreads"].weights
        | {act: 3 * weight for act, weight in floor.ACTIONS.items()}
        | {mishaps.malformed: 40, mishaps.repeat: 20},
        (floor.admit_broker, *COMPLEX_MIXES["troubled_spreads"].beginning),
    ),
}
FLOOR_RUNS = [(mix, seed) for mix in FLOOR_MIXES for seed in range(3)]
OUTCRY_MIXES = {
    "outcry": Mix(outcry.ACTIONS | {orders.cancel: 8}, outcry.BEGINNING, paces_ms=([0, 1, 10],)),
    "troubled_outcry": Mix(
        EVERYTHING.weights
        | {act: 3 * weight for act, weight in outcry.ACTIONS.items()}
        | {mishaps.malformed: 60, mishaps.repeat: 20},
        outcry.BEGINNING,
        paces_ms=([0, 1, 10],),
    ),
}
OUTCRY_RUNS = [(mix, seed) for mix in OUTCRY_MIXES for seed in range(2)]
AUCTION_RUNS = [(mix, seed) for mix in ("auctions", "troubled_auctions") for seed in range(8)]
# In this one a quote trades in a Solicitation Auction, which is rare.
AUCTION_RUNS.append(("auctions", 18))
# What the slow book can follow: no away markets, and every timer ends before the next command.
ONE_MARKET = Mix(_PLAIN | {orders.all_or_none: 10}, (), (), ([1_000],), 0)
LOCAL_OPENINGS = Mix(_ORDER_TYPES | _OPENINGS | {staff.halt: 12, staff.set_class: 1})
