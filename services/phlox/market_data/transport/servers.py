"""The sockets of the binary feeds, opened as the settings say."""

import asyncio
import socket
from collections.abc import Coroutine, Iterable
from contextlib import ExitStack
from typing import Any

from phlox.market_data.channels.base import Channel
from phlox.market_data.transport.publisher import Publisher
from phlox.market_data.transport.requests import RequestServer
from phlox.market_data.transport.soup import SoupServer
from phlox.runtime.errors import BadInput
from phlox.runtime.feed_settings import ANY_INTERFACE, FeedSettings
from phlox.runtime.tasks import together

_SEND_BUFFER_BYTES = 4 * 2**20


class FeedServers:
    def __init__(self, channels: Iterable[Channel], settings: FeedSettings, host: str) -> None:
        self._channels = {channel.id.name: channel for channel in channels}
        self._settings = settings
        self._host = host
        # Once it listens, the ports that it has. Zero is none.
        self.is_listening = False
        self.soup_port = 0
        self.request_port = 0

    async def run(self) -> None:
        settings, channels = self._settings, self._channels
        servers: list[SoupServer | RequestServer | Publisher] = []
        with ExitStack() as stack:
            if settings.soup_port is not None:
                sock = stack.enter_context(self._bind(socket.SOCK_STREAM, settings.soup_port))
                self.soup_port = sock.getsockname()[1]
                servers.append(SoupServer(channels, sock, settings.password_hashes))
            if settings.request_port is not None:
                sock = stack.enter_context(self._bind(socket.SOCK_DGRAM, settings.request_port))
                self.request_port = sock.getsockname()[1]
                servers.append(RequestServer(channels, sock, settings))
            if settings.destinations:
                sock = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                servers += await self._publishers(sock)
            self.is_listening = True
            jobs: list[Coroutine[Any, Any, None]] = [server.run() for server in servers]
            await together(asyncio.Future(), *jobs)

    def _bind(self, kind: socket.SocketKind, port: int) -> socket.socket:
        is_ipv6 = ":" in self._host
        try:
            if kind is socket.SOCK_STREAM:
                family = socket.AF_INET6 if is_ipv6 else socket.AF_INET
                address = self._host, port
                return socket.create_server(address, family=family, dualstack_ipv6=is_ipv6)
            with socket.socket(type=kind) as sock:
                sock.bind((ANY_INTERFACE if self._host == "::" else self._host, port))
                bound = sock.dup()
        except OSError as error:
            raise BadInput(f"cannot listen on {self._host}:{port}: {error.strerror}") from None
        bound.setblocking(False)
        return bound

    async def _publishers(self, sender: socket.socket) -> list[Publisher]:
        settings = self._settings
        sender.setblocking(False)
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, settings.ttl)
        try:
            interface = socket.inet_aton(settings.interface)
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, interface)
        except OSError as error:
            raise BadInput(
                f"PHLOX_FEED_INTERFACE: {settings.interface}: {error.strerror}"
            ) from None
        hosts = {each.host: await _resolve(each.host) for each in settings.destinations}
        publishers = []
        for channel in self._channels.values():
            addresses = {
                (hosts[each.host], each.port_of(channel.id) or self.request_port)
                for each in settings.destinations
                if channel.id.group in each.groups
            }
            if any(port > 65_535 for _, port in addresses):
                raise BadInput(f"PHLOX_FEED_UDP leaves no port for {channel.id.name}")
            if addresses:
                publishers.append(Publisher(channel, sender, sorted(addresses)))
        return publishers


async def _resolve(host: str) -> str:
    try:
        return await asyncio.to_thread(socket.gethostbyname, host)
    except (OSError, UnicodeError):
        raise BadInput(f"PHLOX_FEED_UDP: {host} has no IPv4 address") from None
