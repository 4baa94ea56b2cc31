"""Receiving the binary feeds over UDP: each message once and in order, with gaps filled.

    async with MoldReceiver("239.1.1.1:18000", channels("depth", 0), requests=server) as receiver:
        async for message in receiver:
            print(message.sequence, message.decode())

The only queue is the socket's. What overflows it is one more gap.
"""

import asyncio
import socket
import struct
from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import Self

from phlox.client.gaps import Reassembly
from phlox.client.numbered import Address, MessagesLost, Numbered, Tap, read_address
from phlox.runtime.errors import BadInput
from phlox.runtime.feed_settings import ANY_INTERFACE
from phlox.runtime.tasks import Signal
from phlox.runtime.wire.channels import NAME_LENGTH, ChannelId
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.mold import Packet

RETRY_SECONDS = 0.1
MOST_TRIES = 100

_MOST_WANTED = 256
_PACKETS_A_TURN = 256
_RECEIVE_BUFFER_BYTES = 4 * 2**20


@dataclass
class _Stream:
    channel: ChannelId
    order: Reassembly
    # A second publisher may still be ending the session before.
    previous_session: str = ""
    asked_for: int = 0
    asked_at: float = 0.0
    tries: int = 0


def _fail(lost: MessagesLost) -> None:
    raise lost


class MoldReceiver:
    """`address` is where the feed is published, and `requests` its re-request server.

    Each channel begins at number `first`, or else with whatever comes first. A gap that cannot be
    filled raises MessagesLost, unless `on_loss` takes it. It goes on from session to session.
    """

    def __init__(
        self,
        address: str,
        channels: Iterable[ChannelId],
        *,
        requests: str | None = None,
        first: int | None = None,
        interface: str = ANY_INTERFACE,
        on_loss: Callable[[MessagesLost], None] = _fail,
        tap: Tap | None = None,
    ) -> None:
        self.address = read_address(address)
        self.requests_sent = 0
        self._server = None if requests is None else read_address(requests)
        self._channels = {channel.name.encode(): channel for channel in channels}
        self._first = first
        self._interface = interface
        self._on_loss = on_loss
        self._tap = tap
        self._streams: dict[ChannelId, _Stream] = {}
        self._sockets: list[socket.socket] = []
        self._stack = ExitStack()

    async def __aenter__(self) -> Self:
        with ExitStack() as stack:
            try:
                await asyncio.to_thread(self._open, stack)
            except (OSError, UnicodeError) as error:
                host, port = self.address
                raise BadInput(f"cannot receive on {host}:{port}: {error}") from None
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._stack.close()

    def _open(self, stack: ExitStack) -> None:
        listener = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER_BYTES)
        host = socket.gethostbyname(self.address[0])
        if IPv4Address(host).is_multicast:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            membership = socket.inet_aton(host) + socket.inet_aton(self._interface)
            listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        listener.bind((host, self.address[1]))
        self.address = listener.getsockname()
        self._sockets = [listener]
        if self._server is not None:
            asker = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            asker.connect(self._server)
            self._sockets.append(asker)
        for sock in self._sockets:
            sock.setblocking(False)

    async def __aiter__(self) -> AsyncIterator[Numbered]:
        while True:
            for data, source, sock in self._arrivals():
                for message in self._take(data, source, sock):
                    yield message
            gaps = [stream for stream in self._streams.values() if stream.order.has_gap]
            for stream in gaps:
                for message in self._fill(stream):
                    yield message
            await self._until_readable(RETRY_SECONDS if gaps else None)

    def _arrivals(self) -> Iterator[tuple[bytes, Address, socket.socket]]:
        for sock in self._sockets:
            # Nothing more has come, or the re-request server is down.
            with suppress(BlockingIOError, ConnectionError):
                for _ in range(_PACKETS_A_TURN):
                    yield *sock.recvfrom(0xFFFF), sock

    async def _until_readable(self, seconds: float | None) -> None:
        loop, readable = asyncio.get_running_loop(), Signal()
        for sock in self._sockets:
            loop.add_reader(sock, readable.notify)
        try:
            await readable.wait(seconds)
        finally:
            for sock in self._sockets:
                loop.remove_reader(sock)

    def _take(self, data: bytes, source: Address, sock: socket.socket) -> list[Numbered]:
        channel = self._channels.get(data[:NAME_LENGTH])
        if channel is None:
            return []
        try:
            packet = channel.group.mold.parse(data)
        except Malformed:
            return []
        if self._tap:
            self._tap(data, source, sock.getsockname())
        stream = self._stream_of(channel, packet)
        return _numbered(stream, stream.order.take(packet)) if stream else []

    def _stream_of(self, channel: ChannelId, packet: Packet) -> _Stream | None:
        old = self._streams.get(channel)
        if old is None:
            new = _Stream(channel, Reassembly(packet.session, self._first or packet.sequence))
        elif packet.session == old.order.session:
            return old
        elif packet.session == old.previous_session:
            return None
        else:
            if old.order.has_gap:
                self._on_loss(MessagesLost(old.order.session, old.order.give_up()))
            new = _Stream(channel, Reassembly(packet.session, 1), old.order.session)
        self._streams[channel] = new
        return new

    def _fill(self, stream: _Stream) -> list[Numbered]:
        order, now = stream.order, asyncio.get_running_loop().time()
        if stream.asked_for != order.next_sequence:
            stream.asked_for, stream.tries = order.next_sequence, 0
        elif now < stream.asked_at + RETRY_SECONDS:
            return []
        # With nobody to ask, it still waits once for a packet that was overtaken.
        if stream.tries >= (MOST_TRIES if self._server else 1):
            self._on_loss(MessagesLost(order.session, order.give_up()))
            return _numbered(stream, order.release())
        stream.asked_at = now
        stream.tries += 1
        if self._server:
            gap = order.gap(_MOST_WANTED)
            with suppress(OSError, struct.error):
                request = stream.channel.group.mold.header(order.session, gap.start, len(gap))
                self._sockets[1].send(request)
                self.requests_sent += 1
        return []


def _numbered(stream: _Stream, ready: list[tuple[int, bytes]]) -> list[Numbered]:
    return [Numbered(stream.channel, stream.order.session, *each) for each in ready]
