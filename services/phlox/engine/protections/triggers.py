"""One partition's part of the count toward a Multi-Trigger (Options 3, Section 15(c)(2)(C)).

Each change is told whole, so the risk monitor can add up the partitions from any point in the log.
"""

from typing import Final

from phlox.engine.journal import Journal
from phlox.engine.messages import MultiTriggerStatus
from phlox.engine.reference.members import Maker
from phlox.engine.refusal import check_count

MOST_TRIGGERS: Final = 100
MOST_TARGETS: Final = 1_000_000


class Triggers:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        # By badge and Group, one of which is empty.
        self.statuses: dict[tuple[str, str], MultiTriggerStatus] = {}

    def count(self, maker: Maker) -> None:
        for status in self._of(maker):
            if status.triggers and not status.removed:
                changed = self.draft(status.badge, status.group)
                times_ms = [*status.trigger_times_ms, self._journal.now_ms]
                changed.trigger_times_ms = times_ms[-MOST_TRIGGERS:]
                self.tell(changed)

    def removal(self, maker: Maker) -> MultiTriggerStatus | None:
        """What keeps a Market Maker out until staff let it in."""
        if self.statuses:
            for status in self._of(maker):
                if status.removed:
                    return status
        return None

    def draft(self, badge: str, group: str) -> MultiTriggerStatus:
        """The next version of a status. It has no triggers yet."""
        old = self.statuses.get((badge, group))
        if old is None:
            check_count("Multi-Trigger Thresholds", len(self.statuses) + 1, MOST_TARGETS)
            old = MultiTriggerStatus()
        new = MultiTriggerStatus(badge, group, old.period_ms, old.triggers, old.epoch)
        new.removed, new.time_ms, new.version = old.removed, self._journal.now_ms, old.version + 1
        return new

    def tell(self, status: MultiTriggerStatus) -> None:
        self.statuses[status.badge, status.group] = status
        self._journal.emit(status)

    def _of(self, maker: Maker) -> list[MultiTriggerStatus]:
        keys = (maker.badge, ""), ("", maker.terms.group)
        return [self.statuses[key] for key in keys if key in self.statuses]


def removal_text(status: MultiTriggerStatus) -> str:
    return (
        f"Options 3, Section 15(c)(2)(C): {status.badge or f'the Group {status.group}'} reached"
        f" {status.triggers} triggers within {status.period_ms} ms, and needs re-entry by staff"
    )
