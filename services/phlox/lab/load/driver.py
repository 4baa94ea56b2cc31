"""What the load's actions act through: its clients, and what their reports have told it."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import suppress
from math import inf
from random import Random
from typing import Any, NamedTuple, TypeVar

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.feeds_pb2 import ComplexNotice
from phlox.api.order_entry_pb2 import SubmitResponse
from phlox.api.reports_pb2 import AuctionBegan, Purged, Rejected, Report
from phlox.client import Client, Risk, Staff, Unknown
from phlox.lab.away import AwayControl
from phlox.lab.load.entries import Entry, Kind
from phlox.lab.load.market import Listed, Market
from phlox.lab.load.recorder import Recorder
from phlox.lab.load.symbols import has_stock, root_of
from phlox.runtime.clock import now_us
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import Signal

_Result = TypeVar("_Result")

# Between two episodes about one subject. So at any rate, a class trades for most of the time.
REST_US = 1_500_000
_THRESHOLDS = (terms.REASON_PERCENTAGE_THRESHOLD, terms.REASON_VOLUME_THRESHOLD)
_CALLS = (terms.COMPLEX_AUCTION_COOP, terms.COMPLEX_AUCTION_COLA)
_MOST_ERRANDS = 24


class Placed(NamedTuple):
    member: int
    id: str
    symbol: str
    side: int


class Driver:
    def __init__(self, market: Market, recorder: Recorder, staff: Staff, seed: int) -> None:
        self.market = market
        self.recorder = recorder
        self.random = Random(seed)
        self.clients: list[Client] = []
        self.away: AwayControl | None = None
        self.risk: Risk | None = None
        # When the action under way was due.
        self.due_us = 0
        self.sent = 0
        self.unsent = 0
        # Accepted orders, by id, until they end or a cancel is sent. Then until it is answered.
        self.resting: dict[str, Placed] = {}
        self.cancelling: dict[str, Placed] = {}
        # The Market Makers that must re-enter, and the class.
        self.removed: dict[tuple[int, str], None] = {}
        # How often a threshold has removed each member's quotes, and where a Multi-Trigger has.
        self.triggers: Counter[int] = Counter()
        self.locked_out: set[tuple[int, str]] = set()
        # By id: what is at an away market, or awaits its stock leg.
        self.contracts_away: dict[str, int] = {}
        # Those that are running, by symbol.
        self.auctions: dict[str, AuctionBegan] = {}
        # By class: the last COOP or COLA, until it is answered.
        self.calls: dict[str, ComplexNotice] = {}
        self.errands: dict[asyncio.Task[None], None] = {}
        self.changed = Signal()
        self.by_root = {listed.root: listed for listed in market.classes}
        self._staff = staff
        self._free_at_us: dict[str, float] = {}
        # From the clock, so that they differ from those of an earlier run.
        self._id_prefix = f"{now_us():x}-"
        self._last_id = 0
        self._last_sequence = 0

    @property
    def unanswered(self) -> int:
        return sum(client.unanswered for client in self.clients)

    def class_of(self, symbol: str) -> Listed:
        return self.by_root[root_of(symbol)]

    def new_id(self) -> str:
        self._last_id += 1
        return f"{self._id_prefix}{self._last_id}"

    def new_sequence(self) -> int:
        self._last_sequence = max(self._last_sequence + 1, now_us())
        return self._last_sequence

    def send(self, member: int, listed: Listed, command: Command) -> asyncio.Future[Report] | None:
        try:
            answer = self.clients[member].send(command)
        except PhloxError:
            self.unsent += 1
            return None
        self.sent += 1
        entry = Entry(Kind.SENT, self.due_us, command.SerializeToString(), member, listed.partition)
        self.recorder.entries.append(entry)
        return answer

    async def broadcast(self, member: int, **kind: Any) -> SubmitResponse:
        """A member's command for every partition. Its stream gets the answer of each."""
        command = Command(request=self.new_sequence(), **kind)
        self.recorder.add(Kind.SENT, command.SerializeToString(), member)
        response = await self.insist(lambda: self.clients[member].submit(command))
        self.sent += 1
        return response

    async def staff(self, **kind: Any) -> None:
        # A seed may be used again on one exchange, and a request may not.
        command = Command(request=self.new_sequence(), **kind)
        self.recorder.add(Kind.STAFF_SENT, command.SerializeToString())
        response = await self.insist(lambda: self._staff.submit(command))
        self.recorder.add(Kind.STAFF_ANSWER, response.reports[0].SerializeToString())

    async def insist(self, call: Callable[[], Awaitable[_Result]]) -> _Result:
        """Through any outage, since an episode must end what it began."""
        while True:
            with suppress(Unknown):
                result = await call()
                self.due_us = self.recorder.time_us
                return result

    async def wait(self, seconds: float) -> None:
        await asyncio.sleep(seconds)
        self.due_us = self.recorder.time_us

    def begin_episode(self, subject: str, episode: Callable[[], Awaitable[object]]) -> None:
        """Runs several steps beside the load, unless the subject is in an episode or resting."""

        async def run() -> None:
            try:
                await episode()
            finally:
                self._free_at_us[subject] = self.recorder.time_us + REST_US

        if self._free_at_us.get(subject, 0) <= self.recorder.time_us and self.run_errand(run):
            self._free_at_us[subject] = inf

    def run_errand(self, call: Callable[[], Awaitable[object]]) -> bool:
        """Makes unary calls beside the load. In an outage, further ones are left out."""

        async def run() -> None:
            try:
                await call()
            except PhloxError as error:
                self.recorder.note(f"a call beside the load failed: {error}")
            finally:
                del self.errands[task]
                self.changed.notify()

        if len(self.errands) >= _MOST_ERRANDS:
            return False
        task = asyncio.create_task(run())
        self.errands[task] = None
        return True

    def take(self, member: int, report: Report) -> None:
        self.recorder.add(Kind.REPORT, report.SerializeToString(), member)
        kind = report.WhichOneof("kind")
        if kind == "accepted" and root_of(report.accepted.symbol) in self.by_root:
            order = report.accepted
            self.resting[order.id] = Placed(member, order.id, order.symbol, order.side)
        elif kind == "filled":
            if report.filled.venue or has_stock(report.filled.symbol):
                self._count_away(report.filled.id, -report.filled.quantity)
            if not report.filled.leaves:
                self._forget(report.filled.id)
        elif kind == "cancelled":
            self._forget(report.cancelled.id)
            self.contracts_away.pop(report.cancelled.id, None)
        elif kind == "rejected":
            self._take_rejection(report.rejected)
        elif kind == "routed":
            self._count_away(report.routed.id, report.routed.quantity)
        elif kind == "stock_pending":
            self._count_away(report.stock_pending.id, report.stock_pending.quantity)
        elif kind == "returned":
            self._count_away(report.returned.id, -report.returned.quantity)
        elif kind == "auction_began":
            self.auctions[report.auction_began.symbol] = report.auction_began
        elif kind == "auction_ended":
            self.auctions.pop(report.auction_ended.symbol, None)
        elif kind == "auction_notice":
            notice = report.auction_notice.complex_notice
            # Every Market Maker hears of it, and the first member is one.
            if notice.kind in _CALLS and not member:
                self.calls[root_of(notice.symbol)] = notice
        elif kind == "purged":
            self._take_purge(member, report.purged)
        elif kind == "reentered":
            self.locked_out.discard((member, report.reentered.underlying))
        self.changed.notify()

    def _forget(self, id: str) -> None:
        self.resting.pop(id, None)
        self.cancelling.pop(id, None)

    def _take_rejection(self, told: Rejected) -> None:
        """A GTC order outlasts a cancel that a new day has overtaken."""
        placed = None if told.id else self.cancelling.pop(told.original_id, None)
        if placed is not None and told.original_status == terms.STATUS_OPEN:
            self.resting[placed.id] = placed

    def _take_purge(self, member: int, told: Purged) -> None:
        if told.reason in _THRESHOLDS:
            self.removed[member, told.underlying] = None
            self.triggers[member] += 1
        elif told.reason == terms.REASON_MULTI_TRIGGER:
            self.locked_out.add((member, told.underlying))

    def _count_away(self, id: str, change: int) -> None:
        if (contracts := self.contracts_away.pop(id, 0) + change) > 0:
            self.contracts_away[id] = contracts
