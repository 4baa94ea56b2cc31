"""Adding up the partitions' triggers (Options 3, Section 15(c)(2)(C)).

The answer depends only on each partition's latest status, and its times are the log's. So any
replica gives the same one, however late it asks.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from google.protobuf import json_format

from phlox.api.log_pb2 import MultiTriggerStatus
from phlox.risk.store import Entry, Store, as_json


class Target(NamedTuple):
    """A Market Maker or a Group. The other name is empty."""

    badge: str = ""
    group: str = ""

    @property
    def key(self) -> str:
        return f"triggers:group:{self.group}" if self.group else f"triggers:badge:{self.badge}"


def entry_of(partition: int, status: MultiTriggerStatus) -> Entry:
    key = Target(status.badge, status.group).key
    return Entry(key, str(partition), status.version, as_json(status))


def epoch_to_purge(statuses: Collection[MultiTriggerStatus]) -> int | None:
    """The current epoch, if its threshold was reached."""
    epoch = max((status.epoch for status in statuses), default=0)
    # While a new setting is on its way round, the old triggers must not count toward it.
    by_setting: dict[tuple[int, int], list[int]] = {}
    for status in statuses:
        if status.epoch == epoch:
            if status.removed:
                return epoch
            setting = status.period_ms, status.triggers
            by_setting.setdefault(setting, []).extend(status.trigger_times_ms)
    reached = any(_is_reached(*setting, sorted(times)) for setting, times in by_setting.items())
    return epoch if reached else None


def _is_reached(period_ms: int, triggers: int, times_ms: list[int]) -> bool:
    spans = zip(times_ms, times_ms[triggers - 1 :], strict=False)
    return triggers > 0 and any(last - first < period_ms for first, last in spans)


async def stored_window(
    store: Store, target: Target, known: Mapping[int, MultiTriggerStatus]
) -> list[MultiTriggerStatus] | None:
    """Writes the partitions' statuses, and reads the window back.

    None if it is not the log's, as after a flush. A purge must never rest on anything else.
    """
    entries = [entry_of(partition, status) for partition, status in known.items()]
    # From mark 0 to mark 0, since this says nothing of how complete the store is.
    await store.write(0, 0, 0, entries)
    values = await store.read([target.key])
    if sorted(values) != sorted(entry.value for entry in entries):
        return None
    return [json_format.Parse(value, MultiTriggerStatus()) for value in values]
