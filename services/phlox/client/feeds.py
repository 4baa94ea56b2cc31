"""The three feeds. Each gives a snapshot and then updates, and resumes by itself without a gap."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable
from contextlib import aclosing, asynccontextmanager
from typing import Any

import grpc

from phlox.api import market_data_pb2 as api
from phlox.api.feeds_pb2 import Top
from phlox.api.market_data_pb2_grpc import MarketDataServiceStub
from phlox.api.terms_pb2 import Cursor
from phlox.client.books import Orders, Tops
from phlox.client.responses import Auction
from phlox.client.streaming import Cursors, StreamingCaller
from phlox.client.terms import names
from phlox.runtime.tasks import in_background


class MarketData(StreamingCaller):
    """No classes means all. A response without messages is a heartbeat.

    Each stream raises Unknown if it cannot begin in time. After that it waits through any outage.
    """

    def topo(
        self, classes: Iterable[str] = (), cursors: Iterable[Cursor] = ()
    ) -> AsyncGenerator[api.StreamTopoResponse, None]:
        return self._feed(lambda stub: stub.StreamTopo, api.StreamTopoRequest, classes, cursors)

    def orders(
        self, classes: Iterable[str] = (), cursors: Iterable[Cursor] = ()
    ) -> AsyncGenerator[api.StreamOrdersResponse, None]:
        return self._feed(lambda stub: stub.StreamOrders, api.StreamOrdersRequest, classes, cursors)

    def depth(
        self, classes: Iterable[str] = (), cursors: Iterable[Cursor] = ()
    ) -> AsyncGenerator[api.StreamDepthResponse, None]:
        return self._feed(lambda stub: stub.StreamDepth, api.StreamDepthRequest, classes, cursors)

    async def tops(self, classes: Iterable[str] = ()) -> dict[str, Top]:
        """The best bid and offer of each series, as they stand now."""
        tops = Tops()
        await _take_snapshot(tops, self.topo(classes))
        return {symbol: tops[symbol] for symbol in tops.symbols}

    async def order_books(self, classes: Iterable[str] = ()) -> Orders:
        """The orders in each series and strategy, as they stand now."""
        orders = Orders()
        await _take_snapshot(orders, self.orders(classes))
        return orders

    @asynccontextmanager
    async def live_tops(self, classes: Iterable[str] = ()) -> AsyncIterator[Tops]:
        """The tops, kept up to date for as long as the block runs."""
        tops = Tops()
        async with aclosing(self.topo(classes)) as responses:
            async for response in responses:
                tops.take(response)
                if not response.header.snapshot:
                    break

            async def follow() -> None:
                async for response in responses:
                    tops.take(response)

            async with in_background(follow()):
                yield tops

    async def auctions(self, classes: Iterable[str] = ()) -> AsyncGenerator[Auction, None]:
        """Each auction as it begins, from PHLX Orders."""
        async with aclosing(self.orders(classes)) as responses:
            async for response in responses:
                for message in response.messages:
                    if message.WhichOneof("kind") in ("pixl", "solicitation", "complex_notice"):
                        yield Auction.of(message)

    async def _feed(
        self,
        method: Callable[[Any], Any],
        request: type[Any],
        classes: Iterable[str],
        start: Iterable[Cursor],
    ) -> AsyncGenerator[Any, None]:
        wanted = names(classes)
        cursors = Cursors(start)

        def begin(channel: grpc.aio.Channel) -> Any:
            subscription = api.Subscription(classes=wanted, cursors=cursors.as_list())
            call = method(MarketDataServiceStub(channel))
            return call(request(subscription=subscription), metadata=self._metadata)

        async with aclosing(self._stream(begin)) as responses:
            try:
                async with asyncio.timeout(self.timeout):
                    response = await anext(responses)
            except TimeoutError:
                raise self._unanswered_error() from None
            while True:
                cursors.update(response.header.cursors)
                yield response
                response = await anext(responses)


async def _take_snapshot(view: Tops | Orders, stream: AsyncGenerator[Any, None]) -> None:
    async with aclosing(stream) as responses:
        async for response in responses:
            if not response.header.snapshot:
                break
            view.take(response)
