"""The adapter between the router and the away markets, and the broker-dealer for stock legs."""

from collections.abc import AsyncIterable, AsyncIterator
from typing import Any, TypeVar

import grpc

from phlox.api.away_markets_pb2 import (
    CrossStockRequest,
    CrossStockResponse,
    RouteRequest,
    RouteResponse,
    StreamQuotesRequest,
)
from phlox.api.away_markets_pb2_grpc import AwayMarketsServiceStub
from phlox.api.commands_pb2 import AwayQuotes
from phlox.runtime.errors import Unavailable
from phlox.runtime.rpc.guard import bearer

_T = TypeVar("_T")

SENDER = "@router"
# A route that is silent for this long is asked about again, under the same id.
ROUTE_SECONDS = 5


class Venues:
    """Any call may raise Unavailable."""

    def __init__(self, channel: grpc.aio.Channel, token: str) -> None:
        self._stub = AwayMarketsServiceStub(channel)
        self._metadata = bearer(token)

    async def quotes(self) -> AsyncIterator[AwayQuotes | None]:
        """None comes once all quotes as they stood have come."""
        call = self._stub.StreamQuotes(StreamQuotesRequest(), metadata=self._metadata)
        async for response in _responses(call):
            yield response.quotes if response.HasField("quotes") else None

    def route(self, request: RouteRequest) -> AsyncIterator[RouteResponse]:
        return _responses(self._stub.Route(request, metadata=self._metadata, timeout=ROUTE_SECONDS))

    async def cross_stock(self, request: CrossStockRequest) -> CrossStockResponse:
        try:
            return await self._stub.CrossStock(
                request, metadata=self._metadata, timeout=ROUTE_SECONDS
            )
        except grpc.aio.AioRpcError as error:
            raise _unavailable(error) from None


def _unavailable(error: grpc.aio.AioRpcError) -> Unavailable:
    return Unavailable(f"{error.code().name}: {error.details()}")


async def _responses(call: "grpc.aio.UnaryStreamCall[Any, _T]") -> AsyncIterator[_T]:
    responses: AsyncIterable[_T] = call
    try:
        async for response in responses:
            yield response
    except grpc.aio.AioRpcError as error:
        raise _unavailable(error) from None
    finally:
        call.cancel()
