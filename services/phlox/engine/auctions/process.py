"""An auction from its notice to its conclusion (Options 3, Section 13(b); Rule 1081(ii))."""

from phlox.engine.auctions.notices import Notices
from phlox.engine.auctions.pixl import allocate_pixl
from phlox.engine.auctions.solicitation import allocate_solicitation, whole_cross
from phlox.engine.auctions.strategy_instrument import instrument_of
from phlox.engine.auctions.strategy_trades import StrategyTrades
from phlox.engine.book.auction import Auction
from phlox.engine.book.desk import Desk
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    AuctionBegan,
    AuctionEnded,
    Ending,
    Reason,
    SavedTimer,
    TradeCondition,
)
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.timers import Timers
from phlox.engine.trading.executions import Executions


class Auctions:
    def __init__(
        self,
        journal: Journal,
        timers: Timers,
        notices: Notices,
        desk: Desk,
        executions: Executions,
        strategy_trades: StrategyTrades,
        adjustments: Adjustments,
    ) -> None:
        self._journal = journal
        self._timers = timers
        self._notices = notices
        self._desk = desk
        self._executions = executions
        self._strategy_trades = strategy_trades
        self._adjustments = adjustments

    def begin(self, auction: Auction) -> None:
        agency, settings = auction.agency, auction.agency.series.listing.settings
        period_ms = settings.pixl_period_ms if auction.is_pixl else settings.solicitation_period_ms
        due = self._timers.plan(period_ms)
        self.run(auction, due)
        began = AuctionBegan(agency.account.name, agency.id, auction.contra.id)
        began.symbol, began.auction = agency.symbol, auction.number
        began.mechanism, began.stop_price = auction.mechanism, agency.flip * auction.stop_price
        began.deadline_ms = due.deadline_ms
        self._journal.emit(began)
        self._notices.announce(auction)
        self._desk.stir(agency.series)

    def run(self, auction: Auction, due: SavedTimer) -> None:
        series = auction.agency.series
        series.auction = auction.agency.auction = auction.contra.auction = auction
        auction.timer = self._timers.start(due, lambda: self.conclude(series, Ending.PERIOD))

    def review(self, series: Series, auction: Auction) -> None:
        """It ends early if its own side crosses the stop price. Locking it is not enough."""
        best = instrument_of(series).leading(auction.sign, auction.is_pixl)
        if best is not None and auction.improves(auction.stop_price, best):
            self.conclude(series, Ending.CROSSED)

    def conclude(self, series: Series, ending: int) -> None:
        """If an auction is running. Anti-Internalization does not apply (Section 15(c)(1))."""
        auction = series.auction
        if auction is None:
            return
        assert auction.timer is not None
        auction.timer.cancelled = True
        agency, is_pixl = auction.agency, auction.is_pixl
        allocate = allocate_pixl if is_pixl else allocate_solicitation
        is_halt = ending == Ending.HALT
        instrument = instrument_of(series)
        self._strategy_trades.test_initiator(auction)
        outcome = whole_cross(auction) if is_halt else allocate(auction, instrument)
        last_price = outcome.trades[-1][0] if outcome.trades else auction.stop_price
        for price, order in instrument.short_sellers:
            outcome.short_sellers += [] if auction.improves(last_price, price) else [order]
        ended = AuctionEnded(agency.account.name, agency.id, agency.symbol, auction.number, ending)
        ended.stop_price = agency.flip * auction.stop_price
        ended.resting_price = outcome.resting_price and agency.flip * outcome.resting_price
        self._journal.emit(ended)

        responses = auction.responses.orders()
        if agency.written is None:
            condition = TradeCondition.PIXL if is_pixl else TradeCondition.SOLICITATION
            for price, shares in outcome.trades:
                self._executions.execute_agency(shares, agency, price, condition)
            assert not (agency.size and outcome.trades)
        else:
            self._strategy_trades.execute(auction, outcome, TradeCondition.COMPLEX_AUCTION)
        reason = outcome.reason if outcome.text else Reason.AUCTION_ENDED
        for order in [agency, auction.contra]:
            if order.size:
                self._desk.cancel(order, reason, outcome.text)
        for order in auction.responses.orders():
            self._desk.cancel(order, Reason.AUCTION_ENDED)
        # Some may live on, to await a stock leg.
        for order in [agency, auction.contra, *responses]:
            order.auction = None
        series.auction = None
        self._desk.stir(series)
        self._adjustments.test()
