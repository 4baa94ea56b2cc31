"""An open embedded exchange, and ways to call it with and without the client."""

import asyncio
from contextlib import aclosing, asynccontextmanager, contextmanager

import grpc
import pytest

from phlox.api.commands_pb2 import Command, NewOrder
from phlox.api.order_entry_pb2 import SubmitRequest
from phlox.api.order_entry_pb2_grpc import OrderEntryServiceStub
from phlox.api.terms_pb2 import CAPACITY_CUSTOMER, SIDE_BUY
from phlox.client import CallFailed, Rejected
from phlox.client.words import REASON
from phlox.lab.embedded import Embedded
from phlox.runtime.rpc.guard import bearer
from tests.support.exchange import CALL, open_market, token


class Market(Embedded):
    """The market of `open_market`, with a connected client for each member and for staff."""

    async def __aenter__(self):
        await super().__aenter__()
        await open_market(self.access)
        self.staff = await self.enter(self.access.staff())
        self.away = await self.enter(self.access.away())
        self.feeds = await self.enter(self.access.market_data(token("bob")))
        self.alice = await self.enter(self.access.client(token("alice")))
        self.bob = await self.enter(self.access.client(token("bob")))
        self.maker = await self.enter(self.access.client(token("maker")))
        self.shard = await self.enter(self.access.shard(self.of("matching")[0].address))
        return self

    async def enter(self, manager):
        """Keeps it open for as long as the market is."""
        return await self._stack.enter_async_context(manager)

    def channel(self, program):
        channel = self.network.channel(self.of(program)[0].address)
        self._stack.push_async_callback(channel.close)
        return channel

    async def submit(self, member, command):
        """The reports of one unary call, which is not repeated."""
        stub = OrderEntryServiceStub(self.channel("order-entry"))
        request = SubmitRequest(command=command)
        return (await stub.Submit(request, metadata=bearer(token(member)))).reports

    def session(self, member, *requests):
        """A stream that sends these, and then only listens."""

        async def each():
            for request in requests:
                yield request

        stub = OrderEntryServiceStub(self.channel("order-entry"))
        return stub.Session(each(), metadata=bearer(token(member)))

    @asynccontextmanager
    async def without(self, program):
        [process] = self.of(program)
        await self.kill(process)
        yield
        await self.start(process)
        await self.ready()


def bid(id, **changes):
    terms = {"symbol": CALL, "side": SIDE_BUY, "quantity": 1, "price": 10_000}
    return Command(new_order=NewOrder(id=id, capacity=CAPACITY_CUSTOMER, **terms | changes))


def kinds(messages):
    return [message.WhichOneof("kind") for message in messages]


async def until_heartbeat(feed):
    """A feed's next responses, up to one that says that there is nothing more for now."""
    responses = []
    async for response in feed:
        if not response.messages and not response.header.snapshot:
            return responses
        responses.append(response)
    raise AssertionError("the feed ended")


async def snapshot_of(feed):
    async with aclosing(feed):
        return await until_heartbeat(feed)


async def drain(call):
    """Reads a stream that is expected to fail."""
    async with asyncio.timeout(30):
        async for _ in call:
            pass


@contextmanager
def rejected(reason, text=None):
    with pytest.raises(Rejected, match=text) as raised:
        yield
    assert REASON.word(raised.value.reason) == reason


@contextmanager
def fails(code, text=None):
    """Through the client or a bare stub, the call ends with the status of this name."""
    with pytest.raises((CallFailed, grpc.aio.AioRpcError), match=text) as raised:
        yield
    error = raised.value
    assert (error.code if isinstance(error, CallFailed) else error.code()).name == code
