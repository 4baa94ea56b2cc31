"""One TCP connection, as frames in and bytes out. No peer can make it wait or grow for long."""

import asyncio
from collections.abc import Iterable
from itertools import islice
from ssl import SSLContext
from typing import cast

from phlox.order_entry.fix.codec import Frame, Framer, Hopeless
from phlox.order_entry.metrics import FIX_RECEIVED, FIX_SENT

WRITE_SECONDS = 10
_READ_BYTES = 32_768
# Between two turns of the event loop.
_MESSAGES_A_WRITE = 100


class Link:
    """Its calls raise OSError once the connection is of no more use."""

    def __init__(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, tls: SSLContext | None
    ) -> None:
        if tls is not None:
            # The handshake must find its first bytes still in the socket.
            cast(asyncio.Transport, writer.transport).pause_reading()
        self._tls = tls
        self.peer = str((writer.get_extra_info("peername") or [""])[0])
        self._reader = reader
        self._writer = writer
        self._framer = Framer()
        self._hopeless: Hopeless | None = None

    async def secure(self) -> None:
        if self._tls is not None:
            await self._writer.start_tls(self._tls)

    async def read(self, *, strictly: bool = False) -> list[Frame]:
        """At least one. Raises Hopeless, which `strictly` it does for anything garbled."""
        frames: list[Frame] = []
        while not frames:
            if self._hopeless is not None:
                raise self._hopeless
            if strictly and self._framer.garbled_bytes:
                raise Hopeless("the first bytes are not a whole FIX message")
            data = await self._reader.read(_READ_BYTES)
            if not data:
                raise ConnectionError("the member closed the connection")
            try:
                for frame in self._framer.feed(data):
                    frames.append(frame)
            except Hopeless as hopeless:
                # What came before it still counts.
                self._hopeless = hopeless
        FIX_RECEIVED.inc(len(frames))
        return frames

    async def write(self, messages: Iterable[bytes]) -> None:
        rest = iter(messages)
        while some := list(islice(rest, _MESSAGES_A_WRITE)):
            self._writer.write(b"".join(some))
            FIX_SENT.inc(len(some))
            try:
                async with asyncio.timeout(WRITE_SECONDS):
                    await self._writer.drain()
            except TimeoutError:
                self._writer.transport.abort()
                raise ConnectionError(f"the member read nothing for {WRITE_SECONDS} s") from None
            await asyncio.sleep(0)

    def close(self) -> None:
        self._writer.close()
        # Closing waits for the peer to take what is left.
        asyncio.get_running_loop().call_later(WRITE_SECONDS, self._writer.transport.abort)
