"""A shard's gRPC queries."""

import hmac
from random import Random
from typing import Any, cast

from grpc import StatusCode

from phlox.api import feeds_pb2, matching_pb2, matching_pb2_grpc, terms_pb2
from phlox.engine import messages
from phlox.engine.book.order import Order
from phlox.engine.exchange import is_compiled
from phlox.engine.prices import published
from phlox.matching.partition import Partition
from phlox.matching.shard import Shard
from phlox.runtime.bus import Bus
from phlox.runtime.rpc.guard import Context, Failure, bearer_token
from phlox.runtime.settings import Settings, required


class Matching(matching_pb2_grpc.MatchingServiceServicer):
    def __init__(self, bus: Bus, settings: Settings, random: Random) -> None:
        self._staff_token = required("STAFF_TOKEN", settings.staff_token).encode()
        self.shard = Shard(bus, settings, random)

    def attach(self, server: Any) -> None:
        matching_pb2_grpc.add_MatchingServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        return self.shard.is_ready()

    async def run(self) -> None:
        await self.shard.run()

    async def GetStatus(
        self, request: matching_pb2.GetStatusRequest, context: Context
    ) -> matching_pb2.GetStatusResponse:
        self._require_staff(context)
        return matching_pb2.GetStatusResponse(
            lane=self.shard.settings.lane,
            compiled=is_compiled(),
            partitions=[_status(partition) for partition in self.shard.owned()],
        )

    async def GetBook(
        self, request: matching_pb2.GetBookRequest, context: Context
    ) -> matching_pb2.GetBookResponse:
        self._require_staff(context)
        for partition in self.shard.owned():
            series = partition.core.engine.parts.listings.series.get(request.symbol)
            if series is not None:
                return matching_pb2.GetBookResponse(
                    sequence=partition.core.sequence,
                    state=cast(terms_pb2.TradingState.ValueType, series.state),
                    bids=map(_entry, series.bids.orders()),
                    asks=map(_entry, series.asks.orders()),
                    all_or_none=map(_entry, series.all_or_none_orders()),
                    stops=map(_entry, series.stop_orders()),
                    pbbo=_top(series.top),
                    abbo=_top(series.abbo()),
                    nbbo=_top(series.nbbo()),
                )
        raise Failure(
            StatusCode.FAILED_PRECONDITION,
            f"no partition of this shard lists {request.symbol[:40]!a}",
        )

    async def GetDigest(
        self, request: matching_pb2.GetDigestRequest, context: Context
    ) -> matching_pb2.GetDigestResponse:
        self._require_staff(context)
        if request.partition not in (self.shard.share or ()):
            raise Failure(
                StatusCode.FAILED_PRECONDITION, f"this shard lacks partition {request.partition}"
            )
        core = self.shard.partitions[request.partition].core
        return matching_pb2.GetDigestResponse(
            sequence=core.sequence,
            event_digest=core.digest,
            state_digest=core.state_digest(),
            command_offset=core.last_offset + 1,
        )

    def _require_staff(self, context: Context) -> None:
        if not hmac.compare_digest(bearer_token(context).encode(), self._staff_token):
            raise Failure(StatusCode.PERMISSION_DENIED, "only staff may ask a shard")


def _status(partition: Partition) -> matching_pb2.PartitionStatus:
    core = partition.core
    return matching_pb2.PartitionStatus(
        partition=partition.number,
        caught_up=partition.caught_up,
        sequence=core.sequence,
        digest=core.digest,
        command_offset=core.last_offset + 1,
        time_ms=core.engine.now_ms,
    )


def _entry(order: Order) -> matching_pb2.BookEntry:
    return matching_pb2.BookEntry(
        ref=order.ref,
        member=order.account.name,
        id=order.id,
        badge=order.badge,
        capacity=cast(terms_pb2.Capacity.ValueType, order.capacity),
        price=published(order.price),
        shown=published(order.shown),
        size=order.size,
        side=cast(terms_pb2.Side.ValueType, order.side),
    )


def _top(top: messages.Top) -> feeds_pb2.Top:
    return feeds_pb2.Top(
        symbol=top.symbol,
        bid=top.bid,
        bid_size=top.bid_size,
        ask=top.ask,
        ask_size=top.ask_size,
        bid_non_firm=top.bid_non_firm,
        ask_non_firm=top.ask_non_firm,
    )
