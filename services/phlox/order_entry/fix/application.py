"""What a FIX session asks of the part that knows orders.

An application has no I/O, and is made anew at each logon. All that it must remember goes in its
table. The table's changes, the messages and the commands of one call are journalled together,
before any of them takes effect. So after a crash a call has happened whole, or is made again.
"""

from collections.abc import Callable, MutableMapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.order_entry.fix.message import Message, Version
from phlox.runtime.directory import Directory


@dataclass(frozen=True)
class Context:
    member: str
    # The member's SenderCompID.
    session: str
    version: Version
    # Such a session hears of all the member's orders. No command of its is ever sent.
    is_drop_copy: bool
    # It outlives connections, processes and resets of the numbers. The application bounds it.
    table: MutableMapping[str, str]
    # For the trading date and the listings. Only to read.
    directory: Directory
    # For `Command.request`.
    new_request: Callable[[], int]


class Application(Protocol):
    def receive(self, message: Message, time_ms: int) -> Sequence[Message | Command]:
        """Takes each message that is not the session's own, once and in order.

        Returns messages to send, and commands to enter. Each command is for one partition, and has
        a request of its own. Raises Invalid, before any change to the table, for a Reject (3).
        """

    def report(self, report: Report, partition: int, time_ms: int) -> Sequence[Message | Command]:
        """Takes each of the member's reports once, whichever connection caused it.

        Each of this session's commands gets exactly one with `answer` set. If order entry refused
        it before the log, that one has sequence 0, and the partition is 0.
        """


MakeApplication = Callable[[Context], Application]
