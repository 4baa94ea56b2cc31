"""Running the retained commands again, and comparing the digests with the log's and the shards'."""

from collections.abc import Iterable
from typing import NamedTuple

from phlox.api.matching_pb2 import GetDigestResponse
from phlox.api.snapshot_pb2 import Snapshot
from phlox.lab.access import Access
from phlox.lab.verify.log import Log
from phlox.lab.verify.verdict import Verdict
from phlox.matching.core import Core
from phlox.runtime.bus import Record
from phlox.runtime.errors import PhloxError

_SHARD_SECONDS = 3


class ShardDigest(NamedTuple):
    address: str
    partition: int
    told: GetDigestResponse


async def ask_shards(access: Access | None, verdict: Verdict) -> list[ShardDigest]:
    addresses = access.addresses.get("matching", ()) if access else ()
    if access is None or not addresses:
        verdict.notes.append("no shard was asked for its digests: none has a known address")
        return []
    found = []
    for address in addresses:
        try:
            async with access.shard(address, timeout=_SHARD_SECONDS) as shard:
                for status in (await shard.status()).partitions:
                    told = await shard.digest(status.partition)
                    found.append(ShardDigest(address, status.partition, told))
        except PhloxError as error:
            verdict.notes.append(f"the shard at {address} did not give its digests: {error}")
    return found


class Replay:
    """Each shard is held to the replay at its own offset, so shards need not be at the same one."""

    def __init__(
        self, log: Log, oldest: Snapshot | None, shards: Iterable[ShardDigest], verdict: Verdict
    ) -> None:
        self._log = log
        self._verdict = verdict
        self._core = Core(log.partition, oldest)
        self._shards = [each for each in shards if each.partition == log.partition]
        self._matched = 0
        self._has_diverged = False
        self._compare_shards()

    def take(self, record: Record) -> None:
        if self._has_diverged:
            return
        try:
            records = self._core.process(record)
        except Exception as error:
            self._diverge(f"the engine fails at the command record {record.offset}: {error!r}")
            return
        links = self._log.links[self._matched : self._matched + len(records)]
        # The replay may be ahead of the shards, which have yet to write the rest.
        for sealed, link in zip(records, links, strict=False):
            if sealed.digest != link.digest:
                self._diverge(
                    f"the command record {record.offset} gives other events than the log's"
                    f" {link.first} to {link.last}"
                )
                return
        self._matched += len(links)
        self._verdict.checked["command records"] += 1
        self._compare_shards()

    def finish(self) -> None:
        if self._has_diverged:
            return
        if self._matched < len(self._log.links):
            first = self._log.links[self._matched].first
            self._diverge(f"no command in the log gives the events from {first} on")
        for shard in self._shards:
            where = f"the shard at {shard.address} has partition {shard.partition}"
            if shard.told.command_offset > self._core.last_offset + 1:
                self._verdict.violate("shards", f"{where} past the end of the log")
            else:
                self._verdict.notes.append(f"{where} before the oldest retained point")

    def _compare_shards(self) -> None:
        core = self._core
        for shard in [s for s in self._shards if s.told.command_offset == core.last_offset + 1]:
            self._shards.remove(shard)
            self._verdict.checked["shard digests"] += 1
            told = shard.told
            if (told.event_digest, told.state_digest) != (core.digest, core.state_digest()):
                self._verdict.violate(
                    "shards",
                    f"the shard at {shard.address} differs from the replay in partition"
                    f" {shard.partition}, at the command offset {told.command_offset}",
                )

    def _diverge(self, text: str) -> None:
        self._has_diverged = True
        self._verdict.violate("replay", f"partition {self._log.partition}: {text}")
