"""Answering Mold's re-requests, of every channel on one port.

A request has no credentials, its source can be forged, and its answer is up to 92 times its size.
So only listed networks are answered, with one packet each, at a limited rate.
"""

import asyncio
import socket
from collections.abc import Mapping
from contextlib import suppress
from ipaddress import IPv4Address

from phlox.market_data.channels.base import Channel
from phlox.market_data.transport.metrics import REQUESTS
from phlox.runtime.errors import PhloxError
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.limits import Allowance
from phlox.runtime.tasks import together
from phlox.runtime.wire.channels import NAME_LENGTH
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.mold import MAX_PACKET_BYTES

MOST_WAITING = 1_024
# All addresses together have this many times the rate of one.
SHARES = 5

_READERS = 8
_SHORTEST_BLOCK_BYTES = 7
_EVERYONE = ""


class RequestServer:
    def __init__(
        self, channels: Mapping[str, Channel], sock: socket.socket, settings: FeedSettings
    ) -> None:
        self._channels = channels
        self._socket = sock
        self._sources = settings.request_sources
        self._each = Allowance(settings.request_rate, settings.request_rate)
        self._all = Allowance(SHARES * settings.request_rate, SHARES * settings.request_rate)
        self._waiting: asyncio.Queue[tuple[bytes, tuple[str, int]]] = asyncio.Queue(MOST_WAITING)

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        loop.add_reader(self._socket, self._receive)
        try:
            await together(*(self._work() for _ in range(_READERS)))
        finally:
            loop.remove_reader(self._socket)

    def _receive(self) -> None:
        with suppress(OSError):
            data, source = self._socket.recvfrom(64)
            host = source[0]
            if not any(IPv4Address(host) in network for network in self._sources):
                REQUESTS.labels("forbidden").inc()
            elif (
                self._waiting.full()
                or self._each.wait_seconds(host)
                or self._all.wait_seconds(_EVERYONE)
            ):
                REQUESTS.labels("limited").inc()
            else:
                self._each.spend(host)
                self._all.spend(_EVERYONE)
                self._waiting.put_nowait((data, source))

    async def _work(self) -> None:
        while True:
            data, source = await self._waiting.get()
            try:
                outcome = await self._answer(data, source)
            except Malformed:
                outcome = "malformed"
            except (OSError, PhloxError):
                outcome = "failed"
            REQUESTS.labels(outcome).inc()

    async def _answer(self, data: bytes, source: tuple[str, int]) -> str:
        channel = self._channels.get(data[:NAME_LENGTH].decode("latin-1"))
        if channel is None:
            return "unknown"
        mold, session = channel.id.group.mold, channel.session
        name, first, wanted = mold.parse_request(data)
        if (
            not session
            or session.name != name
            or not (wanted and 0 < first < session.next_sequence)
        ):
            return "unknown"
        messages = await session.read(first, min(wanted, MAX_PACKET_BYTES // _SHORTEST_BLOCK_BYTES))
        if not messages:
            return "unknown"
        self._socket.sendto(mold.packet(name, first, messages)[0], source)
        return "answered"
