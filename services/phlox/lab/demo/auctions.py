"""The running and recent auctions and crosses, from the reports to the members that bring them."""

from collections import deque
from dataclasses import dataclass

from phlox.api.reports_pb2 import Accepted, AuctionBegan, Filled, Report
from phlox.api.terms_pb2 import LIQUIDITY_AGENCY, RULE_CROSS, SIDE_BUY
from phlox.client.words import MECHANISM, SIDE

MOST_DEALS_KEPT = 100
# The two orders of an auction are accepted just before it begins.
_MOST_ORDERS_KEPT = 100


@dataclass
class Deal:
    # "pixl", "solicitation", or "cross" if there is no auction.
    kind: str
    # These are of the agency order.
    id: str
    symbol: str
    side: str
    size: int
    # As it was at first.
    stop_price: int
    filled: int = 0
    # Over all its contracts, how much better than the stop price it has traded.
    saved: int = 0
    is_running: bool = False

    @property
    def improvement(self) -> int:
        """For one contract."""
        return self.saved // self.size


class Deals:
    def __init__(self) -> None:
        self.auctions = 0
        self.improved = 0
        self.crosses = 0
        # The newest first.
        self._recent: deque[Deal] = deque(maxlen=MOST_DEALS_KEPT)
        self._accepted: deque[Accepted] = deque(maxlen=_MOST_ORDERS_KEPT)
        # By symbol and id. A series or a strategy has one auction at a time.
        self._running: dict[tuple[str, str], Deal] = {}

    def latest(self, count: int) -> list[Deal]:
        """Running auctions come first, but leave a place for the last result."""
        running = list(reversed(self._running.values()))
        return [*running[: count - bool(self._recent)], *self._recent][:count]

    def is_paired(self, fill: Filled) -> bool:
        """Of an agency order that came with its other side, as a COLA's does not."""
        is_ours = fill.rule == RULE_CROSS or (fill.symbol, fill.id) in self._running
        return fill.liquidity == LIQUIDITY_AGENCY and is_ours

    def take(self, report: Report) -> None:
        match report.WhichOneof("kind"):
            case "accepted":
                self._accepted.appendleft(report.accepted)
            case "auction_began":
                self._begin(report.auction_began)
            case "filled" if self.is_paired(report.filled):
                self._fill(report.filled)
            case "cancelled":
                if deal := self._running.get((report.cancelled.symbol, report.cancelled.id)):
                    self._end(deal)

    def _begin(self, began: AuctionBegan) -> None:
        self.auctions += 1
        for order in self._accepted:
            if order.ref == began.auction and order.symbol == began.symbol:
                kind, side = MECHANISM.word(began.mechanism), SIDE.word(order.side)
                deal = Deal(kind, order.id, order.symbol, side, order.quantity, began.stop_price)
                deal.is_running, self._running[order.symbol, order.id] = True, deal
                return

    def _fill(self, fill: Filled) -> None:
        if deal := self._running.get((fill.symbol, fill.id)):
            sign = 1 if fill.side == SIDE_BUY else -1
            deal.filled = fill.filled
            deal.saved += sign * (deal.stop_price - fill.price) * fill.quantity
            if not fill.leaves:
                self._end(deal)
        elif not fill.leaves:
            self.crosses += 1
            side, size = SIDE.word(fill.side), fill.filled
            deal = Deal("cross", fill.id, fill.symbol, side, size, fill.price, filled=size)
            self._recent.appendleft(deal)

    def _end(self, deal: Deal) -> None:
        del self._running[deal.symbol, deal.id]
        deal.is_running = False
        self.improved += deal.saved > 0
        self._recent.appendleft(deal)
