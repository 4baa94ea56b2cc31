"""Market data's gRPC calls."""

from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing
from typing import Any

from grpc import StatusCode

from phlox.api import market_data_pb2 as api
from phlox.api import market_data_pb2_grpc
from phlox.engine.symbols import is_root
from phlox.market_data.channels import Channels
from phlox.market_data.feed import Feed
from phlox.market_data.transport import FeedServers
from phlox.runtime.bus import Bus
from phlox.runtime.codec.events import DEPTH, ORDERS, TOPO
from phlox.runtime.directory import Directory
from phlox.runtime.errors import BadInput
from phlox.runtime.log.chain import Events
from phlox.runtime.log.follower import Follower
from phlox.runtime.log.subscription import Subscribers
from phlox.runtime.rpc.guard import Context, Failure
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import together


class MarketData(market_data_pb2_grpc.MarketDataServiceServicer):
    def __init__(self, bus: Bus, settings: Settings) -> None:
        if any(partition >= bus.partitions for partition in settings.serves):
            raise BadInput(f"PHLOX_SERVES: the partitions are 0 to {bus.partitions - 1}")
        self._follower = follower = Follower(bus, settings.serves)
        self._directory = Directory(follower, settings)
        self._topo = Feed(follower, "topo", TOPO, api.StreamTopoResponse)
        self._orders = Feed(follower, "orders", ORDERS, api.StreamOrdersResponse)
        self._depth = Feed(follower, "depth", DEPTH, api.StreamDepthResponse)
        self._subscribers = Subscribers(follower, self._feeds_in, settings.member_streams)
        self._channels: Channels | None = None
        self.servers: FeedServers | None = None
        if settings.feeds.on:
            self._channels = Channels(bus, settings)
            self.servers = FeedServers(self._channels.all, settings.feeds, settings.host)

    def attach(self, server: Any) -> None:
        market_data_pb2_grpc.add_MarketDataServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        if self._channels and self.servers:
            return (
                self._follower.caught_up and self._channels.caught_up and self.servers.is_listening
            )
        return self._follower.caught_up

    async def run(self) -> None:
        if self._channels and self.servers:
            await together(self._follower.run(), self._channels.run(), self.servers.run())
        else:
            await self._follower.run()

    def StreamTopo(
        self, request: api.StreamTopoRequest, context: Context
    ) -> AsyncIterator[api.StreamTopoResponse]:
        return self._stream(self._topo, request.subscription, context)

    def StreamOrders(
        self, request: api.StreamOrdersRequest, context: Context
    ) -> AsyncIterator[api.StreamOrdersResponse]:
        return self._stream(self._orders, request.subscription, context)

    def StreamDepth(
        self, request: api.StreamDepthRequest, context: Context
    ) -> AsyncIterator[api.StreamDepthResponse]:
        return self._stream(self._depth, request.subscription, context)

    async def _stream(
        self, feed: Feed, wanted: api.Subscription, context: Context
    ) -> AsyncGenerator[Any, None]:
        caller = await self._directory.authenticate(context)
        for symbol in wanted.classes:
            if not is_root(symbol):
                raise Failure(
                    StatusCode.INVALID_ARGUMENT, f"{symbol[:40]!a} is not a class such as AAPL"
                )
        starts = await self._subscribers.check_cursors(wanted.cursors)
        with self._subscribers.subscribe(caller.name, feed.name, starts) as subscription:
            async with aclosing(feed.stream(subscription, starts, set(wanted.classes))) as stream:
                async for response in stream:
                    self._directory.check(caller)
                    yield response

    def _feeds_in(self, events: Events) -> list[str]:
        feeds = (self._topo, self._orders, self._depth)
        return [feed.name for feed in feeds if events.has(feed.section)]
