"""The FIX port: who may connect, and who they are."""

import asyncio
import logging
import ssl
from collections import Counter
from random import Random

from phlox.order_entry.fix.application import MakeApplication
from phlox.order_entry.fix.checks import EXCHANGE, LOGON, LOGOUT
from phlox.order_entry.fix.codec import Frame, Hopeless
from phlox.order_entry.fix.connection import Connection
from phlox.order_entry.fix.journal import Journal, Superseded
from phlox.order_entry.fix.link import Link
from phlox.order_entry.fix.logon import is_named_for, token_of
from phlox.order_entry.fix.message import Message, Version
from phlox.order_entry.fix.outbox import Outbox
from phlox.order_entry.fix.session import LOGOUT_MS
from phlox.order_entry.fix.state import State
from phlox.order_entry.gateway import Gateway
from phlox.order_entry.metrics import FIX_ENDINGS, FIX_SESSIONS
from phlox.runtime.bus import Bus
from phlox.runtime.clock import now_ms
from phlox.runtime.directory import Caller
from phlox.runtime.errors import BadInput, Unavailable
from phlox.runtime.rpc.guard import Failure
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import stop

LOGON_SECONDS = 10
MOST_CONNECTIONS = 2_000
# Beyond this many that have yet to log on, the address with the most loses its oldest.
MOST_STRANGERS = 200
# In the journal, and so over all replicas.
MOST_SESSIONS_PER_MEMBER = 64

_log = logging.getLogger(__name__)


class _Refused(Exception):
    """The Logon names no session."""


class FixServer:
    def __init__(
        self,
        bus: Bus,
        gateway: Gateway,
        make_application: MakeApplication,
        settings: Settings,
        random: Random,
    ) -> None:
        self.journal = Journal(bus, random)
        # Set once it listens.
        self.port = 0
        self._gateway = gateway
        self._make_application = make_application
        self._settings = settings
        self._tasks: set[asyncio.Task[None]] = set()
        self._strangers: dict[Link, None] = {}
        self._draining = asyncio.Event()
        self._tls: ssl.SSLContext | None = None
        if settings.fix_tls and settings.identity:
            self._tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            self._tls.load_cert_chain(settings.identity.certificate, settings.identity.key)

    def is_ready(self) -> bool:
        return bool(self.port) and self.journal.caught_up

    def drain(self) -> None:
        self._draining.set()

    async def run(self) -> None:
        server = await self._listen()
        # It outlives a cancellation, as a Logout is journalled like any message.
        journalling = asyncio.create_task(self.journal.run())
        try:
            await asyncio.shield(journalling)
        finally:
            server.close()
            self.drain()
            for link in self._strangers:
                link.close()
            try:
                if self._tasks:
                    await asyncio.wait(self._tasks, timeout=LOGOUT_MS / 1_000 + 1)
            finally:
                await stop(journalling, *self._tasks)

    def connect(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if self._draining.is_set() or len(self._tasks) >= MOST_CONNECTIONS:
            FIX_ENDINGS["crowded"].inc()
            writer.close()
            return
        task = asyncio.create_task(self._attend(Link(reader, writer, self._tls)))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _listen(self) -> asyncio.Server:
        settings = self._settings
        try:
            server = await asyncio.start_server(self.connect, settings.host, settings.fix_port)
        except OSError as error:
            place = f"{settings.host}:{settings.fix_port}"
            raise BadInput(f"cannot listen for FIX on {place}: {error.strerror}") from None
        self.port = server.sockets[0].getsockname()[1]
        return server

    async def _attend(self, link: Link) -> None:
        told = {"peer": link.peer}
        try:
            logon, *early = await self._first_frames(link)
            caller, name = await self._identify(link, logon)
            told["session"] = name
            claim = await self.journal.claim(name)
            _log.info("a FIX session connected", extra=told)
            with FIX_SESSIONS.track_inprogress():
                connection = Connection(
                    self._gateway, self._make_application, link, caller, claim, logon
                )
                ending, cause = "logout", await connection.run(early, self._draining)
        except (_Refused, Hopeless) as error:
            ending, cause = "refused", str(error)
        except Superseded as error:
            ending, cause = "superseded", str(error)
        except (Unavailable, Failure) as error:
            ending, cause = "unavailable", str(error)
        except OSError as error:
            ending, cause = "lost", str(error) or f"no Logon came in {LOGON_SECONDS} s"
        except Exception:
            # Nothing of the failed step was journalled or sent, and other sessions are sound.
            _log.exception("a FIX connection failed", extra=told)
            ending, cause = "error", "an error in the exchange"
        finally:
            link.close()
        FIX_ENDINGS[ending].inc()
        # A probe of the port is not news.
        level = logging.DEBUG if ending == "lost" and "session" not in told else logging.INFO
        _log.log(level, "a FIX connection ended", extra=told | {"cause": cause})

    async def _first_frames(self, link: Link) -> list[Frame]:
        strangers = self._strangers
        if len(strangers) >= MOST_STRANGERS:
            [(busiest, _)] = Counter(each.peer for each in strangers).most_common(1)
            oldest = next(each for each in strangers if each.peer == busiest)
            del strangers[oldest]
            oldest.close()
        strangers[link] = None
        try:
            async with asyncio.timeout(LOGON_SECONDS):
                await link.secure()
                return await link.read(strictly=True)
        finally:
            strangers.pop(link, None)

    async def _identify(self, link: Link, logon: Frame) -> tuple[Caller, str]:
        message = logon.message
        if message.type != LOGON or logon.version not in tuple(Version):
            raise _Refused("the first message must be a Logon of FIX.4.4 or FIX.4.2")
        try:
            return await self._session_of(logon)
        except _Refused as refused:
            # This Logout is in no journal. It would upset the numbers of a member that keeps them.
            if message.get(141) == "Y":
                outbox = Outbox(State(), Version(logon.version), message.get(49))
                outbox.send(Message(LOGOUT, [(58, str(refused))]), now_ms())
                await link.write(outbox.take(now_ms()))
            raise

    async def _session_of(self, logon: Frame) -> tuple[Caller, str]:
        """No error repeats what the Logon says, as any field may hold the token by mistake."""
        gateway, message = self._gateway, logon.message
        if not gateway.follower.caught_up:
            raise Unavailable("this replica is still reading the log")
        if message.get(56) != EXCHANGE:
            raise _Refused(f"TargetCompID must be {EXCHANGE}")
        if not token_of(message):
            raise _Refused("the token must be in Password (554), or in RawData (96)")
        try:
            caller = await gateway.directory.identify(token_of(message))
        except Failure as failure:
            raise _Refused(str(failure)) from None
        if caller.is_staff:
            raise _Refused("staff's token opens no FIX session")
        if not is_named_for(caller.name, message.get(49)):
            raise _Refused(f"SenderCompID must be {caller.name}, or that, a hyphen and a suffix")
        name = f"{caller.name} {message.get(49)} {logon.version}"
        own = [each for each in self.journal.sessions() if each.startswith(f"{caller.name} ")]
        if name not in own and len(own) >= MOST_SESSIONS_PER_MEMBER:
            raise _Refused(f"a member may have {MOST_SESSIONS_PER_MEMBER} sessions")
        return caller, name
