"""One authenticated connection. It works in steps: take all that is waiting, journal what that
changed, and only then enter the commands and write the messages."""

import asyncio
from collections import deque
from contextlib import ExitStack, aclosing

from grpc import StatusCode

from phlox.engine.refusal import Refusal
from phlox.order_entry.fix.application import Context, MakeApplication
from phlox.order_entry.fix.codec import Frame, Hopeless
from phlox.order_entry.fix.journal import Claim
from phlox.order_entry.fix.lease import Lease
from phlox.order_entry.fix.link import Link
from phlox.order_entry.fix.logon import is_drop_copy
from phlox.order_entry.fix.message import Message, Version
from phlox.order_entry.fix.relay import Relay
from phlox.order_entry.fix.session import Session
from phlox.order_entry.gateway import Gateway
from phlox.runtime.clock import now_ms
from phlox.runtime.directory import Caller
from phlox.runtime.errors import Unavailable
from phlox.runtime.limits import weight
from phlox.runtime.log.chain import Events, Position
from phlox.runtime.log.subscription import Subscription
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.tasks import Signal, stop

_MOST_WAITING_RECORDS = 100
# A step takes no more event records once it has this many messages to send.
_MESSAGES_A_STEP = 500
# Each of these is told in a Logout.
_TOLD = (Failure, Refusal, Hopeless, Unavailable)
_REPORTS_LOST = (
    "the log no longer holds all the reports since this session's last connection."
    " Log on again, and ask how your orders stand"
)


class Connection:
    def __init__(
        self,
        gateway: Gateway,
        make_application: MakeApplication,
        link: Link,
        caller: Caller,
        claim: Claim,
        logon: Frame,
    ) -> None:
        self._gateway = gateway
        self._subscribers = gateway.subscribers
        self._link = link
        self._caller = caller
        self._claim = claim
        self._logon = logon
        state, version, comp_id = claim.state, Version(logon.version), logon.message.get(49)
        self._session = Session(state, version, comp_id, self._deliver)
        context = Context(
            caller.name,
            comp_id,
            version,
            is_drop_copy(caller.name, comp_id),
            state.application,
            gateway.directory,
            gateway.admission.new_request,
        )
        send = self._session.outbox.send
        self._relay = Relay(gateway, caller, state, context, make_application, send)
        self._lease = Lease(gateway, caller, claim)
        self._frames: list[Frame] = []
        self._records: deque[tuple[Events | None, dict[int, Position]]] = deque()
        # The member has spoken, and waits on its limits.
        self._is_held = False
        self._arrived = Signal()
        self._taken = Signal()

    async def run(self, early: list[Frame], draining: asyncio.Event) -> str:
        """Returns why it ended. Raises OSError or Unavailable if no Logout could say so."""
        with ExitStack() as stack:
            stack.callback(self._relay.close)
            try:
                subscription = await self._log_on(stack)
            except _TOLD as error:
                self._end(error)
                subscription = None
            if subscription is not None:
                await self._serve(subscription, early, draining)
            if self._session.has_left:
                await self._lease.release()
            await self._commit()
        return self._session.ending

    async def _log_on(self, stack: ExitStack) -> Subscription | None:
        terms = self._session.consider(self._logon, now_ms())
        if terms is None:
            return None
        # A new session hears of nothing from before its Logon.
        await self._gateway.follower.sync()
        self._gateway.directory.check(self._caller)
        starts = await self._subscribers.check_cursors(self._relay.cursors())
        member = self._caller.name
        subscription = stack.enter_context(self._subscribers.subscribe(member, member, starts))
        self._relay.move_to(subscription.positions)
        await self._lease.begin(terms)
        self._session.accept(self._logon, terms, now_ms())
        self._relay.repeat_unanswered()
        await self._commit()
        return subscription

    async def _serve(
        self, subscription: Subscription, early: list[Frame], draining: asyncio.Event
    ) -> None:
        jobs = self._read(early), self._listen(subscription), self._lease.keep()
        tasks = [asyncio.create_task(job) for job in jobs]
        for task in tasks:
            task.add_done_callback(lambda _: self._arrived.notify())
        try:
            while True:
                if not self._frames and not (self._records and self._session.is_open):
                    await self._arrived.wait(self._session.tick_seconds)
                self._claim.check()
                if draining.is_set():
                    self._session.log_out("this replica is stopping: log on to another", now_ms())
                self._step(tasks)
                await self._relay.admit()
                if self._session.ending:
                    return
                await self._commit()
        finally:
            await stop(*tasks)

    def _step(self, tasks: list[asyncio.Task[None]]) -> None:
        session = self._session
        try:
            self._gateway.directory.check(self._caller)
        except Failure:
            session.end("the token has been withdrawn", now_ms())
        frames, self._frames = self._frames, []
        for frame in frames:
            session.receive(frame, now_ms())
        positions: dict[int, Position] = {}
        while self._records and session.is_open and len(session.outbox) < _MESSAGES_A_STEP:
            events, positions = self._records.popleft()
            if events is not None:
                self._relay.tell(events)
        self._relay.move_to(positions)
        self._taken.notify()
        if self._is_held:
            session.hear(now_ms())
        session.tick(now_ms())
        for error in [self._relay.failure, *(task.exception() for task in tasks if task.done())]:
            if error is not None and not session.ending:
                self._end(error)

    def _end(self, error: BaseException) -> None:
        if not isinstance(error, _TOLD):
            raise error
        text = error.text if isinstance(error, Refusal) else str(error)
        if isinstance(error, Failure) and error.code is StatusCode.OUT_OF_RANGE:
            self._claim.state.cursors.clear()
            text = _REPORTS_LOST
        self._session.end(text, now_ms())

    async def _commit(self) -> None:
        """Cursors that moved past nothing of this session's can wait for the next heartbeat."""
        changes = self._claim.state.changes
        if self._session.outbox or any(table != "cursors" for table, _, _ in changes):
            await self._claim.commit()
            self._relay.enter()
            await self._link.write(self._session.outbox.take(now_ms()))

    def _deliver(self, message: Message, time_ms: int) -> None:
        self._relay.deliver(message, time_ms)

    async def _read(self, frames: list[Frame]) -> None:
        gateway, member = self._gateway, self._caller.name
        while True:
            frames = frames or await self._link.read()
            self._is_held = True
            size_bytes = sum(frame.size_bytes for frame in frames)
            await gateway.rate.pace(member, weight(len(frames), size_bytes))
            await gateway.writer.room()
            await gateway.backlog.room(member)
            self._frames, frames = frames, []
            self._arrived.notify()
            await self._taken.until(lambda: not self._frames)
            self._is_held = False

    async def _listen(self, subscription: Subscription) -> None:
        async with aclosing(subscription.stream()) as stream:
            async for events in stream:
                self._records.append((events, dict(subscription.positions)))
                self._arrived.notify()
                await self._taken.until(lambda: len(self._records) < _MOST_WAITING_RECORDS)
