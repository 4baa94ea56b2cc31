"""Receiving one channel of the binary feeds over SoupBinTCP: a replay, and then live."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing

from phlox.client.numbered import Numbered, Tap, read_address
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.wire import soup
from phlox.runtime.wire.channels import ChannelId
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.passwords import is_password

_READ_BYTES = 2**15


class NoSession(PhloxError):
    """The server does not have that channel, session or message."""


class Disconnected(PhloxError):
    """The connection failed. To iterate again is to go on from the same place."""


class SoupReceiver:
    """Iterating logs in, and gives each message from number `first` until the session ends.

    Number 0 is the newest message, and a blank session the current one.
    """

    def __init__(
        self,
        address: str,
        channel: ChannelId,
        password: str,
        *,
        first: int = 1,
        session: str = "",
        tap: Tap | None = None,
    ) -> None:
        if not is_password(password):
            raise BadInput("a feed's password is 1 to 10 ASCII characters, without spaces")
        self.address = address
        self.session = session
        self.next_sequence = first
        self._host, self._port = read_address(address)
        self._channel = channel
        self._password = password
        self._tap = tap

    async def __aiter__(self) -> AsyncIterator[Numbered]:
        sequence = 0
        try:
            async with aclosing(self._packets()) as packets:
                async for kind, payload in packets:
                    if kind == soup.SEQUENCED:
                        # An instance that is behind begins before the place that was asked for.
                        if sequence >= self.next_sequence:
                            self.next_sequence = sequence + 1
                            yield Numbered(self._channel, self.session, sequence, payload)
                        sequence += 1
                    elif kind == soup.ACCEPTED:
                        self.session, sequence = soup.Accepted.decode(payload)
                        self.next_sequence = self.next_sequence or sequence
                    elif kind == soup.REJECTED:
                        raise self._rejection(payload)
                    elif kind == soup.END_OF_SESSION:
                        return
        except (OSError, UnicodeError, Malformed) as error:
            raise Disconnected(f"{self.address}: {str(error) or 'no answer'}") from None

    def _rejection(self, code: bytes) -> PhloxError:
        if code == soup.NOT_AUTHORIZED:
            return BadInput(f"{self.address} does not take this password")
        return NoSession(
            f"{self.address} cannot replay {self.session or self._channel.name} from message"
            f" {self.next_sequence}: it has no such session, or its log no longer reaches so far"
        )

    async def _packets(self) -> AsyncGenerator[tuple[bytes, bytes], None]:
        async with asyncio.timeout(soup.SILENCE_SECONDS):
            reader, writer = await asyncio.open_connection(self._host, self._port)
        here, there = (
            (writer.get_extra_info(end) or ("", 0))[:2] for end in ("sockname", "peername")
        )
        tap = self._tap or (lambda *_: None)

        async def beat() -> None:
            while not writer.is_closing():
                await asyncio.sleep(soup.HEARTBEAT_SECONDS)
                writer.write(heartbeat := soup.packet(soup.CLIENT_HEARTBEAT))
                tap(heartbeat, here, there)

        beating = asyncio.create_task(beat())
        try:
            login = soup.Login(self._channel.name, self._password, self.session, self.next_sequence)
            writer.write(login.encode())
            tap(login._replace(password="*" * 10).encode(), here, there)
            splitter = soup.Splitter()
            while True:
                async with asyncio.timeout(soup.SILENCE_SECONDS):
                    data = await reader.read(_READ_BYTES)
                if not data:
                    raise ConnectionError("it closed the connection")
                packets = splitter.feed(data)
                for packet in packets if self._tap else ():
                    tap(soup.packet(*packet), there, here)
                for packet in packets:
                    yield packet
        finally:
            beating.cancel()
            writer.close()
