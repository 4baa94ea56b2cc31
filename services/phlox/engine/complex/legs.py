"""A Complex Order trading with the books of its legs (Options 3, Section 14(f)(iii)(B)(1)).

It takes whole units at every leg's best price, so all legs trade or none does. Nobody's quotes are
removed before the last leg has traded. An order with stock, or All-or-None, does not leg.
"""

from phlox.engine.allocation.shares import Share
from phlox.engine.book.legging import Legging
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.strategy import Leg, Strategy, strategy_of
from phlox.engine.complex.legging import Leggings, holds
from phlox.engine.complex.trades import Part, Trades
from phlox.engine.journal import Journal
from phlox.engine.messages import LegFill, Rule
from phlox.engine.prices import HIGHEST_PRICE
from phlox.engine.protections.spreads import may_leg_at


class Offer:
    """What the legs offer one side of a strategy. One leg may be a Legging Order."""

    def __init__(self, price: int, units: int, legging: Legging | None) -> None:
        self.price = price
        self.units = units
        self.legging = legging
        # PIXL and the Solicitation Mechanism have no entitlements, even in the legs.
        self.entitles = True


def find_offer(strategy: Strategy, sign: int, legging: Legging | None = None) -> Offer | None:
    if strategy.shares:
        return None
    net, units = 0, -1
    for leg in strategy.legs:
        level = leg.best(-sign)
        if legging is not None and legging.series is leg.series:
            price, size = legging.price, legging.size
        elif level is None:
            return None
        else:
            price, size = level.price, level.size
        net += leg.ratio * price
        units = size // leg.contracts if units < 0 else min(units, size // leg.contracts)
    is_allowed = units > 0 and abs(net) <= HIGHEST_PRICE and may_leg_at(strategy, sign, net)
    return Offer(net, units, legging) if is_allowed else None


class Legs:
    def __init__(self, journal: Journal, trades: Trades, leggings: Leggings) -> None:
        self._journal = journal
        self._trades = trades
        self._leggings = leggings

    def offer_to(self, incoming: Order) -> Offer | None:
        """Within its limit. It may meet one Legging Order, whose other leg is not its own too.
        Any more that it would meet are removed."""
        strategy, sign = strategy_of(incoming), incoming.sign
        if incoming.all_or_none or strategy.shares:
            return None
        met = _met(incoming, strategy)
        own = [leg.series for leg in strategy.legs]
        usable = [each for each in met if each.other.series not in own and holds(each)]
        kept = usable[0] if len(usable) == 1 else None
        for legging in met:
            if legging is not kept:
                self._leggings.remove(legging)
        offer = None if kept is None else find_offer(strategy, sign, kept)
        offer = offer or find_offer(strategy, sign)
        return offer if offer is not None and incoming.allows(offer.price) else None

    def trade(self, order: Order, offer: Offer, units: int, liquidity: int) -> None:
        """The caller tests the thresholds afterwards."""
        fills: list[LegFill] = []
        for leg in strategy_of(order).legs:
            legging, contracts = offer.legging, units * leg.contracts
            if legging is not None and legging.series is leg.series:
                side, number = side_of(-legging.sign), self._journal.next_trade()
                fills.append(LegFill(leg.series.symbol, side, contracts, legging.price, number))
                self._leggings.complete(legging, contracts)
            else:
                fills += self._trades.take_leg(order, leg, contracts, offer.entitles)
        part = Part(order, Share(order, units, Rule.LEG_MARKETS, offer.units), liquidity)
        self._trades.fill(part, units, offer.price, fills)


def _met(incoming: Order, strategy: Strategy) -> list[Legging]:
    """The Legging Orders that are alone at a leg's best price, if its limit reaches them."""
    met: list[Legging] = []
    net = 0
    for leg in strategy.legs:
        legging = _alone(leg, -incoming.sign)
        price = leg.ladder(-incoming.sign).price if legging is None else legging.price
        if not price:
            return []
        net += leg.ratio * price
        met += [] if legging is None else [legging]
    return met if incoming.allows(net) else []


def _alone(leg: Leg, sign: int) -> Legging | None:
    ladder = leg.ladder(sign)
    legging = ladder.legging
    if legging is None or (ladder.levels and legging.sign * (legging.price - ladder.price) <= 0):
        return None
    return legging
