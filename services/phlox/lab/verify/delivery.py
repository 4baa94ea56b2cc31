"""Each member saw exactly its reports, once each and in order, and every command was answered."""

from collections import Counter
from collections.abc import Mapping, Sequence

from phlox.api.reports_pb2 import Report
from phlox.lab.load.entries import Kind
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import ECHOES, Run
from phlox.lab.verify.verdict import Verdict

Reports = Mapping[int, Sequence[tuple[str, Report]]]
# By its bytes: a report, and the partitions that have it.
_Logged = dict[bytes, tuple[Report, list[int]]]


def check_delivery(run: Run, logs: Sequence[Log], reports: Reports, verdict: Verdict) -> None:
    # A client is not told a report's partition. Its number and content are enough to find it,
    # except that two partitions may answer a command for all of them under one number.
    logged: dict[str, _Logged] = {member: {} for member in run.members}
    staff_answers: set[int] = set()
    for partition, found in reports.items():
        for member, report in found:
            if member in logged:
                key = report.SerializeToString()
                logged[member].setdefault(key, (report, []))[1].append(partition)
            elif member == "@staff":
                staff_answers.add(report.request)
    answered = {
        (member, report.request)
        for member, seen in run.seen.items()
        for report in seen
        if report.answer
    }
    for member in run.members:
        _check_member(run, member, logs, logged[member], answered, verdict)
    _check_staff(run, logs, staff_answers, verdict)
    unanswered = sum(key not in answered for key in run.sent)
    if unanswered and run.reached:
        verdict.violate("answers", f"{unanswered:,} commands were never answered")
    elif unanswered:
        verdict.notes.append(f"{unanswered:,} commands were unanswered when the record ended")


def _check_member(
    run: Run,
    member: str,
    logs: Sequence[Log],
    logged: _Logged,
    answered: set[tuple[str, int]],
    verdict: Verdict,
) -> None:
    delivered: Counter[bytes] = Counter()
    newest = dict.fromkeys(range(len(logs)), 0)
    for report in run.seen[member]:
        if not report.sequence:
            # Order entry refused it before the log.
            continue
        key = report.SerializeToString()
        partitions = logged[key][1] if key in logged else []
        delivered[key] += 1
        if delivered[key] <= len(partitions):
            if len(partitions) == 1:
                if report.sequence < newest[partitions[0]]:
                    verdict.violate("reports", f"{member} saw {_describe(report)} out of order")
                newest[partitions[0]] = max(newest[partitions[0]], report.sequence)
            verdict.checked["reports"] += 1
        elif delivered[key] <= len(partitions) + _trimmed_copies(run, member, report, logs):
            continue
        elif delivered[key] > 1:
            verdict.double("reports", f"{member} saw {_describe(report)} twice")
        else:
            check = "acknowledged" if report.answer else "reports"
            verdict.lose(check, f"{member} saw {_describe(report)}, which the log lacks")
    for key, (report, partitions) in logged.items():
        # A record that was cut short has no cursors, and shows only how far its reports came.
        due = sum(report.sequence <= run.reached.get((member, p), newest[p]) for p in partitions)
        is_echo = report.answer and report.WhichOneof("kind") in ECHOES
        if delivered[key] < due and not (is_echo and (member, report.request) in answered):
            verdict.lose("reports", f"{member} never saw {_describe(report)}")


def _trimmed_copies(run: Run, member: str, report: Report, logs: Sequence[Log]) -> int:
    """In how many partitions it may have been, before they were trimmed."""
    body = getattr(report, report.WhichOneof("kind") or "done")
    partition = run.partition_of(getattr(body, "symbol", ""))
    if partition is None and (member, report.request) in run.sent:
        partition = run.sent[member, report.request][1]
    possible = logs if partition is None else [logs[partition]]
    return sum(
        run.began[log.partition].sequence < report.sequence <= log.unseen for log in possible
    )


def _check_staff(run: Run, logs: Sequence[Log], logged: set[int], verdict: Verdict) -> None:
    for entry in run.history.of(Kind.STAFF_ANSWER):
        report = Report.FromString(entry.data)
        is_missing = report.sequence and report.request not in logged
        if is_missing and not _trimmed_copies(run, "@staff", report, logs):
            verdict.lose("acknowledged", f"staff saw {_describe(report)}, which the log lacks")


def _describe(report: Report) -> str:
    kind = report.WhichOneof("kind") or "done"
    about = getattr(getattr(report, kind), "id", "")
    return f"event {report.sequence} ({kind}{f' {about!a}' if about else ''})"
