"""The Opening Process of one series (Options 3, Section 8).

Once enough Market Makers quote, it opens at once if nothing would trade, or if the Potential
Opening Price is within a good enough market. Otherwise there is Price Discovery, in which each
Imbalance Message starts a timer:

    message   timer       when it ends, with a price within the Opening Quote Range
    1         Imbalance   open, unless contracts must be routed
    2         Route       route and open
    3         Imbalance   the same
    4         Imbalance   the same, or else the Forced Opening

Meanwhile, new interest that gives such a price with nothing to route opens the series.
"""

from typing import Final

from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import Imbalance, SavedTimer, Side
from phlox.engine.opening.execution import Opener
from phlox.engine.opening.markets import Markets
from phlox.engine.opening.plan import Plan
from phlox.engine.opening.price import Pricing
from phlox.engine.timers import Timers

_MOST_MESSAGES: Final = 4


class OpeningProcess:
    def __init__(self, journal: Journal, timers: Timers, opener: Opener) -> None:
        self._journal = journal
        self._timers = timers
        self._opener = opener

    def consider(self, series: Series, timer_ended: bool = False) -> None:
        """For a series that is opening, whenever its interest or its markets have changed."""
        markets = Markets(series)
        # The delay may be for another series of the class, which is reopening.
        is_delayed = series.listing.delay_timer is not None and not series.imbalance_messages
        if is_delayed or not markets.allow_opening():
            series.end_discovery()
            return
        pricing = Pricing(series)
        if not self._open_directly(series, markets, pricing):
            self._discover(series, markets, pricing, timer_ended)

    def start_timer(self, series: Series, due: SavedTimer) -> None:
        series.discovery_timer = self._timers.start(due, lambda: self.consider(series, True))

    def _open_directly(self, series: Series, markets: Markets, pricing: Pricing) -> bool:
        """Paragraphs (f) and (i)."""
        bounds = markets.direct_bounds()
        plan = None if bounds is None else pricing.within(bounds)
        if not pricing.is_potential(plan) or (
            markets.need_discovery() if plan is None else plan.routed
        ):
            return False
        self._opener.open(series, pricing, plan)
        return True

    def _discover(
        self, series: Series, markets: Markets, pricing: Pricing, timer_ended: bool
    ) -> None:
        """Paragraph (k)."""
        quote_range, told = markets.opening_quote_range(), series.imbalance_messages
        plan = pricing.within(quote_range)
        if plan is None:
            is_ready = timer_ended
        else:
            is_ready = told > 0 and (not plan.routed or (timer_ended and told > 1))
        if is_ready and pricing.is_potential(plan):
            self._opener.open(series, pricing, plan)
        elif timer_ended and told == _MOST_MESSAGES:
            self._opener.open(series, pricing, plan, forced=quote_range)
        elif timer_ended or not told:
            self._announce(series, markets, pricing)

    def _announce(self, series: Series, markets: Markets, pricing: Pricing) -> None:
        series.imbalance_messages += 1
        is_first = series.imbalance_messages == 1
        message = Imbalance(series.symbol, reopening=series.was_halted)
        if pricing.potential is not None:
            quote_range = markets.opening_quote_range()
            plan = pricing.within(quote_range)
            price = quote_range.clip(pricing.potential.price) if plan is None else plan.price
            if is_first:
                price = markets.pre_market_bounds().clip(price)
            if is_first or plan is None:
                plan = Plan(pricing.bids, pricing.asks, price, False)
            _describe(plan, message)
        self._journal.emit(message)
        settings = series.listing.settings
        is_second = series.imbalance_messages == 2
        period_ms = settings.route_timer_ms if is_second else settings.imbalance_timer_ms
        self.start_timer(series, self._timers.plan(period_ms))


def _describe(plan: Plan, message: Imbalance) -> None:
    surplus = plan.buyers.surplus() - plan.sellers.surplus()
    message.price, message.matched_size = plan.price, plan.volume
    message.imbalance_size = abs(surplus)
    if surplus:
        message.side = Side.BUY if surplus > 0 else Side.SELL
