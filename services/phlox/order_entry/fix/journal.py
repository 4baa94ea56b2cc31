"""Sessions' states in Kafka. Every replica follows them all, so a logon reads nothing but its own
claim. Any call may raise Unavailable, after which the session must be claimed again."""

import asyncio
import json
import logging
import zlib
from contextlib import aclosing, suppress
from functools import partial
from random import Random

from phlox.order_entry.fix.ledger import Kind, Ledger, records
from phlox.order_entry.fix.state import Change, State
from phlox.runtime.bus import Bus, Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import OutOfRange, Unavailable
from phlox.runtime.tasks import Signal, patiently, together

WRITE_SECONDS = 10
# A checkpoint is due once the changes outweigh both this and the last one, or after this long.
CHECKPOINT_BYTES = 2**20
CHECKPOINT_MS = 3_600_000
FORGET_MS = 7 * 86_400_000
TIDY_SECONDS = 600

# More than this is packed or parsed in a thread, so that other sessions go on.
_BRIEF_ROWS, _BRIEF_BYTES = 5_000, 65_536
_log = logging.getLogger(__name__)


class Superseded(Unavailable):
    """The session has been claimed again."""


class Journal:
    def __init__(self, bus: Bus, random: Random) -> None:
        self.ledger = Ledger()
        self.caught_up = False
        self._bus = bus
        self._random = random
        self._offsets: dict[int, int] = {}
        self._moved = Signal()

    async def run(self) -> None:
        await together(self._follow(), self._keep_tidy())

    def sessions(self) -> list[str]:
        return [name for name, account in self.ledger.accounts.items() if account.steps]

    async def claim(self, name: str) -> "Claim":
        if not self.caught_up:
            raise Unavailable("this replica is still reading the FIX journal")
        claim = Claim(self, name, await self.append(name, Kind.CLAIM, 0, 0, b""))
        claim.check()
        steps = self.ledger.accounts[name].steps[:]
        claim.state = (
            await asyncio.to_thread(_restore, steps)
            if sum(map(len, steps)) > _BRIEF_BYTES
            else _restore(steps)
        )
        return claim

    async def append(self, name: str, kind: Kind, epoch: int, step: int, content: bytes) -> int:
        """Returns the last record's offset, once it has been read back."""
        partition = zlib.crc32(name.encode()) % self._bus.partitions
        appends = [
            self._bus.append(Topic.FIX, partition, header, value)
            for header, value in records(name, kind, epoch, step, content)
        ]
        try:
            async with asyncio.timeout(WRITE_SECONDS):
                offset = (await asyncio.gather(*appends))[-1].offset
                await self._moved.until(lambda: self._offsets[partition] > offset)
        except TimeoutError:
            raise Unavailable("Kafka did not take the FIX journal's record in time") from None
        return offset

    async def tidy(self) -> None:
        """Copies idle sessions forward or forgets them, and trims what no session needs."""
        for name, account in list(self.ledger.accounts.items()):
            # A connection would have written a checkpoint by now.
            if account.steps and now_ms() - account.time_ms > 2 * CHECKPOINT_MS:
                claim = await self.claim(name)
                is_wanted = now_ms() - claim.state.used_ms < FORGET_MS
                content = await _packed(claim.state.whole()) if is_wanted else b""
                await self.append(name, Kind.CHECKPOINT, claim.epoch, 1, content)
        for partition in range(self._bus.partitions):
            # The last hour is left for checkpoints under way, and for replicas that are behind.
            recent = await self._bus.offset_at(Topic.FIX, partition, now_ms() - CHECKPOINT_MS)
            if not self.caught_up or self.ledger.is_outdated:
                return
            accounts = self.ledger.accounts.values()
            needed = [
                each.offset for each in accounts if each.steps and each.partition == partition
            ]
            await self._bus.trim(
                Topic.FIX, partition, min(recent, self._offsets[partition], *needed)
            )

    async def _keep_tidy(self) -> None:
        while True:
            # Replicas that kept step would take the idle sessions from each other.
            await asyncio.sleep(TIDY_SECONDS * self._random.uniform(0.5, 1.5))
            try:
                await self.tidy()
            except Unavailable as error:
                _log.warning("the FIX journal was not trimmed", extra={"cause": str(error)})

    async def _follow(self) -> None:
        while True:
            # A replica that slept through a trim begins again, and its connections end.
            with suppress(OutOfRange):
                await self._read()
            self.ledger, self.caught_up = Ledger(), False

    async def _read(self) -> None:
        held = {
            partition: await patiently(partial(self._bus.bounds, Topic.FIX, partition))
            for partition in range(self._bus.partitions)
        }
        self._offsets = {partition: bounds.start for partition, bounds in held.items()}
        self.caught_up = not any(held.values())
        async with aclosing(self._bus.read(Topic.FIX, dict(self._offsets))) as batches:
            async for batch in batches:
                for record in batch:
                    self.ledger.take(record)
                    self._offsets[record.partition] = record.offset + 1
                self.caught_up = self.caught_up or all(
                    self._offsets[partition] >= bounds.stop for partition, bounds in held.items()
                )
                self._moved.notify()


class Claim:
    """One connection's hold on a session."""

    def __init__(self, journal: Journal, name: str, epoch: int) -> None:
        self.state = State()
        self.epoch = epoch
        self._journal = journal
        self._ledger = journal.ledger
        self._name = name
        self._is_sure = True

    def check(self) -> None:
        if self._ledger is not self._journal.ledger or self._name not in self._ledger.accounts:
            raise Unavailable("this replica lost its place in the FIX journal")
        if self._ledger.is_outdated:
            raise Unavailable("the FIX journal has records that need a newer release")
        if self._ledger.accounts[self._name].epoch != self.epoch:
            raise Superseded("the session has logged on elsewhere")

    async def commit(self) -> None:
        """Once this returns, whoever claims the session next will find the state as it is now."""
        self.check()
        if not self._is_sure:
            raise Unavailable("Kafka may not have taken the session's last record")
        self._is_sure = False
        self.state.used_ms = now_ms()
        account, changes = self._ledger.accounts[self._name], self.state.take_changes()
        if (
            not account.steps
            or account.changed_bytes > max(CHECKPOINT_BYTES, len(account.steps[0]))
            or now_ms() - account.time_ms > CHECKPOINT_MS
        ):
            kind, content = Kind.CHECKPOINT, await _packed(self.state.whole())
        else:
            kind, content = Kind.CHANGES, await _packed(changes)
        step = account.step + 1
        await self._journal.append(self._name, kind, self.epoch, step, content)
        self.check()
        if account.step != step:
            raise Unavailable("the session's last record came back damaged")
        self._is_sure = True


async def _packed(changes: list[Change]) -> bytes:
    return await asyncio.to_thread(_pack, changes) if len(changes) > _BRIEF_ROWS else _pack(changes)


def _pack(changes: list[Change]) -> bytes:
    return zlib.compress(json.dumps(changes, separators=(",", ":")).encode(), 1)


def _restore(steps: list[bytes]) -> State:
    return State(change for step in steps for change in json.loads(zlib.decompress(step)))
