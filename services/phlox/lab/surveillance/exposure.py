"""An agent must expose an order for one second before it trades with it on the book, as principal
or with interest that it has solicited (Rule 1080(c)(ii)(C))."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from phlox.client.words import CAPACITY
from phlox.engine.messages import Capacity, TradeCondition
from phlox.engine.symbols import STOCK
from phlox.lab.surveillance.replay import Moment, Watcher
from phlox.lab.surveillance.trades import trades_of
from phlox.runtime.money import to_dollars

EXPOSURE_MS = 1_000
_AGENCY = (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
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
    def take(self, moment: Moment) -> Iterator[Unexposed]:
        orders = self.replay.orders
        for trade in trades_of(moment.events):
            buy, sell = trade.buy, trade.sell
            if buy is None or sell is None or buy.member != sell.member:
                continue
            if trade.symbol == STOCK or trade.condition not in _ON_THE_BOOK:
                continue
            agency, contra = (buy, sell) if orders.of(buy).capacity in _AGENCY else (sell, buy)
            its, other = orders.of(agency), orders.of(contra)
            # It is enough that the firm's own interest had been shown for as long.
            is_hasty = moment.time_ms - min(its.accepted_ms, other.accepted_ms) < EXPOSURE_MS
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
