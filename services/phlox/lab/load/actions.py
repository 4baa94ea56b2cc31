"""The traffic: a table of weighted actions. A new rule adds a function and a row.

An action touches only the load's own classes and members, since others may be trading beside it.
The exception is the simulated broker-dealer, of which there is only one.
"""

from collections.abc import Mapping
from itertools import accumulate

from phlox.lab.load import classes, complex_orders, crosses, crowd, firms, orders, outcry, quotes
from phlox.lab.load.auctions import auction
from phlox.lab.load.classes import in_a_class
from phlox.lab.load.draws import Action
from phlox.lab.load.driver import Driver
from phlox.lab.load.orders import limit_orders, on_resting

Traffic = Mapping[str, tuple[int, Action]]

MOST_RESTING_IN_A_CLASS = 30

TRADING: Traffic = {
    "resting order": (150, limit_orders(-4, -1)),
    "GTC order": (30, limit_orders(-4, 0, time_in_force="gtc")),
    "marketable order": (60, limit_orders(0, 3)),
    "IOC order": (40, limit_orders(0, 4, time_in_force="ioc")),
    "directed order": (30, orders.directed_order),
    "FIND order": (60, limit_orders(1, 4, routing="find")),
    "SRCH order": (25, orders.search_order),
    "Market Order": (15, orders.market_order),
    "Stop Order": (25, orders.stop_order),
    "All-or-None Order": (25, orders.all_or_none_order),
    "ISO": (12, orders.intermarket_sweep),
    "deep order": (6, orders.deep_order),
    "order and its cancel": (8, orders.order_and_cancel),
    "refused order": (18, orders.refused_order),
    "wrong id": (4, orders.wrong_id),
    "PIXL Auction": (24, auction(crosses.draft_pixl)),
    "Solicitation Auction": (14, auction(crosses.draft_solicitation)),
    "customer cross": (4, crosses.customer_cross),
    "Qualified Contingent Cross": (4, crosses.qualified_contingent_cross),
    "refused cross": (4, crosses.refused_cross),
    "cancel": (75, on_resting(orders.cancel)),
    "replace": (55, on_resting(orders.replace)),
    "query": (15, on_resting(orders.query)),
    "quote block": (170, quotes.quote),
    "odd quote": (10, quotes.odd_quote),
    "Sweep": (12, quotes.sweep),
    "thresholds": (15, quotes.set_thresholds),
    "re-entry": (35, quotes.reenter),
    "purge": (5, quotes.purge),
    "away quotes": (30, quotes.move_away_market),
}
COMPLEX: Traffic = {
    "Complex Order": (60, complex_orders.complex_order),
    "CBOOK trade": (14, complex_orders.cbook_trade),
    "refused Complex Order": (4, complex_orders.refused_order),
    "Legging Order": (14, complex_orders.hit_a_legging_order),
    "COLA": (14, complex_orders.live_auction),
    "Complex PIXL": (10, complex_orders.auction(crosses.draft_pixl)),
    "Complex Solicitation": (6, complex_orders.auction(crosses.draft_solicitation)),
    "complex customer cross": (4, complex_orders.customer_cross),
    "stock leg": (14, complex_orders.trade_with_stock),
}
FBMS: Traffic = {
    "floor cross": (12, crowd.floor_cross),
    "floor trade with the lead": (2, crowd.trade_with_the_lead),
    "Floor QCC": (2, crowd.floor_qcc),
    "tied hedge": (8, crowd.tied_hedge),
    "manual floor trade": (3, crowd.manual_trade),
    "ticket": (4, crowd.held_ticket),
}
OUTCRY: Traffic = {
    "cabinet orders": (6, outcry.cabinet_orders),
    "FLEX request": (6, outcry.flex_request),
}
EVENTS: Traffic = {
    "underlying's quote": (2, classes.quote_underlying),
    "late trade": (2, classes.report_late_trade),
    "change of a member": (2, firms.change_member),
    "halt": (4, in_a_class(classes.halt)),
    "closing only": (1, in_a_class(classes.confine_to_closing)),
    "change of a class": (1, in_a_class(classes.change_class)),
    "new series": (2, in_a_class(classes.list_for_a_moment)),
    "kill switch": (2, firms.kill_switch),
    "lease": (2, firms.lease),
    "Multi-Trigger": (2, firms.multi_trigger),
}
TRAFFIC: Traffic = {**TRADING, **COMPLEX, **FBMS, **OUTCRY, **EVENTS}


def actor(traffic: Traffic) -> Action:
    actions = [action for _, action in traffic.values()]
    weights = list(accumulate(weight for weight, _ in traffic.values()))

    def act(driver: Driver) -> None:
        if len(driver.resting) > MOST_RESTING_IN_A_CLASS * len(driver.market.classes):
            orders.cancel(driver, next(iter(driver.resting.values())))
        else:
            driver.random.choices(actions, cum_weights=weights)[0](driver)

    return act
