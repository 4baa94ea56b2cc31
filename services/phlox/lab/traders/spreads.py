"""The usual spreads that a chain allows near the money."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from phlox.client import strategy
from phlox.lab.traders.market import Market, Option

# Few enough that orders meet in them.
_SPREADS_OF_A_KIND = 8
# How often each is traded.
_WEIGHTS = {"vertical": 8, "straddle": 3, "calendar": 3, "butterfly": 2, "buy-write": 4}


class Spread(NamedTuple):
    kind: str
    symbol: str


class Spreads:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._edition = -1
        self._by_kind: dict[str, list[Spread]] = {}

    def pick(self, random: Random, *kinds: str) -> Spread | None:
        """Of these kinds, or of any. None if the chain has no such spread."""
        if self._edition != self._market.edition:
            self._edition, self._by_kind = self._market.edition, _find(self._market)
        found = [kind for kind in kinds or _WEIGHTS if kind in self._by_kind]
        if not found:
            return None
        [kind] = random.choices(found, [_WEIGHTS[kind] for kind in found])
        spreads = self._by_kind[kind]
        return spreads[int(len(spreads) * random.random() ** 2)]


def _find(market: Market) -> dict[str, list[Spread]]:
    # Legging Orders would narrow the series that the demo names, which is left to the user.
    options = market.near[1:]
    by_kind: dict[str, list[Spread]] = {}
    for option in options:
        for spread in _around(option, options, market.round_lot(option.contract.root)):
            by_kind.setdefault(spread.kind, []).append(spread)
    return {kind: spreads[:_SPREADS_OF_A_KIND] for kind, spreads in by_kind.items()}


def _around(option: Option, options: list[Option], round_lot: int) -> Iterator[Spread]:
    own, symbol = option.contract, option.symbol
    # Of the same type and expiry, by how much further out of the money they are.
    steps: dict[int, str] = {}
    later: list[Option] = []
    for other in options:
        terms = other.contract
        if terms.root != own.root:
            continue
        if (terms.is_call, terms.expiry) == (own.is_call, own.expiry):
            steps[(terms.strike - own.strike) * (1 if own.is_call else -1)] = other.symbol
        elif terms.strike != own.strike:
            continue
        elif terms.expiry == own.expiry and own.is_call:
            yield Spread("straddle", strategy((1, symbol), (1, other.symbol)))
        elif terms.expiry > own.expiry and terms.is_call == own.is_call:
            later.append(other)
    if later:
        following = min(later, key=lambda each: each.contract.expiry)
        yield Spread("calendar", strategy((1, following.symbol), (-1, symbol)))
    if gap := min((step for step in steps if step > 0), default=0):
        yield Spread("vertical", strategy((1, symbol), (-1, steps[gap])))
        if -gap in steps:
            yield Spread("butterfly", strategy((1, steps[-gap]), (-2, symbol), (1, steps[gap])))
    if own.is_call and round_lot:
        yield Spread("buy-write", strategy((-1, symbol), stock=round_lot))
