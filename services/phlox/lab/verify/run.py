"""A history, parsed and sorted for the checks."""

from typing import Any

from phlox.api.commands_pb2 import Command
from phlox.api.market_data_pb2 import StreamDepthResponse, StreamOrdersResponse, StreamTopoResponse
from phlox.api.order_entry_pb2 import Resume
from phlox.api.reports_pb2 import Report
from phlox.lab.load import History
from phlox.lab.load.entries import Kind
from phlox.lab.load.symbols import root_of
from phlox.lab.verify.log import Log

# What the exchange says to a repeat. Any other answer means that the command acted.
ECHOES = ("order_state", "rejected", "done")
_BROADCASTS = ("set_multi_trigger", "kill_switch", "renew_lease", "end_lease")
_FEEDS: dict[Kind, Any] = {
    Kind.TOPO: StreamTopoResponse,
    Kind.ORDERS: StreamOrdersResponse,
    Kind.DEPTH: StreamDepthResponse,
}


class Run:
    def __init__(self, history: History) -> None:
        self.history = history
        self.classes = history.setup.classes
        self.members = names = history.setup.members
        # By member and request: the command, and its partition unless it is for all.
        self.sent: dict[tuple[str, int], tuple[Command, int | None]] = {}
        self.seen: dict[str, list[Report]] = {name: [] for name in names}
        # By member and partition: the event up to which its client had every report.
        self.reached: dict[tuple[str, int], int] = {}
        self.feeds: dict[Kind, list[Any]] = {kind: [] for kind in _FEEDS}
        for entry in history.entries:
            if entry.kind is Kind.SENT:
                command = Command.FromString(entry.data)
                partition = None if command.WhichOneof("kind") in _BROADCASTS else entry.partition
                self.sent[names[entry.member], command.request] = command, partition
            elif entry.kind is Kind.REPORT:
                self.seen[names[entry.member]].append(Report.FromString(entry.data))
            elif entry.kind in _FEEDS:
                self.feeds[entry.kind].append(_FEEDS[entry.kind].FromString(entry.data))
            elif entry.kind is Kind.REACHED:
                for cursor in Resume.FromString(entry.data).cursors:
                    self.reached[names[entry.member], cursor.partition] = cursor.sequence
        self.began = history.cursors(Kind.BEGAN)
        self.settled = history.cursors(Kind.SETTLED)
        self.ended = history.cursors(Kind.ENDED)

    def partition_of(self, symbol: str) -> int | None:
        """None for a series or a strategy that is not the load's."""
        return self.classes.get(root_of(symbol))

    def reports(self, log: Log) -> list[tuple[str, Report]]:
        """Everybody's, in the order that they happened."""
        found = [
            (each.member, report)
            for body in log.bodies
            for each in body.reports
            for report in each.reports
        ]
        found.sort(key=lambda each: each[1].sequence)
        return found
