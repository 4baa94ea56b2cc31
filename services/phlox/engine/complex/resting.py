"""Which strategies a change in a series can matter to.

A strategy is marketable if only a size, a priority or a protection can be keeping it from a trade.
Then any change in a leg may matter. Otherwise its orders are some way from the cPBBO. That distance
is shared among the legs, and each sets an alarm at the price that would use up its part. So most
quotes cost two comparisons, however many strategies rest on their series.

No snapshot holds any of this. An alarm may ring early, and then nothing follows from it.
"""

from mypy_extensions import i64

from phlox.engine.book.legging import Spreads
from phlox.engine.book.strategy import Strategy
from phlox.engine.prices import MARKET_BUY


def note_interest(strategy: Strategy) -> None:
    """A series knows the strategies that have orders or an auction, and works only for those."""
    is_resting = bool(strategy.bids.levels or strategy.asks.levels) or strategy.auction is not None
    if is_resting != strategy.is_resting:
        strategy.is_resting = is_resting
        for leg in strategy.legs:
            _keep(leg.spreads.resting, strategy, is_resting)
            leg.spreads.count()
    note_prices(strategy)


def note_prices(strategy: Strategy) -> None:
    bids, asks = strategy.bids, strategy.asks
    has_bids, has_asks = len(bids.levels) > 0, len(asks.levels) > 0
    is_marketable = (
        strategy.auction is not None
        or (has_bids and has_asks and bids.price >= asks.price)
        or (has_bids and _reaches_legs(strategy, 1, bids.price))
        or (has_asks and _reaches_legs(strategy, -1, asks.price))
    )
    if is_marketable != strategy.is_marketable:
        strategy.is_marketable = is_marketable
        _keep(strategy.listing.marketable, strategy, is_marketable)
        for leg in strategy.legs:
            _keep(leg.spreads.marketable, strategy, is_marketable)
            leg.spreads.count()


def answer_alarm(spreads: Spreads) -> None:
    spreads.bid_alarm, spreads.ask_alarm = MARKET_BUY, 0
    for strategy in spreads.resting:
        note_prices(strategy)


def in_turn(strategies: list[Strategy]) -> list[Strategy]:
    """When one change frees several, the one whose best order is oldest goes first."""
    return sorted(strategies, key=lambda each: (_oldest_stamp(each), each.number))


def _reaches_legs(strategy: Strategy, sign: i64, limit: i64) -> bool:
    """If the best order of this side does not, the alarms are set."""
    if strategy.shares:
        return False
    distance: i64 = -sign * limit
    contracts: i64 = 0
    for leg in strategy.legs:
        price = leg.ladder(-sign).price
        if not price:
            is_bid = leg.sign != sign
            leg.spreads.set_alarm(is_bid, 1 if is_bid else MARKET_BUY)
            return False
        distance += sign * leg.ratio * price
        contracts += leg.contracts
    if distance <= 0:
        return True
    part = (distance + contracts - 1) // contracts
    for leg in strategy.legs:
        leg.spreads.set_alarm(leg.sign != sign, leg.ladder(-sign).price - sign * leg.sign * part)
    return False


def _keep(strategies: list[Strategy], strategy: Strategy, is_in: bool) -> None:
    if is_in:
        strategies.append(strategy)
    else:
        strategies.remove(strategy)


def _oldest_stamp(strategy: Strategy) -> int:
    levels = [level for level in (strategy.bids.best(), strategy.asks.best()) if level is not None]
    return min([level.first.stamp for level in levels if level.first is not None] or [0])
