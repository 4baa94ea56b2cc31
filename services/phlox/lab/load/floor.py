"""What the load's actions act through: its clients, and what their reports have told it."""

import asyncio
from collections.abc import Awaitable, Callable
from random import Random
from typing import NamedTuple

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.client import Client, Staff
from phlox.lab.away import AwayControl
from phlox.lab.load.entries import Entry, Kind
from phlox.lab.load.market import Listed, Market
from phlox.lab.load.recorder import Recorder
from phlox.runtime.clock import now_us
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import Signal

_THRESHOLDS = (terms.REASON_PERCENTAGE_THRESHOLD, terms.REASON_VOLUME_THRESHOLD)
_MOST_ERRANDS = 8


class Placed(NamedTuple):
    member: int
    id: str
    symbol: str
    side: int


class Floor:
    def __init__(self, market: Market, recorder: Recorder, staff: Staff, seed: int) -> None:
        self.market = market
        self.random = Random(seed)
        self.clients: list[Client] = []
        self.away: AwayControl | None = None
        # When the action under way was due.
        self.due_us = 0
        self.sent = 0
        self.unsent = 0
        # Accepted orders, by id, until they end or a cancel is sent.
        self.resting: dict[str, Placed] = {}
        # The Market Makers that must re-enter, and the class.
        self.removed: dict[tuple[int, str], None] = {}
        self.contracts_away: dict[str, int] = {}
        self.errands: dict[asyncio.Task[None], None] = {}
        self.changed = Signal()
        self.by_root = {listed.root: listed for listed in market.classes}
        self.by_symbol = {symbol: each for each in market.classes for symbol in each.symbols}
        self._recorder = recorder
        self._staff = staff
        # From the clock, so that they differ from those of an earlier run.
        self._id_prefix = f"{now_us():x}-"
        self._last_id = 0
        self._last_sequence = 0

    @property
    def unanswered(self) -> int:
        return sum(client.unanswered for client in self.clients)

    def new_id(self) -> str:
        self._last_id += 1
        return f"{self._id_prefix}{self._last_id}"

    def new_sequence(self) -> int:
        self._last_sequence = max(self._last_sequence + 1, now_us())
        return self._last_sequence

    def send(self, member: int, listed: Listed, command: Command) -> None:
        try:
            self.clients[member].send(command)
        except PhloxError:
            self.unsent += 1
            return
        self.sent += 1
        entry = Entry(Kind.SENT, self.due_us, command.SerializeToString(), member, listed.partition)
        self._recorder.entries.append(entry)

    def send_as_staff(self, command: Command) -> None:
        async def submit() -> None:
            self._recorder.add(Kind.STAFF_SENT, command.SerializeToString())
            answer = (await self._staff.submit(command)).reports[0]
            self._recorder.add(Kind.STAFF_ANSWER, answer.SerializeToString())

        # A seed may be used again on one exchange, and a request may not.
        command.request = self.new_sequence()
        self.run_errand(submit)

    def run_errand(self, call: Callable[[], Awaitable[object]]) -> None:
        """Makes a unary call beside the load. In an outage, further ones are left out."""

        async def run() -> None:
            try:
                await call()
            except PhloxError as error:
                self._recorder.note(f"a call of staff or to the away markets failed: {error}")
            finally:
                del self.errands[task]
                self.changed.notify()

        if len(self.errands) < _MOST_ERRANDS:
            task = asyncio.create_task(run())
            self.errands[task] = None

    def take(self, member: int, report: Report) -> None:
        self._recorder.add(Kind.REPORT, report.SerializeToString(), member)
        kind = report.WhichOneof("kind")
        if kind == "accepted" and report.accepted.symbol in self.by_symbol:
            order = report.accepted
            self.resting[order.id] = Placed(member, order.id, order.symbol, order.side)
        elif kind == "filled":
            if report.filled.venue:
                self._count_away(report.filled.id, -report.filled.quantity)
            if not report.filled.leaves:
                self.resting.pop(report.filled.id, None)
        elif kind == "cancelled":
            self.resting.pop(report.cancelled.id, None)
        elif kind == "routed":
            self._count_away(report.routed.id, report.routed.quantity)
        elif kind == "returned":
            self._count_away(report.returned.id, -report.returned.quantity)
        elif kind == "purged" and report.purged.reason in _THRESHOLDS:
            self.removed[member, report.purged.underlying] = None
        self.changed.notify()

    def _count_away(self, id: str, change: int) -> None:
        if (contracts := self.contracts_away.pop(id, 0) + change) > 0:
            self.contracts_away[id] = contracts
