"""The markets that bound an opening: the Pre-Market BBO, the ABBO and the Opening Quote Range
(Options 3, Section 8(b), (i) and (j))."""

from phlox.engine.book.order import Order
from phlox.engine.book.quote import Quote
from phlox.engine.book.series import Series
from phlox.engine.prices import better
from phlox.engine.protections.prices import in_the_money_width
from phlox.engine.reference.settings import Table


def is_valid_width(quote: Quote) -> bool:
    """A quote with no bid counts from zero."""
    series, table = quote.series, quote.series.listing.settings.valid_width
    return quote.ask.size != 0 and _is_narrow(series, table, quote.bid_price, quote.ask.own_limit)


def is_eligible(order: Order) -> bool:
    """Section 8(b). An Opening Sweep stands on its Market Maker's Valid Width Quote."""
    return order.quoter is None or is_valid_width(order.quoter.quotes[order.series.symbol])


def _is_narrow(series: Series, table: Table, bid: int, ask: int) -> bool:
    return ask - bid <= max(table.amount(bid), in_the_money_width(series))


class Bounds:
    """Prices from one to another, on the class's increments. There may be none."""

    def __init__(self, series: Series, low: int, high: int) -> None:
        grid = series.listing.grid
        self.low = grid.within(low, -1)
        self.high = min(grid.floor(high), grid.highest) if high else grid.highest

    def clip(self, price: int) -> int:
        return max(self.low, min(price, self.high))


class Markets:
    def __init__(self, series: Series) -> None:
        self._series = series
        quotes = [order.quote for order in series.asks.orders() if order.quote is not None]
        self.quotes = [quote for quote in quotes if is_valid_width(quote)]
        # The Pre-Market BBO.
        self.bid = self.ask = 0
        for quote in self.quotes:
            self.bid = better(1, self.bid, quote.bid_price)
            self.ask = better(-1, self.ask, quote.ask.own_limit)
        self._away_bid, self._away_ask = series.away.bids.price, series.away.asks.price
        self._has_abbo = self._away_bid != 0 or self._away_ask != 0

    def allow_opening(self) -> bool:
        """It takes the Lead Market Maker or two others, and later or after a halt any one."""
        series, listing = self._series, self._series.listing
        if not self.quotes or _is_crossed(self._away_bid, self._away_ask):
            return False
        if len(self.quotes) > 1 or series.was_halted or listing.quorum_timer is None:
            return True
        return self.quotes[0].quoter.maker is listing.lead_market_maker

    def need_discovery(self) -> bool:
        """Section 8(f): even with nothing to trade."""
        return not self.bid and not self._has_abbo and not self._is_quality()

    def direct_bounds(self) -> Bounds | None:
        """Section 8(i): where the series may open with a trade, and no Price Discovery."""
        if _is_crossed(self.bid, self.ask):
            return self._bounds(self._away_bid, self._away_ask) if self._away_bid else None
        if self._has_abbo or self._is_quality():
            return self._bounds(self._best_bid(), self._best_ask())
        return None

    def pre_market_bounds(self) -> Bounds:
        return self._bounds(min(self.bid, self.ask), max(self.bid, self.ask))

    def opening_quote_range(self) -> Bounds:
        """Section 8(j)."""
        bid, ask = self._best_bid(), self._best_ask()
        amount = self._series.listing.settings.opening_range.amount(bid)
        crossed = _is_crossed(self.bid, self.ask)
        if crossed and not self._has_abbo:
            lowest = min([quote.bid_price for quote in self.quotes])
            return self._bounds(lowest, max([quote.ask.own_limit for quote in self.quotes]))
        if crossed or 0 < self._away_ask <= self.bid or self._away_bid >= self.ask:
            low = self._away_bid or min(bid, ask) - amount
            return self._bounds(low, self._away_ask or max(bid, ask) + amount)
        return self._bounds(bid - amount, ask + amount)

    def _is_quality(self) -> bool:
        table = self._series.listing.settings.quality_width
        return _is_narrow(self._series, table, self.bid, self.ask)

    def _best_bid(self) -> int:
        return better(1, self.bid, self._away_bid)

    def _best_ask(self) -> int:
        return better(-1, self.ask, self._away_ask)

    def _bounds(self, low: int, high: int) -> Bounds:
        return Bounds(self._series, low, high)


def _is_crossed(bid: int, ask: int) -> bool:
    return 0 < ask < bid
