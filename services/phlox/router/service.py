"""The router's gRPC queries."""

from typing import Any

import grpc

from phlox.api import router_pb2 as api
from phlox.api import router_pb2_grpc
from phlox.router.quotes import QuoteRelay
from phlox.router.routes import Routes
from phlox.router.stock import StockLegs
from phlox.router.venues import Venues
from phlox.runtime.bus import Bus
from phlox.runtime.directory import Directory
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.rpc.guard import Context
from phlox.runtime.settings import Settings, required
from phlox.runtime.tasks import together


class Router(router_pb2_grpc.RouterServiceServicer):
    def __init__(self, bus: Bus, away: grpc.aio.Channel, settings: Settings) -> None:
        venues = Venues(away, required("AWAY_TOKEN", settings.away_token))
        writer = CommandWriter(bus)
        self._follower = Follower(bus)
        self._directory = Directory(self._follower, settings)
        self._quotes = QuoteRelay(self._follower, self._directory, writer, venues)
        self._routes = Routes(self._follower, writer, venues)
        self._stock = StockLegs(self._follower, writer, venues)

    def attach(self, server: Any) -> None:
        router_pb2_grpc.add_RouterServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        return self._follower.caught_up

    async def run(self) -> None:
        await together(
            self._follower.run(), self._quotes.run(), self._routes.run(), self._stock.run()
        )

    async def GetAwayQuotes(
        self, request: api.GetAwayQuotesRequest, context: Context
    ) -> api.GetAwayQuotesResponse:
        await self._directory.authenticate(context)
        await self._follower.sync()
        venues = await self._quotes.logged_quotes(request.class_symbol)
        return api.GetAwayQuotesResponse(venues=venues)

    async def ListRoutes(
        self, request: api.ListRoutesRequest, context: Context
    ) -> api.ListRoutesResponse:
        (await self._directory.authenticate(context)).require_staff()
        await self._follower.sync()
        routes, stock = sorted(self._routes.open.items()), sorted(self._stock.open.items())
        return api.ListRoutesResponse(
            routes=[api.OpenRoute(partition=key[0], sent=sent) for key, sent in routes],
            stock=[api.OpenStock(partition=key[0], sent=sent) for key, sent in stock],
        )
