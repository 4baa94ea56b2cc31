"""Which legs are a Complex Order Strategy (Options 3, Section 14(a))."""

from math import gcd
from typing import Final

from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Leg, Strategy
from phlox.engine.messages import Product, Reason
from phlox.engine.reference.listings import Listings
from phlox.engine.refusal import Refusal, check_count
from phlox.engine.strategy_symbols import canonical_legs, read_legs, write_legs
from phlox.engine.symbols import STOCK, is_strategy

MOST_STRATEGIES: Final = 500_000
HIGHEST_RATIO: Final = 50
MOST_SHARES: Final = 5_000
_WIDEST_RATIO: Final = 3
_CONTRACTS_A_ROUND_LOT: Final = 8
_CONFORMING: Final = "Options 3, Section 14(a)(ix), conforming ratio"


def find_instrument(listings: Listings, symbol: str) -> Series:
    return find_strategy(listings, symbol) if is_strategy(symbol) else listings.find_series(symbol)


def find_strategy(listings: Listings, symbol: str) -> Strategy:
    """One that is new is not listed by this, but when its first order is accepted."""
    strategy = listings.strategies.get(symbol)
    if strategy is not None:
        return strategy
    try:
        terms = canonical_legs(read_legs(symbol))
    except ValueError as error:
        raise Refusal(Reason.STRATEGY, str(error)) from None
    symbol = write_legs(terms)
    strategy = listings.strategies.get(symbol)
    if strategy is None:
        strategy = build_strategy(listings, symbol)
        _check_legs(strategy)
        _check_ratios(strategy)
        check_count("strategies in a partition", len(listings.strategies) + 1, MOST_STRATEGIES)
    return strategy


def build_strategy(listings: Listings, canonical_symbol: str) -> Strategy:
    terms = read_legs(canonical_symbol)
    legs = [Leg(ratio, listings.find_series(name)) for ratio, name in terms if name != STOCK]
    return Strategy(canonical_symbol, legs, terms[0][0] if terms[0][1] == STOCK else 0)


def _check_legs(strategy: Strategy) -> None:
    listing = strategy.listing
    for leg in strategy.legs:
        if leg.series.listing is not listing:
            raise _refusal(f"{leg.series.symbol} is not in {listing.symbol}, as the others are")
        if leg.contracts > HIGHEST_RATIO:
            raise _refusal(f"a leg has at most {HIGHEST_RATIO} contracts a unit")
    if strategy.shares > MOST_SHARES:
        raise _refusal(f"the stock leg has at most {MOST_SHARES:,} shares a unit")
    if strategy.shares and listing.terms.product not in (Product.EQUITY, Product.ETF):
        raise _refusal(f"{listing.symbol} is not on a stock or an ETF, so it has no stock leg")


def _check_ratios(strategy: Strategy) -> None:
    sizes, shares = [leg.contracts for leg in strategy.legs], strategy.shares
    least, most, round_lot = min(sizes), max(sizes), strategy.listing.shares_a_contract
    if most > _WIDEST_RATIO * least:
        raise _refusal(f"{_CONFORMING}: {least}:{most} is not from 1:3 to 3:1")
    if shares and most * round_lot > _CONTRACTS_A_ROUND_LOT * shares:
        raise _refusal(
            f"{_CONFORMING}: {most} contracts to {shares} shares are more than"
            f" {_CONTRACTS_A_ROUND_LOT} to {round_lot}"
        )
    divisor = 1 if shares % round_lot else gcd(shares // round_lot, *sizes)
    if divisor > 1:
        raise _refusal(
            f"the ratios are not in lowest terms: divide them and the price by {divisor}, and"
            " multiply the quantity"
        )


def _refusal(text: str) -> Refusal:
    return Refusal(Reason.STRATEGY, text)
