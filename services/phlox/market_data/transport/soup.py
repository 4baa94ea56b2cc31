"""Serving every channel by SoupBinTCP on one port: a replay from any number, and then live.

The login's user names the channel, and its password is the credential. Like a publisher, a
connection is only a place in its channel, so a slow one holds one batch and delays nobody.
"""

import asyncio
import socket
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import aclosing, contextmanager, suppress

from phlox.market_data.channels.base import Channel, Session
from phlox.market_data.transport.metrics import CLOSED, CONNECTIONS
from phlox.runtime.errors import PhloxError
from phlox.runtime.limits import Allowance
from phlox.runtime.tasks import stop, together
from phlox.runtime.wire import soup
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.passwords import hash_password

LOGIN_SECONDS = 30.0
LONGEST_PACKET_BYTES = 1_024
MOST_BYTES_A_SECOND = 10_000
# Connections that have not logged in.
MOST_STRANGERS = 512
MOST_STRANGERS_AN_ADDRESS = 128
MOST_A_PASSWORD = 512
# Replays from the log, each with its own tables and reader. Others wait their turn.
MOST_REPLAYS = 4
MOST_REPLAYS_A_PASSWORD = 2
WRONG_PASSWORDS_AT_ONCE = 10
WRONG_PASSWORDS_A_SECOND = 1

_BATCH = 1_024


class _Closing(Exception):
    """Ends a connection. `cause` is for the metrics, and `parting` the last that is sent."""

    def __init__(self, cause: str, parting: bytes = b"") -> None:
        self.cause = cause
        self.parting = parting


def _rejection(cause: str, code: bytes) -> _Closing:
    return _Closing(cause, soup.packet(soup.REJECTED, code))


class SoupServer:
    def __init__(
        self, channels: Mapping[str, Channel], sock: socket.socket, hashes: Sequence[str]
    ) -> None:
        self._channels = channels
        self._socket = sock
        self._hashes = frozenset(hashes)
        self._tasks: set[asyncio.Task[None]] = set()
        self._strangers: Counter[str] = Counter()
        self._logins: Counter[str] = Counter()
        self._guesses = Allowance(WRONG_PASSWORDS_A_SECOND, WRONG_PASSWORDS_AT_ONCE)
        self._hashing = asyncio.Lock()
        self._replays = asyncio.Semaphore(MOST_REPLAYS)
        self._replays_of: defaultdict[str, asyncio.Semaphore] = defaultdict(
            lambda: asyncio.Semaphore(MOST_REPLAYS_A_PASSWORD)
        )

    async def run(self) -> None:
        server = await asyncio.start_server(self._accept, sock=self._socket, backlog=MOST_STRANGERS)
        try:
            await asyncio.Future()
        finally:
            server.close()
            await stop(*self._tasks)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(self._serve(_Link(reader, writer)))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: writer.transport.abort())

    async def _serve(self, link: "_Link") -> None:
        try:
            await self._converse(link)
        except _Closing as closing:
            CLOSED.labels(closing.cause).inc()
            # Once `part` has shut its side, even an empty write raises.
            if closing.parting:
                link.write(closing.parting)
        except Malformed:
            CLOSED.labels("malformed").inc()
        except TimeoutError:
            CLOSED.labels("stalled").inc()
        except OSError:
            CLOSED.labels("left").inc()
        except PhloxError:
            CLOSED.labels("failed").inc()

    async def _converse(self, link: "_Link") -> None:
        if self._strangers.total() >= MOST_STRANGERS:
            raise _Closing("limited")
        with _counted(self._strangers, link.host, MOST_STRANGERS_AN_ADDRESS):
            async with asyncio.timeout(LOGIN_SECONDS):
                login = await link.login()
                credential = await self._authenticate(link.host, login.password)
        with _counted(self._logins, credential, MOST_A_PASSWORD), CONNECTIONS.track_inprogress():
            channel = self._channels.get(login.user)
            session = channel.session if channel else None
            if channel and session is None:
                # It is still catching up, and a client would take a rejection as final.
                raise _Closing("failed")
            if not channel or not session or login.session not in ("", session.name):
                raise _rejection("no_session", soup.NO_SESSION)
            end = session.next_sequence
            first = min(login.sequence, end) or max(end - 1, 1)
            if first < end and not (await session.read(first, 1) or await channel.recall(first)):
                raise _rejection("no_session", soup.NO_SESSION)
            await link.send(soup.Accepted(session.name, first).encode())
            stream = self._stream(link, credential, channel, session, first)
            await together(link.listen(), link.beat(), stream)
            link.write(soup.packet(soup.END_OF_SESSION))
            await link.part()
            raise _Closing("ended")

    async def _authenticate(self, host: str, password: str) -> str:
        # One at a time, so that guesses can neither outrun their count nor take all the CPU.
        async with self._hashing:
            if self._guesses.wait_seconds(host):
                raise _Closing("limited")
            credential = await asyncio.to_thread(hash_password, password)
            if credential not in self._hashes:
                self._guesses.spend(host)
                raise _rejection("wrong_password", soup.NOT_AUTHORIZED)
        return credential

    async def _stream(
        self, link: "_Link", credential: str, channel: Channel, session: Session, sequence: int
    ) -> None:
        while True:
            await session.wait(sequence)
            if sequence >= session.next_sequence:
                return
            if messages := await session.read(sequence, _BATCH):
                await link.send(soup.sequenced(messages))
                sequence += len(messages)
            else:
                async with self._replays_of[credential], self._replays:
                    sequence = await _replay(link, channel, session, sequence)
            if sequence < session.next_sequence:
                await asyncio.sleep(0)


async def _replay(link: "_Link", channel: Channel, session: Session, sequence: int) -> int:
    """Sends from the log until memory has the rest. Returns the next number."""
    replay = await channel.recall(sequence) if channel.session is session else None
    if replay is None:
        raise _Closing("behind")
    async with aclosing(replay):
        async for messages in replay:
            for start in range(0, len(messages), _BATCH):
                await link.send(soup.sequenced(messages[start : start + _BATCH]))
            sequence += len(messages)
            if sequence >= session.next_sequence or await session.read(sequence, 1):
                break
    return sequence


@contextmanager
def _counted(counts: Counter[str], key: str, most: int) -> Iterator[None]:
    if counts[key] >= most:
        raise _Closing("limited")
    counts[key] += 1
    try:
        yield
    finally:
        counts[key] -= 1
        if not counts[key]:
            del counts[key]


class _Link:
    """One connection's packets. Any wait on the peer ends in TimeoutError."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.host: str = (writer.get_extra_info("peername") or [""])[0]
        self._reader = reader
        self._writer = writer
        self._splitter = soup.Splitter(LONGEST_PACKET_BYTES)
        self._packets: deque[tuple[bytes, bytes]] = deque()
        self._loop = asyncio.get_running_loop()
        self._sent_at = self._loop.time()

    async def login(self) -> soup.Login:
        kind, payload = await self._receive(LOGIN_SECONDS)
        if kind != soup.LOGIN:
            raise Malformed("the first packet must be a login")
        return soup.Login.decode(payload)

    async def listen(self) -> None:
        while True:
            kind, _ = await self._receive(soup.SILENCE_SECONDS)
            if kind == soup.LOGOUT:
                raise _Closing("left")
            if kind not in (soup.CLIENT_HEARTBEAT, soup.UNSEQUENCED):
                raise Malformed(f"a client may not send a packet of type {kind!r}")

    async def beat(self) -> None:
        while True:
            await asyncio.sleep(self._sent_at + soup.HEARTBEAT_SECONDS - self._loop.time())
            if self._loop.time() >= self._sent_at + soup.HEARTBEAT_SECONDS:
                await self.send(soup.packet(soup.SERVER_HEARTBEAT))

    def write(self, data: bytes) -> None:
        self._sent_at = self._loop.time()
        self._writer.write(data)

    async def send(self, data: bytes) -> None:
        self.write(data)
        if self._writer.transport.get_write_buffer_size() or self._writer.is_closing():
            async with asyncio.timeout(soup.SILENCE_SECONDS):
                await self._writer.drain()

    async def part(self) -> None:
        """Waits for the peer to close: a heartbeat to a closed socket would reset the connection,
        and so discard what the peer has not yet read."""
        with suppress(OSError, Malformed, _Closing):
            self._writer.write_eof()
            async with asyncio.timeout(soup.SILENCE_SECONDS):
                await self.listen()

    async def _receive(self, seconds: float) -> tuple[bytes, bytes]:
        while not self._packets:
            async with asyncio.timeout(seconds):
                data = await self._reader.read(LONGEST_PACKET_BYTES)
            if not data:
                raise _Closing("left")
            self._packets.extend(
                each for each in self._splitter.feed(data) if each[0] != soup.DEBUG
            )
            await asyncio.sleep(len(data) / MOST_BYTES_A_SECOND)
        return self._packets.popleft()
