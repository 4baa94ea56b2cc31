"""Legging Orders (Options 3, Section 14(f)(iii)(C)).

The first order on a side of the CBOOK, if it has two option legs one to one, shows in each leg at
the price that makes its net price with the other leg's best. They are made when an order enters the
CBOOK, and otherwise an interval after a market changes. One that no longer holds goes at once.
"""

from typing import Final

from mypy_extensions import i64

from phlox.engine.allocation.shares import Share
from phlox.engine.book.desk import Desk
from phlox.engine.book.legging import Legging, Spreads
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Leg, Strategy, strategy_of
from phlox.engine.complex.priority import tier
from phlox.engine.complex.trades import Part, Trades
from phlox.engine.journal import Journal
from phlox.engine.messages import LegFill, Liquidity, OrderType, Rule, SavedTimer, TradeCondition
from phlox.engine.prices import CENT, HIGHEST_PRICE, better
from phlox.engine.protections.spreads import may_leg_at
from phlox.engine.reference.listings import Listing
from phlox.engine.timers import Timers
from phlox.engine.trading.executions import Executions

_UNSEEN: Final = -1


class Leggings:
    def __init__(
        self, journal: Journal, timers: Timers, desk: Desk, executions: Executions, trades: Trades
    ) -> None:
        self._journal = journal
        self._timers = timers
        self._desk = desk
        self._executions = executions
        self._trades = trades

    def make(self, strategy: Strategy) -> None:
        legs = strategy.legs
        for sign in (1, -1):
            parent = _first_in_line(strategy, sign) if _may_show(strategy, sign) else None
            if parent is not None:
                self._make(parent, legs[0], legs[1])
                self._make(parent, legs[1], legs[0])

    def make_later(self, series: Series) -> None:
        """For the strategies that rest on this series."""
        series.legging_due = True
        listing = series.listing
        if listing.legging_timer is None:
            self.start_timer(listing, self._timers.plan(listing.settings.legging_interval_ms))

    def start_timer(self, listing: Listing, due: SavedTimer) -> None:
        listing.legging_timer = self._timers.start(due, lambda: self._make_due(listing))

    def review(self, strategy: Strategy) -> None:
        """After a change in its CBOOK."""
        for legging in strategy.leggings.copy():
            parent = legging.parent
            if parent is not _first_in_line(strategy, parent.sign) or not holds(legging):
                self.remove(legging)

    def review_leg(self, series: Series, spreads: Spreads, has_news: bool) -> None:
        """After a change in a series that they are in, or count on. Mostly only sizes changed."""
        bids, asks, leggings = series.bids, series.asks, spreads.leggings
        if has_news or bids.price != spreads.bid or asks.price != spreads.ask:
            spreads.bid, spreads.ask, has_news = bids.price, asks.price, True
        has_news = has_news or series.is_busy()
        for index in range(len(leggings) - 1, -1, -1):
            legging = leggings[index]
            if not (
                holds(legging) if has_news else legging.series is series or _is_backed(legging)
            ):
                self.remove(legging)

    def clear(self, series: Series) -> None:
        for legging in (series.bids.legging, series.asks.legging):
            if legging is not None:
                self.remove(legging)

    def remove(self, legging: Legging) -> None:
        legging.size = 0
        legging.series.ladder(legging.sign).legging = None
        for each in _lists(legging):
            each.remove(legging)
        legging.leg.spreads.count()
        legging.other.spreads.count()
        self._desk.show_legging(legging)

    def trade(self, legging: Legging, incoming: Order) -> None:
        """A simple order or a quote has reached it."""
        if (
            incoming.all_or_none
            or self._desk.awaits_quote(legging.other.series)
            or not holds(legging)
        ):
            self.remove(legging)
            return
        contracts = min(incoming.size, legging.size)
        share = Share(incoming, contracts, Rule.LEGGING_ORDER, incoming.size)
        share.size = legging.size
        self._journal.next_trade()
        self._executions.fill(incoming, contracts, share, legging.price, Liquidity.REMOVED)
        self.complete(legging, contracts)

    def complete(self, legging: Legging, contracts: int) -> None:
        """Prints the trade that was numbered last, and trades the other leg at once."""
        parent, series, price = legging.parent, legging.series, legging.price
        side, number = side_of(legging.sign), self._journal.last_trade
        self._executions.print(series, price, contracts, TradeCondition.COMPLEX_WITH_LEGS)
        others = self._trades.take_leg(parent, legging.other, contracts, True)
        net = legging.leg.ratio * price + legging.other.ratio * others[0].price
        legging.is_filled = contracts == legging.size
        for each in strategy_of(parent).leggings.copy():
            if each.parent is parent:
                self.remove(each)
        part = Part(parent, Share(parent, contracts, Rule.LEGGING_ORDER, 0), Liquidity.ADDED)
        legs = [LegFill(series.symbol, side, contracts, price, number), *others]
        self._trades.fill(part, contracts, net, legs)

    def _make(self, parent: Order, leg: Leg, other: Leg) -> None:
        level, sign = other.best(-parent.sign), parent.sign * leg.sign
        if level is None:
            return
        price = leg.sign * (parent.limit - other.ratio * level.price)
        ladder = leg.ladder(parent.sign)
        if not CENT <= price <= HIGHEST_PRICE or better(sign, price, ladder.price) != price:
            return
        size, standing = min(parent.size, level.size), ladder.legging
        if standing is not None and not _displaces(parent, price, size, standing):
            return
        legging = Legging(parent, leg, other, price, size)
        opposite = leg.ladder(-parent.sign).legging
        if (opposite is None or sign * (price - opposite.price) < 0) and holds(legging):
            if standing is not None:
                self.remove(standing)
            legging.ref = self._journal.next_ref()
            place(legging)
            self._desk.show_legging(legging)
            self._desk.stir(other.series)
            leg.spreads.bid = other.spreads.bid = _UNSEEN

    def _make_due(self, listing: Listing) -> None:
        listing.legging_timer = None
        due: dict[int, Strategy] = {}
        for series in listing.series.values():
            if series.legging_due:
                series.legging_due = False
                for strategy in [] if series.spreads is None else series.spreads.resting:
                    if _may_show(strategy, 1) or _may_show(strategy, -1):
                        due[strategy.number] = strategy
        for number in sorted(due):
            self.make(due[number])


def place(legging: Legging) -> None:
    """Lists are in the order of refs, which a snapshot can rebuild."""
    legging.series.ladder(legging.sign).legging = legging
    for each in _lists(legging):
        each.append(legging)
    legging.leg.spreads.count()
    legging.other.spreads.count()


def holds(legging: Legging) -> bool:
    """It is still at the best price, locks nothing, and would give its order the net price."""
    parent, series, sign, price = legging.parent, legging.series, legging.sign, legging.price
    if not _is_backed(legging) or parent.resting_size != legging.parent_size:
        return False
    net = legging.leg.ratio * price + legging.other.ratio * legging.backing.price
    if not parent.allows(net) or better(sign, price, series.ladder(sign).price) != price:
        return False
    contra = better(-sign, series.facing(sign).price, series.away.facing(sign).price)
    if series.contingent is not None:
        contra = better(-sign, contra, series.contingent.all_or_none(-sign).price)
    if (contra and sign * (price - contra) >= 0) or series.auction is not None:
        return False
    strategy = strategy_of(parent)
    return (
        strategy.can_trade
        and strategy.auction is None
        and 0 < legging.shown <= HIGHEST_PRICE
        and legging.shown == legging.nearest_increment()
        and OrderType.LEGGING not in series.listing.terms.switched_off
        and may_leg_at(strategy, parent.sign, net)
    )


def _is_backed(legging: Legging) -> bool:
    level = legging.backing.best()
    return level is not None and level.price != 0 and level.size >= legging.size


def _may_show(strategy: Strategy, sign: i64) -> bool:
    """A quick test: the best limit, with one leg's far price, would match the other's near one."""
    ladder = strategy.ladder(sign)
    if not strategy.is_pair or len(ladder.levels) == 0:
        return False
    first, second, limit = strategy.legs[0], strategy.legs[1], ladder.price
    return _matches(first, second, sign, limit) or _matches(second, first, sign, limit)


def _matches(leg: Leg, other: Leg, sign: i64, limit: i64) -> bool:
    near, far = leg.ladder(sign).price, other.ladder(-sign).price
    return not near or sign * (limit - leg.ratio * near - other.ratio * far) >= 0


def _first_in_line(strategy: Strategy, sign: int) -> Order | None:
    """None for a Market Order. All-or-None Orders are passed over."""
    levels = strategy.ladder(sign).levels
    for index in range(len(levels) - 1, -1, -1):
        first, order = None, levels[index].first
        while order is not None:
            if not order.all_or_none and (first is None or tier(order) < tier(first)):
                first = order
            order = None if first is not None and tier(first) < 2 else order.next
        if first is not None:
            return None if first.is_market else first
    return None


def _displaces(parent: Order, price: int, size: int, standing: Legging) -> bool:
    if standing.parent is parent:
        return price != standing.price or size != standing.size
    if price == standing.price:
        return tier(parent) < tier(standing.parent)
    return standing.sign * (price - standing.price) > 0


def _lists(legging: Legging) -> list[list[Legging]]:
    own, other = legging.leg.spreads, legging.other.spreads
    return [strategy_of(legging.parent).leggings, own.leggings, other.leggings]
