"""No command acted twice, or after it was refused, or on other terms than were sent."""

from collections.abc import Sequence

from phlox.api.commands_pb2 import Command
from phlox.api.floor_pb2 import SnapshotTaken
from phlox.api.reports_pb2 import Accepted, Report
from phlox.api.terms_pb2 import CAPACITY_MAKER
from phlox.lab.verify.outcry import OUTCRY_KINDS, is_outcry_as_sent
from phlox.lab.verify.run import ECHOES, Run
from phlox.lab.verify.verdict import Verdict


def check_commands(run: Run, reports: Sequence[tuple[str, Report]], verdict: Verdict) -> None:
    acted: set[tuple[str, int]] = set()
    refused: set[tuple[str, int]] = set()
    snapshots: dict[tuple[str, int], SnapshotTaken] = {}
    for member, report in reports:
        key, kind = (member, report.request), report.WhichOneof("kind")
        if not report.answer or key not in run.sent:
            continue
        if kind in ECHOES:
            if kind == "rejected" and key not in acted:
                refused.add(key)
            continue
        command = run.sent[key][0]
        what = f"{member}'s {command.WhichOneof('kind')} (event {report.sequence})"
        if kind == "snapshot_taken":
            # A repeat gets the first one's markets and expiry again.
            if snapshots.setdefault(key, report.snapshot_taken) != report.snapshot_taken:
                verdict.double("commands", f"{what} acted twice")
        elif key in acted:
            verdict.double("commands", f"{what} acted twice")
        elif kind == "accepted" and key in refused:
            verdict.violate("commands", f"{what} was accepted after it was rejected")
        elif kind == "accepted" and not _is_as_sent(report.accepted, command):
            verdict.violate("commands", f"{what} was accepted on other terms than were sent")
        acted.add(key)


def _is_as_sent(told: Accepted, command: Command) -> bool:
    terms = told.id, told.symbol, told.quantity, told.price
    if command.HasField("replace_order"):
        new = command.replace_order
        return (*terms, told.replaces) == (new.new_id, new.symbol, new.quantity, new.price, new.id)
    if command.HasField("sweep"):
        sweep = command.sweep
        sent = sweep.id, sweep.symbol, sweep.quantity, sweep.price
        return (*terms, told.side, told.capacity) == (*sent, sweep.side, CAPACITY_MAKER)
    if command.HasField("cross"):
        cross = command.cross
        sent = cross.agency.id, cross.symbol, cross.quantity, cross.limit
        return (*terms, told.side, told.capacity) == (*sent, cross.side, cross.agency.capacity)
    if command.WhichOneof("kind") in OUTCRY_KINDS:
        return is_outcry_as_sent(told, command)
    if command.HasField("send_to_book"):
        send = command.send_to_book
        return (told.id, told.symbol, told.replaces) == (send.new_id, send.symbol, send.id)
    order = getattr(command, command.WhichOneof("kind") or "new_order")
    sent = order.id, order.symbol, order.quantity, order.price
    return (*terms, told.side, told.capacity) == (*sent, order.side, order.capacity)
