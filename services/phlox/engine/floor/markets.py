"""The market against which a floor trade is validated (Options 8, Section 28(i)).

It is always recorded first, so a trade with a Snapshot and one without are judged by the same code.
A side of size zero is absent.
"""

from phlox.engine.book.ladder import Ladder
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy, series_in
from phlox.engine.journal import Journal
from phlox.engine.messages import Capacity, FloorMarket, Reason, SavedSnapshot, Top, TradingState
from phlox.engine.reference.listings import Listings
from phlox.engine.refusal import Refusal


def check_open(series: Series) -> None:
    for each in series_in(series):
        if each.state != TradingState.OPEN:
            reason = Reason.HALTED if each.state == TradingState.HALTED else Reason.NOT_OPEN
            raise Refusal(reason, f"{each.symbol} is not open for trading")


def record(series: Series, listings: Listings, journal: Journal) -> SavedSnapshot:
    """A strategy has a market for each leg, and last its CBOOK's."""
    market = SavedSnapshot(
        symbol=series.symbol, stamp=journal.last_stamp, last_ref=journal.last_ref
    )
    market.markets = [_of_series(each) for each in series_in(series)]
    if isinstance(series, Strategy):
        market.markets.append(_of_strategy(listings.strategies.get(series.symbol) or series))
        if series.shares:
            market.stock_bid, market.stock_ask = series.listing.stock.bid, series.listing.stock.ask
    return market


def price_of(top: Top | None, sign: int) -> int | None:
    """Its bid (sign 1) or its offer."""
    if top is None or not size_of(top, sign):
        return None
    return top.bid if sign > 0 else top.ask


def size_of(top: Top | None, sign: int) -> int:
    if top is None:
        return 0
    return top.bid_size if sign > 0 else top.ask_size


def _of_series(series: Series) -> FloorMarket:
    contingent, market = series.contingent, _empty(series)
    market.away = series.abbo()
    for sign in (1, -1):
        ladder = series.ladder(sign)
        # A bid that an away market has left no price to show at rests at zero, and is none.
        _note_firm(market, sign, _best(ladder) if ladder.price else [])
        if contingent is not None:
            _note_all_or_none(market, sign, _best(contingent.all_or_none(sign)))
    return market


def _of_strategy(strategy: Strategy) -> FloorMarket:
    market = _empty(strategy)
    for sign in (1, -1):
        orders = [each for each in strategy.ladder(sign).orders() if not each.is_response]
        _note_firm(market, sign, _leading([each for each in orders if not each.all_or_none]))
        _note_all_or_none(market, sign, _leading([each for each in orders if each.all_or_none]))
    return market


def _empty(series: Series) -> FloorMarket:
    symbol = series.symbol
    return FloorMarket(Top(symbol), Top(symbol), Top(symbol), Top(symbol))


def _best(ladder: Ladder) -> list[Order]:
    level = ladder.best()
    return [] if level is None else level.orders()


def _leading(orders: list[Order]) -> list[Order]:
    return [each for each in orders if each.price == orders[0].price]


def _note_firm(market: FloorMarket, sign: int, orders: list[Order]) -> None:
    customers = [each for each in orders if each.capacity == Capacity.CUSTOMER]
    _note(market.exchange, sign, orders, sum([each.size for each in orders]))
    _note(market.customers, sign, customers, sum([each.size for each in customers]))


def _note_all_or_none(market: FloorMarket, sign: int, orders: list[Order]) -> None:
    if orders:
        _note(market.all_or_none, sign, orders, min([each.size for each in orders]))


def _note(top: Top | None, sign: int, orders: list[Order], size: int) -> None:
    assert top is not None
    size = min(size, 2**32 - 1)
    if orders and sign > 0:
        top.bid, top.bid_size = orders[0].price, size
    elif orders:
        top.ask, top.ask_size = orders[0].price, size
