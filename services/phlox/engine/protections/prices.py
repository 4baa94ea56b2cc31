"""The protections that look at a price on entry (Options 3, Section 15(a); Options 2, Section 4).

None applies unless the series is open.
"""

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Reason, TradingState
from phlox.engine.prices import DOLLAR, better, dollars
from phlox.engine.refusal import Refusal
from phlox.engine.trading.all_or_none import best_hidden_price


def check_order_price(order: Order) -> None:
    """A Stop Order comes here when it is elected. A Complex Order has protections of its own."""
    if order.series.state != TradingState.OPEN or order.stop_price or order.written is not None:
        return
    if order.is_market:
        _check_market_order(order)
    elif not order.iso and order.quoter is None:
        check_limit(order)


def check_quote_width(series: Series, bid: int, ask: int) -> None:
    widest = series.listing.settings.quote_width
    if ask - bid <= widest or series.state != TradingState.OPEN:
        return
    widest = max(widest, in_the_money_width(series))
    if ask - bid > widest:
        raise Refusal(
            Reason.QUOTE_WIDTH,
            f"Options 2, Section 4(c)(1): {dollars(bid)} to {dollars(ask)} is wider than"
            f" {dollars(widest)}",
        )


def in_the_money_width(series: Series) -> int:
    """The width of the underlying's market, if at its midpoint the series is in the money."""
    stock = series.listing.stock
    if not stock.bid or not stock.ask:
        return 0
    above_strike = stock.bid + stock.ask - 2 * series.strike
    return stock.ask - stock.bid if (above_strike if series.is_call else -above_strike) > 0 else 0


def no_offer(series: Series) -> Refusal:
    return Refusal(
        Reason.NO_OFFER,
        f"Options 3, Section 6(a)(2)(B)(3)(a): {series.symbol} has no offer, here or away",
    )


def check_limit(order: Order) -> None:
    """Order Price Protection. No order is refused for an All-or-None Order's price."""
    contra = order.contra_price()
    through = order.sign * (order.own_limit - contra)
    if not contra or through <= 0:
        return
    settings = order.series.listing.settings
    is_low = contra <= DOLLAR
    percent = settings.low_price_protection_percent if is_low else settings.price_protection_percent
    if 100 * through > percent * contra:
        raise Refusal(
            Reason.ORDER_PRICE_PROTECTION,
            f"Options 3, Section 15(a), Order Price Protection: {dollars(order.own_limit)} is more"
            f" than {percent}% through the {'offer' if order.sign > 0 else 'bid'} of"
            f" {dollars(contra)}",
        )


def _check_market_order(order: Order) -> None:
    series = order.series
    own = series.best_price(order.sign)
    # The internal PBBO includes an All-or-None Order that can be satisfied.
    contra = better(-order.sign, order.contra_price(), best_hidden_price(order))
    bid, ask = (own, contra) if order.sign > 0 else (contra, own)
    if order.sign > 0 and not ask:
        raise no_offer(series)
    widest = series.listing.settings.market_order_spread
    if ask - bid > widest:
        raise Refusal(
            Reason.MARKET_ORDER_SPREAD,
            f"Options 3, Section 15(a), Market Order Spread Protection: the market of"
            f" {dollars(bid)} to {dollars(ask)} is wider than {dollars(widest)}",
        )
