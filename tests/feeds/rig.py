"""The feeds' servers on loopback, over channels that a test fills by hand."""

import asyncio
import socket
from contextlib import asynccontextmanager
from dataclasses import replace

from phlox.market_data.channels.backlog import Outlet
from phlox.market_data.transport import FeedServers
from phlox.runtime.feed_settings import Destination, FeedSettings
from phlox.runtime.tasks import in_background
from phlox.runtime.wire import channels, depth
from phlox.runtime.wire.passwords import hash_password

HOST = "127.0.0.1"
PASSWORD = "Open2Sesam"
SETTINGS = FeedSettings(soup_port=0, request_port=0, password_hashes=(hash_password(PASSWORD),))


def message(number):
    return depth.DELETE.pack(0, number)


def messages(first, last):
    return [message(number) for number in range(first, last + 1)]


def channel(count=0, group=channels.DEPTH):
    outlet = Outlet(channels.ChannelId(group, 0))
    outlet.start("DAY01", 1)
    outlet.is_live = True
    add(outlet, count)
    return outlet


def add(outlet, count, *, is_last=False):
    first = 1 if outlet.backlog.ended else outlet.backlog.next_sequence
    outlet.extend("DAY02", messages(first, first + count - 1), is_last)


def to(port, host=HOST):
    return (Destination(channels.GROUPS, host, port),)


@asynccontextmanager
async def serving(*outlets, **changes):
    servers = FeedServers(outlets, replace(SETTINGS, **changes), HOST)
    async with in_background(servers.run()):
        await until(lambda: servers.is_listening)
        yield servers


async def until(condition):
    while not condition():  # noqa: ASYNC110
        await asyncio.sleep(0.005)


async def take(stream, count):
    return [await anext(stream) for _ in range(count)]


class Udp(socket.socket):
    def __init__(self):
        super().__init__(type=socket.SOCK_DGRAM)
        self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**22)
        self.bind((HOST, 0))
        self.setblocking(False)
        self.port = self.getsockname()[1]

    async def receive(self):
        return await asyncio.get_running_loop().sock_recv(self, 0xFFFF)

    async def relay(self, address, drops):
        while True:
            data = await self.receive()
            if not drops(data):
                self.sendto(data, address)
