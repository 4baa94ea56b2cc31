"""Taking in a trade from the crowd: it executes, awaits approval, or is rejected (Options 8,
Sections 22 and 30). Its id is remembered like an order's, with the contracts that it traded."""

from phlox.engine.allocation.shares import Share, total_quantity
from phlox.engine.book.desk import Desk
from phlox.engine.book.outcomes import outcome
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.legging import Leggings
from phlox.engine.floor import qcc
from phlox.engine.floor.allocation import allocate
from phlox.engine.floor.deal import MOST_CONTRA_TICKETS, Deal
from phlox.engine.floor.fills import Fills
from phlox.engine.floor.fingerprints import cross_fingerprint
from phlox.engine.floor.markets import check_open
from phlox.engine.floor.priority import check_priority, leg_prices
from phlox.engine.floor.records import MOST_AWAITING_APPROVAL, MOST_TIED_HEDGES, Records
from phlox.engine.floor.snapshots import Snapshots
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    AwaitsApproval,
    CrossKind,
    Done,
    FloorCross,
    FloorExecuted,
    Reason,
    ReviewFloorTrade,
    SavedManualCross,
    SavedSnapshot,
    Status,
    TimeInForce,
)
from phlox.engine.prices import dollars
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, check_count, quoted
from phlox.engine.trading.checks import check_date
from phlox.engine.trading.intake import Intake
from phlox.engine.trading.matcher import Matcher


class Crossing:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        desk: Desk,
        intake: Intake,
        matcher: Matcher,
        leggings: Leggings,
        records: Records,
        snapshots: Snapshots,
        fills: Fills,
    ) -> None:
        self._journal = journal
        self._members = members
        self._desk = desk
        self._intake = intake
        self._matcher = matcher
        self._leggings = leggings
        self._records = records
        self._snapshots = snapshots
        self._fills = fills

    def submit(self, broker: Account, command: FloorCross) -> None:
        mark = cross_fingerprint(command)
        if not self._intake.is_new(broker, command.id, command.trading_date, mark):
            return
        try:
            deal = Deal(command, broker, self._members)
            if deal.kind == CrossKind.QCC:
                qcc.check_terms(deal)
                self._cross_contingent(deal)
                return
            if command.snapshot:
                market = self._snapshots.find(broker, command.snapshot, deal.tickets)
            else:
                market = self._snapshots.of_now(broker, deal.series)
            prices = self._validate(deal, market)
            if command.manual:
                waiting = len(self._records.manual.get(broker.name, {}))
                check_count("trades that await approval", waiting + 1, MOST_AWAITING_APPROVAL)
        except Refusal as refusal:
            self._reject(broker, command, refusal)
            return
        self._snapshots.use(broker, command.snapshot)
        if command.manual:
            held = SavedManualCross(command, market)
            self._records.manual.setdefault(broker.name, {})[command.id] = held
            broker.outcomes[command.id] = outcome(Status.OPEN, 0, mark)
            self._journal.emit(AwaitsApproval(broker.name, command.id, command.symbol))
        else:
            self._execute(deal, market, prices)

    def review(self, review: ReviewFloorTrade) -> Done:
        """Section 22. An approved trade is held against the market in which it was submitted."""
        check_date(review.trading_date, self._journal)
        waiting = self._records.manual.get(review.broker, {})
        held = waiting.get(review.id)
        if held is None:
            raise Refusal(
                Reason.UNKNOWN_ORDER,
                f"no trade {quoted(review.id)} of {quoted(review.broker)} awaits approval",
            )
        broker, command, market = self._members.accounts[review.broker], held.cross, held.market
        assert command is not None
        assert market is not None
        ticket = broker.open.get(command.ticket)
        if review.approves and ticket is not None:
            # It has been executed, so a halt only puts the approval off.
            check_open(ticket.series)
        del waiting[review.id]
        try:
            if not review.approves:
                raise Refusal(
                    Reason.NOT_APPROVED, "Options 8, Section 22: staff did not approve it"
                )
            deal = Deal(command, broker, self._members)
            prices = self._validate(deal, market)
        except Refusal as refusal:
            self._reject(broker, command, refusal)
        else:
            self._execute(deal, market, prices)
        return Done(review.sender)

    def _validate(self, deal: Deal, market: SavedSnapshot) -> list[int]:
        """Returns the prices of a strategy's legs."""
        original, series = deal.original, deal.series
        if deal.command.clears_book:
            _check_may_clear(deal)
        if deal.hedge is not None:
            today = len(self._records.hedged.get(original.account.name, {}))
            check_count("tied hedges in a day", today + 1, MOST_TIED_HEDGES)
        check_priority(deal, market.markets[-1])
        prices = leg_prices(deal, series, market) if isinstance(series, Strategy) else []
        taken = total_quantity(allocate(deal, deal.quantity, market.stamp))
        if original.all_or_none and taken < original.size:
            raise Refusal(
                Reason.SIZE,
                f"Options 8, Section 32(b)(3): {taken:,} are not all of {quoted(original.id)}",
            )
        if not taken:
            price = dollars(original.flip * deal.price)
            raise Refusal(Reason.SIZE, f"nobody takes the other side at {price}")
        return prices

    def _cross_contingent(self, deal: Deal) -> None:
        try:
            shares = qcc.shares(deal)
        except Refusal as refusal:
            self._reject(deal.original.account, deal.command, refusal)
            for ticket in deal.tickets:
                if ticket.size:
                    self._desk.cancel(ticket, refusal.reason, refusal.text)
        else:
            self._finish(deal, self._announce(deal), shares, [])

    def _execute(self, deal: Deal, market: SavedSnapshot, prices: list[int]) -> None:
        answer = self._announce(deal)
        if deal.command.clears_book:
            answer.quantity = self._clear_book(deal)
        shares = allocate(deal, deal.quantity - answer.quantity, market.stamp)
        self._finish(deal, answer, shares, prices)

    def _announce(self, deal: Deal) -> FloorExecuted:
        """The answer comes before the fills, and its quantity is completed after them."""
        command, original = deal.command, deal.original
        answer = FloorExecuted(original.account.name, command.id, command.symbol, command.ticket)
        answer.kind, answer.price = deal.kind, original.flip * deal.price
        answer.snapshot, answer.manual = command.snapshot, command.manual
        self._journal.emit(answer)
        self._leggings.clear(deal.series)
        return answer

    def _clear_book(self, deal: Deal) -> int:
        """Trades with all better prices, under Options 3, Section 10. Returns the contracts."""
        order = deal.original
        filled, order.limit = order.filled, deal.price - order.sign
        # What is no part of this trade counts as away meanwhile.
        order.away, order.size = order.size - deal.quantity, deal.quantity
        self._matcher.trade(order)
        order.size, order.away, order.limit = order.size + order.away, 0, order.own_limit
        return order.filled - filled

    def _finish(
        self, deal: Deal, answer: FloorExecuted, shares: list[Share], prices: list[int]
    ) -> None:
        broker, command = deal.original.account, deal.command
        self._fills.execute(deal, shares, prices)
        answer.quantity += total_quantity(shares)
        mark = cross_fingerprint(command)
        broker.outcomes[command.id] = outcome(Status.FILLED, answer.quantity, mark)
        self._end_immediate(broker, command)

    def _reject(self, broker: Account, command: FloorCross, refusal: Refusal) -> None:
        self._intake.reject_for_good(broker, refusal, command.id, cross_fingerprint(command))
        self._end_immediate(broker, command)

    def _end_immediate(self, broker: Account, command: FloorCross) -> None:
        """Section 32(c)(1)."""
        for id in [command.ticket, *command.contra_tickets[:MOST_CONTRA_TICKETS]]:
            order = broker.open.get(id)
            if order is None or order.ticket is None:
                continue
            if order.time_in_force == TimeInForce.IOC:
                self._desk.cancel(order, Reason.IMMEDIATE_OR_CANCEL)


def _check_may_clear(deal: Deal) -> None:
    if deal.is_package or deal.is_provisional or deal.original.all_or_none:
        raise Refusal(
            Reason.MALFORMED,
            "the book is not cleared for a multi-leg order, a tied hedge, an All-or-None Order, or"
            " a trade that was executed earlier",
        )
    if deal.series.bids.paused is not None or deal.series.asks.paused is not None:
        raise Refusal(Reason.FLOOR_PRIORITY, f"the book of {deal.series.symbol} is not firm now")
