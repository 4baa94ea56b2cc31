"""Which strategies a change in a series can matter to. All this follows from the books, so no
snapshot holds it."""

from phlox.engine.book.strategy import Strategy


def note_interest(strategy: Strategy) -> None:
    """A series knows the strategies that have orders or an auction, and works only for those."""
    is_resting = bool(strategy.bids.levels or strategy.asks.levels) or strategy.auction is not None
    if is_resting != strategy.is_resting:
        strategy.is_resting = is_resting
        for leg in strategy.legs:
            series, spreads = leg.series, leg.series.spreads
            assert spreads is not None
            if not is_resting:
                spreads.resting.remove(strategy)
                continue
            if not spreads.resting:
                spreads.bid, spreads.ask = series.bids.price(), series.asks.price()
            spreads.resting.append(strategy)
    note_prices(strategy)


def note_prices(strategy: Strategy) -> None:
    """It is marketable if only a size, a priority or a protection can be keeping it from a trade.
    Then any change in a leg may matter. Otherwise only a new best price can."""
    bids, asks = strategy.bids, strategy.asks
    has_bids, has_asks = len(bids.levels) > 0, len(asks.levels) > 0
    is_marketable = (
        strategy.auction is not None
        or (has_bids and has_asks and bids.price() >= asks.price())
        or (has_bids and _reaches_legs(strategy, 1, bids.price()))
        or (has_asks and _reaches_legs(strategy, -1, asks.price()))
    )
    if is_marketable != strategy.is_marketable:
        strategy.is_marketable = is_marketable
        if is_marketable:
            strategy.listing.marketable[strategy.symbol] = strategy
        else:
            del strategy.listing.marketable[strategy.symbol]


def _reaches_legs(strategy: Strategy, sign: int, limit: int) -> bool:
    if strategy.shares:
        return False
    for leg in strategy.legs:
        price = leg.ladder(-sign).price()
        if not price:
            return False
        limit -= leg.ratio * price
    return limit >= 0 if sign > 0 else limit <= 0


def in_turn(strategies: list[Strategy]) -> list[Strategy]:
    """When one change frees several, the one whose best order is oldest goes first."""
    return sorted(strategies, key=lambda each: (_oldest_stamp(each), each.number))


def _oldest_stamp(strategy: Strategy) -> int:
    levels = [level for level in (strategy.bids.best(), strategy.asks.best()) if level is not None]
    return min([level.first.stamp for level in levels if level.first is not None] or [0])
