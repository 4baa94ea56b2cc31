"""The trades of the openings in one line, summed so that each party is told of once."""

from collections import Counter
from collections.abc import Iterable

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled


class Openings:
    """The exchange pairs buyers with sellers, which cuts one share into several fills."""

    def __init__(self, fills: Iterable[Filled]) -> None:
        self._volumes = Counter[str]()
        self._shares = Counter[tuple[object, ...]]()
        for fill in fills:
            if fill.liquidity == terms.LIQUIDITY_OPENING:
                self._shares[_share_of(fill)] += fill.quantity
                if fill.side == terms.SIDE_BUY and not fill.legs:
                    self._volumes[fill.symbol] += fill.quantity

    def take_volume(self, fill: Filled) -> int:
        """All that its opening traded. Zero in a strategy, and for any but its first fill."""
        return self._volumes.pop(fill.symbol, 0) if fill.liquidity == terms.LIQUIDITY_OPENING else 0

    def take_share(self, fill: Filled) -> Filled | None:
        """The whole share that it is part of. None for any but the first of its fills."""
        share = Filled()
        share.CopyFrom(fill)
        share.quantity = self._shares.pop(_share_of(fill), 0)
        return share if share.quantity else None


def _share_of(fill: Filled) -> tuple[object, ...]:
    return fill.symbol, fill.side, fill.id, fill.badge, fill.rule, fill.price
