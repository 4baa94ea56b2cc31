"""Multi-spread orders in currency options (Options 8, Section 32(i))."""

from math import gcd
from typing import Final

from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.definitions import find_strategy
from phlox.engine.messages import FloorTicket, Product, Reason
from phlox.engine.reference.listings import Listings
from phlox.engine.refusal import Refusal
from phlox.engine.strategy_symbols import read_legs, write_legs

_WIDEST_RATIO: Final = 3


def check_multi_spread(ticket: FloorTicket, series: Series, listings: Listings) -> None:
    if series.listing.terms.product != Product.CURRENCY:
        raise _refusal(f"{series.listing.symbol} is not on a foreign currency")
    if len(ticket.spreads) != 2 or not isinstance(series, Strategy):
        raise _refusal("it is a strategy that combines two spread type orders")
    kinds: list[str] = []
    sizes: list[int] = []
    total: dict[str, int] = {}
    for symbol in ticket.spreads:
        try:
            legs = read_legs(symbol)
        except ValueError as error:
            raise _refusal(str(error)) from None
        if len(legs) > 3:
            raise _refusal("each of its parts is two-way or three-way")
        size = gcd(*[ratio for ratio, _ in legs])
        unit = write_legs([(ratio // size, name) for ratio, name in legs])
        kinds.append(_spread_type(find_strategy(listings, unit)))
        sizes.append(size)
        for ratio, name in legs:
            total[name] = total.get(name, 0) + ratio
    if {name: ratio for name, ratio in total.items() if ratio} != {
        name: ratio for ratio, name in read_legs(ticket.symbol)
    }:
        raise _refusal("its two parts do not add up to its legs")
    if kinds[0] != kinds[1]:
        raise _refusal(f"a {kinds[0]} and a {kinds[1]} are not of the same spread type")
    if max(sizes) > _WIDEST_RATIO * min(sizes):
        raise _refusal(f"{sizes[0]}:{sizes[1]} is not from 1:3 to 3:1")


def _spread_type(strategy: Strategy) -> str:
    """A ratio spread is a spread."""
    if len({leg.series.is_call for leg in strategy.legs}) == 1:
        return "spread"
    signs = {int(leg.sign) for leg in strategy.legs}
    is_one_contract = len({(leg.series.strike, leg.series.expiry) for leg in strategy.legs}) == 1
    return "straddle" if is_one_contract and len(signs) == 1 else "combination"


def _refusal(text: str) -> Refusal:
    return Refusal(Reason.STRATEGY, f"Options 8, Section 32(i), multi-spread: {text}")
