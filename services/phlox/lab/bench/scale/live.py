"""The whole exchange under members' quotes: at a set rate, and then as fast as it answers."""

import asyncio
from collections.abc import AsyncGenerator, Callable
from contextlib import AsyncExitStack, aclosing
from typing import Any

from phlox.client import MarketData
from phlox.lab.access import Access
from phlox.lab.bench.driver import PATIENCE_SECONDS, Trial, drive
from phlox.lab.bench.scale.costs import Costs, per_quote
from phlox.lab.bench.scale.loaded_log import SERIES
from phlox.lab.bench.scale.plan import Plan, Workload
from phlox.lab.bench.scale.rig import Rig
from phlox.lab.bench.scale.rows import FLOOD, PACED
from phlox.lab.bench.traffic import QUOTES_A_COMMAND, Commands, Traffic, check_accepted, trading
from phlox.lab.cluster.node import wait_all_ready
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import Signal, in_background

# So high that every command is due at once.
_FLOOD_RATE = 1e9

Figures = dict[str, Any]
Record = Callable[[Figures], None]


async def on_new_exchange(rig: Rig, plan: Plan, replicas: int, record: Record) -> None:
    """It has so many order-entry replicas, and as many market-data instances, which divide the
    partitions between them."""
    shards, partitions = min(plan.shards, default=1), range(rig.bus.partitions)
    served = [",".join(map(str, partitions[first::replicas])) for first in range(replicas)]
    services = {
        "shard_us": rig.start_shards(shards),
        "order_entry_us": [rig.start(f"order-entry-{n + 1}") for n in range(replicas)],
        "spare_replica_us": [rig.start(f"order-entry-{replicas + 1}")],
        "market_data_us": [
            rig.start(f"market-data-{n + 1}", PHLOX_SERVES=own) for n, own in enumerate(served)
        ],
        "router_us": [rig.start("router")],
        "risk_us": [rig.start("risk")],
    }
    rig.start("away-markets")
    await rig.settled(services["shard_us"])
    wait_all_ready(rig.running)
    addresses = {
        "order-entry": [node.address for node in services["order_entry_us"]],
        "market-data": [node.address for node in services["market_data_us"]],
    }
    access = Access(addresses, rig.cluster.tokens.staff, rig.cluster.tokens.away)
    shape = {"shards": shards, "order_entry_replicas": replicas, "market_data_instances": replicas}
    await load_exchange(
        access,
        plan,
        plan.workloads()[0],
        lambda: rig.costs(services),
        lambda figures: record(figures | shape),
    )


async def load_exchange(
    access: Access, plan: Plan, workload: Workload, costs: Callable[[], Costs], record: Record
) -> None:
    tag = f"scale{workload.underlyings}{workload.spread[0]}"
    async with AsyncExitStack() as stack:
        traffic = await stack.enter_async_context(trading(access, workload.weights(), SERIES, tag))
        subscribers = []
        for address in access.addresses.get("market-data", ()):
            feeds = MarketData(address, access.staff_token, network=access.network)
            subscribers.append(_Subscriber(await stack.enter_async_context(feeds)))
            await stack.enter_async_context(in_background(subscribers[-1].run()))
        for subscriber in subscribers:
            await subscriber.reach({})
        async with aclosing(_trials(traffic, subscribers, plan, costs)) as trials:
            async for figures in trials:
                record(figures | workload._asdict())


class _Subscriber:
    """It takes all of one instance's TOPO feed."""

    def __init__(self, feeds: MarketData) -> None:
        self._feeds = feeds
        self._sequences: dict[int, int] = {}
        self._is_live = False
        self._moved = Signal()

    async def run(self) -> None:
        async with aclosing(self._feeds.topo()) as responses:
            async for response in responses:
                header = response.header
                self._sequences |= {each.partition: each.sequence for each in header.cursors}
                self._is_live = not header.snapshot
                self._moved.notify()

    async def reach(self, goals: dict[int, int]) -> None:
        def is_there() -> bool:
            return self._is_live and all(at >= goals.get(n, 0) for n, at in self._sequences.items())

        try:
            await asyncio.wait_for(self._moved.until(is_there), PATIENCE_SECONDS)
        except TimeoutError:
            raise PhloxError(f"market data is still behind after {PATIENCE_SECONDS} s") from None


async def _trials(
    traffic: Traffic, subscribers: list[_Subscriber], plan: Plan, costs: Callable[[], Costs]
) -> AsyncGenerator[Figures, None]:
    async def trial(quotes: float, rate: float) -> tuple[Trial, Figures]:
        load = traffic.quotes(round(quotes / QUOTES_A_COMMAND))
        sent, before = round(len(load) * QUOTES_A_COMMAND), costs()
        result = await drive(load, rate / QUOTES_A_COMMAND)
        check_accepted(result.answers)
        # Market data may trail the answers, and what it has yet to do is part of the cost.
        for subscriber in subscribers:
            await subscriber.reach(_answered(load))
        spent = per_quote(before, costs(), sent)
        return result, {"quotes": sent, "seconds": result.seconds, **spent}

    for repeat in range(1, plan.repeats + 1):
        _, figures = await trial(plan.fewer_quotes, _FLOOD_RATE)
        yield figures | {"experiment": FLOOD, "repeat": repeat}
    paced, figures = await trial(plan.rate * plan.seconds, plan.rate)
    yield figures | {
        "experiment": PACED,
        "repeat": 1,
        "offered_per_second": plan.rate,
        "p50_ms": paced.percentile_ms(50),
        "p99_ms": paced.percentile_ms(99),
    }


def _answered(load: Commands) -> dict[int, int]:
    """The last event of each partition that a member has heard of."""
    sessions = {session for session, _ in load}
    return dict(sorted((c.partition, c.sequence) for each in sessions for c in each.cursors))
