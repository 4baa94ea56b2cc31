"""Judging against a deployment's log. Unlike a service, this does not wait for Kafka to appear."""

import asyncio
from contextlib import AsyncExitStack

from phlox.lab.access import Access
from phlox.lab.load import History
from phlox.lab.verify.judge import verify
from phlox.lab.verify.verdict import Verdict
from phlox.runtime.bus.kafka import connect
from phlox.runtime.errors import Unavailable
from phlox.runtime.settings import Settings

CONNECT_SECONDS = 5


async def verify_on_kafka(history: History, settings: Settings, access: Access | None) -> Verdict:
    async with AsyncExitStack() as stack:
        try:
            async with asyncio.timeout(CONNECT_SECONDS):
                bus = await stack.enter_async_context(connect(settings))
        except TimeoutError:
            raise Unavailable(
                f"Kafka at {settings.kafka} did not answer in {CONNECT_SECONDS} s, or lacks the"
                f" topics {settings.prefix}.*"
            ) from None
        return await verify(history, bus, access)
