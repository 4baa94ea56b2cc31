"""The risk monitor's parts, and its gRPC query."""

from typing import Any

from grpc import StatusCode

from phlox.api import risk_pb2 as api
from phlox.api import risk_pb2_grpc
from phlox.api.reference_pb2 import MarketMaker
from phlox.risk.mirror import Mirror
from phlox.risk.multi_trigger import MultiTrigger
from phlox.risk.purges import Purges
from phlox.risk.removals import removals
from phlox.risk.store import Store
from phlox.risk.totals.keeper import keep_totals
from phlox.runtime.bus import Bus
from phlox.runtime.directory import Caller, Directory
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.rpc.guard import Context, Failure
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import together


class RiskMonitor(risk_pb2_grpc.RiskServiceServicer):
    def __init__(self, bus: Bus, store: Store, settings: Settings) -> None:
        self._bus = bus
        self._settings = settings
        self._follower = Follower(bus)
        self._directory = Directory(self._follower, settings)
        self._mirror = Mirror(self._follower, store)
        self._purges = Purges(CommandWriter(bus), bus.partitions)
        self._multi_trigger = MultiTrigger(self._follower, store, self._purges)

    def attach(self, server: Any) -> None:
        risk_pb2_grpc.add_RiskServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        return self._follower.caught_up

    async def run(self) -> None:
        await together(
            self._follower.run(),
            self._mirror.run(),
            self._multi_trigger.run(),
            self._purges.run(),
            keep_totals(self._bus, self._settings),
        )

    async def ListRemovals(
        self, request: api.ListRemovalsRequest, context: Context
    ) -> api.ListRemovalsResponse:
        caller = await self._directory.authenticate(context)
        await self._follower.sync()
        await self._multi_trigger.finish()
        found = await removals(self._mirror, self._makers(caller, request.badge))
        return api.ListRemovalsResponse(removals=found)

    def _makers(self, caller: Caller, wanted: str) -> list[MarketMaker]:
        makers = [
            maker
            for name, each in self._directory.members.items()
            if caller.is_staff or name == caller.name
            for maker in each.member.makers
            if wanted in ("", maker.badge)
        ]
        if wanted and not makers:
            raise Failure(StatusCode.NOT_FOUND, f"the caller has no badge {wanted[:40]!a}")
        return makers
