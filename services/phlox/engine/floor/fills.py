"""Reporting and printing a floor trade, and cancelling one whose hedge failed (Options 8, Section
30(d)(3)(F) and (H))."""

from phlox.engine.allocation.shares import Share
from phlox.engine.book.desk import Desk
from phlox.engine.book.order import Order
from phlox.engine.complex.trades import Match, Part, Trades
from phlox.engine.floor.deal import Deal
from phlox.engine.floor.hedges import part_of
from phlox.engine.floor.records import Records
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    BrokenTrade,
    CancelFloorTrade,
    CrossKind,
    CrowdOrder,
    Done,
    Event,
    FillBroken,
    Filled,
    HedgeShare,
    Liquidity,
    Reason,
    SavedFloorFill,
    SavedHedgedTrade,
    TiedHedge,
    Trade,
    TradeCondition,
)
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.trading.checks import check_date
from phlox.engine.trading.executions import Executions, explain, filled


class Fills:
    def __init__(
        self,
        journal: Journal,
        listings: Listings,
        desk: Desk,
        executions: Executions,
        trades: Trades,
        records: Records,
    ) -> None:
        self._journal = journal
        self._listings = listings
        self._desk = desk
        self._executions = executions
        self._trades = trades
        self._records = records

    def execute(self, deal: Deal, shares: list[Share], leg_prices: list[int]) -> None:
        first, traded = len(self._journal.events), deal.original.filled
        self._introduce_crowd(deal, shares)
        for share in shares:
            contra = Part(share.order, share, Liquidity.CONTRA)
            agency = Part(deal.original, share, Liquidity.AGENCY)
            match = Match(contra, agency, share.quantity, deal.price)
            self._count(share.order, share.quantity)
            self._count(deal.original, share.quantity)
            if leg_prices:
                match.leg_prices = leg_prices
                self._trades.print_match(match, _condition(deal))
            else:
                self._print_simple(deal, match)
        if deal.hedge is not None:
            self._remember(deal, self._journal.events[first:])
            self._hand_out(deal, deal.hedge, shares, traded)
        elif not deal.is_package:
            self._desk.stir(deal.series)

    def cancel(self, account: Account, command: CancelFloorTrade) -> Done:
        """Section 30(d)(3)(H)."""
        check_date(command.trading_date, self._journal)
        held = self._records.hedged.get(command.broker or account.name, {})
        trade = held.get(command.id)
        if trade is None or account.name not in [each.member for each in trade.fills]:
            raise Refusal(
                Reason.TIED_HEDGE,
                f"Options 8, Section 30(d)(3)(H): {quoted(command.id)} is no standing tied hedge of"
                f" today to which {account.name} is a party",
            )
        del held[command.id]
        for fill in trade.fills:
            report = FillBroken(fill.member, trade.broker, trade.id, fill.id, fill.symbol, fill.ref)
            report.side, report.quantity, report.price = fill.side, fill.quantity, fill.price
            report.trades, report.badge, report.requested_by = fill.trades, fill.badge, account.name
            self._journal.emit(report)
        for broken in trade.prints:
            # A delisting is the last that the feeds hear of a series.
            if broken.symbol in self._listings.series:
                self._journal.emit(broken)
        return Done(account.name)

    def _introduce_crowd(self, deal: Deal, shares: list[Share]) -> None:
        for share in shares:
            order = share.order
            if order.id or order.ref:
                continue
            total = sum([each.quantity for each in shares if each.order is order])
            order.enter(deal.price, total, 0)
            order.ref = self._journal.next_ref()
            report = CrowdOrder(order.account.name, deal.original.account.name, deal.command.id)
            report.symbol, report.ref, report.side = order.symbol, order.ref, order.own_side
            report.quantity, report.price = total, order.flip * deal.price
            report.capacity, report.badge = order.capacity, order.badge
            report.position = order.position
            self._journal.emit(report)

    def _count(self, order: Order, quantity: int) -> None:
        if order.id:
            self._desk.fill(order, quantity)
        else:
            order.size -= quantity
            order.filled += quantity

    def _print_simple(self, deal: Deal, match: Match) -> None:
        number, quantity, condition = self._journal.next_trade(), match.quantity, _condition(deal)
        for part in match.parts:
            report = filled(part.order, quantity, deal.price, part.share.rule, part.liquidity)
            report.trade = number
            explain(report, part.share)
            self._journal.emit(report)
        if deal.is_package or deal.is_provisional:
            # Section 32(b)(2): what is reported out of sequence elects no stop.
            self._journal.emit(Trade(deal.series.symbol, number, deal.price, quantity, condition))
        else:
            self._executions.print(deal.series, deal.price, quantity, condition)

    def _hand_out(self, deal: Deal, hedge: TiedHedge, shares: list[Share], traded: int) -> None:
        broker = deal.original.account.name
        for share in shares:
            order = share.order
            report = HedgeShare(
                order.account.name, broker, deal.command.id, order.symbol, order.ref
            )
            report.hedge = part_of(hedge, deal.original, traded, share.quantity)
            traded += share.quantity
            self._journal.emit(report)

    def _remember(self, deal: Deal, events: list[Event]) -> None:
        trade = SavedHedgedTrade(deal.original.account.name, deal.command.id, deal.command.symbol)
        for each in events:
            if isinstance(each, Filled):
                fill = SavedFloorFill(each.member, each.id, each.symbol, each.ref, each.side)
                fill.quantity, fill.price, fill.badge = each.quantity, each.price, each.badge
                fill.trades = [leg.trade for leg in each.legs] or [each.trade]
                trade.fills.append(fill)
            elif isinstance(each, Trade):
                trade.prints.append(
                    BrokenTrade(each.symbol, each.number, each.price, each.quantity, each.condition)
                )
        self._records.hedged.setdefault(trade.broker, {})[trade.id] = trade


def _condition(deal: Deal) -> int:
    if deal.kind == CrossKind.QCC:
        return TradeCondition.FLOOR_QCC
    if deal.hedge is not None:
        return TradeCondition.TIED_HEDGE
    return TradeCondition.FLOOR_COMPLEX if deal.is_package else TradeCondition.FLOOR
