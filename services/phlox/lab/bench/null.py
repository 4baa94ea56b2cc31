"""The null pipeline: the exchange's hops, batches and settings, with bytes echoed and none parsed.

A client streams to an entry process, which appends to Kafka. An echo process copies each record to
a second topic, and the entry process streams it back. As in the exchange, a batch is whatever is
waiting, and a partition has one command record in flight.
"""

import asyncio
import os
import struct
import sys
from collections import deque
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, asynccontextmanager
from functools import partial
from itertools import count
from typing import Any

import grpc

from phlox.lab.cluster import LocalCluster
from phlox.lab.cluster.layout import Slot
from phlox.lab.cluster.node import Node, wait_all_ready
from phlox.lab.cluster.service_node import ServiceNode
from phlox.runtime.bus import Bus, Topic, kafka
from phlox.runtime.errors import PhloxError
from phlox.runtime.log.commands import HEADER
from phlox.runtime.process import run_process
from phlox.runtime.rpc.guard import Context
from phlox.runtime.rpc.network import Service, Sockets
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import Signal, in_background, together

_SERVICE, _METHOD = "phlox.Null", "Session"
# Before a batch, in a request and a response: its partition and how many commands it has.
_BATCH = struct.Struct(">II")
# Before that, in a record: the stream that it came from, and its length.
_FRAME = struct.Struct(">II")


class NullSession:
    """A stream to one partition, so answers come in the order of their commands."""

    def __init__(self, partition: int) -> None:
        self._partition = partition
        self._unsent: list[bytes] = []
        self._unanswered: deque[asyncio.Future[None]] = deque()
        self._wanted = Signal()

    def send(self, command: bytes) -> asyncio.Future[None]:
        self._unanswered.append(asyncio.get_running_loop().create_future())
        self._unsent.append(command)
        self._wanted.notify()
        return self._unanswered[-1]

    async def run(self, channel: grpc.aio.Channel) -> None:
        call: Any = channel.stream_stream(f"/{_SERVICE}/{_METHOD}")
        try:
            async for response in call(self._requests()):
                for _ in range(_BATCH.unpack_from(response)[1]):
                    self._unanswered.popleft().set_result(None)
        except grpc.aio.AioRpcError as error:
            raise PhloxError(f"the null pipeline failed: {error.details()}") from None

    async def _requests(self) -> AsyncIterator[bytes]:
        while True:
            await self._wanted.until(lambda: self._unsent)
            batch, self._unsent = self._unsent, []
            yield _BATCH.pack(self._partition, len(batch)) + b"".join(batch)


@asynccontextmanager
async def null_session(address: str, partition: int) -> AsyncIterator[NullSession]:
    session = NullSession(partition)
    async with Sockets().channel(address) as channel, in_background(session.run(channel)):
        yield session


class Entry:
    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._numbers = count()
        self._streams: dict[int, asyncio.Queue[bytes]] = {}
        self._waiting: list[list[bytes]] = [[] for _ in range(bus.partitions)]
        self._wanted = [Signal() for _ in range(bus.partitions)]

    def attach(self, server: Any) -> None:
        handler: Any = grpc.stream_stream_rpc_method_handler(self._session, bytes, bytes)
        server.add_registered_method_handlers(_SERVICE, {_METHOD: handler})

    def is_ready(self) -> bool:
        return True

    async def run(self) -> None:
        await together(self._read(), *map(self._write, range(self._bus.partitions)))

    async def _session(self, requests: AsyncIterator[bytes], _: Context) -> AsyncIterator[bytes]:
        number = next(self._numbers)
        echoes = self._streams[number] = asyncio.Queue()
        async with in_background(self._take(number, requests)):
            while True:
                yield await echoes.get()

    async def _take(self, number: int, requests: AsyncIterator[bytes]) -> None:
        async for request in requests:
            partition = _BATCH.unpack_from(request)[0]
            self._waiting[partition].append(_FRAME.pack(number, len(request)) + request)
            self._wanted[partition].notify()

    async def _write(self, partition: int) -> None:
        waiting = self._waiting[partition]
        while True:
            await self._wanted[partition].until(lambda: waiting)
            value = b"".join(waiting)
            waiting.clear()
            await self._bus.append(Topic.COMMANDS, partition, HEADER, value)

    async def _read(self) -> None:
        starts = dict.fromkeys(range(self._bus.partitions), 0)
        async with aclosing(self._bus.read(Topic.EVENTS, starts)) as batches:
            async for batch in batches:
                for record in batch:
                    for number, echo in _frames(record.value):
                        self._streams[number].put_nowait(echo)


def _frames(value: bytes) -> Iterator[tuple[int, bytes]]:
    end = 0
    while end < len(value):
        number, length = _FRAME.unpack_from(value, end)
        end += _FRAME.size + length
        yield number, value[end - length : end]


class Echo:
    def __init__(self, bus: Bus, partition: int) -> None:
        self._bus = bus
        self._partition = partition

    def attach(self, server: Any) -> None:
        """It answers only health checks."""

    def is_ready(self) -> bool:
        return True

    async def run(self) -> None:
        async with aclosing(self._bus.read(Topic.COMMANDS, {self._partition: 0})) as batches:
            async for batch in batches:
                for record in batch:
                    self._bus.append(Topic.EVENTS, self._partition, record.header, record.value)


class _NullNode(ServiceNode):
    def _prepare(self) -> list[str]:
        return [sys.executable, "-m", __name__, self.slot.program, str(self.slot.number)]


def start_null(cluster: LocalCluster, base_port: int) -> str:
    """Adds its processes, which end with the cluster, and returns the entry's address."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PHLOX_")}
    environment |= cluster.environment() | {"PHLOX_PREFIX": "null"}
    asyncio.run(kafka.create_topics(Settings.from_environment(environment)))
    slots = [Slot("null-entry", "entry", base_port)]
    for partition in range(cluster.layout.partitions):
        slots.append(Slot(f"null-echo-{partition}", "echo", base_port + 1 + partition, partition))
    nodes: list[Node] = [_NullNode(slot, cluster.state, lambda: environment) for slot in slots]
    for node in nodes:
        node.start()
    wait_all_ready(nodes)
    return nodes[0].address


@asynccontextmanager
async def _build(program: str, partition: int, settings: Settings) -> AsyncIterator[Service]:
    async with kafka.connect(settings) as bus:
        yield Entry(bus) if program == "entry" else Echo(bus, partition)


if __name__ == "__main__":
    _building = partial(_build, sys.argv[1], int(sys.argv[2]))
    run_process(f"null-{sys.argv[1]}", Settings.from_environment(os.environ), _building)
