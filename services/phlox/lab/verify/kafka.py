"""Judging against a deployment's log. Unlike a service, this does not wait for Kafka to appear."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from phlox.lab.access import Access
from phlox.lab.load import History
from phlox.lab.verify.judge import verify
from phlox.lab.verify.verdict import Verdict
from phlox.runtime.bus import Bus
from phlox.runtime.bus.kafka import connect
from phlox.runtime.errors import Unavailable
from phlox.runtime.settings import Settings

CONNECT_SECONDS = 5


async def verify_on_kafka(history: History, settings: Settings, access: Access | None) -> Verdict:
    async with connected(settings) as bus:
        return await verify(history, bus, access)


@asynccontextmanager
async def connected(settings: Settings) -> AsyncIterator[Bus]:
    async with AsyncExitStack() as stack:
        try:
            async with asyncio.timeout(CONNECT_SECONDS):
                bus = await stack.enter_async_context(connect(settings))
        except TimeoutError:
            raise Unavailable(
                f"Kafka at {settings.kafka} did not answer in {CONNECT_SECONDS} s, or lacks the"
                f" topics {settings.prefix}.*"
            ) from None
        yield bus
