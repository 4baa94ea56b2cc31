"""No command goes unanswered, and no contract is lost or doubled."""

from collections import Counter, defaultdict

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from tests.engine.audits.ledger import Audit, owner, quoted_sides
from tests.engine.market import BUY, SELL, only


class Answers(Audit):
    """Every member's or staff's command is answered, and a rejection is all that it causes."""

    def hear(self, command, events):
        if command is None or (command.sender.startswith("@") and command.sender != STAFF):
            return
        assert command.sender in [each.member for each in events if isinstance(each, m.Report)]
        for rejected in only(m.Rejected, events):
            # Section 7(b)(7): such a replacement takes the original with it.
            cancels = rejected.original_id and rejected.reason == m.Reason.ORDER_PRICE_PROTECTION
            # Each order of a cross is rejected by its own id.
            is_cross = type(command) is m.Cross and only(m.Rejected, events) == events
            assert len(events) == 1 or cancels or is_cross


class Contracts(Audit):
    """Every contract is open, away, filled or cancelled, and every trade has two sides."""

    def __init__(self, engine):
        super().__init__(engine)
        self.leaves, self.filled, self.away, self.quoted = {}, {}, Counter(), {}
        self.pending, self.deals = Counter(), {}

    def hear(self, command, events):
        sides = defaultdict(list)
        for event in events:
            kind = type(event)
            if kind is m.Accepted:
                assert owner(event) not in self.leaves
                assert event.filled == self.filled.get((event.member, event.replaces), 0)
                self.leaves[owner(event)] = max(event.quantity - event.filled, 0)
                self.filled[owner(event)] = event.filled
            elif kind is m.QuotesAccepted:
                for symbol, side, _, size in quoted_sides(command, event):
                    self.quoted[event.badge, symbol, side] = size
            elif kind is m.Filled:
                self._fill(event)
                for each in event.legs or [event]:
                    sides[each.trade].append((each.side, each.symbol, each.price, each.quantity))
            elif kind is m.StockPending:
                self.pending[owner(event)] += event.quantity
            elif kind is m.StockSent:
                self.away.update(self.pending)
                self.deals[event.number], self.pending = self.pending, Counter()
            elif kind is m.StockEnded:
                self.away.subtract(self.deals.pop(event.number))
            elif kind is m.Routed:
                self.away[owner(event)] += event.quantity
            elif kind is m.Returned:
                self.away[owner(event)] -= event.quantity
            elif kind is m.Cancelled:
                assert event.quantity == self.leaves.pop(owner(event))
                assert event.filled == self.filled[owner(event)]
                assert not self.away[owner(event)]
        for trade in [] if type(command) is m.ReportTrade else only(m.Trade, events):
            terms = trade.symbol, trade.price, trade.quantity
            assert sorted(sides.pop(trade.number)) == [(BUY, *terms), (SELL, *terms)]
        assert set(sides) <= {0}
        assert self._held() == {key: (left, self.away[key]) for key, left in self.leaves.items()}
        for series in self.engine.parts.listings.series.values():
            for side in [order for order in series.orders() if not order.id]:
                assert side.size == self.quoted[side.badge, series.symbol, side.side]

    def _fill(self, fill):
        key = owner(fill)
        assert fill.quantity > 0
        if not fill.id:
            self.quoted[key] -= fill.quantity
            assert fill.leaves == self.quoted[key] >= 0
            return
        self.leaves[key] -= fill.quantity
        self.filled[key] += fill.quantity
        self.away[key] -= fill.quantity if fill.venue else 0
        assert fill.filled == self.filled[key]
        assert 0 <= self.away[key] <= fill.leaves <= self.leaves[key]
        if not self.leaves[key]:
            del self.leaves[key]

    def _is_off_book(self, order):
        return order.auction is not None and not order.is_response

    def _held(self):
        held = {}
        for account in self.engine.parts.members.accounts.values():
            for order in account.open.values():
                assert order.resting_size == (0 if self._is_off_book(order) else order.size)
                held[account.name, order.id] = order.size + order.away + order.withdrawn, order.away
        return held
