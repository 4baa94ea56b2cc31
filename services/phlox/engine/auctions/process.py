"""An auction from its notice to its conclusion (Options 3, Section 13(b); Rule 1081(ii))."""

from phlox.engine.auctions.instrument import SeriesInstrument
from phlox.engine.auctions.pixl import allocate_pixl
from phlox.engine.auctions.solicitation import allocate_solicitation, whole_cross
from phlox.engine.book.auction import Auction
from phlox.engine.book.desk import Desk
from phlox.engine.book.series import Series
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    AuctionBegan,
    AuctionEnded,
    AuctionNotice,
    Ending,
    Mechanism,
    PixlNotice,
    Reason,
    SavedTimer,
    SolicitationNotice,
    TradeCondition,
)
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.reference.members import Members
from phlox.engine.timers import Timers
from phlox.engine.trading.executions import Executions


class Auctions:
    def __init__(
        self,
        journal: Journal,
        timers: Timers,
        members: Members,
        desk: Desk,
        executions: Executions,
        adjustments: Adjustments,
    ) -> None:
        self._journal = journal
        self._timers = timers
        self._members = members
        self._desk = desk
        self._executions = executions
        self._adjustments = adjustments

    def begin(self, auction: Auction) -> None:
        agency, settings = auction.agency, auction.agency.series.listing.settings
        is_pixl = auction.mechanism == Mechanism.PIXL
        due = self._timers.plan(
            settings.pixl_period_ms if is_pixl else settings.solicitation_period_ms
        )
        self.run(auction, due)
        began = AuctionBegan(agency.account.name, agency.id, auction.contra.id)
        began.symbol, began.auction = agency.series.symbol, auction.number
        began.mechanism, began.stop_price = auction.mechanism, auction.stop_price
        began.deadline_ms = due.deadline_ms
        self._journal.emit(began)
        self._announce(auction)

    def run(self, auction: Auction, due: SavedTimer) -> None:
        series = auction.agency.series
        series.auction = auction.agency.auction = auction.contra.auction = auction
        auction.timer = self._timers.start(due, lambda: self.conclude(series, Ending.PERIOD))

    def review(self, series: Series, auction: Auction) -> None:
        """It ends early if its own side crosses the stop price. Locking it is not enough."""
        instrument, sign = SeriesInstrument(series), auction.sign
        is_pixl = auction.mechanism == Mechanism.PIXL
        best = instrument.best(sign) if is_pixl else instrument.shown(sign)
        if best is not None and auction.improves(auction.stop_price, best):
            self.conclude(series, Ending.CROSSED)

    def conclude(self, series: Series, ending: int) -> None:
        """If an auction is running. Anti-Internalization does not apply (Section 15(c)(1))."""
        auction = series.auction
        if auction is None:
            return
        assert auction.timer is not None
        auction.timer.cancelled = True
        agency, is_pixl = auction.agency, auction.mechanism == Mechanism.PIXL
        allocate = allocate_pixl if is_pixl else allocate_solicitation
        is_halt = ending == Ending.HALT
        outcome = whole_cross(auction) if is_halt else allocate(auction, SeriesInstrument(series))
        ended = AuctionEnded(agency.account.name, agency.id, series.symbol, auction.number, ending)
        ended.stop_price, ended.resting_price = auction.stop_price, outcome.resting_price
        self._journal.emit(ended)

        condition = TradeCondition.PIXL if is_pixl else TradeCondition.SOLICITATION
        for price, shares in outcome.trades:
            self._executions.execute_agency(shares, agency, price, condition)
        assert not (agency.size and outcome.trades)
        for order in [agency, auction.contra]:
            if order.size:
                reason = Reason.AUCTION_ENDED if outcome.trades else Reason.AUCTION_PRICE
                self._desk.cancel(order, reason, outcome.text)
        for order in auction.responses.orders():
            self._desk.cancel(order, Reason.AUCTION_ENDED)
        series.auction = None
        self._desk.stir(series)
        self._adjustments.test()

    def _announce(self, auction: Auction) -> None:
        agency, pixl, solicitation = auction.agency, None, None
        symbol, side, size = agency.series.symbol, agency.side, agency.size
        if auction.mechanism == Mechanism.PIXL:
            pixl = PixlNotice(symbol, auction.number, side, size)
            self._journal.emit(pixl)
        else:
            solicitation = SolicitationNotice(symbol, auction.number, side, size)
            solicitation.stop_price = auction.stop_price
            solicitation.start_time_ms = self._journal.now_ms
            self._journal.emit(solicitation)
        class_symbol = agency.series.listing.symbol
        makers = [each for each in self._members.makers.values() if each.is_assigned(class_symbol)]
        for member in dict.fromkeys([maker.account.name for maker in makers]):
            self._journal.emit(AuctionNotice(member, pixl, solicitation))
