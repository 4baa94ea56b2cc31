"""Runs an example against `make run`, or against the exchange that the environment names."""

import asyncio
import os
import sys
from contextlib import AsyncExitStack, suppress

from phlox.client import BadInput, Client, MarketData, PhloxError, Router, Tls, Unknown

TOKEN = os.environ.get("PHLOX_MEMBER_TOKEN", "phlox-demo-token")
AUTHORITY = os.environ.get("PHLOX_TLS_CA")
TLS = Tls(AUTHORITY, os.environ.get("PHLOX_TLS_NAME", "")) if AUTHORITY else None
ADDRESSES = {
    Client: os.environ.get("PHLOX_ORDER_ENTRY", "127.0.0.1:7700"),
    MarketData: os.environ.get("PHLOX_MARKET_DATA", "127.0.0.1:7701"),
    Router: os.environ.get("PHLOX_ROUTER", "127.0.0.1:7703"),
}


def run(program, *kinds):
    """Calls the program with a connection of each kind, until it ends or Ctrl-C ends it."""

    try:
        callers = [kind(ADDRESSES[kind], TOKEN, tls=TLS, timeout=10) for kind in kinds]
    except (BadInput, ValueError) as error:
        sys.exit(f"Cannot connect: {error}")

    async def main():
        async with AsyncExitStack() as stack:
            await program(*[await stack.enter_async_context(each) for each in callers])

    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(main())
    except BrokenPipeError:
        # The reader, often `head`, has what it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Unknown as error:
        sys.exit(f"Is `make run` running? There is {error}")
    except PhloxError as error:
        sys.exit(f"The exchange refuses: {error}")
