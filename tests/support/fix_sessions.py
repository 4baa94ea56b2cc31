"""A bare FIX member, a small application, and a session with no connection."""

import asyncio
from collections import deque
from contextlib import suppress

from phlox.api.commands_pb2 import Command
from phlox.order_entry.fix.codec import Framer, encode
from phlox.order_entry.fix.message import Fault, Invalid, Message, Version, timestamp
from phlox.order_entry.fix.session import Session
from phlox.order_entry.fix.state import State
from phlox.runtime.clock import now_ms
from tests.support.calls import bid
from tests.support.exchange import CALL, START_MS, token
from tests.support.faults import FaultyMarket


def parse(text):
    """From "D 11=a 38=5"."""
    kind, *fields = text.split()
    return Message(kind, [(int(tag), value) for tag, value in (f.split("=") for f in fields)])


def wire(text, number, time_ms=START_MS, name="alice", version="FIX.4.4", **header):
    """`_52="x"` changes a field of the header, and an empty one leaves it out."""
    message = parse(text)
    fields = {49: name, 56: "PHLOX", 34: number, 52: timestamp(time_ms)}
    fields |= {int(tag[1:]): value for tag, value in header.items()}
    return encode(version, Message(message.type, [*fields.items(), *message.fields]))


def framed(body):
    """Any bytes, with a true BodyLength and CheckSum."""
    front = b"8=FIX.4.4\x019=%d\x01%b" % (len(body), body)
    return front + b"10=%03d\x01" % (sum(front) % 256)


def brief(message):
    """As "8 #2 11=a": the type, the number, and all but the CompIDs, the times and the Text."""
    rest = [f"{t}={v}" for t, v in message.fields if t not in (49, 56, 34, 52, 122, 58)]
    return " ".join([message.type, f"#{message.get(34)}", *rest])


class Bench:
    """Its application echoes each D as an 8."""

    def __init__(self, state=None, version=Version.FIX_44):
        self.state = state or State()
        self.session = Session(self.state, version, "alice", self._deliver)
        self.version = version
        self.now_ms = START_MS
        self.delivered = []
        self.sent = []
        self._framer = Framer()

    def log_on(self, number=1, fields="98=0 108=30", **header):
        [frame] = Framer().feed(wire(f"A {fields}", number, version=self.version, **header))
        if terms := self.session.consider(frame, self.now_ms):
            self.session.accept(frame, terms, self.now_ms)
        return self.answers()

    def send(self, text, number, **header):
        return self.feed(wire(text, number, self.now_ms, **{"version": self.version} | header))

    def again(self, text, number):
        return self.send(text, number, _43="Y", _122=timestamp(self.now_ms))

    def feed(self, data):
        for frame in self._framer.feed(data):
            self.session.receive(frame, self.now_ms)
        return self.answers()

    def wait(self, seconds):
        self.now_ms += round(seconds * 1_000)
        self.session.tick(self.now_ms)
        return self.answers()

    def answers(self):
        written = list(self.session.outbox.take(self.now_ms))
        frames = list(Framer().feed(b"".join(written)))
        assert len(frames) == len(written)
        self.sent += [frame.message for frame in frames]
        return [brief(frame.message) for frame in frames]

    def _deliver(self, message, time_ms):
        if message.type != "D":
            raise Invalid(Fault.INVALID_TYPE, 35, "no such type")
        id = message.require(11)
        self.delivered.append(int(message.get(34)))
        self.session.outbox.send(Message("8", [(11, id)]), time_ms)


class Bids:
    """A D bids for one contract. Each report of an order is an 8 with its kind, and a count of them
    that only the table remembers."""

    def __init__(self, context):
        self._context = context

    def receive(self, message, time_ms):
        order = bid(message.require(11), symbol=message.get(55, CALL)).new_order
        return [Command(request=self._context.new_request(), new_order=order)]

    def report(self, report, partition, time_ms):
        kind, table = report.WhichOneof("kind"), self._context.table
        if kind == "done":
            return []
        table["count"] = str(int(table.get("count", 0)) + 1)
        id = getattr(report, kind).id
        return [Message("8", [(11, id), (150, kind), (17, table["count"])])]


class Pipe:
    """Stands in for the server's end of a socket, so that a test can run on virtual time."""

    def __init__(self):
        self.inward, self.outward = asyncio.StreamReader(), asyncio.StreamReader()
        self.transport = self
        self.is_full = False

    def get_extra_info(self, _):
        return ("127.0.0.1", 0)

    def write(self, data):
        self.outward._eof or self.outward.feed_data(data)

    async def drain(self):
        if self.is_full:
            await asyncio.Event().wait()

    def close(self):
        self.inward.feed_eof()
        self.outward.feed_eof()

    abort = close


class Member:
    """It keeps its own next number from one connection to the next."""

    def __init__(self, name="alice", version="FIX.4.4", token=token("alice")):  # noqa: B008
        self.name, self.version, self.token = name, version, token
        self.number = 1
        self.last = None

    def attach(self, reader, write):
        self._reader, self.write = reader, write
        self._framer, self._frames = Framer(), deque()

    def connect(self, process):
        self.pipe = Pipe()
        self.attach(self.pipe.outward, self.pipe.inward.feed_data)
        process.service.fix.connect(self.pipe.inward, self.pipe)

    async def log_on(self, process=None, fields="", heartbeat=30):
        if process is not None:
            self.connect(process)
        secret = f"554={self.token}"
        if self.version == "FIX.4.2":
            secret = f"95={len(self.token)} 96={self.token}"
        self.send(f"A 98=0 108={heartbeat} {secret} {fields}")
        return await self.next()

    def send(self, text):
        self.write(wire(text, self.number, now_ms(), self.name, self.version))
        self.number += 1

    async def next(self):
        """None once the connection has closed."""
        while not self._frames:
            data = b""
            with suppress(ConnectionError):
                data = await self._reader.read(65_536)
            if not data:
                return None
            self._frames += self._framer.feed(data)
        self.last = self._frames.popleft().message
        return brief(self.last)

    async def take(self, count):
        return [await self.next() for _ in range(count)]

    async def rest(self):
        found = []
        while message := await self.next():
            found.append(message)
        return found


class TwoReplicas(FaultyMarket):
    def __init__(self, **changes):
        super().__init__(fix_port=0, **changes)

    async def __aenter__(self):
        await super().__aenter__()
        self.first = await self.add("order-entry")
        self.second = self.the("order-entry")
        await self.ready()
        return self

    async def bids(self):
        """Trades with all that rests, and says how much that was."""
        return (await self.bob.sell(CALL, 100, "1.00", time_in_force="ioc")).filled


async def with_an_order(market, fields=""):
    alice = Member()
    assert await alice.log_on(market.first, fields) == "A #1 98=0 108=30"
    alice.send("D 11=a")
    assert await alice.next() == "8 #2 11=a 150=accepted 17=1"
    return alice
