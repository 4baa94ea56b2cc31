"""What only real gRPC shows: its parser, its size limit and its health checks."""

import asyncio

import pytest
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from phlox.api.order_entry_pb2 import SessionRequest
from phlox.client import Unknown
from phlox.lab.embedded import Embedded
from phlox.runtime.bus.memory import MemoryBus
from phlox.runtime.errors import BadInput
from phlox.runtime.rpc.guard import bearer
from phlox.runtime.rpc.network import LARGEST_REQUEST_BYTES
from tests.support.calls import Market, bid, drain, fails, kinds, rejected
from tests.support.exchange import CALL, real, token

SERVICE = "/phlox.v1.OrderEntryService"


@real
async def test_bytes_that_are_no_request_are_refused():
    async with Market() as market:
        channel, metadata = market.channel("order-entry"), bearer(token("alice"))
        not_utf8 = b"\x0a\x05\x12\x03\x0a\x01\xff"
        for junk in b"\xff\xff\xff", not_utf8:
            with fails("INVALID_ARGUMENT", "SubmitRequest"):
                await channel.unary_unary(f"{SERVICE}/Submit")(junk, metadata=metadata)
        for requests in [b"\xff"], [b"", b"\xff"]:
            session = channel.stream_stream(f"{SERVICE}/Session")
            with fails("INVALID_ARGUMENT", "SessionRequest"):
                await drain(session(iter(requests), metadata=metadata))
        assert kinds(await market.submit("alice", bid("a"))) == ["accepted"]


@real
async def test_an_oversized_request_is_refused_with_the_limit():
    huge = "x" * LARGEST_REQUEST_BYTES
    async with Market() as market:
        with rejected("limit", "the limit is 32,000"):
            await market.alice.buy(CALL, 1, "1.00", mnemonic="x" * 1_000_000)
        with fails("RESOURCE_EXHAUSTED", str(LARGEST_REQUEST_BYTES)):
            await market.alice.submit(bid("a", mnemonic=huge))
        request = SessionRequest(commands=[bid("a", mnemonic=huge)])
        with fails("RESOURCE_EXHAUSTED", str(LARGEST_REQUEST_BYTES)):
            await drain(market.session("alice", SessionRequest(), request))
        with rejected("limit"):
            await market.alice.buy(CALL, 1, "1.00", mnemonic=huge)
        assert (await market.alice.buy(CALL, 1, "1.00")).status == "open"


class HeldBus(MemoryBus):
    """While it is held, new readers get nothing."""

    def __init__(self):
        super().__init__(2)
        self.released = asyncio.Event()
        self.released.set()

    async def read(self, topic, starts, **options):
        await self.released.wait()
        async for batch in super().read(topic, starts, **options):
            yield batch


@pytest.mark.parametrize("program", ["order-entry", "market-data", "risk", "router", "matching"])
def test_a_service_serves_only_once_it_has_caught_up(program):
    async def check():
        bus = HeldBus()
        async with Market(bus=bus) as market:
            [process] = market.of(program)
            await market.kill(process)
            bus.released.clear()
            await market.start(process)
            health = HealthStub(market.channel(program))
            await asyncio.sleep(0.15)
            statuses = aiter(health.Watch(HealthCheckRequest(), timeout=30))
            assert (await anext(statuses)).status == HealthCheckResponse.NOT_SERVING
            bus.released.set()
            assert (await anext(statuses)).status == HealthCheckResponse.SERVING

    asyncio.run(check())


@real
async def test_a_service_that_is_behind_says_so_and_gives_no_stale_answer():
    bus = HeldBus()
    async with Market(bus=bus) as market:
        [process] = market.of("risk")
        await market.kill(process)
        bus.released.clear()
        await market.start(process)
        async with market.access.risk(timeout=0.5) as risk:
            with pytest.raises(Unknown, match="not caught up"):
                await risk.removals()


@real
async def test_a_port_in_use_is_an_error_and_is_not_shared():
    async with Embedded() as first:
        taken = first.of("away-markets")[0].settings.port
        with pytest.raises(BadInput, match=f"cannot listen on 127.0.0.1:{taken}"):
            async with first.network.listen(first.of("risk")[0].service, "127.0.0.1", taken):
                pass
