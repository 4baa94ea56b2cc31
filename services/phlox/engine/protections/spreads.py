"""The protections of Complex Orders (Options 3, Section 16). Prices here are canonical."""

from mypy_extensions import i64

from phlox.engine.book.order import Order
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.markets import cnbbo
from phlox.engine.messages import Reason
from phlox.engine.prices import MARKET_BUY, capped, dollars, whole_cents
from phlox.engine.refusal import Refusal


class Worth:
    """The net prices at which a kind of spread may trade."""

    def __init__(self, kind: str, most: int, buffer: int, is_strict: bool) -> None:
        self.kind = kind
        self.low = whole_cents(-buffer, -1)
        self.high = min(whole_cents(most + buffer, 1), MARKET_BUY)
        # An order that is priced outside is cancelled, even if it could trade within.
        self.is_strict = is_strict

    def edge(self, sign: int) -> int:
        return self.high if sign > 0 else self.low


def worth_of(strategy: Strategy) -> Worth | None:
    """It is worked out once for each version of the class's settings."""
    if strategy.worth_settings is not strategy.listing.settings:
        strategy.worth_settings, strategy.worth = strategy.listing.settings, _find_worth(strategy)
    return strategy.worth


def _find_worth(strategy: Strategy) -> Worth | None:
    if strategy.shares:
        return None
    settings, ratios = strategy.listing.settings, [leg.ratio for leg in strategy.legs]
    legs = [leg.series for leg in strategy.legs]
    first, second, last = legs[0], legs[1], legs[-1]
    gap = abs(first.strike - second.strike)
    is_one_type = all(each.is_call == first.is_call for each in legs)
    if first.expiry != last.expiry:
        if ratios == [1, -1] and is_one_type and not gap:
            return Worth("time spread", MARKET_BUY, settings.time_spread_buffer, False)
    elif ratios == [1, -1] and is_one_type:
        return Worth("vertical spread", gap, settings.vertical_buffer, False)
    elif ratios == [1, -2, 1] and is_one_type and abs(second.strike - last.strike) == gap:
        return Worth("butterfly spread", gap, settings.butterfly_buffer, True)
    elif ratios == [1, -1, 1, -1] and second.is_call and not legs[2].is_call:
        is_box = first.strike == last.strike and second.strike == legs[2].strike
        return Worth("box spread", gap, settings.box_buffer, True) if is_box else None
    return None


def check_worth(order: Order, strategy: Strategy) -> None:
    """A vertical or time spread that is merely too generous stays, and trades within the range."""
    worth = worth_of(strategy)
    if worth is None or order.is_market:
        return
    is_generous = order.sign * (order.limit - worth.edge(order.sign)) > 0
    if not order.allows(worth.edge(-order.sign)) or (is_generous and worth.is_strict):
        is_low = order.limit < worth.low
        bound, word = worth.edge(-1 if is_low else 1), is_low == (order.flip > 0)
        raise Refusal(
            Reason.STRATEGY_PRICE_PROTECTION,
            f"Options 3, Section 16: {dollars(order.flip * order.limit)} is"
            f" {'below' if word else 'above'} {dollars(order.flip * bound)}, the"
            f" {'least' if word else 'most'} at which this {worth.kind} trades",
        )


def acceptable(strategy: Strategy, sign: i64) -> int:
    """Acceptable Complex Execution: the most that a buyer may pay (sign 1), or a seller take."""
    contra = cnbbo(strategy, -sign)
    if contra is None:
        return sign * MARKET_BUY
    settings = strategy.listing.settings
    through = abs(contra) * settings.complex_range_percent // 100
    return whole_cents(contra + sign * max(through, settings.complex_range_amount), sign)


def furthest(strategy: Strategy, sign: int) -> int:
    """The nearer of that and what the spread can be worth."""
    worth, price = worth_of(strategy), acceptable(strategy, sign)
    return price if worth is None else capped(price, worth.edge(sign), sign)


def may_leg_at(strategy: Strategy, sign: i64, net: int) -> bool:
    """Whether one side may trade with the leg markets at this price."""
    worth = worth_of(strategy)
    if worth is not None and not worth.low <= net <= worth.high:
        return False
    return sign * (net - acceptable(strategy, sign)) <= 0
