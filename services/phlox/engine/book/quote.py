"""A Market Maker's two-sided quote, and all of its quoting in one underlying."""

from __future__ import annotations

from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.messages import Capacity, QuotingStatus, Side
from phlox.engine.protections.thresholds import Thresholds
from phlox.engine.reference.members import Maker


class Quote:
    """It is made once for a Market Maker and a series, and each new quote is written into it."""

    def __init__(self, quoter: Quoter, series: Series, ref: int) -> None:
        maker = quoter.maker
        self.quoter = quoter
        self.series = series
        self.ref = ref
        self.changed = False
        self.bid = Order(maker.account, "", ref, series, Side.BUY, Capacity.MAKER)
        self.ask = Order(maker.account, "", ref, series, Side.SELL, Capacity.MAKER)
        self.bid.maker = self.ask.maker = maker
        self.bid.quote = self.ask.quote = self
        self.bid.quoter = self.ask.quoter = quoter
        # The Opening Sweeps that stand on it, by side and price.
        self.sweeps: dict[int, Order] | None = None

    @property
    def is_live(self) -> bool:
        return self.bid.size != 0 or self.ask.size != 0

    @property
    def bid_price(self) -> int:
        return self.bid.own_limit if self.bid.size else 0

    def add_sweep(self, sweep: Order) -> Order | None:
        """Returns the earlier one at that price."""
        sweeps = self.sweeps = self.sweeps or {}
        earlier = sweeps.pop(sweep.sign * sweep.own_limit, None)
        sweeps[sweep.sign * sweep.own_limit] = sweep
        return earlier if earlier is not None and earlier.size else None


class Quoter:
    def __init__(self, maker: Maker, underlying: str) -> None:
        self.maker = maker
        self.underlying = underlying
        self.quotes: dict[str, Quote] = {}
        # Of its newest block, purge or re-entry. Nothing older is acted on.
        self.sequence = 0
        self.request = 0
        self.thresholds = Thresholds()
        # Its live responses to auctions, by ref.
        self.responses: dict[int, Order] = {}
        self.status = QuotingStatus(maker.badge, underlying)

    @property
    def is_live(self) -> bool:
        return bool(self.responses) or any(quote.is_live for quote in self.quotes.values())


def quoter_of(maker: Maker, underlying: str) -> Quoter:
    quoter = maker.quoters.get(underlying)
    if quoter is None:
        quoter = maker.quoters[underlying] = Quoter(maker, underlying)
    return quoter
