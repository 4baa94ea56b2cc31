"""Each member saw exactly its reports, once each and in order, and every command was answered."""

from collections.abc import Mapping, Sequence

from phlox.api.reports_pb2 import Report
from phlox.lab.load.entries import Kind
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import ECHOES, Run
from phlox.lab.verify.verdict import Verdict

Reports = Mapping[int, Sequence[tuple[str, Report]]]


def check_delivery(run: Run, logs: Sequence[Log], reports: Reports, verdict: Verdict) -> None:
    # A client is not told a report's partition. Its number and content are enough to find it.
    logged: dict[str, dict[bytes, tuple[int, Report]]] = {member: {} for member in run.members}
    staff_answers: set[int] = set()
    for partition, found in reports.items():
        for member, report in found:
            if member in logged:
                logged[member][report.SerializeToString()] = partition, report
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
    logged: dict[bytes, tuple[int, Report]],
    answered: set[tuple[str, int]],
    verdict: Verdict,
) -> None:
    delivered: set[bytes] = set()
    newest = dict.fromkeys(range(len(logs)), 0)
    for report in run.seen[member]:
        if not report.sequence:
            # Order entry refused it before the log.
            continue
        key = report.SerializeToString()
        if key in delivered:
            verdict.double("reports", f"{member} saw {_describe(report)} twice")
        elif key in logged:
            partition = logged[key][0]
            if report.sequence < newest[partition]:
                verdict.violate("reports", f"{member} saw {_describe(report)} out of order")
            newest[partition] = max(newest[partition], report.sequence)
            verdict.checked["reports"] += 1
        elif not _may_be_trimmed(run, member, report, logs):
            check = "acknowledged" if report.answer else "reports"
            verdict.lose(check, f"{member} saw {_describe(report)}, which the log lacks")
        delivered.add(key)
    for key, (partition, report) in logged.items():
        # A record that was cut short has no cursors, and shows only how far its reports came.
        due = report.sequence <= run.reached.get((member, partition), newest[partition])
        is_echo = report.answer and report.WhichOneof("kind") in ECHOES
        if due and key not in delivered and not (is_echo and (member, report.request) in answered):
            verdict.lose("reports", f"{member} never saw {_describe(report)}")


def _may_be_trimmed(run: Run, member: str, report: Report, logs: Sequence[Log]) -> bool:
    body = getattr(report, report.WhichOneof("kind") or "done")
    partition = run.partition_of(getattr(body, "symbol", ""))
    if partition is None and (member, report.request) in run.sent:
        partition = run.sent[member, report.request][1]
    possible = logs if partition is None else [logs[partition]]
    return any(
        run.began[log.partition].sequence < report.sequence <= log.unseen for log in possible
    )


def _check_staff(run: Run, logs: Sequence[Log], logged: set[int], verdict: Verdict) -> None:
    for entry in run.history.of(Kind.STAFF_ANSWER):
        report = Report.FromString(entry.data)
        is_missing = report.sequence and report.request not in logged
        if is_missing and not _may_be_trimmed(run, "@staff", report, logs):
            verdict.lose("acknowledged", f"staff saw {_describe(report)}, which the log lacks")


def _describe(report: Report) -> str:
    kind = report.WhichOneof("kind") or "done"
    about = getattr(getattr(report, kind), "id", "")
    return f"event {report.sequence} ({kind}{f' {about!a}' if about else ''})"
