"""An agent must expose an order for one second before it trades with it on the book, as principal
or with interest that it has solicited (Rule 1080(c)(ii)(C))."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from phlox.client.words import CAPACITY
from phlox.engine.messages import Capacity, DayStarted, Filled, QuoteBlock, Side, TradeCondition
from phlox.engine.symbols import STOCK
from phlox.lab.surveillance.replay import Moment, Replay, Watcher
from phlox.lab.surveillance.trades import trades_of
from phlox.runtime.money import to_dollars

EXPOSURE_MS = 1_000
_AGENCY = (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
_PRINCIPAL = (Capacity.FIRM, Capacity.MAKER)
# An auction, a cross, an opening and the floor each expose an order in their own way.
_ON_THE_BOOK = (
    TradeCondition.UNSPECIFIED,
    TradeCondition.ISO,
    TradeCondition.COMPLEX,
    TradeCondition.COMPLEX_WITH_LEGS,
)


class Unexposed(NamedTuple):
    day: str
    time: str
    member: str
    symbol: str
    quantity: int
    price: Decimal
    agency_id: str
    account: str
    exposed_ms: int
    contra_id: str
    contra_capacity: str


class Exposure(Watcher[Unexposed]):
    def __init__(self, replay: Replay) -> None:
        super().__init__(replay)
        # By badge, series and side: a quote's price, and since when it has had it.
        self._quoted: dict[tuple[str, str, int], tuple[int, int]] = {}

    def take(self, moment: Moment) -> Iterator[Unexposed]:
        if isinstance(moment.command, QuoteBlock):
            self._note_quotes(moment.command, moment.time_ms)
        yield from self._unexposed(moment)
        for event in moment.events:
            if isinstance(event, Filled) and not event.id and not event.leaves:
                self._quoted.pop((event.badge, event.symbol, event.side), None)
            elif isinstance(event, DayStarted):
                self._quoted.clear()

    def _note_quotes(self, block: QuoteBlock, now_ms: int) -> None:
        account = self.replay.parts.members.accounts.get(block.sender)
        badges = () if account is None else account.makers
        badge = block.badge or next(iter(badges), "")
        if badge not in badges:
            return
        sides = (Side.BUY, block.bids, block.bid_sizes), (Side.SELL, block.asks, block.ask_sizes)
        for side, prices, sizes in sides:
            for symbol, price, size in zip(block.symbols, prices, sizes, strict=False):
                key = badge, symbol, side
                if not size or symbol not in self.replay.parts.listings.series:
                    self._quoted.pop(key, None)
                elif self._quoted.get(key, (0, 0))[0] != price:
                    self._quoted[key] = price, now_ms

    def _shown_since_ms(self, fill: Filled) -> int:
        if fill.id:
            return self.replay.orders.of(fill).accepted_ms
        return self._quoted.get((fill.badge, fill.symbol, fill.side), (0, 0))[1]

    def _unexposed(self, moment: Moment) -> Iterator[Unexposed]:
        orders = self.replay.orders
        for trade in trades_of(moment.events):
            buy, sell = trade.buy, trade.sell
            if buy is None or sell is None or buy.member != sell.member:
                continue
            if trade.symbol == STOCK or trade.condition not in _ON_THE_BOOK:
                continue
            agency, contra = (buy, sell) if orders.of(buy).capacity in _AGENCY else (sell, buy)
            its, other = orders.of(agency), orders.of(contra)
            since_ms = its.accepted_ms
            # It is enough that the firm's own interest had been shown for as long. Paragraph (2)
            # has no such exception for what it solicits.
            if other.capacity in _PRINCIPAL:
                since_ms = min(since_ms, self._shown_since_ms(contra))
            is_hasty = moment.time_ms - since_ms < EXPOSURE_MS
            if is_hasty and its.capacity in _AGENCY and other.capacity not in _AGENCY:
                yield Unexposed(
                    *moment.when,
                    member=agency.member,
                    symbol=trade.symbol,
                    quantity=trade.quantity,
                    price=to_dollars(trade.price),
                    agency_id=agency.id,
                    account=its.account,
                    exposed_ms=moment.time_ms - its.accepted_ms,
                    contra_id=contra.id,
                    contra_capacity=CAPACITY.word(other.capacity),
                )
