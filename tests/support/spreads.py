"""An open market with the legs of a vertical and of a buy-write."""

import asyncio

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote, strategy
from phlox.lab.away.dealer import DEALER
from phlox.runtime.clock import settle
from tests.support.exchange import CALL
from tests.support.faults import FaultyMarket

HIGH = "XYZ210319C00055000"
# Its cPBBO is 0.90 to 1.10.
VERTICAL = strategy((1, CALL), (-1, HIGH))
REVERSED = strategy((1, HIGH), (-1, CALL))
# Its cPBBO is 47.90 to 48.10.
BUY_WRITE = strategy((-1, CALL), stock=100)
QUOTES = [Quote(CALL, 10, "2.00", "2.10", 10), Quote(HIGH, 10, "1.00", "1.10", 10)]


class SpreadMarket(FaultyMarket):
    """CALL is 2.00 to 2.10, HIGH 1.00 to 1.10, and the stock 50.00 to 50.10."""

    async def __aenter__(self):
        await super().__aenter__()
        await self.staff.list_series([HIGH])
        await self.staff.open_as_it_stands()
        await self.staff.quote_underlying("XYZ", "50.00", "50.10")
        assert await self.maker.quote(QUOTES) == []
        return self

    async def dealer(self, **conduct):
        await self.away.quote(DEALER, [], Conduct(**conduct))

    async def match_buy_write(self, price="48.00", **sellers):
        """Bob offers three, and Alice takes them."""
        sell = await self.bob.sell(BUY_WRITE, 3, price, capacity="firm", **sellers)
        buy = await self.alice.buy(BUY_WRITE, 3, price, capacity="firm")
        await settle()
        return buy, sell

    async def notice_of(self, beginning, auctions):
        """What `beginning` returns, and the notice that it causes on a stream of auctions."""
        notice = asyncio.ensure_future(anext(auctions))
        await settle()
        begun, heard = await beginning, await asyncio.wait_for(notice, 5)
        await auctions.aclose()
        return begun, heard
