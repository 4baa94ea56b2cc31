"""Sending a Multi-Trigger's purge to each partition, until its notice confirms it.

A purge is named by its target and epoch, so a restarted or second monitor only repeats it.
"""

import asyncio
import logging
from collections.abc import Sequence

from prometheus_client import Gauge

from phlox.api.commands_pb2 import Command, MultiTriggerPurge
from phlox.api.log_pb2 import MultiTriggerStatus
from phlox.risk.windows import Target
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.metrics import RISK
from phlox.runtime.tasks import Signal, patiently, together

_log = logging.getLogger(__name__)
SENDER = "@risk"
RESEND_SECONDS = 1
_PURGES_A_RECORD = 1_000
_NOTIFYING_PARTITION = 0

_UNCONFIRMED = Gauge(
    "phlox_unconfirmed_purges", "Purges that a partition has yet to confirm.", registry=RISK
)


class Purges:
    def __init__(self, writer: CommandWriter, partitions: int) -> None:
        self._writer = writer
        # For each partition, the epoch of each purge that it owes.
        self._owed: list[dict[Target, int]] = [{} for _ in range(partitions)]
        self._changed = Signal()

    def order(self, target: Target, epoch: int, partitions: Sequence[int]) -> bool:
        """True if that is news."""
        new = [each for each in partitions if self._owed[each].get(target) != epoch]
        if new:
            _log.info("a Multi-Trigger purge", extra={**target._asdict(), "epoch": epoch})
            for partition in new:
                self._owed[partition][target] = epoch
            self._tell()
        return bool(new)

    def settle(self, target: Target, partition: int, status: MultiTriggerStatus) -> None:
        """Drops what a partition's status confirms, and what staff's re-entry has overtaken."""
        for each, owed in enumerate(self._owed):
            is_confirmed = each == partition and status.removed
            if target in owed and owed[target] < status.epoch + is_confirmed:
                del owed[target]
                self._tell()

    async def confirmed(self) -> None:
        await self._changed.until(lambda: not any(self._owed))

    async def run(self) -> None:
        await together(*map(self._pursue, range(len(self._owed))))

    def _tell(self) -> None:
        _UNCONFIRMED.set(sum(map(len, self._owed)))
        self._changed.notify()

    async def _pursue(self, partition: int) -> None:
        while True:
            await self._changed.until(lambda: self._owed[partition])
            await patiently(
                lambda: self._send_each_once(partition),
                f"a purge is not in the log of partition {partition} yet",
            )

    async def _send_each_once(self, partition: int) -> None:
        """Sends what is owed, and new purges as they come, until it is time to send all again."""
        owed, clock = self._owed[partition], asyncio.get_running_loop().time
        sent: set[tuple[Target, int]] = set()
        resend_at = clock() + RESEND_SECONDS
        while owed:
            unsent = [each for each in owed.items() if each not in sent][:_PURGES_A_RECORD]
            if unsent:
                sent.update(unsent)
                commands = [_purge(partition, *each) for each in unsent]
                await self._writer.submit(partition, SENDER, commands)
            elif (left := resend_at - clock()) > 0.001:
                await self._changed.wait(left)
            else:
                return


def _purge(partition: int, target: Target, epoch: int) -> Command:
    purge = MultiTriggerPurge(
        badge=target.badge,
        group=target.group,
        epoch=epoch,
        notifies=partition == _NOTIFYING_PARTITION,
    )
    return Command(multi_trigger_purge=purge)
