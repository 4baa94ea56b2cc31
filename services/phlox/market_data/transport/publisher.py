"""Publishing one channel by Mold. Nothing is queued: a publisher is a place in its channel."""

import asyncio
import logging
import socket
from collections.abc import Sequence

from phlox.market_data.channels.base import Channel, Session
from phlox.market_data.transport.metrics import PACKETS
from phlox.runtime.tasks import together

_log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 1.0
# A publisher that is further behind leaves the rest to re-requests, and floods nobody.
MOST_BEHIND = 200_000

_BATCH = 512
_SESSION_POLL_SECONDS = 0.1
_FULL_BUFFER_TRIES = 20
_FULL_BUFFER_SECONDS = 0.001
_SENT, _FAILED = PACKETS.labels("sent"), PACKETS.labels("failed")


class Publisher:
    def __init__(
        self, channel: Channel, sender: socket.socket, addresses: Sequence[tuple[str, int]]
    ) -> None:
        self._channel = channel
        self._mold = channel.id.group.mold
        self._sender = sender
        self._addresses = addresses
        self._session: Session | None = None
        self._next = 1
        self._loop = asyncio.get_running_loop()
        self._sent_at = self._loop.time()
        self._trouble = ""

    async def run(self) -> None:
        await together(self._follow(), self._beat())

    async def _follow(self) -> None:
        while True:
            session = self._channel.session
            if session is None or (self._session and self._session.name == session.name):
                await asyncio.sleep(_SESSION_POLL_SECONDS)
                continue
            # What was there when this instance started has been published before.
            self._next = 1 if self._session else session.next_sequence
            self._session = session
            await self._send_idle(session)
            while not self._is_over(session):
                await session.wait(self._next)
                await self._send_news(session)
            await self._send_idle(session)

    async def _send_news(self, session: Session) -> None:
        end = session.next_sequence
        messages = await session.read(self._next, _BATCH) if end - self._next <= MOST_BEHIND else ()
        if not messages:
            self._next = end
        done = 0
        while done < len(messages):
            packet, count = self._mold.packet(session.name, self._next, messages, done)
            await self._send(packet)
            self._next += count
            done += count
        if self._next < session.next_sequence:
            await asyncio.sleep(0)

    async def _beat(self) -> None:
        while True:
            quiet = self._loop.time() - self._sent_at
            if quiet >= HEARTBEAT_SECONDS and self._session:
                await self._send_idle(self._session)
            await asyncio.sleep(HEARTBEAT_SECONDS - (quiet if quiet < HEARTBEAT_SECONDS else 0))

    def _is_over(self, session: Session) -> bool:
        return session.ended and self._next >= session.next_sequence

    async def _send_idle(self, session: Session) -> None:
        if self._is_over(session):
            await self._send(self._mold.end_of_session(session.name, self._next))
        else:
            await self._send(self._mold.header(session.name, self._next, 0))

    async def _send(self, packet: bytes) -> None:
        self._sent_at = self._loop.time()
        for address in self._addresses:
            (_SENT if await self._send_to(packet, address) else _FAILED).inc()

    async def _send_to(self, packet: bytes, address: tuple[str, int]) -> bool:
        for _ in range(_FULL_BUFFER_TRIES):
            try:
                self._sender.sendto(packet, address)
            except BlockingIOError:
                await asyncio.sleep(_FULL_BUFFER_SECONDS)
            except OSError as error:
                if not self._trouble:
                    self._trouble = f"{address[0]}:{address[1]}: {error.strerror}"
                    _log.warning("cannot publish", extra={"cause": self._trouble})
                break
            else:
                return True
        return False
