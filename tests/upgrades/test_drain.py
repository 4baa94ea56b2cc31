"""A service that is told to stop turns callers and work elsewhere, and works on meanwhile."""

import asyncio
import os
import subprocess
from contextlib import contextmanager, suppress

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from phlox.client import Quote
from phlox.lab.away import AwayControl
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.process import wait_until
from phlox.lab.cluster.service_node import serve_command
from phlox.lab.simulation.broker import State
from phlox.matching.shard import LINGER_SECONDS
from phlox.runtime.process import HandsOver
from tests.support.exchange import CALL, token, virtual
from tests.support.faults import FaultyMarket

PATIENCE_SECONDS = 60


def health(port, name=""):
    with (
        grpc.insecure_channel(f"127.0.0.1:{port}", [("grpc.enable_http_proxy", 0)]) as channel,
        suppress(grpc.RpcError),
    ):
        answer = HealthStub(channel).Check(HealthCheckRequest(service=name), timeout=5)
        return HealthCheckResponse.ServingStatus.Name(answer.status)


def both_say(status, port):
    return wait_until(lambda: health(port) == health(port + 1) == status, PATIENCE_SECONDS)


@contextmanager
def serving(drain_seconds):
    """The away markets, since they need no Kafka."""
    port = free_base_port()
    environment = {name: value for name, value in os.environ.items() if "PHLOX_" not in name} | {
        "PHLOX_PORT": str(port),
        "PHLOX_HEALTH_PORT": str(port + 1),
        "PHLOX_AWAY_TOKEN": token("away"),
        "PHLOX_DRAIN_SECONDS": str(drain_seconds),
    }
    with subprocess.Popen(serve_command("away-markets"), env=environment) as process:
        try:
            assert both_say("SERVING", port)
            yield process, port
        finally:
            process.kill()


def test_it_is_not_ready_but_alive_and_answering_until_a_second_signal():
    async def quote():
        async with AwayControl(f"127.0.0.1:{port}", token("away")) as away:
            return await away.quote("AWAY", [Quote(CALL, 10, "0.95", "1.05", 10)])

    with serving(drain_seconds=3_600) as (process, port):
        process.terminate()
        assert both_say("NOT_SERVING", port)
        assert health(port + 1, "live") == "SERVING"
        assert asyncio.run(quote()) > 0
        process.terminate()
        assert process.wait(PATIENCE_SECONDS) == 0


@virtual
async def test_a_shard_gives_up_its_partitions_at_once_and_matches_while_the_next_recovers():
    async with FaultyMarket() as market:
        old = market.the("matching")
        new = await market.add("matching")
        await asyncio.sleep(2 * LINGER_SECONDS)
        assert (old.service.shard.share, new.service.shard.share) == ({0}, {1})

        assert isinstance(old.service, HandsOver)
        old.service.hand_over()
        await asyncio.sleep(0.01)
        assert new.service.shard.share == {0, 1}
        market.link(new).set_state(State.FROZEN)
        async with asyncio.timeout(4 * LINGER_SECONDS):
            await market.trade(3, pause_seconds=LINGER_SECONDS)

        market.link(new).set_state(State.UP)
        await market.kill(old)
        await market.trade(1)
