"""Prices, and the increments in which they move (Options 3, Section 3).

A price is an integer in 1/10,000 dollar. Zero stands for no price, except in a strategy.

On busy paths a sign is typed i64, as compiled code multiplies a negative int the slow way.
"""

from typing import Final

from mypy_extensions import i64

DOLLAR: Final = 10_000
CENT: Final = 100
HIGHEST_PRICE: Final = 1_999_999_900
# A Market Order's limit is beyond every price.
MARKET_BUY: Final = 2_000_000_000
MARKET_SELL: Final = 1
NET_MARKET_SELL: Final = -2_000_000_000
# From this price up, most classes trade in their wider increment.
_BREAK: Final = 30_000


class Grid:
    """The prices at which a class may be quoted."""

    def __init__(self, below_three_dollars: int, from_three_dollars: int) -> None:
        self._narrow = below_three_dollars
        self._wide = from_three_dollars
        self.lowest = below_three_dollars
        self.highest = self.floor(HIGHEST_PRICE)

    def increment_at(self, price: int) -> int:
        return self._narrow if price < _BREAK else self._wide

    def allows(self, price: int) -> bool:
        return 0 < price <= HIGHEST_PRICE and price % self.increment_at(price) == 0

    def floor(self, price: int) -> int:
        return price - price % self.increment_at(price)

    def ceiling(self, price: int) -> int:
        return price + -price % self.increment_at(price)

    def within(self, price: int, sign: int) -> int:
        """The most aggressive price that does not pass this one, if there is any so low or high."""
        nearest = self.floor(price) if sign > 0 else self.ceiling(price)
        return max(self.lowest, min(nearest, self.highest))

    def behind(self, price: int, sign: int) -> int:
        """The next price that is worse for a buyer (sign 1) or for a seller (sign -1)."""
        return self.floor(price - 1) if sign > 0 else self.ceiling(price + 1)


def is_market(limit: int) -> bool:
    return limit in (MARKET_BUY, MARKET_SELL, NET_MARKET_SELL)


def published(price: int) -> int:
    """Outside the engine, a Market Order has no price."""
    return 0 if is_market(price) else price


def better(sign: i64, price: int, other: int) -> int:
    """The better of two bids (sign 1) or offers (sign -1), of which either may be absent."""
    return price if not other or (price and sign * (price - other) > 0) else other


def capped(price: int, cap: int, sign: i64) -> int:
    """No higher than the cap for a buyer (sign 1), and no lower for a seller. Zero is a price."""
    return min(price, cap) if sign > 0 else max(price, cap)


def whole_cents(price: i64, sign: i64) -> int:
    """The most aggressive price in cents that does not pass this one."""
    return price - sign * (sign * price % CENT)


def dollars(price: int) -> str:
    """11000 is "1.10", and 11025 is "1.1025"."""
    whole, part = divmod(abs(price), DOLLAR)
    return f"{'-' if price < 0 else ''}{whole}.{f'{part:04}'.rstrip('0').ljust(2, '0')}"
