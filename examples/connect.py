"""Runs an example against `make run`, or against the exchange that the environment names."""

import asyncio
import os
import sys
from contextlib import AsyncExitStack, suppress

from phlox.client import CallFailed, Client, LeaseLost, MarketData, Rejected, Router, Unknown

TOKEN = os.environ.get("PHLOX_MEMBER_TOKEN", "phlox-demo-token")
ADDRESSES = {
    Client: os.environ.get("PHLOX_ORDER_ENTRY", "127.0.0.1:7700"),
    MarketData: os.environ.get("PHLOX_MARKET_DATA", "127.0.0.1:7701"),
    Router: os.environ.get("PHLOX_ROUTER", "127.0.0.1:7703"),
}


def run(program, *kinds):
    """Calls the program with a connection of each kind, until it ends or Ctrl-C ends it."""

    try:
        callers = [kind(ADDRESSES[kind], TOKEN, timeout=10) for kind in kinds]
    except ValueError as error:
        sys.exit(f"Cannot connect: {error}")

    async def main():
        async with AsyncExitStack() as stack:
            await program(*[await stack.enter_async_context(each) for each in callers])

    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(main())
    except Unknown as error:
        sys.exit(f"Is `make run` running? There is {error}")
    except (CallFailed, LeaseLost, Rejected) as error:
        sys.exit(f"The exchange refuses: {error}")
