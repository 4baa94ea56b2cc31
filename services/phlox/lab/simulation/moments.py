"""What a shard is in the middle of, so that a crash can be aimed at it and counted."""

from phlox.engine.messages import ComplexAuction, Mechanism
from phlox.engine.parts import Parts
from phlox.lab.embedded import Process
from phlox.matching.service import Matching

PAUSE, ROUTE_TIMER, PRICE_DISCOVERY = "pause", "route-timer", "price-discovery"
RESPONSES = "responses"
SIMPLE_MOMENTS = (
    PAUSE,
    ROUTE_TIMER,
    PRICE_DISCOVERY,
    "opening-delay",
    "lease",
    "contracts-away",
    "pixl",
    "solicitation",
    RESPONSES,
)
STOCK_LEG, ROUTER_STOCK = "stock-leg", "stock-leg-at-router"
_IN_STRATEGIES = ("coop", "cola", "complex-auction", "legging-order", STOCK_LEG)
COMPLEX_MOMENTS = (*_IN_STRATEGIES, ROUTER_STOCK)
MOMENTS = (*SIMPLE_MOMENTS, *COMPLEX_MOMENTS)


def moments_of(process: Process) -> set[str]:
    service = process.service
    if not isinstance(service, Matching):
        return set()
    engines = [each.core.engine for each in service.shard.owned() if each.caught_up]
    return {moment for engine in engines for moment in _of_engine(engine.parts)}


def _of_engine(parts: Parts) -> list[str]:
    series = parts.listings.all_series()
    orders = [order for each in parts.members.accounts.values() for order in each.open.values()]
    auctions = [each.auction for each in series if each.auction is not None]
    strategies = parts.listings.strategies.values()
    calls = [each.call.kind for each in strategies if each.call is not None]
    are_running = (
        any(each.bids.paused or each.asks.paused for each in series),
        any(order.route_timer for order in orders),
        any(each.discovery_timer for each in series),
        any(listing.delay_timer for listing in parts.listings.classes.values()),
        any(not lease.has_ended for each in parts.leases.held.values() for lease in each.values()),
        parts.routes.open,
        any(each.mechanism == Mechanism.PIXL for each in auctions),
        any(each.mechanism == Mechanism.SOLICITATION for each in auctions),
        any(each.responses.orders() for each in auctions),
        ComplexAuction.COOP in calls,
        ComplexAuction.COLA in calls,
        any(each.auction is not None for each in strategies),
        any(each.leggings for each in strategies),
        parts.settlement.deals,
    )
    named = zip((*SIMPLE_MOMENTS, *_IN_STRATEGIES), are_running, strict=True)
    return [moment for moment, is_running in named if is_running]
