"""A Multi-Trigger Threshold that is reached purges every partition once, and no other does
(Options 3, Section 15(c)(2)(C)). Triggers are counted here from the removals themselves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import MultiTriggerStatus, QuotingStatus
from phlox.api.risk_pb2 import ListRemovalsResponse, Removal
from phlox.lab.load.entries import Kind
from phlox.lab.verify.delivery import Reports
from phlox.lab.verify.events import Event, merged
from phlox.lab.verify.floor import is_in_the_crowd
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_CHECK = "multi-trigger"
_THRESHOLDS = (terms.REASON_PERCENTAGE_THRESHOLD, terms.REASON_VOLUME_THRESHOLD)
# A badge and a Group, of which one is empty.
_Target = tuple[str, str]


class _Setting(NamedTuple):
    """The count begins again with each. `number` is zero for all before the run."""

    number: int = 0
    period_ms: int = 0
    triggers: int = 0


@dataclass
class _Epoch:
    triggers_ms: dict[_Setting, list[int]] = field(default_factory=dict)
    # By partition.
    purged_ms: dict[int, int] = field(default_factory=dict)
    was_purged_in_run: bool = False

    def reached(self) -> set[_Setting]:
        return {
            setting
            for setting, times in self.triggers_ms.items()
            for first in times
            if sum(0 <= time - first < setting.period_ms for time in times) >= setting.triggers
        }


_Epochs = defaultdict[_Target, defaultdict[int, _Epoch]]


class _Partition:
    def __init__(self, run: Run, log: Log, epochs: _Epochs, verdict: Verdict) -> None:
        self.settings: defaultdict[_Target, _Setting] = defaultdict(_Setting)
        # Whether each target was removed, at any time while the risk monitor was last asked.
        self.at_the_end: defaultdict[_Target, set[bool]] = defaultdict(lambda: {False})
        self._asked = [each[log.partition].sequence for each in (run.settled, run.ended) if each]
        self._setup = run.history.setup
        self._log = log
        self._epochs = epochs
        self._verdict = verdict
        self._statuses: dict[_Target, MultiTriggerStatus] = {}
        # For each badge, the underlyings that its latest purge has been reported in.
        self._told: dict[str, set[str]] = {}
        for notice in log.first_statuses:
            status = notice.multi_trigger
            self._take_status(status, 0)
            for time_ms in status.trigger_times_ms:
                self._count(status, time_ms)

    def take(self, event: Event) -> None:
        kind, told = event.kind, event.told
        is_quoting = kind == "quotes_accepted" or (
            kind == "filled" and not told.id and not is_in_the_crowd(told)
        )
        if kind == "multi_trigger":
            self._take_status(told, event.sequence)
        elif kind == "quoting":
            self._take_removal(told)
        elif kind == "purged" and told.reason == terms.REASON_MULTI_TRIGGER:
            self._take_purge(event)
        elif is_quoting and self._is_purged(told.badge):
            self._verdict.violate(_CHECK, f"{self._about(event)} quotes while it is purged")

    def _take_status(self, status: MultiTriggerStatus, sequence: int) -> None:
        target, setup = (status.badge, status.group), self._setup
        if status.badge not in setup.badges and not (status.group and status.group == setup.group):
            return
        self._statuses[target] = status
        setting = self.settings[target]
        if (setting.period_ms, setting.triggers) != (status.period_ms, status.triggers):
            number = setting.number + (sequence > self._log.unseen)
            self.settings[target] = _Setting(number, status.period_ms, status.triggers)
        if self._asked and sequence <= self._asked[-1]:
            earlier = self.at_the_end[target] if sequence > self._asked[0] else set()
            self.at_the_end[target] = earlier | {status.removed}
        epoch = self._epochs[target][status.epoch]
        if status.removed and self._log.partition not in epoch.purged_ms:
            epoch.purged_ms[self._log.partition] = status.time_ms
            epoch.was_purged_in_run |= sequence > self._log.unseen
            self._told |= {each: set() for each in (setup.grouped if status.group else target[:1])}

    def _take_removal(self, told: QuotingStatus) -> None:
        for status in self._of(told.badge) if told.removed_for in _THRESHOLDS else ():
            if status.triggers and not status.removed:
                self._count(status, told.time_ms)

    def _count(self, status: MultiTriggerStatus, time_ms: int) -> None:
        if (target := (status.badge, status.group)) in self._statuses:
            triggers_ms = self._epochs[target][status.epoch].triggers_ms
            triggers_ms.setdefault(self.settings[target], []).append(time_ms)

    def _take_purge(self, event: Event) -> None:
        badge, underlying = event.told.badge, event.told.underlying
        if badge not in self._setup.badges:
            return
        if not self._is_purged(badge):
            self._verdict.violate(_CHECK, f"{self._about(event)} is purged with no cause")
        elif underlying in self._told[badge]:
            self._verdict.double(_CHECK, f"{self._about(event)} is purged twice in one epoch")
        else:
            self._told[badge].add(underlying)

    def _is_purged(self, badge: str) -> bool:
        return any(status.removed for status in self._of(badge))

    def _of(self, badge: str) -> list[MultiTriggerStatus]:
        group = self._setup.group if badge in self._setup.grouped else ""
        return [self._statuses[key] for key in ((badge, ""), ("", group)) if key in self._statuses]

    def _about(self, event: Event) -> str:
        return f"partition {self._log.partition}, event {event.sequence}: {event.told.badge}"


def check_multi_triggers(run: Run, logs: Sequence[Log], reports: Reports, verdict: Verdict) -> None:
    epochs: _Epochs = defaultdict(lambda: defaultdict(_Epoch))
    partitions = [_Partition(run, log, epochs, verdict) for log in logs]
    for partition, log in zip(partitions, logs, strict=True):
        for event in merged(log.statuses, reports[log.partition]):
            partition.take(event)
    if any(log.base.sequence > run.began[log.partition].sequence for log in logs):
        return
    for target, by_number in epochs.items():
        for number, epoch in by_number.items():
            name, reached = f"{''.join(target)}, epoch {number}", epoch.reached()
            verdict.checked["Multi-Trigger purges"] += epoch.was_purged_in_run
            if epoch.was_purged_in_run and not reached:
                verdict.violate(_CHECK, f"{name} is purged, and its threshold was not reached")
            # A new setting or a re-entry may overtake a purge. The load sends neither while it
            # expects one.
            stands = number == max(by_number) and partitions[0].settings[target] in reached
            for log in logs if stands and run.reached else ():
                if log.partition not in epoch.purged_ms:
                    verdict.lose(_CHECK, f"{name} never purged partition {log.partition}")
    _check_lockouts(run, epochs, verdict)
    _check_last_answer(run, partitions, verdict)


def _check_lockouts(run: Run, epochs: _Epochs, verdict: Verdict) -> None:
    for entry in run.history.of(Kind.LOCKED_OUT):
        badge, told = run.history.setup.badges[entry.member], _everywhere(entry.data)
        verdict.checked["lockouts"] += 1
        if not any(each.badge == badge for each in told):
            verdict.violate("risk", f"{badge} is purged everywhere, and the monitor omits it")
        for each in told:
            purges = epochs[_target(each)].values()
            if not any(each.time_ms in epoch.purged_ms.values() for epoch in purges):
                verdict.violate("risk", f"the log has no purge of {badge} at {each.time_ms}")


def _check_last_answer(run: Run, partitions: Sequence[_Partition], verdict: Verdict) -> None:
    for entry in run.history.of(Kind.REMOVALS) if run.settled and run.ended else ():
        said = {_target(each) for each in _everywhere(entry.data)}
        for target in sorted(said.union(*(each.at_the_end for each in partitions))):
            possible = [each.at_the_end[target] for each in partitions]
            if target in said and not any(True in each for each in possible):
                verdict.violate("risk", f"only the monitor ends with {''.join(target)} purged")
            elif target not in said and {True} in possible:
                verdict.violate("risk", f"only the log ends with {''.join(target)} purged")


def _everywhere(answer: bytes) -> list[Removal]:
    return [
        each for each in ListRemovalsResponse.FromString(answer).removals if not each.underlying
    ]


def _target(removal: Removal) -> _Target:
    return ("", removal.group) if removal.group else (removal.badge, "")
