"""The risk monitor's removals are the log's, as they stood at some time while it was asked."""

from collections.abc import Sequence

from phlox.api.risk_pb2 import ListRemovalsResponse
from phlox.lab.load.entries import Kind
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

# The reason, its text and its time. None is a Market Maker that may quote.
_Removal = tuple[int, str, int] | None


def check_risk(run: Run, logs: Sequence[Log], verdict: Verdict) -> None:
    answers = run.history.of(Kind.REMOVALS)
    if not (answers and run.settled and run.ended):
        verdict.notes.append("the risk monitor is not checked: the record lacks its final answer")
        return
    told: dict[tuple[str, str], _Removal] = {
        (each.badge, each.underlying): (each.reason, each.text, each.time_ms)
        for each in ListRemovalsResponse.FromString(answers[0].data).removals
    }
    for log in logs:
        settled, ended = run.settled[log.partition].sequence, run.ended[log.partition].sequence
        if log.base.sequence > settled:
            verdict.notes.append(f"partition {log.partition}: the risk monitor is not checked")
            continue
        roots = [root for root, partition in run.classes.items() if partition == log.partition]
        possible: dict[tuple[str, str], list[_Removal]] = {
            (badge, root): [None] for badge in run.history.setup.badges for root in roots
        }
        for notice in log.first_statuses + log.statuses:
            status = notice.quoting
            states = possible.get((status.badge, status.underlying))
            if states is not None and notice.sequence <= ended:
                if notice.sequence <= settled:
                    states.clear()
                removal = status.removed_for, status.text, status.time_ms
                states.append(removal if status.removed_for else None)
        verdict.checked["quoting states"] += len(possible)
        for (badge, root), states in possible.items():
            if (said := told.get((badge, root))) not in states:
                verdict.violate(
                    "risk",
                    f"{badge} in {root}: the monitor says {_words(said)}, and the log"
                    f" {_words(states[-1])}",
                )


def _words(removal: _Removal) -> str:
    return "not removed" if removal is None else f"removed at {removal[2]} ({removal[1]})"
