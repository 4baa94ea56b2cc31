"""Questions for the risk monitor, the router and a shard."""

from phlox.api import matching_pb2, risk_pb2, router_pb2
from phlox.api.commands_pb2 import AwayQuotes
from phlox.api.matching_pb2_grpc import MatchingServiceStub
from phlox.api.risk_pb2_grpc import RiskServiceStub
from phlox.api.router_pb2_grpc import RouterServiceStub
from phlox.client.calls import Caller


class Risk(Caller):
    async def removals(self, badge: str = "") -> list[risk_pb2.Removal]:
        """The underlyings in which a threshold has removed quotes, and re-entry is needed."""
        request = risk_pb2.ListRemovalsRequest(badge=badge)
        response = await self._call(lambda link: RiskServiceStub(link).ListRemovals, request)
        return list(response.removals)


class Router(Caller):
    async def away_quotes(self, class_symbol: str) -> list[AwayQuotes]:
        request = router_pb2.GetAwayQuotesRequest(class_symbol=class_symbol)
        response = await self._call(lambda link: RouterServiceStub(link).GetAwayQuotes, request)
        return list(response.venues)

    async def routes(self) -> list[router_pb2.OpenRoute]:
        """Those that await a venue's final answer. For staff."""
        return list((await self._unanswered()).routes)

    async def stock_legs(self) -> list[router_pb2.OpenStock]:
        """Those that await the broker-dealer's answer. For staff."""
        return list((await self._unanswered()).stock)

    async def _unanswered(self) -> router_pb2.ListRoutesResponse:
        request = router_pb2.ListRoutesRequest()
        return await self._call(lambda link: RouterServiceStub(link).ListRoutes, request)


class Shard(Caller):
    """One shard process. For staff."""

    async def status(self) -> matching_pb2.GetStatusResponse:
        request = matching_pb2.GetStatusRequest()
        return await self._call(lambda link: MatchingServiceStub(link).GetStatus, request)

    async def book(self, symbol: str) -> matching_pb2.GetBookResponse:
        """Of a series, or of a strategy, which is answered in its canonical form."""
        request = matching_pb2.GetBookRequest(symbol=symbol)
        return await self._call(lambda link: MatchingServiceStub(link).GetBook, request)

    async def digest(self, partition: int) -> matching_pb2.GetDigestResponse:
        request = matching_pb2.GetDigestRequest(partition=partition)
        return await self._call(lambda link: MatchingServiceStub(link).GetDigest, request)
