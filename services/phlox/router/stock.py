"""Sending the stock legs of complex trades to the broker-dealer."""

from copy import copy

from prometheus_client import Counter, Gauge

from phlox.api.away_markets_pb2 import CrossStockRequest
from phlox.api.commands_pb2 import Command, StockResult
from phlox.api.log_pb2 import Notice, StockSent
from phlox.router.errands import Errands
from phlox.router.venues import SENDER, Venues
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import ROUTER

_ANSWERED = Counter(
    "phlox_stock_legs", "Stock legs that were answered, by outcome.", ["outcome"], registry=ROUTER
)
for _outcome in ("executed", "refused"):
    _ANSWERED.labels(_outcome)
_OPEN = Gauge(
    "phlox_open_stock_legs", "Stock legs that await the broker-dealer's answer.", registry=ROUTER
)


class StockLegs(Errands[StockSent]):
    def __init__(self, follower: Follower, writer: CommandWriter, venues: Venues) -> None:
        super().__init__(follower, "stock leg", _OPEN)
        self._writer = writer
        self._venues = venues

    def _take(self, partition: int, notice: Notice) -> None:
        if notice.HasField("stock_sent"):
            self._begin(partition, notice.stock_sent.number, copy(notice.stock_sent))
        elif notice.HasField("stock_ended"):
            self._end(partition, notice.stock_ended.number)

    async def _ask(self, partition: int, sent: StockSent) -> bool:
        request = CrossStockRequest(id=f"{partition}-{sent.number}", sent=sent)
        answer = await self._venues.cross_stock(request)
        result = StockResult(number=sent.number, executed=answer.executed, text=answer.text[:200])
        await self._writer.submit(partition, SENDER, [Command(stock_result=result)])
        _ANSWERED.labels("executed" if answer.executed else "refused").inc()
        return True
