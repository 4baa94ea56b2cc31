"""A shard's gRPC queries."""

from random import Random
from typing import Any

from grpc import StatusCode

from phlox.api import matching_pb2, matching_pb2_grpc
from phlox.engine.exchange import is_compiled
from phlox.engine.rules import NEWEST_RULES
from phlox.matching.books import find_book
from phlox.matching.partition import Partition
from phlox.matching.shard import Shard
from phlox.runtime.bus import Bus
from phlox.runtime.rpc.guard import Context, Failure, bearer_token
from phlox.runtime.settings import Settings
from phlox.runtime.tokens import hash_token


class Matching(matching_pb2_grpc.MatchingServiceServicer):
    def __init__(self, bus: Bus, settings: Settings, random: Random) -> None:
        self._staff_hashes = settings.staff_hashes()
        self.shard = Shard(bus, settings, random)

    def attach(self, server: Any) -> None:
        matching_pb2_grpc.add_MatchingServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        return self.shard.is_ready()

    async def run(self) -> None:
        await self.shard.run()

    def hand_over(self) -> None:
        self.shard.leave_group()

    async def GetStatus(
        self, request: matching_pb2.GetStatusRequest, context: Context
    ) -> matching_pb2.GetStatusResponse:
        self._require_staff(context)
        return matching_pb2.GetStatusResponse(
            lane=self.shard.settings.lane,
            compiled=is_compiled(),
            newest_rules=NEWEST_RULES,
            partitions=[_status(partition) for partition in self.shard.owned()],
        )

    async def GetBook(
        self, request: matching_pb2.GetBookRequest, context: Context
    ) -> matching_pb2.GetBookResponse:
        self._require_staff(context)
        for partition in self.shard.owned():
            book = find_book(partition.core.engine.parts.listings, request.symbol)
            if book is not None:
                book.sequence = partition.core.sequence
                return book
        raise Failure(
            StatusCode.FAILED_PRECONDITION,
            f"no partition of this shard lists {request.symbol[:200]!a}",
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
        if hash_token(bearer_token(context)) not in self._staff_hashes:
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
        rules=core.engine.parts.journal.rules,
    )
