"""The exchange's programs by name, each put together from a bus, a store and a network."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from random import Random

from phlox.lab.away import AwayMarkets
from phlox.market_data.service import MarketData
from phlox.matching.service import Matching
from phlox.order_entry.service import OrderEntry
from phlox.risk import redis_store
from phlox.risk.service import RiskMonitor
from phlox.risk.store import Store
from phlox.router.service import Router
from phlox.runtime.bus import Bus, kafka
from phlox.runtime.rpc.network import Network, Service, Sockets
from phlox.runtime.settings import Settings

# The usual port of each is 7700 and its place here.
PROGRAMS = ("order-entry", "market-data", "risk", "router", "away-markets", "matching")
BASE_PORT = 7700


@asynccontextmanager
async def build(
    program: str,
    settings: Settings,
    *,
    bus: Bus | None = None,
    store: Store | None = None,
    network: Network | None = None,
    random: Random | None = None,
) -> AsyncIterator[Service]:
    """What is left out is the real thing: Kafka, Redis and sockets."""
    random = random or Random()
    if program == "away-markets":
        yield AwayMarkets(settings, random)
        return
    # Say so now, and not after waiting for Kafka.
    settings.staff_hashes()
    async with AsyncExitStack() as stack:
        bus = bus or await stack.enter_async_context(kafka.connect(settings))
        match program:
            case "order-entry":
                yield OrderEntry(bus, settings, random)
            case "market-data":
                yield MarketData(bus, settings)
            case "matching":
                yield Matching(bus, settings, random)
            case "risk":
                store = store or await stack.enter_async_context(redis_store.connect(settings))
                yield RiskMonitor(bus, store, settings)
            case "router":
                channel = (network or Sockets(settings.tls)).channel(settings.away_address)
                stack.push_async_callback(channel.close)
                yield Router(bus, channel, settings)
            case _:
                raise ValueError(f"there is no program {program!r}")
